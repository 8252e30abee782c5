//! The incumbent: the best schedule so far, with the best lower bound.

use serde::{Deserialize, Serialize};

use super::assignment::Assignment;
use super::granularity::proves_optimal;
use super::lst::Lst;
use super::problem::Problem;
use crate::tolerance::within;

/// Why the solver stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// The schedule is proven optimal, within a relative 1e-9.
    Optimal,
    /// The schedule is within the gap that was asked for.
    Gap,
    /// The effort was spent.
    Effort,
    /// The time ran out.
    TimeLimit,
    /// The monitor was interrupted.
    Interrupted,
    /// A method that does not search came to its end.
    Done,
}

/// A schedule, and what is proven about the best one.
#[derive(Clone, Debug)]
pub(crate) struct Incumbent {
    pub schedule: Assignment,
    /// Each job's slot, where the search has chosen them. Otherwise the longest job goes first.
    pub slots: Option<Vec<u32>>,
    pub makespan: f64,
    /// No schedule ends sooner. It equals the makespan once that is proven optimal.
    pub bound: f64,
    pub stop: Stop,
}

impl Incumbent {
    /// `schedule`, with the bound that `lst` proves.
    pub fn new(problem: &Problem, lst: &Lst, schedule: Assignment) -> Self {
        let makespan = problem.makespan(&schedule);
        let stop = lst.stop.unwrap_or(Stop::Done);
        let mut incumbent = Self { makespan, schedule, slots: None, bound: 0.0, stop };
        incumbent.raise_bound(lst.bound.rounded(problem));
        incumbent
    }

    /// The rounding of Lenstra, Shmoys and Tardos.
    pub fn rounded(problem: &Problem, lst: &Lst) -> Self {
        Self::new(problem, lst, lst.feasible().vertex.rounding.clone())
    }

    pub fn is_optimal(&self) -> bool {
        self.bound == self.makespan
    }

    /// Takes `schedule` if it is shorter.
    pub(super) fn offer(&mut self, problem: &Problem, schedule: Assignment) {
        let makespan = schedule.makespan(&problem.times);
        if makespan < self.makespan {
            (self.schedule, self.makespan) = (schedule, makespan);
            self.raise_bound(0.0);
        }
    }

    /// # Panics
    /// If the bound is above the makespan. One of them is then wrong, and no result may be given.
    pub(super) fn raise_bound(&mut self, bound: f64) {
        let bound = self.bound.max(bound);
        assert!(
            within(bound, self.makespan),
            "the solver's lower bound {bound} is above its makespan {}; please report this fault",
            self.makespan
        );
        self.bound = if proves_optimal(bound, self.makespan) { self.makespan } else { bound };
    }
}

/// `value` over `base`, where 0/0 is 1.
pub(crate) fn ratio(value: f64, base: f64) -> f64 {
    if value == base { 1.0 } else { value / base }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic(expected = "lower bound 7 is above its makespan 6")]
    fn a_bound_above_the_makespan_is_never_taken_for_a_proof() {
        let schedule = Assignment::empty(0);
        Incumbent { schedule, slots: None, makespan: 6.0, bound: 0.0, stop: Stop::Done }
            .raise_bound(7.0);
    }
}
