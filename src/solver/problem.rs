//! The problem: minimise the makespan on unrelated machines. It is R‖Cmax in the notation of
//! Graham, Lawler, Lenstra and Rinnooy Kan, "Optimization and approximation in deterministic
//! sequencing and scheduling: a survey" (1979).

use std::sync::{Arc, OnceLock};

use super::granularity::{DecimalUnit, Granularity};
use crate::simd::{greatest, least, vectorised};
use crate::table::{EMPTY, Matrix};

/// An instance, with the facts about it that several algorithms need.
#[derive(Debug)]
pub(crate) struct Problem {
    /// An empty cell is a pair that may not be used. A job with no pair at all is left out.
    pub times: Arc<Matrix>,
    /// Each job's time on its fastest machine; infinite if it has no pair.
    pub shortest_times: Vec<f64>,
    unit: OnceLock<Option<DecimalUnit>>,
}

impl Problem {
    pub fn new(times: impl Into<Arc<Matrix>>) -> Self {
        let times = times.into();
        let shortest_times = times.map_rows(|_, row| vectorised!(least(row.iter().copied())));
        Self { times, shortest_times, unit: OnceLock::new() }
    }

    pub fn machines(&self) -> usize {
        self.times.machines()
    }

    /// The longest of the jobs' shortest times. No schedule ends sooner.
    pub fn longest_job(&self) -> f64 {
        greatest(self.shortest_times.iter().copied().filter(|&time| time != EMPTY))
    }

    /// The values that a makespan can take, where makespans are about `size`.
    pub(super) fn granularity(&self, size: f64) -> Granularity {
        Granularity::new(*self.unit.get_or_init(|| DecimalUnit::of(&self.times)), size)
    }
}
