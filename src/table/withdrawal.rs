//! Bids that are taken back.

use serde::{Deserialize, Serialize};

/// A machine that drops out after the bidding, from one job or from all.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Withdrawal {
    /// The job; `None` for all of them.
    pub job: Option<String>,
    /// The machine. The name of an owner stands for all its machines.
    pub machine: String,
}

impl Withdrawal {
    /// All of a machine's bids.
    pub fn of_machine(machine: impl Into<String>) -> Self {
        Self { job: None, machine: machine.into() }
    }

    /// A machine's bid for one job.
    pub fn of_bid(job: impl Into<String>, machine: impl Into<String>) -> Self {
        Self { job: Some(job.into()), machine: machine.into() }
    }
}
