//! How wrong the prediction was.

use serde::Serialize;

use crate::mechanism::{TOLERANCE, definition_named};
use crate::plan::Plan;
use crate::rule::{Award, Rule};
use crate::simd::{greatest, vectorised};
use crate::table::{EMPTY, Matrix, Row};
use crate::tolerance::within;

/// How far the bids were from the prediction.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PredictionError {
    /// The paper's η: the greatest factor between a bid and its predicted time, over the pairs that
    /// have one.
    pub eta: f64,
    /// The pairs that have no such factor: just one of their two times is empty, or just one is 0.
    pub unbounded_pairs: usize,
    /// For a tolerant mechanism, if the error is within its tolerance: the makespan is at most this
    /// times the optimum.
    pub tolerant_bound: Option<f64>,
}

impl PredictionError {
    pub(super) fn new(plan: &Plan, bids: &Matrix, awards: &[Option<Award>]) -> Self {
        let (rule, settings) = (plan.rule(), &plan.0.certified.settings);
        let blocks = bids.map_blocks(|jobs| {
            let rows = jobs.map(|job| errors(rule, job, bids.row(job)));
            vectorised!(rows.fold((1.0, 0), |all, row| (row.0.max(all.0), all.1 + row.1)))
        });
        let eta = greatest(blocks.iter().map(|block| block.0));
        let unbounded_pairs = blocks.iter().map(|block| block.1).sum();
        // The bound follows from every job staying on its target, which a reserve can prevent.
        let kept_targets = || {
            let is_kept = |(job, award): (usize, &Option<Award>)| match award {
                Some(award) => rule.targets.get(job) == Some(award.machine),
                None => bids.row(job).is_blank(),
            };
            awards.iter().enumerate().all(is_kept)
        };
        let applies = definition_named(plan.mechanism())
            .is_some_and(|definition| definition.is_tolerant())
            && unbounded_pairs == 0
            && within(eta, settings.get(&TOLERANCE))
            && kept_targets();
        let consistency = plan.guarantee().theorem.consistency.filter(|_| applies);
        Self {
            eta,
            unbounded_pairs,
            tolerant_bound: consistency.map(|consistency| consistency * eta * eta),
        }
    }
}

/// The greatest finite factor between a job's bids and its predicted times, and how many pairs have
/// none.
#[inline(always)]
fn errors(rule: &Rule, job: usize, bids: Row<'_>) -> (f64, usize) {
    let predicted = rule.predicted.row(job);
    if bids.machines == predicted.machines && !rule.has_invitations() {
        return summed(bids.cells.iter().copied().zip(predicted.cells.iter().copied()));
    }
    let offered = bids.filled().map(|(machine, bid)| (bid, predicted.at(machine)));
    // A machine that was not asked is taken to agree with the prediction.
    let declined = predicted
        .filled()
        .filter(|&(machine, _)| bids.at(machine) == EMPTY && rule.is_invited(job, machine));
    summed(offered.chain(declined.map(|(_, time)| (EMPTY, time))))
}

#[inline(always)]
fn summed(pairs: impl Iterator<Item = (f64, f64)> + Clone) -> (f64, usize) {
    let factors = pairs.map(|(bid, time)| {
        if bid == time {
            1.0
        } else if bid > time {
            bid / time
        } else {
            time / bid
        }
    });
    (
        greatest(factors.clone().map(|factor| if factor == EMPTY { 1.0 } else { factor })),
        factors.filter(|&factor| factor == EMPTY).count(),
    )
}
