//! Winners that drop out.

use std::sync::Arc;

use serde::Serialize;

use super::bill::Bill;
use super::{Outcome, find};
use crate::error::Result;
use crate::plan::Plan;
use crate::rule::Award;
use crate::table::{EMPTY, Matcher, Matrix, Table, Withdrawal};

/// What withdrawals did to one job.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Change<'a> {
    /// The job's name.
    pub job: &'a str,
    /// The machine that won it on all the bids.
    pub machine_before: Option<&'a str>,
    /// The payment that it had then; `None` if it was unpriced.
    pub payment_before: Option<f64>,
    /// The machine that has it now; `None` if no bid is left.
    pub machine: Option<&'a str>,
    /// Its payment now; `None` if it is unpriced or unawarded.
    pub payment: Option<f64>,
    /// Both payments, as their outcomes show them.
    #[serde(skip)]
    pub(crate) shown: [Option<f64>; 2],
}

/// Checked withdrawals, and what they changed.
#[derive(Clone, Debug, Default)]
pub(super) struct Withdrawn {
    /// A job or all of them, and a machine.
    pub pairs: Vec<(Option<usize>, usize)>,
    /// The awards on all the bids. It is empty if nothing was withdrawn.
    pub awards_before: Vec<Option<Award>>,
}

impl Plan {
    /// The distinct jobs and machines of `withdrawals`, in the order of the names.
    pub(crate) fn withdrawn_pairs(
        &self,
        withdrawals: &[Withdrawal],
    ) -> Result<Vec<(Option<usize>, usize)>> {
        if withdrawals.is_empty() {
            return Ok(Vec::new());
        }
        const PLACE: &str = "the withdrawal";
        let Table { jobs, machines, .. } = &**self.prediction();
        let (job_names, owners) = (Matcher::new(jobs), Matcher::new(self.owner_names()));
        let mut pairs = Vec::new();
        for Withdrawal { job, machine } in withdrawals {
            let known_job = |name: &String| {
                job_names.find(name).map_or_else(|| find(jobs, name, "job", PLACE), Ok)
            };
            let job = job.as_ref().map(known_job).transpose()?;
            match (find(machines, machine, "machine", PLACE), owners.find(machine)) {
                (Err(_), Some(owner)) => {
                    pairs.extend(self.machines_of(owner).into_iter().map(|it| (job, it)))
                }
                (machine, _) => pairs.push((job, machine?)),
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        Ok(pairs)
    }
}

impl Withdrawn {
    pub fn new(plan: &Plan, withdrawals: &[Withdrawal], bids: &Matrix) -> Result<Self> {
        let pairs = plan.withdrawn_pairs(withdrawals)?;
        let awards_before = if pairs.is_empty() { Vec::new() } else { plan.rule().award_all(bids) };
        Ok(Self { pairs, awards_before })
    }

    pub fn includes(&self, job: usize, machine: usize) -> bool {
        [None, Some(job)].iter().any(|&job| self.pairs.binary_search(&(job, machine)).is_ok())
    }

    /// The bids, with those that were withdrawn declined.
    pub fn applied_to(&self, bids: &Arc<Matrix>) -> Arc<Matrix> {
        if self.pairs.is_empty() {
            return bids.clone();
        }
        bids.map(|job, machine, bid| if self.includes(job, machine) { EMPTY } else { bid }).into()
    }
}

impl Outcome {
    /// The bids that were withdrawn.
    pub fn withdrawn(&self) -> Vec<Withdrawal> {
        let Table { jobs, machines, .. } = &**self.plan.prediction();
        let named = |&(job, machine): &(Option<usize>, usize)| Withdrawal {
            job: job.map(|job| jobs[job].to_owned()),
            machine: machines[machine].to_owned(),
        };
        self.withdrawn.pairs.iter().map(named).collect()
    }

    /// The jobs that the withdrawals moved, or whose payment they changed.
    pub fn changes(&self) -> Vec<Change<'_>> {
        let Table { jobs, machines, .. } = &**self.plan.prediction();
        let side = |award: Option<Award>| {
            let paid =
                |award: Award| Some(award.payment? * self.plan.terms().rate_of(award.machine));
            (award.map(|award| &machines[award.machine]), award.and_then(paid))
        };
        let mut sums = vec![0.0; machines.len()];
        for &award in &self.withdrawn.awards_before {
            award.into_iter().for_each(|it| sums[it.machine] += side(award).1.unwrap_or(0.0));
        }
        let bill_before = Bill::new(&self.plan, &self.withdrawn.awards_before, &sums);
        let change = |job: usize| {
            let before =
                self.withdrawn.awards_before.get(job).filter(|&&it| it != self.awards[job])?;
            let ((machine_before, payment_before), (machine, payment)) =
                (side(*before), side(self.awards[job]));
            let shown =
                [(payment_before, &bill_before), (payment, &self.bill)].map(|(exact, bill)| {
                    exact.map(|exact| bill.as_ref().map_or(exact, |bill| bill.jobs[job]))
                });
            Some(Change {
                job: &jobs[job],
                machine_before,
                payment_before,
                machine,
                payment,
                shown,
            })
        };
        jobs.listed().filter_map(change).collect()
    }
}
