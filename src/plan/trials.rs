//! How a rule does on made-up bids that stray from the prediction.

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};
use rayon::prelude::*;

use crate::random::seed_from;
use crate::rule::{Rule, Tally, Totals};
use crate::simd::vectorised;
use crate::solver::Problem;
use crate::table::{EMPTY, Matrix, Row};

/// The number of rounds is set so that they total about this many bids.
const BIDS: usize = 1 << 20;
const MOST_USUAL_ROUNDS: usize = 11;
const MOST_SURPRISE_ROUNDS: usize = 2;
/// In a table of no more cells than this, one job sways a trial and a trial costs little, so there
/// are three times as many.
const TINY_CELLS: usize = 128;

/// In a table of more cells than this, the trials would take most of the time of planning.
const COSTLY_CELLS: usize = 1 << 18;
/// The usual kinds of error, as the shares of the expected error that fall on a whole machine and
/// on each cell: cells err on their own, machines err as a whole, or all err but little.
const USUAL_ERRORS: [[f64; 2]; 3] = [[0.0, 1.0], [0.9, 0.1], [0.15, 0.15]];
/// The same shares, for the error that comes on top of a surprise.
const ERROR_IN_A_SURPRISE: [f64; 2] = [0.0, 0.4];
/// The share of the pairs that [`Surprise::Gaps`] declines.
const DECLINED: f64 = 0.1;

/// Something that happens now and then, though it is beyond the expected error.
#[derive(Clone, Copy, PartialEq)]
enum Surprise {
    /// A machine is so many times as fast as predicted.
    Speed(Whose, f64),
    /// The machine that is thought slowest is as fast as the median machine.
    SlowestIsOrdinary,
    /// Pairs with no estimate turn out ordinary, and some other pairs are declined.
    Gaps,
}

/// A machine, by its predicted speed.
#[derive(Clone, Copy, PartialEq)]
enum Whose {
    Slowest,
    Fastest,
    Any,
}

/// Several sizes of surprise are tried, since one that breaks every plan cannot rank them.
const SURPRISES: [Surprise; 8] = [
    Surprise::Speed(Whose::Slowest, 2.0),
    Surprise::Speed(Whose::Fastest, 1.4),
    Surprise::Speed(Whose::Fastest, 1.7),
    Surprise::Speed(Whose::Any, 1.6),
    Surprise::Speed(Whose::Any, 2.0),
    Surprise::Speed(Whose::Any, 0.5),
    Surprise::SlowestIsOrdinary,
    Surprise::Gaps,
];

/// What a rule made of one trial.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Score {
    pub makespan: f64,
    pub payment: f64,
}

impl Score {
    pub fn mean(scores: &[Self]) -> Self {
        let mean =
            |part: fn(&Self) -> f64| scores.iter().map(part).sum::<f64>() / scores.len() as f64;
        Self { makespan: mean(|score| score.makespan), payment: mean(|score| score.payment) }
    }
}

/// 256 evenly spread factors to draw from: for a machine's error, and for a cell's.
type Factors = [[f64; 256]; 2];

/// Sets of made-up bids. Every rule meets the same ones.
///
/// In all of them, a machine with no estimates bids like the median machine, and a job with no
/// estimate like some other job.
pub(crate) struct Trials<'a> {
    predicted: &'a Matrix,
    usual_factors: [Factors; 3],
    surprise_factors: Factors,
    /// The machines that have estimates, slowest first, and those that have none.
    known_machines: Vec<usize>,
    new_machines: Vec<usize>,
    /// For each job, the job whose predicted times it starts from: itself, if it has any.
    models: Vec<usize>,
    /// No job is predicted to take time, so all are tried as if they took the same.
    is_blank: bool,
    seed: u64,
    pub usual_count: usize,
    pub surprise_count: usize,
    /// Whether a trial takes so long that only every second kind of surprise is tried.
    pub is_costly: bool,
}

