//! A search for a lie that would pay.
//!
//! The bids are taken as the truth. Each owner in turn tries other bids while the rest stay as they
//! are: for one job at a time and for many at once, on one of its machines and on all of them.

use std::sync::atomic::{AtomicUsize, Ordering};

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde::Serialize;

use super::mechanism::{Mechanism, ask};
use crate::error::{Error, Result};
use crate::fleet::AlignedFleet;
use crate::monitor::Monitor;
use crate::plan::Plan;
use crate::random::generator;
use crate::rule::{Award, Rule};
use crate::simd::vectorised;
use crate::table::{Bids, EMPTY, Matrix, Prediction, Row, Table, limits};
use crate::tolerance::ACCURACY;
use crate::units::Units;

/// A lie about one job multiplies its time by these, besides probing its threshold.
const FACTORS: [f64; 8] = [0.0, 0.5, 0.9, 0.999, 1.001, 1.1, 2.0, EMPTY];
const BISECTIONS: usize = 20;
const RANDOM_LIES: usize = 24;
/// An owner of several machines tries so many further lies about each job, on all of them at once.
const JOINT_LIES: usize = 8;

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
    #[serde(flatten)]
    pub(crate) units: Units,
}

/// One owner's false bids.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Lie {
    /// The machine that lies; of several, the first.
    pub machine: String,
    /// The jobs that it lies about, each with its false bid; `None` declines.
    pub bids: Vec<(String, Option<f64>)>,
    /// With a fleet: the owner that lies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub owner: Option<String>,
    /// With a fleet: the machine of each of `bids`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub machines: Vec<String>,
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
            units: self.units,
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
        audit_rule(self.rule(), &truth, seed, monitor)
    }
}

fn audit_rule(rule: &Rule, truth: &Table, seed: u64, monitor: &Monitor) -> Result<Audit> {
    let (awards, machines) = (rule.award_all(&truth.times), truth.machines.len());
    let fleet = rule.terms.fleet.as_deref();
    let single_jobs = (1 << 26) / (machines * machines);
    let search = Search {
        truth,
        awards: &awards,
        fleet,
        single_jobs,
        seed,
        monitor,
        jobs_done: AtomicUsize::new(0),
    };
    let of_owner = |owner| search.run(owner, &mut |lie| Ok(reawarded(rule, &truth.times, lie)));
    let owners = fleet.map_or(machines, |fleet| fleet.holdings.len());
    let audits: Vec<Audit> = (0..owners).into_par_iter().map(of_owner).collect::<Result<_>>()?;
    let audit = audits.into_iter().fold(Audit::default(), Audit::merge);
    // A fleet's gains are in money already.
    let rate = if fleet.is_some() { 1.0 } else { rule.terms.rate };
    Ok(Audit { best_gain: audit.best_gain * rate, units: rule.terms.units.clone(), ..audit })
}

