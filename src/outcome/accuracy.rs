//! How wrong the prediction was.

use serde::Serialize;

use crate::mechanism::{TOLERANCE, definition_named};
use crate::plan::Plan;
use crate::rule::Award;
use crate::simd::{greatest, vectorised};
use crate::table::{EMPTY, Matrix};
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
        // A machine that was not asked is taken to agree with the prediction.
        let asked = rule.has_invitations().then(|| {
            bids.derive(|job, bids, row| {
                for (machine, cell) in row.iter_mut().enumerate() {
                    let is_unasked = bids[machine] == EMPTY && !rule.is_invited(job, machine);
                    *cell =
                        if is_unasked { rule.predicted.at(job, machine) } else { bids[machine] };
                }
            })
        });
        let bids = asked.as_ref().unwrap_or(bids);
        let blocks = bids.map_blocks(|jobs| {
            let cells = jobs.start * bids.machines()..jobs.end * bids.machines();
            let pairs = bids.cells()[cells.clone()].iter().zip(&rule.predicted.cells()[cells]);
            let factors = pairs.map(|(&bid, &time)| {
                if bid == time {
                    1.0
                } else if bid > time {
                    bid / time
                } else {
                    time / bid
                }
            });
            vectorised!((
                greatest(factors.clone().map(|factor| if factor == EMPTY { 1.0 } else { factor })),
                factors.filter(|&factor| factor == EMPTY).count(),
            ))
        });
        let eta = greatest(blocks.iter().map(|block| block.0));
        let unbounded_pairs = blocks.iter().map(|block| block.1).sum();
        // The bound follows from every job staying on its target, which a reserve can prevent.
        let kept_targets = || {
            let is_kept = |(job, award): (usize, &Option<Award>)| match award {
                Some(award) => rule.targets.get(job) == Some(award.machine),
                None => bids.row(job).iter().all(|&bid| bid == EMPTY),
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
