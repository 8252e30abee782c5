//! What a plan makes of the bids.

mod accuracy;
mod explanation;
mod json;
mod warnings;

use std::sync::Arc;

use serde::Serialize;

pub use accuracy::PredictionError;
pub use explanation::{Explanation, ScoredBid};

use crate::digest::Record;
use crate::error::Result;
use crate::guarantee::Conditions;
use crate::plan::Plan;
use crate::rule::{Award, Decision};
use crate::simd::{greatest, vectorised};
use crate::solver::{DualBound, Lst, Problem};
use crate::table::{Bids, EMPTY, Matrix, Names, Table};
use crate::warning::Warning;

/// Who runs each job, and for what payment.
///
/// It serialises as the command line's JSON. Lists follow the order of the prediction.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) plan: Plan,
    /// The bids as they came, in the plan's rows and columns.
    pub(crate) bids: Arc<Matrix>,
    bids_digest: String,
    pub(crate) awards: Vec<Option<Award>>,
    tallies: Vec<Tally>,
    lower_bound: f64,
    certificate: DualBound,
    prediction_error: PredictionError,
    warnings: Vec<Warning>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    jobs: usize,
    load: f64,
    payment: f64,
    unpriced: usize,
    over_cap: usize,
}

/// One job's part of an [`Outcome`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AwardedJob<'a> {
    /// The job's name.
    pub job: &'a str,
    /// The winner's name.
    pub machine: &'a str,
    /// The winner's bid.
    pub time: f64,
    /// Its payment, at the plan's rate; `None` if it bid alone and has no cap.
    pub payment: Option<f64>,
    /// The machine that would have won a tie.
    pub target: Option<&'a str>,
}

/// One machine's part of an [`Outcome`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MachineTotal<'a> {
    /// The machine's name.
    pub machine: &'a str,
    /// How many jobs it won.
    pub jobs: usize,
    /// The sum of its bids for them.
    pub load: f64,
    /// The sum of its payments. Unpriced jobs are not in it.
    pub payment: f64,
    /// How many of its jobs are unpriced.
    pub unpriced: usize,
    /// How many of its bids were over their caps, and so did not count.
    pub over_cap: usize,
}

/// One owner's jobs and payments. It lists no other bids, though a payment shows the runner-up's
/// score.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Statement<'a> {
    /// The machine's name.
    pub machine: &'a str,
    /// The plan's mechanism.
    pub mechanism: &'a str,
    /// The plan's digest.
    pub digest: &'a str,
    /// Money for a unit of time.
    pub rate: f64,
    /// The sum of its bids for the jobs that it won.
    pub load: f64,
    /// The sum of its payments. Unpriced jobs are not in it.
    pub payment: f64,
    /// How many of its jobs are unpriced.
    pub unpriced: usize,
    /// How many of its bids were over their caps, and so did not count.
    pub over_cap: usize,
    /// The jobs that it won.
    pub jobs: Vec<AwardedJob<'a>>,
}

impl Plan {
    /// Awards the jobs and sets the payments.
    ///
    /// Bids are matched to the plan by name. A name that the plan does not know is refused;
    /// a machine or a job that the bids lack has declined, or drew no bid.
    ///
    /// # Errors
    /// If the bids have a job or a machine that the plan does not.
    pub fn award(&self, bids: &Bids) -> Result<Outcome> {
        self.award_with(bids, |problem| Lst::new(problem).bound)
    }