/// Jobs are awarded independently, so only those that a lie is about need be awarded again.
fn reawarded(rule: &Rule, truth: &Matrix, lie: &[FalseBid]) -> Changes {
    let mut bids = vec![0.0; truth.machines()];
    let award = |about_one: &[FalseBid]| {
        let job = about_one[0].job;
        bids.copy_from_slice(&truth.full_row(job));
        about_one.iter().for_each(|it| bids[it.machine] = it.bid);
        (job, vectorised!(rule.award(job, Row::dense(&bids))))
    };
    lie.chunk_by(|a, b| a.job == b.job).map(award).collect()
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
    let dense = truth.times.dense().map_err(|cause| Error::input(&bids.source, cause))?;
    let machines = truth.machines.len();
    let search = Search {
        truth: &truth,
        awards: &awards,
        fleet: None,
        single_jobs: 1024 / machines,
        seed,
        monitor,
        jobs_done: AtomicUsize::new(0),
    };
    (0..machines).try_fold(Audit::default(), |audit, machine| {
        let found = search.run(machine, &mut |lie| {
            let mut times = dense.clone().into_owned();
            lie.iter().for_each(|it| times.row_mut(it.job)[it.machine] = it.bid);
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
/// Takes an owner's false bids, in the order of the jobs and then of the machines.
type Replay<'a> = dyn FnMut(&[FalseBid]) -> Result<Changes> + 'a;

#[derive(Clone, Copy)]
struct FalseBid {
    job: usize,
    machine: usize,
    bid: f64,
}

struct Search<'a> {
    truth: &'a Table,
    awards: &'a [Option<Award>],
    /// Without one, each machine is its own owner.
    fleet: Option<&'a AlignedFleet>,
    /// With more jobs than this, a sample is lied about.
    single_jobs: usize,
    seed: u64,
    monitor: &'a Monitor,
    /// How many times an owner has finished lying about a job.
    jobs_done: AtomicUsize,
}

impl Search<'_> {
    fn run(&self, owner: usize, replay: &mut Replay<'_>) -> Result<Audit> {
        let mut random = generator([self.seed, owner as u64]);
        let mut jobs: Vec<usize> = (0..self.awards.len()).collect();
        jobs.shuffle(&mut random);
        jobs.truncate(self.single_jobs.max(4));
        jobs.sort_unstable();
        let machines =
            self.fleet.map_or(std::slice::from_ref(&owner), |fleet| &fleet.holdings[owner]);
        let mut liar = Liar { search: self, machines, replay, audit: Audit::default() };
        for &job in &jobs {
            machines.iter().try_for_each(|&machine| liar.lie_about(job, machine))?;
            if machines.len() > 1 {
                liar.lie_at_random(&[job], JOINT_LIES, &mut random)?;
            }
            let owners = self.fleet.map_or(self.truth.machines.len(), |fleet| fleet.holdings.len());
            self.monitor
                .count(self.jobs_done.fetch_add(1, Ordering::Relaxed) + 1, owners * jobs.len());
        }
        liar.lie_about_many(&jobs)?;
        liar.lie_at_random(&jobs, RANDOM_LIES, &mut random)?;
        Ok(liar.audit)
    }
}

struct Liar<'a, 'b> {
    search: &'a Search<'a>,
    machines: &'a [usize],
    replay: &'a mut Replay<'b>,
    audit: Audit,
}

impl Liar<'_, '_> {
    /// The true time times `factor`. Where that is 0 or a refusal, another machine's bid stands in.
    fn scaled(&self, job: usize, machine: usize, factor: f64) -> FalseBid {
        let row = self.search.truth.times.row(job);
        let usable = [row.at(machine)]
            .into_iter()
            .chain(row.cells.iter().copied())
            .find(|&time| time > 0.0 && time != EMPTY);
        FalseBid { job, machine, bid: legal(usable.unwrap_or(1.0) * factor) }
    }

    fn own(&self, award: Option<Award>) -> Option<Award> {
        award.filter(|award| self.machines.contains(&award.machine))
    }

    /// Every pair of one of `jobs` and one of the liar's machines.
    fn pairs(&self, jobs: &[usize]) -> Vec<(usize, usize)> {
        jobs.iter()
            .flat_map(|&job| self.machines.iter().map(move |&machine| (job, machine)))
            .collect()
    }

    fn lie_about(&mut self, job: usize, machine: usize) -> Result<()> {
        let (mut highest_win, mut lowest_loss, mut threshold) =
            (0.0, self.scaled(job, machine, 1e3).bid, None);
        for factor in FACTORS {
            let lie = self.scaled(job, machine, factor);
            match self.try_one(lie)? {
                Some(award) => (highest_win, threshold) = (lie.bid, award.payment.or(threshold)),
                None => lowest_loss = lowest_loss.min(lie.bid),
            }
        }
        // A truthful mechanism pays the threshold. Any other's has to be searched for.
        let bidding = |bid| FalseBid { job, machine, bid: legal(bid) };
        for factor in [1.0 - ACCURACY, 1.0, 1.0 + ACCURACY] {
            threshold.map(|threshold| self.try_one(bidding(threshold * factor))).transpose()?;
        }
        for _ in 0..BISECTIONS {
            let lie = bidding(highest_win.midpoint(lowest_loss));
            *(if self.try_one(lie)?.is_some() { &mut highest_win } else { &mut lowest_loss }) =
                lie.bid;
        }
        Ok(())
    }

    /// Scales the bids for all the jobs, for those that it wins, and for those that it loses.
    fn lie_about_many(&mut self, jobs: &[usize]) -> Result<()> {
        let (won, lost): (Vec<usize>, Vec<usize>) =
            jobs.iter().partition(|&&job| self.own(self.search.awards[job]).is_some());
        for pairs in [jobs, &won, &lost]
            .map(|group| self.pairs(group))
            .into_iter()
            .filter(|pairs| pairs.len() > 1)
        {
            for factor in FACTORS {
                self.try_lie(
                    &pairs
                        .iter()
                        .map(|&(job, machine)| self.scaled(job, machine, factor))
                        .collect::<Vec<_>>(),
                )?;
            }
        }
        Ok(())
    }

    /// In each of `count` lies, about half of the bids are false.
    fn lie_at_random(
        &mut self,
        jobs: &[usize],
        count: usize,
        random: &mut ChaCha8Rng,
    ) -> Result<()> {
        let pairs = self.pairs(jobs);
        for _ in 0..count {
            let mut lie = Vec::new();
            for &(job, machine) in &pairs {
                if let Some(&factor) = FACTORS.get(random.random_range(0..2 * FACTORS.len())) {
                    lie.push(self.scaled(job, machine, factor * random.random_range(0.7..1.4)));
                }
            }
            self.try_lie(&lie)?;
        }
        Ok(())
    }

    /// The job's award, if the lying machine wins it.
    fn try_one(&mut self, lie: FalseBid) -> Result<Option<Award>> {
        let award = self
            .try_lie(&[lie])?
            .into_iter()
            .find(|&(job, _)| job == lie.job)
            .and_then(|(_, award)| award);
        Ok(award.filter(|award| award.machine == lie.machine))
    }

    fn try_lie(&mut self, lie: &[FalseBid]) -> Result<Changes> {
        let Search { truth, awards, fleet, monitor, .. } = self.search;
        monitor.check()?;
        let changes = (self.replay)(lie)?;
        let rate = |machine: usize| fleet.map_or(1.0, |fleet| fleet.rates[machine]);
        // Each sum comes with the size of its terms, which says how much of it may be rounding.
        let (mut gain, mut gain_scale, mut drift, mut drift_scale) = (0.0, 0.0, 0.0, 0.0);
        for &(job, award) in &changes {
            let (before, after) = (self.own(awards[job]), self.own(award));
            let has_moved = before.map(|it| it.machine) != after.map(|it| it.machine);
            let is_priced = [before, after].iter().flatten().all(|award| award.payment.is_some());
            for (award, sign) in [(before, -1.0), (after, 1.0)] {
                let Some(Award { machine, payment }) = award.filter(|_| before != after) else {
                    continue;
                };
                let time = truth.times.at(job, machine);
                if has_moved {
                    let told = lie.binary_search_by_key(&(job, machine), |it| (it.job, it.machine));
                    let bid = told.map_or(time, |index| lie[index].bid);
                    drift += sign * (bid - time) * rate(machine);
                    drift_scale += time.min(bid) * rate(machine);
                }
                if let Some(payment) = payment.filter(|_| is_priced) {
                    gain += sign * (payment - time) * rate(machine);
                    gain_scale += payment.abs() * rate(machine);
                }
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

    fn describe(&self, lie: &[FalseBid]) -> Lie {
        let (Table { jobs, machines, .. }, fleet) = (self.search.truth, self.search.fleet);
        let first = lie.first().map_or(self.machines[0], |it| it.machine);
        Lie {
            machine: machines[first].to_owned(),
            bids: lie
                .iter()
                .map(|it| (jobs[it.job].to_owned(), (it.bid != EMPTY).then_some(it.bid)))
                .collect(),
            owner: fleet.map(|fleet| fleet.owner_of(first).to_owned()),
            machines: lie
                .iter()
                .filter(|_| fleet.is_some())
                .map(|it| machines[it.machine].to_owned())
                .collect(),
        }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fleet::{Fleet, FleetMachine};
    use crate::plan::PlanOptions;
    use crate::solver::Assignment;

    #[test]
    fn an_owner_with_two_bids_for_a_job_is_found_to_gain() {
        let truth = Table::from_rows([[2.0, 3.0, 10.0]]).unwrap();
        let fleet =
            Fleet::new(["m1", "m2"].map(|name| FleetMachine::new(name).owner("north").rate(5.0)));
        let (_, terms) =
            PlanOptions::default().fleet(fleet).terms_for(&truth.clone().into()).unwrap();
        let everyone =
            Rule::weighted(&truth.times, Assignment::empty(1), Matrix::new(3, vec![1.0; 3]));
        let audit =
            audit_rule(&everyone.with_terms(terms), &truth, 0, &Monitor::default()).unwrap();
        assert_eq!(audit.best_gain, (10.0 - 3.0) * 5.0);
        assert_eq!(audit.best_lie.unwrap().owner.as_deref(), Some("north"));
    }
}
