//! List heuristics. Each takes the jobs longest first, by their shortest times, and places each for
//! good.
//!
//! - *Longest first* puts a job where it ends soonest: Graham, "Bounds on multiprocessing timing
//!   anomalies" (1969).
//! - *MULTIFIT* bisects a deadline, and puts a job on the first machine where it meets that: Coffman,
//!   Garey and Johnson, "An application of bin-packing to multiprocessor scheduling" (1978). The
//!   slowest machines come first, as in Friesen and Langston, "Bounds for MULTIFIT scheduling on
//!   uniform processors" (1983).
//! - *Cheapest fit* does the same with the machine where the job's cost is least. It stands in for
//!   the rounding where the relaxation was cut short.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::assignment::Assignment;
use super::duals::{costs, dual_bound};
use super::incumbent::Incumbent;
use super::lst::Lst;
use super::problem::Problem;
use crate::simd::{first_least, least, vectorised};
use crate::table::EMPTY;
use crate::tolerance::ACCURACY;

/// The deadlines that are tried. Seven are usual, and each more halves what is left of the range.
const BISECTIONS: usize = 8;

#[derive(Clone, Copy)]
enum Choice {
    SoonestEnd,
    Slowest,
    Cheapest,
}

struct List<'a> {
    problem: &'a Problem,
    duals: &'a [f64],
    /// The jobs that have a pair, longest first.
    order: Vec<usize>,
    /// The sum of the jobs' least costs.
    least_cost: f64,
}

/// Gives `incumbent` the best schedule of the heuristics, if that is shorter than its own.
pub(super) fn offer_lists(problem: &Problem, lst: &Lst, incumbent: &mut Incumbent) {
    if incumbent.is_optimal() {
        return;
    }
    let (sizes, duals) = (&problem.shortest_times, &lst.plain.duals);
    let mut order: Vec<usize> = (0..sizes.len()).filter(|&job| sizes[job] != EMPTY).collect();
    order.par_sort_by_key(|&job| Reverse(sizes[job].to_bits()));
    let list = List { problem, duals, order, least_cost: dual_bound(&problem.times, duals, EMPTY) };

    if let Some(schedule) = list.schedule(Choice::SoonestEnd, incumbent.makespan) {
        incumbent.offer(problem, schedule);
    }
    let bisect = |choice| list.bisect(choice, incumbent.bound, incumbent.makespan);
    let (by_speed, by_cost) = rayon::join(
        || bisect(Choice::Slowest),
        || lst.plain.stop.and_then(|_| bisect(Choice::Cheapest)),
    );
    by_speed.into_iter().chain(by_cost).for_each(|schedule| incumbent.offer(problem, schedule));
}

impl List<'_> {
    fn bisect(&self, choice: Choice, mut low: f64, mut high: f64) -> Option<Assignment> {
        let (granularity, mut best) = (self.problem.granularity(low), None);
        for _ in 0..BISECTIONS {
            let deadline = low.midpoint(high).min(granularity.cutoff_below(high));
            if deadline < low {
                break;
            }
            match self.schedule(choice, deadline) {
                Some(found) => (high, best) = (found.makespan(&self.problem.times), Some(found)),
                None => low = granularity.bound_above(deadline),
            }
        }
        best
    }

    /// `None` if it misses the deadline.
    fn schedule(&self, choice: Choice, deadline: f64) -> Option<Assignment> {
        let times = &self.problem.times;
        let (mut schedule, mut loads) =
            (Assignment::empty(times.jobs()), vec![0.0; times.machines()]);
        // The weighted mean load that the schedule will reach at least. Where a heuristic does not
        // suit the times, this passes the deadline after a few jobs.
        let mut cost = self.least_cost;
        vectorised!({
            for &job in &self.order {
                let row = times.row(job);
                let (own_loads, duals) = (row.gather(&loads), row.gather(self.duals));
                let pairs = row.cells.iter().zip(&*own_loads).zip(&*duals);
                let if_in_time = |end: f64, rank: f64| if end <= deadline { rank } else { EMPTY };
                let (position, _) = match choice {
                    Choice::SoonestEnd => first_least(
                        pairs.map(|((time, load), _)| if_in_time(load + time, load + time)),
                    ),
                    Choice::Slowest => first_least(
                        pairs.map(|((time, load), &dual)| if_in_time(load + time, dual)),
                    ),
                    Choice::Cheapest => first_least(
                        pairs.map(|((time, load), dual)| if_in_time(load + time, time * dual)),
                    ),
                }?;
                cost +=
                    row.cells[position] * duals[position] - least(costs(row.cells, &duals, EMPTY));
                if cost > deadline * (1.0 + ACCURACY) {
                    return None;
                }
                schedule.set(job, row.machine(position));
                loads[row.machine(position)] += row.cells[position];
            }
            Some(schedule)
        })
    }
}
