//! A search for a lie that would pay.
//!
//! The bids are taken as the truth. Each machine in turn tries other bids
//! while the rest stay as they are, for one job at a time and for many at once.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde::Serialize;

use super::mechanism::{Mechanism, ask};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::plan::Plan;
use crate::random::generator;
use crate::rule::{Award, Rule};
use crate::simd::vectorised;
use crate::table::{Bids, EMPTY, Matrix, Prediction, Table, limits};
use crate::tolerance::ACCURACY;

/// A lie about one job multiplies its time by these, besides probing its threshold.
const FACTORS: [f64; 8] = [0.0, 0.5, 0.9, 0.999, 1.001, 1.1, 2.0, EMPTY];
const BISECTIONS: usize = 20;
const RANDOM_LIES: usize = 24;

/// What an audit found.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// How many sets of false bids were tried.
    pub lies_tried: u64,
    /// The most that any of them gained, in money; 0 if none gained more than rounding.
    pub best_gain: f64,
    /// The lie that gained it.
    pub best_lie: Option<Lie>,
    /// A lie that shows the awards are not weakly monotone, so that no payments could make them
    /// truthful.
    pub monotonicity_fault: Option<Lie>,
}

/// One machine's false bids.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Lie {
    /// The machine that lies.
    pub machine: String,
    /// The jobs that it lies about, each with its false bid; `None` declines.
    pub bids: Vec<(String, Option<f64>)>,
}

impl Audit {
    /// Whether no fault was found.
    pub fn passed(&self) -> bool {
        self.best_lie.is_none() && self.monotonicity_fault.is_none()
    }

    fn merge(self, other: Self) -> Self {
        let (best_gain, best_lie) = if other.best_gain > self.best_gain {
            (other.best_gain, other.best_lie)
        } else {
            (self.best_gain, self.best_lie)
        };
        let monotonicity_fault = self.monotonicity_fault.or(other.monotonicity_fault);
        Self {
            lies_tried: self.lies_tried + other.lies_tried,
            best_gain,
            best_lie,
            monotonicity_fault,
        }
    }
}

impl Plan {
    /// Searches for a lie that would pay under this plan, if `bids` are the truth. Unpriced jobs
    /// are left out.
    ///
    /// # Errors
    /// If the bids have a job or a machine that the plan does not. Also if the monitor interrupts.
    pub fn audit(&self, bids: &Bids, seed: u64, monitor: &Monitor) -> Result<Audit> {
        let truth =
            self.prediction().with_times(bids.aligned_to(self.prediction(), "the plan")?.times);
        let awards = self.rule().award_all(&truth.times);
        let machines = truth.machines.len();
        let search = Search {
            truth: &truth,
            awards: &awards,
            single_jobs: (1 << 26) / (machines * machines),
            seed,
            monitor,
        };
        let of_machine = |machine| {
            search.run(machine, &mut |lie| Ok(reawarded(self.rule(), &truth.times, machine, lie)))
        };
        let audits: Vec<Audit> =
            (0..machines).into_par_iter().map(of_machine).collect::<Result<_>>()?;
        let audit = audits.into_iter().fold(Audit::default(), Audit::merge);
        Ok(Audit { best_gain: audit.best_gain * self.0.rate, ..audit })
    }
}

/// Jobs are awarded independently, so only those that a lie is about need be awarded again.
fn reawarded(rule: &Rule, truth: &Matrix, machine: usize, lie: &[(usize, f64)]) -> Changes {
    let mut bids = vec![0.0; truth.machines()];
    let award = |&(job, bid): &(usize, f64)| {
        bids.copy_from_slice(truth.row(job));
        bids[machine] = bid;
        (job, vectorised!(rule.award(job, &bids)))
    };
    lie.iter().map(award).collect()
}

