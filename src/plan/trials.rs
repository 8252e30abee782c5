//! How a rule does when the bids stray from the prediction.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use crate::random::seed_from;
use crate::rule::Rule;
use crate::simd::{greatest, vectorised};
use crate::table::Matrix;

/// Trials go on until they have about this many bids between them.
const BIDS: usize = 1 << 20;
const TRIALS: std::ops::RangeInclusive<usize> = 3..=48;

/// Means over the trials.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Score {
    pub makespan: f64,
    pub payment: f64,
}

/// Made-up bids, each within the expected error of its predicted time. Every rule meets the same
/// ones.
///
/// Predictions err in more than one way, so the trials take turns: cells err
/// each on their own, a machine's cells err together, or all err but little.
pub(crate) struct Trials<'a> {
    predicted: &'a Matrix,
    /// The factors that a machine's error, and a cell's, are drawn from in each kind of trial.
    factors: [[[f64; 256]; 2]; 3],
    seed: u64,
    pub count: usize,
}

impl<'a> Trials<'a> {
    pub fn new(predicted: &'a Matrix, error: f64, seed: u64) -> Self {
        let spread = |share: f64| {
            let step = libm::pow(error, share / 127.5);
            let mut factor = libm::pow(error, -share) / step;
            std::array::from_fn(|_| {
                factor *= step;
                factor
            })
        };
        let factors = [[0.0, 1.0], [0.8, 0.2], [0.15, 0.15]].map(|shares| shares.map(spread));
        let count = (BIDS / predicted.cells().len()).clamp(*TRIALS.start(), *TRIALS.end());
        Self { predicted, factors, seed, count: if error == 1.0 { 1 } else { count } }
    }

    pub fn score(&self, rule: &Rule) -> Score {
        let is_small = self.predicted.cells().len() < 1 << 12;
        let trials =
            (0..self.count).into_par_iter().with_min_len(if is_small { self.count } else { 1 });
        let scores: Vec<Score> = trials.map(|trial| vectorised!(self.run(rule, trial))).collect();
        let mean =
            |part: fn(&Score) -> f64| scores.iter().map(part).sum::<f64>() / self.count as f64;
        Score { makespan: mean(|score| score.makespan), payment: mean(|score| score.payment) }
    }

    #[inline(always)]
    fn run(&self, rule: &Rule, trial: usize) -> Score {
        let (jobs, machines) = (self.predicted.jobs(), self.predicted.machines());
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed_from([self.seed, trial as u64]));
        let [of_machines, of_cells] = &self.factors[trial % self.factors.len()];
        let biases: Vec<f64> =
            (0..machines).map(|_| of_machines[usize::from(random.next_u64() as u8)]).collect();
        let (mut loads, mut payment) = (vec![0.0; machines], 0.0);
        let (mut bids, mut counted) = (vec![0.0; machines], vec![0.0; machines]);
        for job in 0..jobs {
            let expected = self.predicted.row(job).iter().zip(&biases);
            bids.iter_mut().zip(expected).for_each(|(bid, (time, bias))| *bid = time * bias);
            for bids in bids.chunks_mut(8) {
                let draws = random.next_u64().to_le_bytes();
                bids.iter_mut()
                    .zip(draws)
                    .for_each(|(bid, draw)| *bid *= of_cells[usize::from(draw)]);
            }
            if rule.reserve.is_some() {
                rule.count(job, &bids, &mut counted);
                std::mem::swap(&mut bids, &mut counted);
            }
            if let Some(award) = rule.award(job, &bids) {
                loads[award.machine] += bids[award.machine];
                payment += award.payment.unwrap_or(0.0);
            }
        }
        Score { makespan: greatest(loads.into_iter()), payment }
    }
}
