//! The paper's lower bounds, played against a mechanism.

mod general;
mod weighted;

use std::str::FromStr;

use serde::Serialize;

pub use general::general_lower_bound;

use super::mechanism::listed_awards;
use crate::error::{Error, Result};
use crate::mechanism::{CONSISTENCY, GAMMA, LARGEST_SETTING, Reference};
use crate::option::OptionName::Consistency;
use crate::plan::{Certified, Plan, PlanOptions};
use crate::rule::Award;
use crate::solver::{Method, SolveOptions, ratio, solve};
use crate::table::{Bids, EMPTY, Prediction, Table, limits};
use crate::tolerance::within;

/// Which of the paper's two arguments to play.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Construction {
    /// Three jobs, against any truthful mechanism: robustness at least C/(C − 1).
    General,
    /// Replicated jobs, against a job-wise weighted one: robustness at least (n − 1)C/(C − 1).
    Weighted,
}

impl FromStr for Construction {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "general" => Ok(Self::General),
            "weighted" => Ok(Self::Weighted),
            _ => Err(Error::unknown_choice("construction", name, ["general", "weighted"])),
        }
    }
}

/// How a construction went.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LowerBound {
    /// The argument that was played.
    pub construction: Construction,
    /// The consistency that it assumes: the paper's C.
    pub consistency: f64,
    /// The ratio that it forces, in the limit, on a C-consistent mechanism; `None` at C = 1, where
    /// there is no limit.
    pub bound: Option<f64>,
    /// The worst makespan over the optimum in its steps.
    pub ratio: f64,
    /// Whether the mechanism was C-consistent on the prediction. If not, the argument does not bind
    /// it.
    pub consistent: bool,
    /// The machines' names.
    pub machines: Vec<String>,
    /// The prediction as the first bids, and then each change of bids.
    pub steps: Vec<LowerBoundStep>,
    /// At C = 1: the construction's K as it grows, with the ratio reached. `steps` are those of the
    /// last.
    pub growth: Vec<(f64, f64)>,
}

/// One set of bids in a [`LowerBound`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LowerBoundStep {
    /// What happens in this step, and why.
    pub story: String,
    /// The bids and their winners.
    pub rows: Vec<LowerBoundRow>,
    /// The mechanism's makespan; infinite if it left a job unawarded.
    pub makespan: f64,
    /// The best makespan.
    pub optimum: f64,
    /// The first over the second.
    pub ratio: f64,
}

/// A job of a [`LowerBoundStep`], or a run of jobs with the same bids and winner.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LowerBoundRow {
    /// The name of the first of them.
    pub job: String,
    /// How many there are.
    pub copies: usize,
    /// Each machine's bid; `None` declines.
    pub bids: Vec<Option<f64>>,
    /// The winner.
    pub machine: Option<String>,
}

/// Plays a construction for this many machines and this consistency against `options.mechanism`.
///
/// The mechanism gets an optimal reference schedule and, unless `options` set it, the γ at which
/// its theorem gives that consistency.
///
/// # Errors
/// If the machines or the consistency are out of range for the construction, the options set a
/// reference, a consistency or a reserve, or the mechanism cannot make its plan.
pub fn lower_bound(
    construction: Construction,
    machines: usize,
    consistency: f64,
    options: &PlanOptions,
) -> Result<LowerBound> {
    options.validate()?;
    if options.reference.is_some() || options.consistency.is_some() || options.reserve.is_some() {
        return Err(Error::request(
            "a lower bound sets the reference and the consistency itself, and has no reserve",
        ));
    }
    if options.fleet.is_some() {
        return Err(Error::request("the paper's lower bounds are not about fleets"));
    }
    check_request(machines, consistency)?;
    let plan = |prediction: &Prediction, reference| {
        aimed_plan(prediction, reference, consistency, options)
    };
    match construction {
        Construction::General => {
            let mechanism = |prediction: &Prediction, bids: &Bids| {
                listed_awards(&plan(prediction, Reference::Exact)?, bids)
            };
            general_lower_bound(&mechanism, machines, consistency)
        }
        Construction::Weighted => weighted::play(&plan, machines, consistency),
    }
}

