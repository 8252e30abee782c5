//! How one job is awarded and paid for. This is the only code that decides on a bid.
//!
//! Jobs are awarded independently. A machine wins a job if its bid is below a
//! threshold that the others' bids and the plan set, and is paid that
//! threshold. Its own bid moves neither, so truth is its best bid.

mod tiered;
mod weighted;

use std::sync::Arc;

pub(crate) use tiered::Tiers;

use crate::simd::{greatest, vectorised};
use crate::solver::Assignment;
use crate::table::{EMPTY, Matrix};

/// Far above any legal bid, so a threshold cut to this is still one, and sums of payments stay
/// finite.
const HIGHEST_PAYMENT: f64 = 1e200;

/// Who gets a job, and for how much.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Award {
    /// The winner's column in the table of bids.
    pub machine: usize,
    /// Its payment, in units of time; `None` if the mechanism has no price for this job.
    pub payment: Option<f64>,
}

impl Award {
    /// The job goes to the machine in this column, for this payment.
    pub fn new(machine: usize, payment: Option<f64>) -> Self {
        Self { machine, payment }
    }
}

/// How the bids for a job are ranked.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Scoring {
    /// The lowest bid over its par time wins. A par time is 1 over the paper's weight.
    Weighted(Matrix),
    /// Bids up to a bound are ranked by the machines' prices, and come before all others.
    Tiered(Tiers),
    /// The target wins unless it declines, and is paid its predicted time.
    Fixed,
}

/// All that decides on the bids.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rule {
    pub predicted: Arc<Matrix>,
    /// The machine that wins a tie.
    pub targets: Assignment,
    pub scoring: Scoring,
    /// The machines' usual weights, where the par times follow from those and the targets.
    pub prices: Option<Vec<f64>>,
    /// A bid counts, and is paid, only up to this many predicted times.
    pub reserve: Option<f64>,
}

/// What a rule makes of a whole table of bids.
pub(crate) struct Totals {
    pub makespan: f64,
    pub payment: f64,
    pub unawarded: usize,
}

impl Rule {
    pub fn new(predicted: &Arc<Matrix>, targets: Assignment, scoring: Scoring) -> Self {
        Self { predicted: predicted.clone(), targets, scoring, prices: None, reserve: None }
    }

    /// The most that each machine can be paid for a job; infinite where there is no cap.
    pub fn caps(&self, job: usize) -> impl Iterator<Item = f64> {
        let predicted = self.predicted.row(job);
        let estimates = predicted.iter().copied().filter(|&time| time != EMPTY);
        let slowest = self.reserve.and_then(|_| estimates.reduce(f64::max)).unwrap_or(EMPTY);
        predicted
            .iter()
            .map(move |time| self.reserve.map_or(EMPTY, |reserve| reserve * time.min(slowest)))
    }

    /// Writes the bids that count: one above its cap is a refusal.
    pub fn count(&self, job: usize, bids: &[f64], counted: &mut [f64]) {
        for ((counted, &bid), cap) in counted.iter_mut().zip(bids).zip(self.caps(job)) {
            *counted = if bid <= cap { bid } else { EMPTY };
        }
    }

    /// [`Self::count`] for every job.
    pub fn counted(&self, bids: &Arc<Matrix>) -> Arc<Matrix> {
        match self.reserve {
            Some(_) => bids.derive(|job, bids, counted| self.count(job, bids, counted)).into(),
            None => bids.clone(),
        }
    }

    /// Awards a job on the bids that count.
    #[inline(always)]
    pub fn award(&self, job: usize, bids: &[f64]) -> Option<Award> {
        let target = self.targets.get(job);
        let (machine, threshold) = match &self.scoring {
            Scoring::Weighted(par) => weighted::award(bids, par.row(job), target)?,
            Scoring::Tiered(tiers) => tiers.award(bids, target)?,
            Scoring::Fixed => {
                let machine = target.filter(|&machine| bids[machine] != EMPTY)?;
                return Some(Award::new(machine, Some(self.predicted.at(job, machine))));
            }
        };
        let cap = self.reserve.and_then(|_| self.caps(job).nth(machine)).unwrap_or(EMPTY);
        let payment = threshold.min(cap);
        // Rounding must never put a payment below the bid.
        Some(Award::new(machine, (payment != EMPTY).then(|| payment.max(bids[machine]))))
    }

    /// Awards every job on the bids that count.
    pub fn award_all(&self, bids: &Matrix) -> Vec<Option<Award>> {
        bids.map_rows(|job, bids| vectorised!(self.award(job, bids)))
    }

    /// The makespan and the payments on the bids that count.
    pub fn totals(&self, bids: &Matrix) -> Totals {
        let (mut loads, mut payment, mut unawarded) = (vec![0.0; bids.machines()], 0.0, 0);
        for (job, award) in self.award_all(bids).into_iter().enumerate() {
            unawarded += usize::from(award.is_none());
            let Some(award) = award else { continue };
            loads[award.machine] += bids.at(job, award.machine);
            payment += award.payment.unwrap_or(0.0);
        }
        Totals { makespan: greatest(loads.into_iter()), payment, unawarded }
    }

    /// A machine's par time for a job, where the rule has them.
    pub fn par_time(&self, job: usize, machine: usize) -> Option<f64> {
        match &self.scoring {
            Scoring::Weighted(par) => Some(par.at(job, machine)),
            Scoring::Tiered(tiers) => Some(tiers.par_time(machine, self.targets.get(job))),
            Scoring::Fixed => None,
        }
    }
}
