//! The lowest score wins.
//!
//! A score is a bid over a par time, not a bid times a weight. The paper's
//! proofs rest on exact ties, and `p / p` is exactly 1 where `(q / p) * p` need not be `q`.

use super::HIGHEST_PAYMENT;
use crate::simd::first_least;
use crate::table::EMPTY;

/// The winner, and the bid at which it would tie with the next best; infinite if it bid alone.
#[inline(always)]
pub(super) fn award(
    bids: &[f64],
    par: &[f64],
    target: Option<usize>,
    tie_margin: f64,
) -> Option<(usize, f64)> {
    // An uninvited machine has neither a bid nor a par time, and ∞ / ∞ would be NaN.
    let scores = bids.iter().zip(par).map(|(bid, &par)| bid / if par == EMPTY { 1.0 } else { par });
    let (first, lowest) = first_least(scores.clone())?;
    let winner =
        target.filter(|&target| bids[target] / par[target] <= lowest * tie_margin).unwrap_or(first);
    let others =
        scores.enumerate().map(|(machine, score)| if machine == winner { EMPTY } else { score });
    let threshold = match first_least(others) {
        // Dividing and multiplying by the same par time could cost the last bit.
        Some((rival, _)) if par[rival] == par[winner] => bids[rival],
        Some((_, score)) => (par[winner] * score).min(HIGHEST_PAYMENT),
        None => EMPTY,
    };
    Some((winner, threshold))
}
