//! The terms of a round that do not depend on its mechanism.

use std::sync::Arc;

use super::aligned::AlignedFleet;
use super::slots::Slots;
use crate::units::Units;

/// The fleet, the reserve and the money.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub fleet: Option<Arc<AlignedFleet>>,
    /// A bid counts, and is paid, only up to this many predicted times.
    pub reserve: Option<f64>,
    /// Money for a unit of time, on a machine that has no rate of its own.
    pub rate: f64,
    pub units: Units,
    /// `rate` names a currency but no time, and may have been meant for an hour.
    pub is_rate_in_doubt: bool,
}

impl Default for Terms {
    fn default() -> Self {
        Self {
            fleet: None,
            reserve: None,
            rate: 1.0,
            units: Units::default(),
            is_rate_in_doubt: false,
        }
    }
}

impl Terms {
    #[inline(always)]
    pub fn rate_of(&self, machine: usize) -> f64 {
        self.fleet.as_ref().map_or(self.rate, |fleet| fleet.rates[machine])
    }

    /// The slots, unless every machine is one idle slot.
    pub fn slots(&self) -> Option<&Arc<Slots>> {
        self.fleet.as_ref().map(|fleet| &fleet.slots).filter(|slots| !slots.is_plain())
    }

    /// The fleet, if it is more than the paper's model.
    pub fn general_fleet(&self) -> Option<&AlignedFleet> {
        self.fleet.as_deref().filter(|fleet| !fleet.is_plain())
    }

    /// The n of the default robustness.
    pub fn slot_count(&self, machines: usize) -> usize {
        self.slots().map_or(machines, |slots| slots.total())
    }

    /// Greedy's robustness, which is the least that can be asked of `auto`.
    pub fn least_robustness(&self, machines: usize) -> f64 {
        self.slots().map_or(machines as f64, |slots| slots.least_robustness())
    }
}
