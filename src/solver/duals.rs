//! The surrogate dual bound of van de Velde, "Duality-based algorithms for scheduling unrelated
//! parallel machines" (1993).
//!
//! Give each machine a *dual*, a weight on its time, so that the duals sum to 1. A pair's *cost* is
//! its time multiplied by its machine's dual. A schedule's makespan is at least the weighted mean
//! of its loads, which is the cost of its pairs, and that is at least the sum of each job's least
//! cost. The optimal duals of the linear relaxation give the best such bound. Users know them as
//! prices.

use super::problem::Problem;
use crate::fleet::Slots;
use crate::simd::{least, vectorised};
use crate::table::{EMPTY, Matrix, Row};
use crate::tolerance::RECOMPUTATION;

/// Duals which prove that no schedule ends before `value`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DualBound {
    pub value: f64,
    pub duals: Vec<f64>,
}

impl DualBound {
    /// What any positive duals prove, on machines that are each one idle slot.
    pub fn by(problem: &Problem, duals: Vec<f64>) -> Self {
        Self { value: dual_bound(&problem.times, &duals, EMPTY).max(problem.longest_job()), duals }
    }

    /// The value, raised to the next that a makespan can take.
    pub fn rounded(&self, problem: &Problem) -> f64 {
        problem.granularity(self.value).round_up(self.value)
    }

    /// Checks the proof in one pass: a schedule that ends sooner uses only shorter times.
    pub fn holds(&self, problem: &Problem) -> bool {
        let cap = self.value.next_down();
        let proven = || match &problem.slots {
            None => dual_bound(&problem.times, &self.duals, cap),
            Some(slots) => dual_bound_on_slots(&problem.times, slots, &self.duals, cap, cap),
        };
        self.value == 0.0 || proven() >= self.value * (1.0 - RECOMPUTATION)
    }
}

/// A job's cost on each machine; infinite where its time is above `cap`.
#[inline(always)]
pub(crate) fn costs(row: &[f64], duals: &[f64], cap: f64) -> impl Iterator<Item = f64> + Clone {
    row.iter().zip(duals).map(move |(&time, &dual)| if time <= cap { time * dual } else { EMPTY })
}

/// A bound on the makespan of every schedule that uses no time above `cap`.
/// Jobs that no machine can run are left out. Duals must be positive.
pub(crate) fn dual_bound(times: &Matrix, duals: &[f64], cap: f64) -> f64 {
    let sums = times.map_blocks(|jobs| {
        vectorised!({
            let mut sum = 0.0;
            for job in jobs {
                let row = times.row(job);
                let cheapest = least(costs(row.cells, &row.gather(duals), cap));
                if cheapest != EMPTY || !row.is_blank() {
                    sum += cheapest;
                }
            }
            sum
        })
    });
    sums.iter().sum::<f64>() / duals.iter().sum::<f64>()
}

/// As [`dual_bound`], for schedules on `slots` that use no machine that is ready after `cap`, and
/// no pair that would end after `pair_cap`.
///
/// A machine's load is its ready time, plus its work over its count. The result is a bound only
/// if it is later than the ready times of all the machines that may be used.
pub(super) fn dual_bound_on_slots(
    times: &Matrix,
    slots: &Slots,
    duals: &[f64],
    cap: f64,
    pair_cap: f64,
) -> f64 {
    let per_slot: Vec<f64> =
        duals.iter().zip(&slots.counts).map(|(dual, &count)| dual / count as f64).collect();
    let cost = |row: Row<'_>| {
        let (ready, per_slot) = (row.gather(&slots.ready), row.gather(&per_slot));
        let pairs = row.cells.iter().zip(&*ready).zip(&*per_slot);
        let cheapest = least(pairs.map(|((time, ready), dual)| {
            if *ready <= cap && ready + time <= pair_cap { time * dual } else { EMPTY }
        }));
        if row.is_blank() { 0.0 } else { cheapest }
    };
    let work: f64 =
        times.map_blocks(|jobs| jobs.map(|job| cost(times.row(job))).sum::<f64>()).iter().sum();
    let in_time = || duals.iter().zip(&slots.ready).filter(|&(_, &ready)| ready <= cap);
    let waiting: f64 = in_time().map(|(dual, ready)| dual * ready).sum();
    // With no machine and no job this is NaN, which proves nothing.
    (work + waiting) / in_time().map(|(dual, _)| dual).fold(0.0, |sum, dual| sum + dual)
}

/// Scales duals so that, with those below `floor` raised to it, they sum to 1.
pub(crate) fn with_floor(duals: &[f64], floor: f64) -> Vec<f64> {
    let mut descending = duals.to_vec();
    descending.sort_by(|a, b| b.total_cmp(a));
    let (mut sum, mut scale) = (0.0, 0.0);
    for (rank, &dual) in descending.iter().enumerate() {
        sum += dual;
        let with_this = (1.0 - floor * (duals.len() - 1 - rank) as f64) / sum;
        if dual * with_this < floor {
            break;
        }
        scale = with_this;
    }
    duals.iter().map(|dual| (dual * scale).max(floor)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_floor_takes_its_share_from_the_other_machines() {
        assert_eq!(with_floor(&[6.0, 0.0, 3.0], 0.25), [0.5, 0.25, 0.25]);
        assert_eq!(with_floor(&[1.0, 3.0], 0.5), [0.5, 0.5]);
    }

    #[test]
    fn a_job_with_no_pair_under_the_cap_makes_the_bound_infinite() {
        let times = Matrix::new(2, vec![2.0, 3.0, EMPTY, EMPTY]);
        assert_eq!(dual_bound(&times, &[0.5, 0.5], 2.0), 1.0);
        assert_eq!(dual_bound(&times, &[0.5, 0.5], 1.0), f64::INFINITY);
    }
}