    /// Awards the jobs, and has `prove` bound the makespan of those that were awarded.
    pub(crate) fn award_with(
        &self,
        bids: &Bids,
        prove: impl FnOnce(&Problem) -> DualBound + Send,
    ) -> Result<Outcome> {
        let aligned = bids.aligned_to(self.prediction(), "the plan")?;
        let Decision { awards, counted, over_cap } = self.rule().decide(&aligned.times);
        let mut tallies: Vec<Tally> =
            over_cap.into_iter().map(|over_cap| Tally { over_cap, ..Tally::default() }).collect();
        for (job, award) in awards.iter().enumerate() {
            let Some(award) = award else { continue };
            let tally = &mut tallies[award.machine];
            tally.jobs += 1;
            tally.load += counted.at(job, award.machine);
            tally.payment += award.payment.map_or(0.0, |payment| payment * self.0.rate);
            tally.unpriced += usize::from(award.payment.is_none());
        }
        let makespan = greatest(tallies.iter().map(|tally| tally.load));
        let awarded = Problem::new(awarded_only(counted, &awards));
        // The proof keeps one thread busy, and the others can hash meanwhile.
        let digests = || (self.digest(), bids_digest(self.prediction(), &aligned.times));
        let (certificate, (_, bids_digest)) = rayon::join(|| prove(&awarded), digests);
        let lower_bound = certificate.rounded(&awarded);
        let mut outcome = Outcome {
            plan: self.clone(),
            bids: aligned.times.clone(),
            bids_digest,
            lower_bound: lower_bound.min(makespan),
            prediction_error: PredictionError::new(self, &aligned.times, &awards),
            certificate,
            awards,
            tallies,
            warnings: Vec::new(),
        };
        outcome.warnings = warnings::about(&outcome, &aligned);
        Ok(outcome)
    }

    /// Awards just the jobs that `bids` has rows for, in its order; `None` is a job that stays
    /// unawarded.
    ///
    /// Jobs are awarded independently, so parts of the bids can be awarded apart, on any
    /// number of computers, with the winners and payments that [`Plan::award`] gives.
    ///
    /// # Errors
    /// If the bids have a job or a machine that the plan does not.
    pub fn award_part(&self, bids: &Bids) -> Result<Vec<Option<AwardedJob<'_>>>> {
        let Table { jobs, machines, .. } = &**self.prediction();
        let columns =
            machines.match_all(bids.machines.sorted(), "machine", &bids.source, "the plan")?;
        let rows = jobs.match_all(bids.jobs.sorted(), "job", &bids.source, "the plan")?;
        let mut row = vec![EMPTY; machines.len()];
        let award = |own: usize| {
            columns.iter().zip(bids.times.row(own)).for_each(|(&machine, &bid)| row[machine] = bid);
            vectorised!(self.rule().award(rows[own], &row))
                .map(|award| self.awarded_job(rows[own], award, &row))
        };
        Ok(bids.jobs.listed().map(award).collect())
    }

    /// A number for each of these jobs, below the count of the plan's jobs. Two names get the same
    /// number just if bids with them would be for the same job.
    ///
    /// Split bids by it before [`Plan::award_part`], so that no job is awarded in two parts.
    ///
    /// # Errors
    /// If the plan has no job of such a name.
    pub fn job_keys(&self, jobs: impl IntoIterator<Item: AsRef<str>>) -> Result<Vec<usize>> {
        self.prediction().jobs.find_all(&jobs.into_iter().collect(), "job", "the bids", "the plan")
    }

    fn awarded_job(&self, job: usize, award: Award, bids: &[f64]) -> AwardedJob<'_> {
        let Table { jobs, machines, .. } = &**self.prediction();
        AwardedJob {
            job: &jobs[job],
            machine: &machines[award.machine],
            time: bids[award.machine],
            payment: award.payment.map(|payment| payment * self.0.rate),
            target: self.rule().targets.get(job).map(|target| &machines[target]),
        }
    }
}

/// The digest of bids in the rows and columns of `names`. `docs/plans.md` specifies it.
fn bids_digest(names: &Table, bids: &Matrix) -> String {
    let mut record = Record::default();
    record.text("bids");
    record.count(names.jobs.len());
    record.count(names.machines.len());
    names.machines.sorted().iter().for_each(|machine| record.text(machine));
    record.jobs(names.jobs.len(), |job, record| {
        record.text(&names.jobs[job]);
        record.numbers(bids.row(job));
    });
    record.finish()
}

/// The bids for just the jobs that were awarded. A rule that ignores the bids may leave a job
/// unawarded though it has some.
fn awarded_only(counted: Arc<Matrix>, awards: &[Option<Award>]) -> Arc<Matrix> {
    let has_bid = |job: usize| counted.row(job).iter().any(|&bid| bid != EMPTY);
    if (0..awards.len()).all(|job| awards[job].is_some() || !has_bid(job)) {
        return counted;
    }
    counted
        .derive(
            |job, bids, row| {
                if awards[job].is_some() { row.copy_from_slice(bids) } else { row.fill(EMPTY) }
            },
        )
        .into()
}