impl<'a> Trials<'a> {
    pub fn new(problem: &'a Problem, error: f64, seed: u64) -> Self {
        let factors = |shares: [f64; 2]| shares.map(|share| spread(libm::pow(error, share)));
        let Problem { times: predicted, shortest_times: least_times, .. } = problem;
        let is_known = predicted.filled_columns();
        let (mut known_machines, new_machines): (Vec<usize>, Vec<usize>) =
            (0..predicted.machines()).partition(|&machine| is_known[machine]);
        let speeds = speeds(predicted, least_times);
        known_machines.sort_by(|&a, &b| speeds[a].total_cmp(&speeds[b]));
        let is_blank = least_times.iter().all(|&time| time == 0.0 || time == EMPTY);
        let cells = match is_blank {
            true => predicted.jobs() * predicted.machines(),
            false => predicted.cells().len().max(predicted.jobs()),
        };
        let rounds = BIDS / (cells * (USUAL_ERRORS.len() + 1));
        let is_costly = cells > COSTLY_CELLS;
        let kinds = SURPRISES.len() / if is_costly { 2 } else { 1 };
        let repeats = if cells <= TINY_CELLS { 3 } else { 1 };
        Self {
            predicted,
            usual_factors: USUAL_ERRORS.map(factors),
            surprise_factors: factors(ERROR_IN_A_SURPRISE),
            known_machines,
            new_machines,
            is_blank,
            models: models(least_times, seed),
            seed,
            is_costly,
            usual_count: repeats * USUAL_ERRORS.len() * rounds.clamp(1, MOST_USUAL_ROUNDS),
            surprise_count: repeats * kinds * (rounds / 8).clamp(1, MOST_SURPRISE_ROUNDS),
        }
    }

    /// Other trials than those that `auto` chooses by at this seed, which would flatter its choice.
    pub fn held_out(problem: &'a Problem, error: f64, seed: u64) -> Self {
        Self::new(problem, error, !seed)
    }

    /// The scores on bids within the expected error.
    pub fn usual(&self, rule: &Rule) -> Vec<Score> {
        self.scores(&[rule], 0..self.usual_count).remove(0)
    }

    /// The scores on bids with a surprise in them.
    pub fn surprising(&self, rule: &Rule) -> Vec<Score> {
        self.scores(&[rule], self.usual_count..self.usual_count + self.surprise_count).remove(0)
    }

    /// Each rule's scores in all the trials, the usual ones first. The bids are made up only once.
    pub fn all(&self, rules: &[&Rule]) -> Vec<Vec<Score>> {
        self.scores(rules, 0..self.usual_count + self.surprise_count)
    }

    fn scores(&self, rules: &[&Rule], trials: Range<usize>) -> Vec<Vec<Score>> {
        let run = |trial: usize| {
            let (number, factors, surprise) = match trial.checked_sub(self.usual_count) {
                None => (trial, &self.usual_factors[trial % USUAL_ERRORS.len()], None),
                Some(nth) => {
                    let kind = if self.is_costly { 2 * nth } else { nth % SURPRISES.len() };
                    (!nth, &self.surprise_factors, Some(SURPRISES[kind]))
                }
            };
            vectorised!(self.run(rules, number, factors, surprise))
        };
        let is_small = self.predicted.cells().len() * rules.len() < 1 << 12;
        let least = if is_small { trials.len() } else { 1 };
        let by_trial: Vec<Vec<Score>> =
            trials.into_par_iter().with_min_len(least).map(run).collect();
        (0..rules.len()).map(|rule| by_trial.iter().map(|scores| scores[rule]).collect()).collect()
    }

    #[inline(always)]
    fn run(
        &self,
        rules: &[&Rule],
        trial: usize,
        factors: &Factors,
        surprise: Option<Surprise>,
    ) -> Vec<Score> {
        let machines = self.predicted.machines();
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed_from([self.seed, trial as u64]));
        let [machine_factors, cell_factors] = factors;

        // What happens to whole machines.
        let mut biases: Vec<f64> =
            (0..machines).map(|_| machine_factors[usize::from(random.next_u64() as u8)]).collect();
        let mut like_the_median = self.new_machines.clone();
        let median = self.known_machines.get(self.known_machines.len() / 2).copied().unwrap_or(0);
        let slowest = self.known_machines.first().copied().unwrap_or(0);
        match surprise {
            Some(Surprise::Speed(whose, factor)) => {
                let machine = match whose {
                    Whose::Slowest => slowest,
                    Whose::Fastest => self.known_machines.last().copied().unwrap_or(0),
                    Whose::Any => random.random_range(0..machines),
                };
                biases[machine] /= factor;
            }
            Some(Surprise::SlowestIsOrdinary) => like_the_median.push(slowest),
            Some(Surprise::Gaps) | None => {}
        }

