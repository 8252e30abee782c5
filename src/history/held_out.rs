//! How far off a prediction is on runs and pairs that it has not seen.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::fill::Filler;
use super::pairs::{Pairs, median};
use crate::table::{EMPTY, Run};

const FOLDS: usize = 5;
/// About as many errors as their quantiles can use.
const ENOUGH: usize = 10_000;

/// The factors, each at least 1, by which estimates missed, in rising order.
#[derive(Default)]
pub(super) struct Misses(Vec<f64>);

impl Misses {
    /// Holds out a random run of each pair that has several, against the median of the others.
    pub fn of_runs(pairs: &Pairs, seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let hold_out = |runs: &[Run]| {
            let held = random.random_range(0..runs.len() as u64) as usize;
            let others = median(runs.len() - 1, |at| runs[at + usize::from(at >= held)].time);
            (others, runs[held].time)
        };
        Self::between(pairs.iter().filter(|runs| runs.len() > 1).map(hold_out))
    }

    /// Holds out each fifth of the pairs in turn, against what the others fill in.
    pub fn of_fill(pairs: &Pairs, medians: &[Run], seed: u64) -> Self {
        let mut folds: Vec<usize> = (0..FOLDS).cycle().take(medians.len()).collect();
        folds.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        let (mut trials, mut row) = (Vec::new(), vec![EMPTY; pairs.machines.len()]);
        for fold in 0..FOLDS {
            let [held, others]: [Vec<Run>; 2] = [true, false].map(|is_held| {
                let chosen = medians.iter().zip(&folds).filter(|(_, of)| (**of == fold) == is_held);
                chosen.map(|(pair, _)| *pair).collect()
            });
            let filler = Filler::fit(pairs.jobs.len(), row.len(), &others);
            for of_job in held.chunk_by(|a, b| a.job == b.job).step_by(held.len() / ENOUGH + 1) {
                filler.estimate(of_job[0].job as usize, &mut row);
                trials.extend(of_job.iter().map(|pair| (row[pair.machine as usize], pair.time)));
            }
            if trials.len() >= ENOUGH / 2 {
                break;
            }
        }
        Self::between(trials.into_iter())
    }

    /// No factor turns 0 or an empty cell into a time, so such misses are left out.
    fn between(trials: impl Iterator<Item = (f64, f64)>) -> Self {
        let factor = |(a, b): (f64, f64)| if a == b { 1.0 } else { a.max(b) / a.min(b) };
        let mut factors: Vec<f64> =
            trials.map(factor).filter(|factor| factor.is_finite()).collect();
        factors.sort_unstable_by(f64::total_cmp);
        Self(factors)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn median(&self) -> Option<f64> {
        (self.len() > 0).then(|| median(self.len(), |at| self.0[at]))
    }

    /// The factor that `share` of all cells stay within, where each kind of miss has so many cells.
    pub fn quantile(kinds: [(&Self, usize); 2], share: f64) -> Option<f64> {
        let mut weighted = Vec::new();
        for (misses, cells) in kinds.into_iter().filter(|(_, cells)| *cells > 0) {
            let weight = cells as f64 / misses.len() as f64;
            weighted.extend(misses.0.iter().map(|&factor| (factor, weight)));
        }
        weighted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut wanted = share * weighted.iter().map(|(_, weight)| weight).sum::<f64>();
        let reached = weighted.into_iter().find(|(_, weight)| {
            wanted -= weight;
            wanted <= 0.0
        });
        reached.map(|(factor, _)| factor)
    }
}
