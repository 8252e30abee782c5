//! The reserve: a cap on each bid, and on its payment.

use crate::table::{EMPTY, Row};
use crate::tolerance::CAP_ROUNDING;

/// One job's caps.
#[derive(Clone, Copy)]
pub(crate) struct Caps<'a> {
    predicted: Row<'a>,
    reserve: f64,
    /// Stands in for a missing estimate; infinite if the job has none at all.
    slowest: f64,
}

impl<'a> Caps<'a> {
    #[inline(always)]
    pub(super) fn new(predicted: Row<'a>, reserve: f64) -> Self {
        let estimates = predicted.cells.iter().copied().filter(|&time| time != EMPTY);
        Self { predicted, reserve, slowest: estimates.reduce(f64::max).unwrap_or(EMPTY) }
    }

    /// The most that a machine can be paid; infinite where there is no cap.
    #[inline(always)]
    pub fn of(self, machine: usize) -> f64 {
        self.reserve * self.predicted.at(machine).min(self.slowest)
    }

    /// Whether a machine bid, and bid more than its cap.
    #[inline(always)]
    pub fn refuses(self, machine: usize, bid: f64) -> bool {
        bid != EMPTY && bid > self.of(machine) * (1.0 + CAP_ROUNDING)
    }
}
