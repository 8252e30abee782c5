//! What a plan makes of the bids.

mod accuracy;
mod award;
mod bill;
mod explanation;
mod json;
mod rows;
mod statement;
mod warnings;
mod withdrawals;

use std::sync::Arc;

pub use accuracy::PredictionError;
use bill::Bill;
pub use explanation::{Explanation, ScoredBid};
pub use rows::{AwardedJob, MachineTotal, OwnerTotal};
pub use statement::{OwnerStatement, Statement};
pub use withdrawals::Change;
use withdrawals::Withdrawn;

use crate::error::Result;
use crate::fleet::Timetable;
use crate::guarantee::Conditions;
use crate::plan::Plan;
use crate::rule::Award;
use crate::solver::DualBound;
use crate::table::{Matrix, Names};
use crate::warning::Warning;

/// Who runs each job, and for what payment.
///
/// It serialises as the command line's JSON. Lists follow the order of the prediction.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) plan: Plan,
    /// The bids that were not withdrawn, in the plan's rows, columns and unit.
    pub(crate) bids: Arc<Matrix>,
    bids_digest: String,
    pub(crate) awards: Vec<Option<Award>>,
    withdrawn: Withdrawn,
    /// Whether some bid did not count.
    has_uncounted: bool,
    tallies: Vec<Tally>,
    timetable: Timetable,
    bill: Option<Bill>,
    makespan: f64,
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
        self.plan.conditions().of_round(self.has_uncounted.into(), unawarded, unpriced)
    }

    /// When the batch's last job ends, by the bids.
    pub fn makespan(&self) -> f64 {
        self.makespan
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
        self.plan.prediction().jobs.listed().filter_map(|job| self.job(job))
    }

    fn job(&self, job: usize) -> Option<AwardedJob<'_>> {
        let awarded = self.plan.awarded_job(job, self.awards[job]?, self.bids.row(job));
        let start = self.timetable.starts[job];
        Some(AwardedJob {
            slot: self.timetable.slot(job),
            start: Some(start),
            end: Some(start + awarded.time),
            shown_payment: awarded
                .payment
                .map(|exact| self.bill.as_ref().map_or(exact, |bill| bill.jobs[job])),
            ..awarded
        })
    }

    /// Every machine, idle ones too.
    pub fn machines(&self) -> Vec<MachineTotal<'_>> {
        self.plan
            .prediction()
            .machines
            .listed()
            .map(|machine| self.machine_total(machine))
            .collect()
    }

    fn machine_total(&self, machine: usize) -> MachineTotal<'_> {
        let Tally { jobs, load, payment, unpriced, over_cap } = self.tallies[machine];
        let fleet = self.plan.terms().fleet.as_ref();
        MachineTotal {
            machine: &self.plan.prediction().machines[machine],
            jobs,
            load,
            payment,
            unpriced,
            over_cap,
            count: fleet.map(|fleet| fleet.slots.counts[machine]),
            owner: fleet.map(|fleet| fleet.owner_of(machine)),
            end: fleet.map(|_| self.timetable.ends[machine]),
            rate: self.plan.terms().rate_of(machine),
            shown_payment: self.bill.as_ref().map_or(payment, |bill| bill.machines[machine]),
        }
    }

    /// Every owner. Without a fleet, each machine is its own.
    pub fn owners(&self) -> Vec<OwnerTotal<'_>> {
        self.plan.owner_names().listed().map(|owner| self.owner_total(owner)).collect()
    }

    fn owner_total(&self, owner: usize) -> OwnerTotal<'_> {
        let machines = self.plan.machines_of(owner);
        let tallies = || machines.iter().map(|&machine| self.tallies[machine]);
        let payment = tallies().map(|tally| tally.payment).sum();
        OwnerTotal {
            owner: &self.plan.owner_names()[owner],
            jobs: tallies().map(|tally| tally.jobs).sum(),
            payment,
            unpriced: tallies().map(|tally| tally.unpriced).sum(),
            shown_payment: self.bill.as_ref().map_or(payment, |bill| bill.owners[owner]),
        }
    }

    /// The total payment, as text and pages show it.
    pub(crate) fn shown_payment(&self) -> f64 {
        self.bill.as_ref().map_or_else(|| self.total_payment(), |bill| bill.total)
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