/// Searches for a lie that would pay under any mechanism, if `bids` are the truth.
///
/// The mechanism is run once for each lie, some thirty times for each cell, so keep the tables
/// small.
///
/// # Errors
/// If the bids have a name that the prediction does not, the mechanism fails or returns an
/// impossible award, or the monitor interrupts.
///
/// # Examples
/// ```
/// use edgeskip::check::audit;
/// use edgeskip::{Award, Bids, Prediction, Table};
///
/// let pay_the_bid = |_: &Prediction, bids: &Bids| {
///     let bid = |machine| bids.time(0, machine).unwrap_or(f64::INFINITY);
///     let winner = usize::from(bid(1) < bid(0));
///     Ok(vec![Some(Award::new(winner, Some(bid(winner))))])
/// };
/// let table = Table::from_rows([[4.0, 7.0]])?;
/// let found = audit(&pay_the_bid, &table.clone().into(), &table.into(), 0, &Default::default())?;
/// assert!(found.best_gain > 2.99);
/// # Ok::<(), edgeskip::Error>(())
/// ```
pub fn audit(
    mechanism: &dyn Mechanism,
    prediction: &Prediction,
    bids: &Bids,
    seed: u64,
    monitor: &Monitor,
) -> Result<Audit> {
    let truth = prediction.with_times(bids.aligned_to(prediction, "the prediction")?.times);
    let awards = ask(mechanism, prediction, &truth.clone().into())?;
    let machines = truth.machines.len();
    let search =
        Search { truth: &truth, awards: &awards, single_jobs: 1024 / machines, seed, monitor };
    (0..machines).try_fold(Audit::default(), |audit, machine| {
        let found = search.run(machine, &mut |lie| {
            let mut times = Matrix::clone(&truth.times);
            lie.iter().for_each(|&(job, bid)| times.row_mut(job)[machine] = bid);
            Ok(ask(mechanism, prediction, &truth.with_times(times).into())?
                .into_iter()
                .enumerate()
                .collect())
        })?;
        Ok(audit.merge(found))
    })
}

/// The awards that a lie may have changed, by job.
type Changes = Vec<(usize, Option<Award>)>;
/// Takes a machine's false bids, in the order of the jobs.
type Replay<'a> = dyn FnMut(&[(usize, f64)]) -> Result<Changes> + 'a;

struct Search<'a> {
    truth: &'a Table,
    awards: &'a [Option<Award>],
    /// With more jobs than this, a sample is lied about.
    single_jobs: usize,
    seed: u64,
    monitor: &'a Monitor,
}

impl Search<'_> {
    fn run(&self, machine: usize, replay: &mut Replay<'_>) -> Result<Audit> {
        let mut random = generator([self.seed, machine as u64]);
        let mut jobs: Vec<usize> = (0..self.awards.len()).collect();
        jobs.shuffle(&mut random);
        jobs.truncate(self.single_jobs.max(4));
        jobs.sort_unstable();
        let mut liar = Liar { search: self, machine, replay, audit: Audit::default() };
        jobs.iter().try_for_each(|&job| liar.lie_about(job))?;
        liar.lie_about_many(&jobs, &mut random)?;
        Ok(liar.audit)
    }
}

struct Liar<'a, 'b> {
    search: &'a Search<'a>,
    machine: usize,
    replay: &'a mut Replay<'b>,
    audit: Audit,
}

impl Liar<'_, '_> {
    /// The true time times `factor`. Where that is 0 or a refusal, another machine's bid stands in.
    fn scaled(&self, job: usize, factor: f64) -> f64 {
        let row = self.search.truth.times.row(job);
        let usable = [row[self.machine]]
            .into_iter()
            .chain(row.iter().copied())
            .find(|&time| time > 0.0 && time != EMPTY);
        legal(usable.unwrap_or(1.0) * factor)
    }

    fn lie_about(&mut self, job: usize) -> Result<()> {
        let (mut highest_win, mut lowest_loss, mut threshold) = (0.0, self.scaled(job, 1e3), None);
        for factor in FACTORS {
            let bid = self.scaled(job, factor);
            match self.try_one(job, bid)? {
                Some(award) => (highest_win, threshold) = (bid, award.payment.or(threshold)),
                None => lowest_loss = lowest_loss.min(bid),
            }
        }
        // A truthful mechanism pays the threshold. Any other's has to be searched for.
        for factor in [1.0 - ACCURACY, 1.0, 1.0 + ACCURACY] {
            threshold.map(|threshold| self.try_one(job, legal(threshold * factor))).transpose()?;
        }
        for _ in 0..BISECTIONS {
            let bid = legal(highest_win.midpoint(lowest_loss));
            *(if self.try_one(job, bid)?.is_some() {
                &mut highest_win
            } else {
                &mut lowest_loss
            }) = bid;
        }
        Ok(())
    }

