//! Adding up awards.

use super::award::Award;
use crate::fleet::Terms;
use crate::simd::greatest;
use crate::table::Row;

/// The sums of a batch's awards.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    pub makespan: f64,
    /// In money.
    pub payment: f64,
    pub unawarded: usize,
    pub unpriced: usize,
}

/// Takes a batch's awards one by one.
pub(crate) struct Tally<'a> {
    terms: &'a Terms,
    loads: Vec<f64>,
    /// Each machine's jobs, which are needed only to fill its slots.
    times: Vec<Vec<f64>>,
    totals: Totals,
}

impl<'a> Tally<'a> {
    pub fn new(terms: &'a Terms, machines: usize) -> Self {
        let times = vec![Vec::new(); terms.slots().map_or(0, |_| machines)];
        Self { terms, loads: vec![0.0; machines], times, totals: Totals::default() }
    }

    #[inline(always)]
    pub fn add(&mut self, award: Option<Award>, bids: Row<'_>) {
        let Some(Award { machine, payment }) = award else { return self.totals.unawarded += 1 };
        self.loads[machine] += bids.at(machine);
        if let Some(times) = self.times.get_mut(machine) {
            times.push(bids.at(machine));
        }
        // One rate for all is applied to the sum, at the end.
        let rate = self.terms.fleet.as_ref().map_or(1.0, |fleet| fleet.rates[machine]);
        self.totals.payment += payment.unwrap_or(0.0) * rate;
        self.totals.unpriced += usize::from(payment.is_none());
    }

    pub fn finish(mut self) -> Totals {
        let makespan = match self.terms.slots() {
            Some(slots) => slots.makespan(&mut self.times),
            None => greatest(self.loads.into_iter()),
        };
        let rate = if self.terms.fleet.is_some() { 1.0 } else { self.terms.rate };
        Totals { makespan, payment: self.totals.payment * rate, ..self.totals }
    }
}
