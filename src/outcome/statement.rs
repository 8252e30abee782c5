//! What one owner may be shown.

use serde::Serialize;

use super::rows::{AwardedJob, MachineTotal};
use super::{Outcome, find};
use crate::error::{Error, InputErrorKind, Result};
use crate::text::quoted;
use crate::units::Units;

/// One machine's jobs and payments. It lists no other bids, though a payment shows the runner-up's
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
    #[serde(flatten)]
    pub(crate) units: &'a Units,
    #[serde(skip)]
    pub(crate) total: MachineTotal<'a>,
    #[serde(skip)]
    is_after_withdrawals: bool,
}

/// As a [`Statement`], for all the machines of one owner.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OwnerStatement<'a> {
    /// The owner's name.
    pub owner: &'a str,
    /// The plan's mechanism.
    pub mechanism: &'a str,
    /// The plan's digest.
    pub digest: &'a str,
    #[serde(flatten)]
    pub(crate) units: &'a Units,
    /// The sum of its payments. Unpriced jobs are not in it.
    pub payment: f64,
    /// How many of its jobs are unpriced.
    pub unpriced: usize,
    /// Its machines, idle ones too.
    pub machines: Vec<MachineTotal<'a>>,
    /// The jobs that they won.
    pub jobs: Vec<AwardedJob<'a>>,
    #[serde(skip)]
    pub(crate) shown_payment: f64,
    /// Whether some bids, its own or others', were withdrawn.
    pub is_after_withdrawals: bool,
}

impl Outcome {
    /// What one machine's owner may be shown of that machine.
    ///
    /// # Errors
    /// If the plan has no such machine.
    pub fn statement(&self, machine: &str) -> Result<Statement<'_>> {
        let index = find(&self.plan.prediction().machines, machine, "machine", "the statement")
            .map_err(|unknown| match self.owner_statement(machine) {
                Ok(OwnerStatement { owner, .. }) => {
                    let cause = format!(
                        "{} is an owner, and not a machine; ask for the owner's statement",
                        quoted(owner)
                    );
                    Error::input("the statement", cause).of_kind(InputErrorKind::UnknownName)
                }
                Err(_) => unknown,
            })?;
        let total @ MachineTotal { machine, rate, load, payment, unpriced, over_cap, .. } =
            self.machine_total(index);
        Ok(Statement {
            machine,
            mechanism: self.plan.mechanism(),
            digest: self.plan.digest(),
            rate,
            load,
            payment,
            unpriced,
            over_cap,
            jobs: self.jobs_on(&[index]),
            units: self.plan.units(),
            total,
            is_after_withdrawals: !self.withdrawn.pairs.is_empty(),
        })
    }

    /// What one owner may be shown. Without a fleet, each machine is its own owner.
    ///
    /// # Errors
    /// If the plan has no such owner.
    pub fn owner_statement(&self, owner: &str) -> Result<OwnerStatement<'_>> {
        let index = find(self.plan.owner_names(), owner, "owner", "the statement")?;
        let (total, machines) = (self.owner_total(index), self.plan.machines_of(index));
        Ok(OwnerStatement {
            owner: total.owner,
            mechanism: self.plan.mechanism(),
            digest: self.plan.digest(),
            units: self.plan.units(),
            payment: total.payment,
            unpriced: total.unpriced,
            machines: machines.iter().map(|&machine| self.machine_total(machine)).collect(),
            jobs: self.jobs_on(&machines),
            shown_payment: total.shown_payment,
            is_after_withdrawals: !self.withdrawn.pairs.is_empty(),
        })
    }

    fn jobs_on(&self, machines: &[usize]) -> Vec<AwardedJob<'_>> {
        let is_theirs =
            |&job: &usize| self.awards[job].is_some_and(|award| machines.contains(&award.machine));
        self.plan
            .prediction()
            .jobs
            .listed()
            .filter(is_theirs)
            .filter_map(|job| self.job(job))
            .collect()
    }
}

impl<'a> From<&Statement<'a>> for OwnerStatement<'a> {
    /// The statement of an owner with just that machine.
    fn from(statement: &Statement<'a>) -> Self {
        let &Statement { machine, mechanism, digest, units, payment, unpriced, total, .. } =
            statement;
        let (machines, jobs) = (vec![total], statement.jobs.clone());
        let shown_payment = total.shown_payment;
        Self {
            owner: machine,
            mechanism,
            digest,
            units,
            payment,
            unpriced,
            machines,
            jobs,
            shown_payment,
            is_after_withdrawals: statement.is_after_withdrawals,
        }
    }
}
