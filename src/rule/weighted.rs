//! The lowest score wins.
//!
//! A score is a bid over a par time, not a bid times a weight. The paper's
//! proofs rest on exact ties, and `p / p` is exactly 1 where `(q / p) * p` need not be `q`.

use super::HIGHEST_PAYMENT;
use crate::simd::least;
use crate::table::EMPTY;

/// Scores are worked out in runs of this many, which vectorises.
const RUN: usize = 128;

#[derive(Clone, Copy)]
struct Scored {
    score: f64,
    machine: usize,
}

/// The winner, and the bid at which it would tie with the next best; infinite if it bid alone.
#[inline(always)]
pub(super) fn award(
    bids: &[f64],
    par: &[f64],
    target: Option<usize>,
    tie_margin: f64,
) -> Option<(usize, f64)> {
    let [first, second] = two_lowest(bids, par);
    let lowest = Some(first.score).filter(|&score| score != EMPTY)?;
    let winner = target
        .filter(|&target| bids[target] / par[target] <= lowest * tie_margin)
        .unwrap_or(first.machine);
    let Scored { score, machine: rival } = if winner == first.machine { second } else { first };
    let threshold = match score {
        EMPTY => EMPTY,
        // Dividing and multiplying by the same par time could cost the last bit.
        _ if par[rival] == par[winner] => bids[rival],
        _ => (par[winner] * score).min(HIGHEST_PAYMENT),
    };
    Some((winner, threshold))
}

/// Of equal scores, the first machine's counts as the lower.
#[inline(always)]
fn two_lowest(bids: &[f64], par: &[f64]) -> [Scored; 2] {
    let mut lowest = [Scored { score: EMPTY, machine: 0 }; 2];
    let mut scores = [EMPTY; RUN];
    for (run, (bids, par)) in bids.chunks(RUN).zip(par.chunks(RUN)).enumerate() {
        let scores = &mut scores[..bids.len()];
        for ((score, bid), &par) in scores.iter_mut().zip(bids).zip(par) {
            // An uninvited machine has neither a bid nor a par time, and ∞ / ∞ would be NaN.
            *score = bid / if par == EMPTY { 1.0 } else { par };
        }
        for _ in 0..2 {
            let score = least(scores.iter().copied());
            if score >= lowest[1].score {
                break;
            }
            let position = position_of(score, scores);
            scores[position] = EMPTY;
            let found = Scored { score, machine: run * RUN + position };
            lowest = if score < lowest[0].score { [found, lowest[0]] } else { [lowest[0], found] };
        }
    }
    lowest
}

/// The first position of `score`, as a minimum, which vectorises where a search does not.
#[inline(always)]
fn position_of(score: f64, scores: &[f64]) -> usize {
    let mut first = RUN as i64;
    for (position, &other) in scores.iter().enumerate() {
        first = first.min(if other == score { position as i64 } else { RUN as i64 });
    }
    first as usize
}
