//! What the relaxation may spend before it gives up, and what it says then.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use super::incumbent::Stop;
use crate::monitor::{Monitor, Progress};

/// The steps that a plan or an outcome allows the simplex. They are enough for some 600 machines.
pub(super) const BRIEF_STEPS: u64 = 16_000_000;

/// The default has no limit.
#[derive(Debug, Default)]
pub(crate) struct Budget {
    /// Steps are counted only on many machines. On few, the simplex takes a few passes over the
    /// cells.
    steps: Option<u64>,
    spent: AtomicU64,
    deadline: Option<Instant>,
    monitor: Monitor,
}

impl Budget {
    pub fn new(steps: Option<u64>, deadline: Option<Instant>, monitor: &Monitor) -> Self {
        Self { steps, spent: AtomicU64::new(0), deadline, monitor: monitor.clone() }
    }

    /// For work that needs good duals, but not the optimal ones.
    pub fn brief(monitor: &Monitor) -> Self {
        Self::new(Some(BRIEF_STEPS), None, monitor)
    }

    pub(super) fn allows(&self, steps: u64) -> bool {
        self.steps.is_none_or(|most| self.spent.load(Ordering::Relaxed) + steps <= most)
    }

    /// Counts `steps`, and fails with the reason if the work must stop.
    pub(super) fn spend(&self, steps: u64) -> Result<(), Stop> {
        if self.monitor.is_interrupted() {
            return Err(Stop::Interrupted);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stop::TimeLimit);
        }
        if steps > 0 {
            self.monitor.report(Progress::default());
        }
        self.spent.fetch_add(steps, Ordering::Relaxed);
        if self.allows(0) { Ok(()) } else { Err(Stop::Effort) }
    }
}