        let mut tallies: Vec<Tally> =
            rules.iter().map(|rule| Tally::new(&rule.terms, machines)).collect();
        let (mut bids, mut bidders, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
        for (job, &model) in self.models.iter().enumerate() {
            let predicted = self.predicted.row(model);
            let is_sparse = predicted.machines.is_some() && !self.is_blank;
            bids.clear();
            if is_sparse {
                let stand_in = Some(predicted.at(median)).filter(|&time| time != EMPTY);
                pairs.extend(
                    stand_in
                        .iter()
                        .flat_map(|&time| like_the_median.iter().map(move |&it| (it, time))),
                );
                pairs.extend(predicted.filled());
                if surprise == Some(Surprise::Gaps) {
                    change_some_gaps(&mut pairs, machines, &mut random);
                }
                // Of two bids from a machine, the first stays.
                pairs.sort_by_key(|&(machine, _)| machine);
                pairs.dedup_by_key(|&mut (machine, _)| machine);
                bidders.clear();
                bidders.extend(pairs.iter().map(|&(machine, _)| machine as u16));
                bids.extend(pairs.drain(..).map(|(_, bid)| bid));
            } else if self.is_blank {
                bids.resize(machines, 1.0);
            } else {
                bids.extend(predicted.cells);
                like_the_median.iter().for_each(|&machine| bids[machine] = predicted.cells[median]);
            }
            if surprise == Some(Surprise::Gaps) && !is_sparse {
                change_gaps(&mut bids, &mut random);
            }

            let shape = Row { cells: &[], machines: is_sparse.then_some(&bidders) };
            for (bids, biases) in bids.chunks_mut(8).zip(shape.gather(&biases).chunks(8)) {
                let draws = random.next_u64().to_le_bytes();
                for ((bid, bias), draw) in bids.iter_mut().zip(biases).zip(draws) {
                    *bid *= bias * cell_factors[usize::from(draw)];
                }
            }
            for (rule, tally) in rules.iter().zip(&mut tallies) {
                tally.add(rule.award(job, shape.with(&bids)), shape.with(&bids));
            }
        }
        let score = |Totals { makespan, payment, .. }| Score { makespan, payment };
        tallies.into_iter().map(Tally::finish).map(score).collect()
    }
}

/// Factors from 1 / `error` to `error`, evenly spread on a logarithmic scale.
fn spread(error: f64) -> [f64; 256] {
    let step = libm::pow(error, 2.0 / 255.0);
    let mut factor = 1.0 / error / step;
    std::array::from_fn(|_| {
        factor *= step;
        factor
    })
}

/// Each machine's mean speed on the jobs that it has estimates for, relative to the fastest.
fn speeds(predicted: &Matrix, least_times: &[f64]) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0); predicted.machines()];
    for (row, &least_time) in predicted.rows().zip(least_times) {
        if least_time > 0.0 && least_time != EMPTY {
            for (machine, time) in row.filled() {
                sums[machine].0 += least_time / time;
                sums[machine].1 += 1.0;
            }
        }
    }
    sums.into_iter().map(|(speed, jobs)| speed / f64::max(jobs, 1.0)).collect()
}

fn models(least_times: &[f64], seed: u64) -> Vec<usize> {
    let jobs = 0..least_times.len();
    let known: Vec<usize> = jobs.clone().filter(|&job| least_times[job] != EMPTY).collect();
    let model = |job: usize| {
        if least_times[job] != EMPTY || known.is_empty() {
            return job;
        }
        known[(seed_from([seed, job as u64]) % known.len() as u64) as usize]
    };
    jobs.map(model).collect()
}

/// Fills a job's empty cells with its mean time, and declines some of the others.
fn change_gaps(bids: &mut [f64], random: &mut Xoshiro256PlusPlus) {
    let filled = || bids.iter().filter(|&&bid| bid != EMPTY);
    let mean = match filled().count() {
        0 => return,
        count => filled().sum::<f64>() / count as f64,
    };
    for bid in bids {
        if *bid == EMPTY {
            *bid = mean;
        } else if random.random_bool(DECLINED) {
            *bid = EMPTY;
        }
    }
}

/// As [`change_gaps`], for the filled cells of a sparse row. It fills only about as many again.
fn change_some_gaps(
    bids: &mut Vec<(usize, f64)>,
    machines: usize,
    random: &mut Xoshiro256PlusPlus,
) {
    let filled = bids.len();
    let mean = bids.iter().map(|(_, bid)| bid).sum::<f64>() / filled as f64;
    bids.iter_mut().filter(|_| random.random_bool(DECLINED)).for_each(|(_, bid)| *bid = EMPTY);
    bids.extend((0..filled).map(|_| (random.random_range(0..machines), mean)));
}