    fn lie_about_many(&mut self, jobs: &[usize], random: &mut ChaCha8Rng) -> Result<()> {
        let wins =
            |job: usize| self.search.awards[job].is_some_and(|award| award.machine == self.machine);
        let (won, lost): (Vec<usize>, Vec<usize>) = jobs.iter().partition(|&&job| wins(job));
        for group in [jobs, &won, &lost].into_iter().filter(|group| group.len() > 1) {
            for factor in FACTORS {
                self.try_lie(
                    &group.iter().map(|&job| (job, self.scaled(job, factor))).collect::<Vec<_>>(),
                )?;
            }
        }
        for _ in 0..RANDOM_LIES {
            let mut lie = Vec::new();
            for &job in jobs {
                if let Some(&factor) = FACTORS.get(random.random_range(0..2 * FACTORS.len())) {
                    lie.push((job, self.scaled(job, factor * random.random_range(0.7..1.4))));
                }
            }
            self.try_lie(&lie)?;
        }
        Ok(())
    }

    /// The job's award, if the liar wins it.
    fn try_one(&mut self, job: usize, bid: f64) -> Result<Option<Award>> {
        let award = self
            .try_lie(&[(job, bid)])?
            .into_iter()
            .find(|&(other, _)| other == job)
            .and_then(|(_, award)| award);
        Ok(award.filter(|award| award.machine == self.machine))
    }

    fn try_lie(&mut self, lie: &[(usize, f64)]) -> Result<Changes> {
        self.search.monitor.check()?;
        let changes = (self.replay)(lie)?;
        let own = |award: Option<Award>| award.filter(|award| award.machine == self.machine);
        // Each sum comes with the size of its terms, which says how much of it may be rounding.
        let (mut gain, mut gain_scale, mut drift, mut drift_scale) = (0.0, 0.0, 0.0, 0.0);
        for &(job, award) in &changes {
            let (before, after) = (own(self.search.awards[job]), own(award));
            let time = self.search.truth.times.at(job, self.machine);
            if before.is_some() != after.is_some() {
                let bid = lie
                    .binary_search_by_key(&job, |&(job, _)| job)
                    .map_or(time, |index| lie[index].1);
                drift += if before.is_some() { time - bid } else { bid - time };
                drift_scale += time.min(bid);
            }
            if before != after
                && [before, after].iter().flatten().all(|award| award.payment.is_some())
            {
                let [before, after] =
                    [before, after].map(|award| award.and_then(|award| award.payment));
                let profit = |payment: Option<f64>| payment.map_or(0.0, |payment| payment - time);
                gain += profit(after) - profit(before);
                gain_scale += before.unwrap_or(0.0).abs() + after.unwrap_or(0.0).abs();
            }
        }
        self.audit.lies_tried += 1;
        if gain > ACCURACY * gain_scale && gain > self.audit.best_gain {
            (self.audit.best_gain, self.audit.best_lie) = (gain, Some(self.describe(lie)));
        }
        if drift > ACCURACY * drift_scale && self.audit.monotonicity_fault.is_none() {
            self.audit.monotonicity_fault = Some(self.describe(lie));
        }
        Ok(changes)
    }

    fn describe(&self, lie: &[(usize, f64)]) -> Lie {
        let Table { jobs, machines, .. } = self.search.truth;
        let bids = lie
            .iter()
            .map(|&(job, bid)| (jobs[job].to_owned(), (bid != EMPTY).then_some(bid)))
            .collect();
        Lie { machine: machines[self.machine].to_owned(), bids }
    }
}

/// The nearest bid that a table could hold.
fn legal(bid: f64) -> f64 {
    if bid < limits::SHORTEST_TIME {
        0.0
    } else if bid == EMPTY {
        bid
    } else {
        bid.min(limits::LONGEST_TIME)
    }
}
