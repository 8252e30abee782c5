//! What is worked out from a prediction before any mechanism looks at it.

use std::str::FromStr;

use super::Scale;
use super::dealing::{deal_evenly, is_open};
use crate::rule::{Rule, Scoring};
use crate::solver::{Assignment, Limits, Lst, Solved, Stop, ratio};
use crate::table::{EMPTY, Matrix, NameList};
use crate::text::{counted, number, quoted, some_of, unknown_choice};
use crate::{Error, Monitor, Prediction, Result, Schedule};

/// Where a plan's reference schedule comes from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Reference {
    /// A search with a fixed effort, usually within a percent or two of the optimum.
    #[default]
    Search,
    /// The paper's choice: the 2-approximation of Lenstra, Shmoys and Tardos.
    Lst,
    /// A schedule that is proven optimal, however long that takes, unless an effort is set.
    Exact,
    /// A schedule of the caller's.
    Given(Schedule),
}

impl FromStr for Reference {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "search" => Ok(Self::Search),
            "lst" => Ok(Self::Lst),
            "exact" => Ok(Self::Exact),
            _ => Err(unknown_choice("reference", name, ["search", "lst", "exact"])),
        }
    }
}

/// The relaxation, the reference schedule and the lower bound of a prediction.
pub(crate) struct Groundwork {
    pub prediction: Prediction,
    pub lst: Lst,
    pub reference: Solved,
    /// For a mechanism's own search.
    pub limits: Limits,
}

impl Groundwork {
    pub fn new(
        prediction: &Prediction,
        kind: &Reference,
        effort: Option<u64>,
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Self> {
        let times = &*prediction.times;
        // Beyond this, a search gains far less than a prediction errs.
        let most = 30_000 * times.machines().max(128) as u64;
        let usual = (400 * times.cells().len() as u64).clamp(100_000, most);
        let limits = Limits {
            effort: effort.or(Some(usual)),
            seed,
            monitor: monitor.clone(),
            ..Limits::default()
        };
        let given = match kind {
            Reference::Given(schedule) => Some(assignment_of(schedule, prediction)?),
            _ => None,
        };
        let lst = Lst::new(times);
        let reference = match (kind, given) {
            (_, Some(given)) => Solved::new(times, &lst, given),
            (Reference::Search, _) => Solved::searched(times, &lst, &limits),
            (Reference::Exact, _) => Solved::searched(
                times,
                &lst,
                &Limits { effort, must_prove: true, ..limits.clone() },
            ),
            _ => Solved::rounded(times, &lst),
        };
        if reference.stop == Stop::Interrupted {
            return Err(Error::Interrupted);
        }
        if let Reference::Given(schedule) = kind
            && reference.bound == 0.0
            && reference.makespan > 0.0
        {
            let cause = format!(
                "the reference schedule ends at {}, but every job is predicted to take no time on \
                 some machine, so no factor bounds how much worse it is; put each job where its \
                 time is 0",
                number(reference.makespan)
            );
            return Err(Error::input(&*schedule.source, cause));
        }
        Ok(Self { prediction: prediction.clone(), lst, reference, limits })
    }

    pub fn scale(&self) -> Scale {
        let kappa = ratio(self.reference.makespan, self.reference.bound);
        Scale { machines: self.prediction.machines.len() as f64, kappa }
    }

    pub fn basis(&self) -> Basis<'_> {
        Basis {
            prediction: &self.prediction,
            reference: &self.reference.schedule,
            groundwork: Some(self),
        }
    }
}

/// What a mechanism may look at. There are no bids in it.
#[derive(Clone, Copy)]
pub(crate) struct Basis<'a> {
    pub prediction: &'a Prediction,
    pub reference: &'a Assignment,
    /// Missing when a published plan is rebuilt, which must not run the solver.
    pub groundwork: Option<&'a Groundwork>,
}

impl<'a> Basis<'a> {
    pub fn times(self) -> &'a Matrix {
        &self.prediction.times
    }

    /// For a mechanism that needs more of the solver than the reference schedule.
    pub fn solver(self) -> Result<&'a Groundwork> {
        self.groundwork.ok_or_else(|| {
            Error::request("this mechanism's rule cannot be rebuilt without the solver")
        })
    }

    /// A weighted rule, where `fill` writes a job's par times from its predicted times and its
    /// target.
    ///
    /// It settles the cells that the paper does not have: a job with no estimate, or with a
    /// predicted 0, is dealt a target and gets the par time `equal` on every machine.
    pub fn weighted(
        self,
        mut targets: Assignment,
        equal: f64,
        fill: impl Fn(usize, &[f64], usize, &mut [f64]) + Sync,
    ) -> Rule {
        deal_evenly(self.times(), &mut targets);
        let par = self.times().derive(|job, predicted, par| match targets.get(job) {
            Some(target) if !is_open(predicted[target]) => fill(job, predicted, target, par),
            _ => par.fill(equal),
        });
        Rule::new(&self.prediction.times, targets, Scoring::Weighted(par))
    }
}

/// A user's schedule, which must place every job that has an estimate, on a pair that has one.
fn assignment_of(schedule: &Schedule, prediction: &Prediction) -> Result<Assignment> {
    let (source, times) = (&*schedule.source, &prediction.times);
    let listed: NameList = schedule.pairs.iter().map(|(job, _)| job).collect();
    let jobs = prediction.jobs.match_all(&listed, "job", source, "the prediction")?;
    let mut machines = std::collections::HashMap::new();
    let mut assignment = Assignment::empty(times.jobs());
    for (job, (_, name)) in jobs.into_iter().zip(&schedule.pairs) {
        if !machines.contains_key(name) {
            let found = prediction.machines.match_all(
                &[name].into_iter().collect(),
                "machine",
                source,
                "the prediction",
            )?;
            machines.insert(name, found[0]);
        }
        if times.at(job, machines[name]) == EMPTY {
            let cause = format!(
                "job {} has no estimate on machine {}",
                quoted(&prediction.jobs[job]),
                quoted(name)
            );
            return Err(Error::input(source, cause));
        }
        assignment.set(job, machines[name]);
    }
    let is_missing = |&job: &usize| {
        assignment.get(job).is_none() && times.row(job).iter().any(|&time| time != EMPTY)
    };
    let missing: Vec<usize> = prediction.jobs.listed().filter(is_missing).collect();
    if !missing.is_empty() {
        let names = some_of(missing.iter().map(|&job| quoted(&prediction.jobs[job])));
        return Err(Error::input(
            source,
            format!("the reference schedule leaves out {}: {names}", counted(missing.len(), "job")),
        ));
    }
    Ok(assignment)
}
