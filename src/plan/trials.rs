//! How a rule does when the bids stray from the prediction.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use crate::random::seed_from;
use crate::rule::Rule;
use crate::simd::{greatest, vectorised};
use crate::table::Matrix;

/// Trials go on until they have this many bids between them. A large batch averages itself.
const BIDS: usize = 1 << 20;
const MOST_TRIALS: usize = 64;

/// Sums over the trials.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Score {
    pub makespan: f64,
    pub payment: f64,
}

/// Made-up bids: each predicted time is multiplied by the error to a power between −1 and 1.
/// Every rule meets the same ones.
pub(crate) struct Trials<'a> {
    predicted: &'a Matrix,
    factors: [f64; 256],
    seed: u64,
    pub count: usize,
}

impl<'a> Trials<'a> {
    pub fn new(predicted: &'a Matrix, error: f64, seed: u64) -> Self {
        let factors = std::array::from_fn(|step| libm::pow(error, (step as f64 - 127.5) / 127.5));
        let count =
            if error == 1.0 { 1 } else { (BIDS / predicted.cells().len()).clamp(1, MOST_TRIALS) };
        Self { predicted, factors, seed, count }
    }

    pub fn score(&self, rule: &Rule) -> Score {
        let machines = self.predicted.machines();
        let mut score = Score::default();
        for trial in 0..self.count {
            let blocks = self.predicted.map_blocks(|jobs| {
                let mut random = Xoshiro256PlusPlus::seed_from_u64(seed_from([
                    self.seed,
                    trial as u64,
                    jobs.start as u64,
                ]));
                let (mut loads, mut payment) = (vec![0.0; machines], 0.0);
                let (mut bids, mut counted) = (vec![0.0; machines], vec![0.0; machines]);
                vectorised!(for job in jobs {
                    for (bids, times) in bids.chunks_mut(8).zip(self.predicted.row(job).chunks(8)) {
                        for ((bid, time), step) in
                            bids.iter_mut().zip(times).zip(random.next_u64().to_le_bytes())
                        {
                            *bid = time * self.factors[usize::from(step)];
                        }
                    }
                    if rule.reserve.is_some() {
                        rule.count(job, &bids, &mut counted);
                        std::mem::swap(&mut bids, &mut counted);
                    }
                    if let Some(award) = rule.award(job, &bids) {
                        loads[award.machine] += bids[award.machine];
                        payment += award.payment.unwrap_or(0.0);
                    }
                });
                (loads, payment)
            });
            score.makespan += greatest(
                (0..machines).map(|machine| blocks.iter().map(|(loads, _)| loads[machine]).sum()),
            );
            score.payment += blocks.iter().map(|(_, payment)| payment).sum::<f64>();
        }
        score
    }
}
