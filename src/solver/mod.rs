//! Makespan minimisation on unrelated machines. It knows nothing of bids or payments.

mod assignment;
mod grid;
mod lst;
mod model;
mod prices;
mod relaxation;
mod search;
mod solution;
mod solve;

use serde::{Deserialize, Serialize};

pub(crate) use assignment::Assignment;
use grid::Grid;
pub(crate) use lst::{Lst, PricedBound};
pub use model::{ModelFormat, write_model};
pub(crate) use prices::with_floor;
pub(crate) use relaxation::Problem;
pub(crate) use search::Limits;
pub use solution::{MachineLoad, Placement, Solution};
pub use solve::{Method, SolveOptions, solve};

use crate::table::Matrix;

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
pub(crate) struct Solved {
    pub schedule: Assignment,
    pub makespan: f64,
    /// No schedule ends sooner. It equals the makespan once that is proven optimal.
    pub bound: f64,
    pub stop: Stop,
}

impl Solved {
    /// `schedule`, with the bound that `lst` proves.
    pub fn new(times: &Matrix, lst: &Lst, schedule: Assignment) -> Self {
        let mut solved =
            Self { makespan: schedule.makespan(times), schedule, bound: 0.0, stop: Stop::Done };
        solved.raise_bound(lst.bound.rounded(times));
        solved
    }

    /// The rounding of Lenstra, Shmoys and Tardos.
    pub fn rounded(times: &Matrix, lst: &Lst) -> Self {
        Self::new(times, lst, lst.fitted().vertex.homes.clone())
    }

    /// That rounding, improved by search.
    pub fn searched(times: &Matrix, lst: &Lst, limits: &Limits) -> Self {
        let mut solved = Self::rounded(times, lst);
        let instance = search::Instance {
            times,
            prices: &lst.fitted().prices,
            grid: Grid::of(times, lst.bound.value),
        };
        solved.stop = instance.improve(&mut solved, limits);
        solved
    }

    pub fn is_optimal(&self) -> bool {
        self.bound == self.makespan
    }

    fn raise_bound(&mut self, bound: f64) {
        let bound = self.bound.max(bound);
        self.bound = if grid::settles(bound, self.makespan) { self.makespan } else { bound };
    }
}

/// `value` over `base`, where 0/0 is 1.
pub(crate) fn ratio(value: f64, base: f64) -> f64 {
    if value == base { 1.0 } else { value / base }
}
