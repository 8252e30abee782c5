//! The bids on which a plan does worst.

use std::collections::HashMap;

use serde::Serialize;

use crate::error::{Error, Result};
use crate::fleet::Slots;
use crate::guarantee::{Conditions, worst_matching};
use crate::plan::Plan;
use crate::rule::Rule;
use crate::solver::ratio;
use crate::table::{Bids, EMPTY, Matrix, limits};
use crate::tolerance::UNDERBID;
use crate::units::Units;

/// How far a plan with no bound is shown to go.
const UNBOUNDED: f64 = 1e6;

/// Bids that hurt a plan as much as any can.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WorstCase {
    /// The bids.
    #[serde(skip)]
    pub bids: Bids,
    /// The machine that the plan overloads.
    pub machine: String,
    /// The plan's makespan on them. Like the robustness, it takes every machine to be ready at
    /// once.
    pub makespan: f64,
    /// The makespan of a schedule that gives each slot one job.
    pub optimum: f64,
    /// The first over the second.
    pub ratio: f64,
    /// The plan's certified robustness, which `ratio` reaches if it is exact.
    pub robustness: Option<f64>,
    /// The conditions of the plan's guarantee.
    pub conditions: Conditions,
    #[serde(flatten)]
    pub(crate) units: Units,
}

impl Plan {
    /// The bids that reach the certified robustness; where that is only a bound, the worst that
    /// were found.
    ///
    /// # Errors
    /// If the plan awards no job whatever the bids, or the worst bids would be shorter than a table
    /// can hold.
    pub fn worst_case(&self) -> Result<WorstCase> {
        let rule = self.rule();
        let (victim, pairs) = match worst_matching(rule) {
            Some(worst) => (worst.victim, worst.pairs),
            None => {
                let planned = rule
                    .targets
                    .pairs()
                    .max_by_key(|&(job, machine)| rule.predicted.at(job, machine).to_bits());
                let (job, victim) = planned
                    .ok_or_else(|| Error::request("this plan awards no job, whatever the bids"))?;
                (victim, vec![(job, (victim + 1) % rule.predicted.machines())])
            }
        };
        let (bids, optimum) = bids_against(rule, victim, &pairs)?;
        let makespan = match rule.terms.slots() {
            Some(slots) => idle_makespan(rule, slots, &bids),
            None => rule.totals(&bids).makespan,
        };
        Ok(WorstCase {
            bids: self.prediction().with_times(bids).into(),
            machine: self.prediction().machines[victim].to_owned(),
            makespan,
            optimum,
            ratio: ratio(makespan, optimum),
            robustness: self.guarantee().robustness,
            conditions: self.conditions(),
            units: Units::of_time(self.unit()),
        })
    }
}

fn idle_makespan(rule: &Rule, slots: &Slots, bids: &Matrix) -> f64 {
    let mut times = vec![Vec::new(); bids.machines()];
    for (award, bids) in rule.award_all(bids).into_iter().zip(bids.rows()) {
        award.into_iter().for_each(|award| times[award.machine].push(bids.at(award.machine)));
    }
    Slots { counts: slots.counts.clone(), ..Slots::plain(bids.machines()) }.makespan(&mut times)
}

/// Bids on which `victim` just wins each job of `pairs` from the machine it is paired with, and the
/// time that this machine bids. The others decline those jobs, and all other jobs take no time.
pub(super) fn bids_against(
    rule: &Rule,
    victim: usize,
    pairs: &[(usize, usize)],
) -> Result<(Matrix, f64)> {
    let bound = rule.bound().unwrap_or(EMPTY);
    let mut unit: f64 = 1.0;
    let mut contests = Vec::new();
    for &(job, machine) in pairs {
        let tie = rule
            .par_time(job, victim)
            .zip(rule.par_time(job, machine))
            .map_or(UNBOUNDED, |(own, other)| own / other);
        let factor = if machine == victim { 1.0 } else { tie * (1.0 - UNDERBID) };
        let [own_cap, other_cap] =
            [victim, machine].map(|it| rule.cap(job, it).min(limits::LONGEST_TIME));
        let (factor, room) = if bound > 0.0 {
            (factor, other_cap.min(bound).min(own_cap.min(bound) / factor))
        } else {
            // Every bid is above a bound of 0, where the lowest wins.
            (1.0 - UNDERBID, other_cap.min(own_cap))
        };
        if room > 0.0 {
            // A power of two scales every bid exactly.
            while unit > room * (1.0 - UNDERBID) {
                unit /= 2.0;
            }
            contests.push((job, machine, factor));
        }
    }
    if unit < limits::SHORTEST_TIME {
        return Err(Error::request(
            "the worst bids for this plan would be shorter than 1e-100; give the prediction in a \
             smaller unit",
        ));
    }
    let (predicted, mut rows) = (&rule.predicted, HashMap::new());
    for &(job, machine, factor) in &contests {
        let bid = if unit * factor < limits::SHORTEST_TIME { 0.0 } else { unit * factor };
        let own = (machine != victim).then_some((victim, bid));
        rows.insert(job, own.into_iter().chain([(machine, unit)]).collect::<Vec<_>>());
    }
    // In a sparse plan, a job that takes no time does so on its target alone.
    let idle = |job: usize| match rule.targets.get(job).unwrap_or(victim) {
        target if predicted.is_sparse() && !rule.has_invitations() => target..target + 1,
        _ => 0..predicted.machines(),
    };
    let row = |job: usize| {
        rows.get(&job).cloned().unwrap_or_else(|| idle(job).map(|machine| (machine, 0.0)).collect())
    };
    let filled = (0..predicted.jobs()).map(|job| idle(job).len()).sum();
    let bids = Matrix::of_rows(predicted.jobs(), predicted.machines(), filled, row);
    Ok((bids, if contests.is_empty() { 0.0 } else { unit }))
}
