//! When a search ends.

use std::time::Instant;

use super::budget::{BRIEF_STEPS, Budget};
use super::incumbent::{Incumbent, Stop};
use crate::monitor::{Monitor, Progress};

/// When a search ends, short of a proof.
#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    pub effort: Option<u64>,
    /// The start and the end of the time allowed.
    pub period: Option<(Instant, Instant)>,
    pub gap: Option<f64>,
    /// Give a whole lane to the branch and bound, however large the instance.
    pub must_prove: bool,
    pub seed: u64,
    pub monitor: Monitor,
}

/// The relaxation may take one part in so many of the time. It would be a poor trade to end with
/// better duals and no search.
const RELAXATION_DIVISOR: u32 = 2;

/// Its steps are limited likewise. Smoothed duals serve a search nearly as well as optimal ones.
const RELAXATION_EFFORT_DIVISOR: u64 = 8;

impl Limits {
    /// What the relaxation may spend, besides the search's own effort.
    pub fn budget(&self) -> Budget {
        let deadline = self.period.map(|(start, end)| start + (end - start) / RELAXATION_DIVISOR);
        Budget::new(
            self.effort.map(|effort| (effort / RELAXATION_EFFORT_DIVISOR).max(BRIEF_STEPS)),
            deadline,
            &self.monitor,
        )
    }

    /// Reports progress, and says whether the search should stop after `spent` steps.
    pub(super) fn reached(&self, incumbent: &Incumbent, spent: u64) -> Option<Stop> {
        let by_effort = self.effort.map(|effort| spent as f64 / effort.max(1) as f64);
        let by_time = self.period.map(|(start, end)| start.elapsed().div_duration_f64(end - start));
        let done = by_effort.into_iter().chain(by_time).reduce(f64::max);
        self.monitor.report(Progress {
            done,
            makespan: Some(incumbent.makespan),
            lower_bound: Some(incumbent.bound),
        });
        let stops = [
            (Stop::Optimal, incumbent.is_optimal()),
            (
                Stop::Gap,
                self.gap.is_some_and(|gap| incumbent.makespan <= incumbent.bound * (1.0 + gap)),
            ),
            (Stop::Interrupted, self.monitor.is_interrupted()),
            (Stop::Effort, self.effort.is_some_and(|effort| spent >= effort)),
            (Stop::TimeLimit, self.period.is_some_and(|(_, end)| Instant::now() >= end)),
        ];
        stops.into_iter().find_map(|(stop, applies)| applies.then_some(stop))
    }
}
