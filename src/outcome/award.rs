//! Applying a plan to bids.

use std::sync::Arc;

use super::accuracy::PredictionError;
use super::bill::Bill;
use super::rows::AwardedJob;
use super::withdrawals::Withdrawn;
use super::{Outcome, Tally, warnings};
use crate::digest::Record;
use crate::error::Result;
use crate::fleet::{Placed, Timetable};
use crate::monitor::Monitor;
use crate::plan::Plan;
use crate::rule::{Award, Decision};
use crate::simd::{greatest, vectorised};
use crate::solver::{Budget, DualBound, Lst, Problem};
use crate::table::{Bids, EMPTY, Matrix, Row, Table, Withdrawal};

/// At its peak, an award holds about so many more copies of the bids.
const COPIES: usize = 2;

impl Plan {
    /// Awards the jobs and sets the payments.
    ///
    /// Bids are matched to the plan by name. A name that the plan does not know is refused;
    /// a machine or a job that the bids lack has declined, or drew no bid.
    ///
    /// # Errors
    /// If the bids have a job or a machine that the plan does not.
    pub fn award(&self, bids: &Bids) -> Result<Outcome> {
        self.award_without(bids, &[])
    }

    /// As [`Plan::award`], as if the bids of `withdrawals` had been declined.
    ///
    /// Every other winner keeps its jobs, and its pay can only rise or become unpriced. To hold
    /// that pay down would reward a lie by anyone who foresaw the withdrawal.
    ///
    /// # Errors
    /// If the bids or the withdrawals have a job or a machine that the plan does not.
    pub fn award_without(&self, bids: &Bids, withdrawals: &[Withdrawal]) -> Result<Outcome> {
        self.award_with(bids, withdrawals, |problem| {
            Lst::near(problem, &self.0.certificate.duals, &Budget::brief(&Monitor::default())).bound
        })
    }

    /// Awards the jobs, and has `prove` bound the makespan of those that were awarded.
    pub(crate) fn award_with(
        &self,
        bids: &Bids,
        withdrawals: &[Withdrawal],
        prove: impl FnOnce(&Problem) -> DualBound + Send,
    ) -> Result<Outcome> {
        let aligned = bids.aligned_to(self.prediction(), "the plan")?;
        bids.check_memory(COPIES)?;
        let withdrawn = Withdrawn::new(self, withdrawals, &aligned.times)?;
        let standing = withdrawn.applied_to(&aligned.times);
        let Decision { awards, counted, over_cap } = self.rule().decide(&standing);

        let mut tallies: Vec<Tally> =
            over_cap.into_iter().map(|over_cap| Tally { over_cap, ..Tally::default() }).collect();
        for (job, award) in awards.iter().enumerate() {
            let Some(Award { machine, payment }) = *award else { continue };
            let tally = &mut tallies[machine];
            tally.jobs += 1;
            tally.load += counted.at(job, machine);
            tally.payment += payment.map_or(0.0, |payment| payment * self.terms().rate_of(machine));
            tally.unpriced += usize::from(payment.is_none());
        }
        let timetable = self.timetable(&awards, &counted);
        let makespan = match self.terms().slots() {
            Some(_) => greatest(timetable.ends.iter().copied()),
            None => greatest(tallies.iter().map(|tally| tally.load)),
        };
        // Machines that were not invited might have done better, whether they bid or not.
        let has_uncounted = self.rule().has_invitations()
            || !Arc::ptr_eq(&counted, &aligned.times) && counted != aligned.times;

        // The proof keeps one thread busy, and the others can hash meanwhile.
        let awarded = Problem::on_slots(awarded_only(counted, &awards), self.terms().slots());
        let digests = || (self.digest(), bids_digest(self.prediction(), &aligned.times));
        let (certificate, (_, bids_digest)) = rayon::join(|| prove(&awarded), digests);

        let mut outcome = Outcome {
            plan: self.clone(),
            bids_digest,
            has_uncounted,
            makespan,
            lower_bound: certificate.rounded(&awarded).min(makespan),
            prediction_error: PredictionError::new(self, &aligned.times, &awards),
            bill: Bill::new(
                self,
                &awards,
                &tallies.iter().map(|it| it.payment).collect::<Vec<_>>(),
            ),
            bids: standing,
            withdrawn,
            certificate,
            awards,
            tallies,
            timetable,
            warnings: Vec::new(),
        };
        outcome.warnings = warnings::about(&outcome, &aligned);
        Ok(outcome)
    }

    fn timetable(&self, awards: &[Option<Award>], bids: &Matrix) -> Timetable {
        let placed = self.prediction().jobs.listed().filter_map(|job| {
            awards[job].map(|Award { machine, .. }| Placed {
                job,
                machine,
                time: bids.at(job, machine),
            })
        });
        match &self.terms().fleet {
            Some(fleet) => Timetable::longest_first(awards.len(), &fleet.slots, placed),
            None => Timetable::in_order(awards.len(), bids.machines(), placed),
        }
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
        let bids = bids.in_any_unit(self.unit())?;
        let columns =
            machines.match_all(bids.machines.sorted(), "machine", &bids.source, "the plan")?;
        let rows = jobs.match_all(bids.jobs.sorted(), "job", &bids.source, "the plan")?;
        let cells = |own: usize| bids.times.row(own).filled().map(|(at, bid)| (columns[at], bid));
        let aligned = Matrix::of_rows(rows.len(), machines.len(), bids.times.cells().len(), cells);
        let award = |own: usize| {
            vectorised!(self.rule().award(rows[own], aligned.row(own)))
                .map(|award| self.awarded_job(rows[own], award, aligned.row(own)))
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

    /// A job's award, without its place in the timetable.
    pub(super) fn awarded_job(&self, job: usize, award: Award, bids: Row<'_>) -> AwardedJob<'_> {
        let Table { jobs, machines, .. } = &**self.prediction();
        let (time, rate) = (bids.at(award.machine), self.terms().rate_of(award.machine));
        let payment = award.payment.map(|payment| payment * rate);
        AwardedJob {
            job: &jobs[job],
            machine: &machines[award.machine],
            time,
            payment,
            target: self.rule().targets.get(job).map(|target| &machines[target]),
            slot: None,
            start: None,
            end: None,
            cost: time * rate,
            shown_payment: payment,
        }
    }
}

/// The digest of bids in the rows and columns of `names`. `docs/plan-file.md` specifies it.
fn bids_digest(names: &Table, bids: &Matrix) -> String {
    let mut record = Record::default();
    record.text("bids");
    record.count(names.jobs.len());
    record.count(names.machines.len());
    names.machines.sorted().iter().for_each(|machine| record.text(machine));
    record.jobs(names.jobs.len(), |job, record| {
        record.text(&names.jobs[job]);
        record.cells(bids.row(job), bids.machines());
    });
    record.finish()
}

/// The bids for just the jobs that were awarded. A rule that ignores the bids may leave a job
/// unawarded though it has some.
fn awarded_only(counted: Arc<Matrix>, awards: &[Option<Award>]) -> Arc<Matrix> {
    let has_bid = |job: usize| !counted.row(job).is_blank();
    if (0..awards.len()).all(|job| awards[job].is_some() || !has_bid(job)) {
        return counted;
    }
    counted.map(|job, _, bid| if awards[job].is_some() { bid } else { EMPTY }).into()
}