/// A plan that aims at `consistency`, but is not refused if it misses: the construction shows that.
fn aimed_plan(
    prediction: &Prediction,
    reference: Reference,
    consistency: f64,
    options: &PlanOptions,
) -> Result<Plan> {
    let mut options = PlanOptions { reference: Some(reference), ..options.clone() };
    let solved = options.solve_prediction(prediction)?;
    let (design, scale) = (options.mechanism.clone(), solved.scale());
    match design.definition() {
        None => {
            // The least robustness that is sure to allow this consistency.
            let needed =
                scale.machines.max((scale.machines - 1.0) * consistency / (consistency - 1.0));
            (options.consistency, options.robustness) =
                (Some(consistency), options.robustness.or(Some(needed.min(LARGEST_SETTING))));
        }
        Some(definition) if design.uses(GAMMA.name) && options.robustness.is_none() => {
            options.gamma = options
                .gamma
                .or(Some(definition.gamma_for_consistency(consistency, scale).max(0.0)));
        }
        Some(_) => {
            options.consistency =
                Some(consistency).filter(|_| design.uses(CONSISTENCY.name) && consistency > 2.0)
        }
    }
    Ok(Plan::assemble(Certified::new(&design, &options, &solved)?, &solved, &options))
}

fn check_request(machines: usize, consistency: f64) -> Result<()> {
    if !(2..=limits::MACHINES).contains(&machines) {
        return Err(Error::request(format!(
            "a lower bound needs 2 to {} machines, not {machines}",
            limits::MACHINES
        )));
    }
    if !(1.0..=1e6).contains(&consistency) {
        return Err(Error::request(format!(
            "{Consistency} must be at least 1 and at most 1e6, not {consistency:?}"
        )));
    }
    Ok(())
}

impl LowerBound {
    /// Plays with the K that `consistency` allows or, at 1, where any will do, with ever larger
    /// ones.
    fn play(
        construction: Construction,
        consistency: f64,
        bound: f64,
        allowed: f64,
        steps: impl Fn(f64) -> Result<(Table, Vec<LowerBoundStep>)>,
    ) -> Result<Self> {
        let worst =
            |steps: &[LowerBoundStep]| steps.iter().map(|step| step.ratio).fold(1.0, f64::max);
        let mut growth = Vec::new();
        for k in [1e1, 1e2, 1e3].into_iter().filter(|_| consistency == 1.0) {
            growth.push((k, worst(&steps(k)?.1)));
        }
        let k = if consistency == 1.0 { 1e4 } else { allowed };
        let (prediction, steps) = steps(k)?;
        growth.extend((consistency == 1.0).then(|| (k, worst(&steps))));
        Ok(Self {
            construction,
            consistency,
            bound: bound.is_finite().then_some(bound),
            ratio: worst(&steps),
            consistent: within(steps[0].ratio, consistency),
            machines: prediction.machines().map(str::to_owned).collect(),
            steps,
            growth,
        })
    }
}

impl LowerBoundStep {
    fn new(story: &str, bids: &Table, awards: &[Option<Award>], optimum: f64) -> Self {
        let (mut rows, mut loads) = (Vec::<LowerBoundRow>::new(), vec![0.0; bids.machines.len()]);
        for (position, job) in bids.jobs.listed().enumerate() {
            let winner = awards[job].map(|award| award.machine);
            loads[winner.unwrap_or(0)] += winner.map_or(EMPTY, |winner| bids.times.at(job, winner));
            let row = LowerBoundRow {
                job: bids.jobs[job].to_owned(),
                copies: 1,
                bids: (0..loads.len()).map(|column| bids.time(position, column)).collect(),
                machine: winner.map(|winner| bids.machines[winner].to_owned()),
            };
            // Where a job takes no time, its winner does not matter.
            let is_free = row.bids.iter().all(|&bid| bid == Some(0.0));
            match rows
                .last_mut()
                .filter(|last| last.bids == row.bids && (is_free || last.machine == row.machine))
            {
                Some(last) => last.copies += 1,
                None => rows.push(row),
            }
        }
        let makespan = loads.into_iter().fold(0.0, f64::max);
        Self { story: story.to_owned(), rows, makespan, optimum, ratio: ratio(makespan, optimum) }
    }
}

/// The optimum of a construction's bids, which have few jobs that take any time.
fn optimum(bids: &Table) -> Result<f64> {
    let options = SolveOptions::default().method(Method::Exact);
    Ok(solve(bids, &options)?.lower_bound())
}
