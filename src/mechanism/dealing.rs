//! Targets for the jobs that a schedule of the prediction says nothing about.
//!
//! A job with no estimate, or with a predicted 0, adds no predicted load anywhere. It may still
//! take time, so such jobs are dealt out over the machines and not left to the first by name.

use crate::simd::{first_least, vectorised};
use crate::solver::{Assignment, Problem};
use crate::table::EMPTY;

/// Whether a job is dealt out, given its least predicted time.
#[inline(always)]
pub(super) fn is_open(least_time: f64) -> bool {
    least_time == 0.0 || least_time == EMPTY
}

/// Spreads the jobs that have no estimate or a predicted 0 in proportion to slots × `shares`, by
/// the Sainte-Laguë method. One with a predicted 0 goes to a machine on which it is 0.
pub(super) fn deal(problem: &Problem, shares: &[f64], targets: &mut Assignment) {
    let Problem { times, shortest_times: least_times, .. } = problem;
    let share = |machine: usize| shares[machine] * problem.slot_count(machine) as f64;
    let mut quotients: Vec<f64> = (0..shares.len()).map(|machine| 0.5 / share(machine)).collect();
    for (job, &least_time) in least_times.iter().enumerate().filter(|(_, time)| is_open(**time)) {
        // A job with no estimate is empty on every machine, so all of them are eligible.
        let row = times.full_row(job);
        let eligible = quotients.iter().zip(&*row);
        let eligible = eligible.map(|(&it, &time)| if time == least_time { it } else { EMPTY });
        if let Some((machine, _)) = vectorised!(first_least(eligible)) {
            targets.set(job, machine);
            quotients[machine] += 1.0 / share(machine);
        }
    }
}

/// [`deal`], with equal shares.
pub(super) fn deal_evenly(problem: &Problem, targets: &mut Assignment) {
    deal(problem, &vec![1.0; problem.machines()], targets);
}
