//! How one job is awarded and paid for. This is the only code that decides on a bid.
//!
//! Jobs are awarded independently. A machine wins a job if its bid is below a
//! threshold that the others' bids and the plan set, and is paid that
//! threshold. Its own bid moves neither, so truth is its best bid.

mod award;
mod par_times;
mod parts;
mod reserve;
mod tally;
mod tiered;
mod weighted;

use std::borrow::Cow;
use std::sync::Arc;

pub use award::Award;
pub(crate) use par_times::{Others, ParTimes};
pub(crate) use parts::Contests;
use reserve::Caps;
pub(crate) use tally::{Tally, Totals};
use tiered::Tiers;

use crate::fleet::Terms;
use crate::simd::vectorised;
use crate::solver::Assignment;
use crate::table::{EMPTY, Matrix, Row};
use crate::tolerance::SCORE_TIE;

/// Far above any legal bid, so capping a threshold here changes no winner, and sums of payments
/// stay finite.
const HIGHEST_PAYMENT: f64 = 1e200;

/// How the bids for a job are ranked.
#[derive(Clone, Debug, PartialEq)]
enum Scoring {
    /// The lowest bid over its par time wins. A par time is 1 over the paper's weight.
    Weighted(ParTimes),
    /// Bids up to a bound are ranked by the machines' prices, and come before all others.
    Tiered(Tiers),
    /// The target wins unless it declines, and is paid its predicted time.
    Fixed,
}

/// All that decides on the bids.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub predicted: Arc<Matrix>,
    /// The machine that wins a tie.
    pub targets: Assignment,
    scoring: Scoring,
    /// The machines' usual weights, where the par times follow from those and the targets.
    usual_weights: Option<Vec<f64>>,
    pub terms: Terms,
    /// Whether some par times are empty. Those machines are not invited, and their bids do not
    /// count.
    has_invitations: bool,
    /// The target wins if its score is within this factor of the lowest.
    pub tie_margin: f64,
}

/// What a rule makes of a table of bids.
pub(crate) struct Decision {
    pub awards: Vec<Option<Award>>,
    /// The bids that counted: the others are empty here.
    pub counted: Arc<Matrix>,
    /// For each machine, how many of its bids the reserve refused.
    pub over_cap: Vec<usize>,
}

impl Rule {
    fn new(predicted: &Arc<Matrix>, targets: Assignment, scoring: Scoring) -> Self {
        Self {
            predicted: predicted.clone(),
            targets,
            scoring,
            usual_weights: None,
            terms: Terms::default(),
            has_invitations: false,
            tie_margin: 1.0 + SCORE_TIE,
        }
    }

    #[inline(always)]
    fn caps(&self, job: usize) -> Option<Caps<'_>> {
        self.terms.reserve.map(|reserve| Caps::new(self.predicted.row(job), reserve))
    }

    /// Whether some machines are not invited to some jobs.
    pub fn has_invitations(&self) -> bool {
        self.has_invitations
    }

    #[inline(always)]
    pub fn is_invited(&self, job: usize, machine: usize) -> bool {
        !self.has_invitations || self.par_time(job, machine).is_some()
    }

    /// The most that a machine can be paid for a job; infinite where there is no cap.
    pub fn cap(&self, job: usize, machine: usize) -> f64 {
        self.caps(job).map_or(EMPTY, |caps| caps.of(machine))
    }

    /// A job's bids, with those made empty that are not invited or that the reserve refuses.
    #[inline(always)]
    pub fn counted<'a>(&self, job: usize, bids: Row<'a>) -> Cow<'a, [f64]> {
        let (mut counted, caps) = (Cow::Borrowed(bids.cells), self.caps(job));
        if self.has_invitations || caps.is_some() {
            for (position, (machine, bid)) in bids.pairs().enumerate() {
                let is_refused = || caps.is_some_and(|caps| caps.refuses(machine, bid));
                if bid != EMPTY && (!self.is_invited(job, machine) || is_refused()) {
                    counted.to_mut()[position] = EMPTY;
                }
            }
        }
        counted
    }

    /// Awards a job. The bids are as they came: the reserve is applied here.
    #[inline(always)]
    pub fn award(&self, job: usize, bids: Row<'_>) -> Option<Award> {
        let (counted, target) = (self.counted(job, bids), self.targets.get(job));
        let bids = bids.with(&counted);
        let (machine, threshold) = match &self.scoring {
            Scoring::Weighted(par) => {
                let target = target.and_then(|target| bids.position(target));
                let (winner, threshold) =
                    weighted::award(bids.cells, &par.beside(job, bids), target, self.tie_margin)?;
                (bids.machine(winner), threshold)
            }
            Scoring::Tiered(tiers) => tiers.award(bids, target)?,
            Scoring::Fixed => {
                let machine = target.filter(|&machine| bids.at(machine) != EMPTY)?;
                return Some(Award::new(machine, Some(self.predicted.at(job, machine))));
            }
        };
        let payment = threshold.min(self.cap(job, machine));
        // Rounding must never put a payment below the bid.
        Some(Award::new(machine, (payment != EMPTY).then(|| payment.max(bids.at(machine)))))
    }

    pub fn award_all(&self, bids: &Matrix) -> Vec<Option<Award>> {
        bids.map_rows(|job, bids| vectorised!(self.award(job, bids)))
    }

    /// Awards every job, and tells what the reserve refused.
    pub fn decide(&self, bids: &Arc<Matrix>) -> Decision {
        let (awards, mut over_cap) = (self.award_all(bids), vec![0; bids.machines()]);
        if self.terms.reserve.is_none() && !self.has_invitations {
            return Decision { awards, counted: bids.clone(), over_cap };
        }
        let counted = bids.derive(|job, bids, row| row.copy_from_slice(&self.counted(job, bids)));
        for (job, (bids, counted)) in bids.rows().zip(counted.rows()).enumerate() {
            for ((machine, bid), &counted) in bids.pairs().zip(counted.cells) {
                over_cap[machine] += usize::from(bid != counted && self.is_invited(job, machine));
            }
        }
        Decision { awards, counted: counted.into(), over_cap }
    }

    pub fn totals(&self, bids: &Matrix) -> Totals {
        let mut tally = Tally::new(&self.terms, bids.machines());
        for (job, award) in self.award_all(bids).into_iter().enumerate() {
            tally.add(award, bids.row(job));
        }
        tally.finish()
    }

    /// A machine's par time for a job, where the rule has them and the machine is invited.
    pub fn par_time(&self, job: usize, machine: usize) -> Option<f64> {
        match &self.scoring {
            Scoring::Weighted(par) => Some(par.at(job, machine)).filter(|&par| par != EMPTY),
            Scoring::Tiered(tiers) => Some(tiers.par_time(machine, self.targets.get(job))),
            Scoring::Fixed => None,
        }
    }
}
