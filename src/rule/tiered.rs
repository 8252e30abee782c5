//! Bids up to a bound first, by weight; then the others, by size.

use crate::table::{EMPTY, Row};
use crate::tolerance::TIERED_FAVOUR;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Tiers {
    /// A bid of at most this outranks every bid above it.
    pub bound: f64,
    /// Each machine's weight among such bids.
    pub weights: Vec<f64>,
}

impl Tiers {
    #[inline(always)]
    pub fn par_time(&self, machine: usize, target: Option<usize>) -> f64 {
        (if target == Some(machine) { 1.0 + TIERED_FAVOUR } else { 1.0 }) / self.weights[machine]
    }

    /// The winner, and the highest bid with which it would still win; infinite if it bid alone.
    #[inline(always)]
    pub(super) fn award(&self, bids: Row<'_>, target: Option<usize>) -> Option<(usize, f64)> {
        let (mut winner, mut best, mut next) = (None, (true, EMPTY), (true, EMPTY));
        for (machine, bid) in bids.filled() {
            // Most bids are clearly out of the running, which a product shows sooner than a quotient.
            if !next.0 && bid * self.weights[machine] > next.1 * (1.0 + 2.0 * TIERED_FAVOUR) {
                continue;
            }
            let is_above = bid > self.bound;
            let rank =
                (is_above, if is_above { bid } else { bid / self.par_time(machine, target) });
            if rank < best || (rank == best && target == Some(machine)) {
                (winner, best, next) = (Some(machine), rank, best);
            } else if rank < next {
                next = rank;
            }
        }
        let winner = winner?;
        let threshold = match next {
            (false, score) => (score * self.par_time(winner, target)).min(self.bound),
            (true, bid) => bid,
        };
        Some((winner, threshold))
    }
}
