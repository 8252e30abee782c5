//! The counting bound of Dell'Amico and Martello, "Optimal scheduling of tasks on identical
//! parallel processors" (1995), on each job's shortest time.
//!
//! If qn + r jobs are shared among n slots, the r slots with the most jobs hold at least r(q + 1)
//! of them. One of those r slots has at least an r-th of their time. That is applied to the longest
//! jobs, for every number of them.

use super::problem::Problem;
use crate::simd::{greatest, least};
use crate::table::EMPTY;
use crate::tolerance::FEASIBILITY;

pub(super) fn counting_bound(problem: &Problem) -> f64 {
    let mut times: Vec<f64> =
        problem.shortest_times.iter().copied().filter(|&time| time != EMPTY).collect();
    times.sort_unstable_by_key(|time| time.to_bits());
    // Summed from the shortest up, so that a huge job cannot swallow the differences of small ones.
    let mut sums = vec![0.0];
    times.iter().for_each(|time| sums.push(sums[sums.len() - 1] + time));

    let slots = problem.total_slots();
    let ready = problem.slots.as_ref().map_or(0.0, |slots| least(slots.ready.iter().copied()));
    greatest((1..=times.len()).map(|longest| {
        let (rounds, fullest) = ((longest - 1) / slots, (longest - 1) % slots + 1);
        let (first, held) = (times.len() - longest, fullest * (rounds + 1));
        let error = sums[first + held] * FEASIBILITY;
        ready + (sums[first + held] - sums[first] - error).max(0.0) / fullest as f64
    }))
}
