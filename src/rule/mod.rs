//! How one job is awarded and paid for. This is the only code that decides on a bid.
//!
//! Jobs are awarded independently. A machine wins a job if its bid is below a
//! threshold that the others' bids and the plan set, and is paid that
//! threshold. Its own bid moves neither, so truth is its best bid.

mod parts;
mod reserve;
mod tiered;
mod weighted;

use std::borrow::Cow;
use std::sync::Arc;

pub(crate) use parts::Contests;
use reserve::Caps;
use tiered::Tiers;

use crate::simd::{greatest, vectorised};
use crate::solver::Assignment;
use crate::table::{EMPTY, Matrix};
use crate::tolerance::SCORE_TIE;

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
enum Scoring {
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
    scoring: Scoring,
    /// The machines' usual weights, where the par times follow from those and the targets.
    usual_weights: Option<Vec<f64>>,
    /// A bid counts, and is paid, only up to this many predicted times.
    pub reserve: Option<f64>,
    /// The target wins if its score is within this factor of the lowest.
    pub tie_margin: f64,
}

/// What a rule makes of a table of bids.
pub(crate) struct Decision {
    pub awards: Vec<Option<Award>>,
    /// The bids that counted: one that the reserve refused is empty here.
    pub counted: Arc<Matrix>,
    /// For each machine, how many of its bids the reserve refused.
    pub over_cap: Vec<usize>,
}

/// The sums of a table's awards.
pub(crate) struct Totals {
    pub makespan: f64,
    pub payment: f64,
    pub unawarded: usize,
    pub unpriced: usize,
}

impl Rule {
    fn new(predicted: &Arc<Matrix>, targets: Assignment, scoring: Scoring) -> Self {
        Self {
            predicted: predicted.clone(),
            targets,
            scoring,
            usual_weights: None,
            reserve: None,
            tie_margin: 1.0 + SCORE_TIE,
        }
    }

    #[inline(always)]
    fn caps(&self, job: usize) -> Option<Caps<'_>> {
        self.reserve.map(|reserve| Caps::new(self.predicted.row(job), reserve))
    }

    /// The most that a machine can be paid for a job; infinite where there is no cap.
    pub fn cap(&self, job: usize, machine: usize) -> f64 {
        self.caps(job).map_or(EMPTY, |caps| caps.of(machine))
    }

    /// A job's bids, with those that the reserve refuses made empty.
    #[inline(always)]
    pub fn counted<'a>(&self, job: usize, bids: &'a [f64]) -> Cow<'a, [f64]> {
        let mut counted = Cow::Borrowed(bids);
        if let Some(caps) = self.caps(job) {
            for (machine, &bid) in bids.iter().enumerate() {
                if caps.refuses(machine, bid) {
                    counted.to_mut()[machine] = EMPTY;
                }
            }
        }
        counted
    }

    /// Awards a job. The bids are as they came: the reserve is applied here.
    #[inline(always)]
    pub fn award(&self, job: usize, bids: &[f64]) -> Option<Award> {
        let (bids, target) = (&*self.counted(job, bids), self.targets.get(job));
        let (machine, threshold) = match &self.scoring {
            Scoring::Weighted(par) => weighted::award(bids, par.row(job), target, self.tie_margin)?,
            Scoring::Tiered(tiers) => tiers.award(bids, target)?,
            Scoring::Fixed => {
                let machine = target.filter(|&machine| bids[machine] != EMPTY)?;
                return Some(Award::new(machine, Some(self.predicted.at(job, machine))));
            }
        };
        let payment = threshold.min(self.cap(job, machine));
        // Rounding must never put a payment below the bid.
        Some(Award::new(machine, (payment != EMPTY).then(|| payment.max(bids[machine]))))
    }

    pub fn award_all(&self, bids: &Matrix) -> Vec<Option<Award>> {
        bids.map_rows(|job, bids| vectorised!(self.award(job, bids)))
    }

    /// Awards every job, and tells what the reserve refused.
    pub fn decide(&self, bids: &Arc<Matrix>) -> Decision {
        let (awards, mut over_cap) = (self.award_all(bids), vec![0; bids.machines()]);
        if self.reserve.is_none() {
            return Decision { awards, counted: bids.clone(), over_cap };
        }
        let counted = bids.derive(|job, bids, row| row.copy_from_slice(&self.counted(job, bids)));
        for (bids, counted) in bids.rows().zip(counted.rows()) {
            for ((count, bid), counted) in over_cap.iter_mut().zip(bids).zip(counted) {
                *count += usize::from(bid != counted);
            }
        }
        Decision { awards, counted: counted.into(), over_cap }
    }

    pub fn totals(&self, bids: &Matrix) -> Totals {
        let mut loads = vec![0.0; bids.machines()];
        let (mut payment, mut unawarded, mut unpriced) = (0.0, 0, 0);
        for (job, award) in self.award_all(bids).into_iter().enumerate() {
            unawarded += usize::from(award.is_none());
            let Some(award) = award else { continue };
            loads[award.machine] += bids.at(job, award.machine);
            payment += award.payment.unwrap_or(0.0);
            unpriced += usize::from(award.payment.is_none());
        }
        Totals { makespan: greatest(loads.into_iter()), payment, unawarded, unpriced }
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