impl Outcome {
    /// The plan that was applied.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The SHA-256 of the bids, in hexadecimal. It does not depend on their files' layout or order,
    /// and a job or a machine that they lack counts as declined.
    pub fn bids_digest(&self) -> &str {
        &self.bids_digest
    }

    /// How many bids were over their caps, and so did not count.
    pub fn over_cap(&self) -> usize {
        self.tallies.iter().map(|tally| tally.over_cap).sum()
    }

    /// What its lower bound, its total payment and the plan's guarantee are about.
    pub fn conditions(&self) -> Conditions {
        let unawarded = self.awards.iter().filter(|award| award.is_none()).count();
        let unpriced = self.tallies.iter().map(|tally| tally.unpriced).sum();
        self.plan.conditions().of_round(self.over_cap(), unawarded, unpriced)
    }

    /// When the last machine finishes, by its bids.
    pub fn makespan(&self) -> f64 {
        greatest(self.tallies.iter().map(|tally| tally.load))
    }

    /// No schedule of the awarded jobs, on the bids that counted, ends sooner than this.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// The sum of the payments. Unpriced jobs are not in it.
    pub fn total_payment(&self) -> f64 {
        self.tallies.iter().map(|tally| tally.payment).sum()
    }

    /// How far the bids were from the prediction.
    pub fn prediction_error(&self) -> PredictionError {
        self.prediction_error
    }

    /// The jobs that were awarded.
    pub fn jobs(&self) -> impl Iterator<Item = AwardedJob<'_>> + Clone {
        let awarded =
            |job: usize| Some(self.plan.awarded_job(job, self.awards[job]?, self.bids.row(job)));
        self.plan.prediction().jobs.listed().filter_map(awarded)
    }

    /// Every machine, idle ones too.
    pub fn machines(&self) -> Vec<MachineTotal<'_>> {
        let names = &self.plan.prediction().machines;
        let total = |machine: usize| {
            let Tally { jobs, load, payment, unpriced, over_cap } = self.tallies[machine];
            MachineTotal { machine: &names[machine], jobs, load, payment, unpriced, over_cap }
        };
        names.listed().map(total).collect()
    }

    /// The jobs that drew no bid that counted.
    pub fn unawarded(&self) -> Vec<&str> {
        self.jobs_where(|award| award.is_none())
    }

    /// The jobs with a sole bidder and no cap, which must be settled outside the mechanism.
    pub fn unpriced(&self) -> Vec<&str> {
        self.jobs_where(|award| award.is_some_and(|award| award.payment.is_none()))
    }

    /// What the user should be told about the bids.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// What one machine's owner may be shown.
    ///
    /// # Errors
    /// If the plan has no such machine.
    pub fn statement(&self, machine: &str) -> Result<Statement<'_>> {
        let names = &self.plan.prediction().machines;
        let index = find(names, machine, "machine", "the statement")?;
        let (Tally { load, payment, unpriced, over_cap, .. }, machine) =
            (self.tallies[index], &names[index]);
        let jobs = self.jobs().filter(|job| job.machine == machine).collect();
        Ok(Statement {
            machine,
            mechanism: self.plan.mechanism(),
            digest: self.plan.digest(),
            rate: self.plan.0.rate,
            load,
            payment,
            unpriced,
            over_cap,
            jobs,
        })
    }

    fn jobs_where(&self, keep: impl Fn(Option<Award>) -> bool) -> Vec<&str> {
        let jobs = &self.plan.prediction().jobs;
        if !self.awards.iter().any(|&award| keep(award)) {
            return Vec::new();
        }
        jobs.listed().filter(|&job| keep(self.awards[job])).map(|job| &jobs[job]).collect()
    }
}

fn find(names: &Names, name: &str, kind: &str, wanted_for: &str) -> Result<usize> {
    Ok(names.match_all(&[name].into_iter().collect(), kind, wanted_for, "the plan")?[0])
}
