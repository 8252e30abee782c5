//! The parts of an outcome: a job's, a machine's and an owner's.

use serde::Serialize;

/// One job's part of an [`Outcome`](super::Outcome).
///
/// Two are equal if they are the same award. Their places in the timetable are not compared, since
/// [`Plan::award_part`](crate::Plan::award_part) has none.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct AwardedJob<'a> {
    /// The job's name.
    pub job: &'a str,
    /// The winner's name.
    pub machine: &'a str,
    /// The winner's bid.
    pub time: f64,
    /// Its payment, at its machine's rate; `None` if it bid alone and has no cap.
    pub payment: Option<f64>,
    /// The machine that would have won a tie.
    pub target: Option<&'a str>,
    /// With a fleet: which of its machine's slots it runs in, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slot: Option<usize>,
    /// When it starts. That is known only when the whole batch is awarded.
    pub start: Option<f64>,
    /// When it ends, likewise.
    pub end: Option<f64>,
    /// Its time at its machine's rate.
    #[serde(skip)]
    pub cost: f64,
    #[serde(skip)]
    pub(crate) shown_payment: Option<f64>,
}

impl PartialEq for AwardedJob<'_> {
    fn eq(&self, other: &Self) -> bool {
        let award = |it: &Self| (it.job, it.machine, it.time, it.payment, it.target);
        award(self) == award(other)
    }
}

/// One machine's part of an [`Outcome`](super::Outcome).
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
    /// With a fleet: its slots.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<usize>,
    /// With a fleet: its owner.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub owner: Option<&'a str>,
    /// With a fleet: when its last job ends, or 0 if it has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<f64>,
    /// Money for a unit of its time.
    #[serde(skip)]
    pub rate: f64,
    #[serde(skip)]
    pub(crate) shown_payment: f64,
}

/// One owner's part of an [`Outcome`](super::Outcome).
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OwnerTotal<'a> {
    /// The owner's name.
    pub owner: &'a str,
    /// How many jobs its machines won.
    pub jobs: usize,
    /// The sum of its payments. Unpriced jobs are not in it.
    pub payment: f64,
    /// How many of its jobs are unpriced.
    #[serde(skip)]
    pub unpriced: usize,
    #[serde(skip)]
    pub(crate) shown_payment: f64,
}
