//! What each claim is about, so that it can be stated wherever the claim is.

use serde::{Serialize, Serializer};

use crate::rule::Rule;

/// An assumption under which a claim holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// The best schedule is that of the bids that count. The others are over their caps,
    /// withdrawn, or from machines that were not invited.
    BidsThatCount,
    /// The jobs that went unawarded are left out.
    AwardedJobs,
    /// Unpriced jobs are left out.
    PricedJobs,
    /// Each owner has just one machine.
    OneMachineEach,
    /// The fleet lists the machines' true owners.
    ListedOwners,
    /// The best schedule is that with all machines idle, and the makespan counts from the latest
    /// ready time of a winner.
    IdleMachines,
    /// Owners do not collude.
    NoCollusion,
    /// The bids affect no other round, as they would if they fed its prediction.
    OneRound,
}

impl Condition {
    /// Its name in JSON and in plan files.
    pub fn name(self) -> &'static str {
        match self {
            Self::BidsThatCount => "bids-that-count",
            Self::AwardedJobs => "awarded-jobs",
            Self::PricedJobs => "priced-jobs",
            Self::OneMachineEach => "one-machine-each",
            Self::ListedOwners => "listed-owners",
            Self::IdleMachines => "idle-machines",
            Self::NoCollusion => "no-collusion",
            Self::OneRound => "one-round",
        }
    }
}

impl Serialize for Condition {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// The conditions under which each claim holds. An empty list means that it always holds.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Conditions {
    /// Of the robustness.
    pub robustness: Vec<Condition>,
    /// Of the claim that truth is every owner's best bid. `None` if that is not claimed.
    pub truthfulness: Option<Vec<Condition>>,
    /// Of a lower bound on the bids, where the result has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<Vec<Condition>>,
    /// Of a total payment, where the result has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_payment: Option<Vec<Condition>>,
}

impl Conditions {
    pub(crate) fn of(rule: &Rule) -> Self {
        use Condition::{
            BidsThatCount, IdleMachines, ListedOwners, NoCollusion, OneMachineEach, OneRound,
            PricedJobs,
        };
        let owners = if rule.terms.fleet.is_some() { ListedOwners } else { OneMachineEach };
        Self {
            robustness: those_that_apply([
                (BidsThatCount, rule.terms.reserve.is_some() || rule.has_invitations()),
                (IdleMachines, rule.terms.slots().is_some_and(|slots| slots.is_late())),
            ]),
            truthfulness: (!rule.ignores_bids())
                .then(|| vec![owners, NoCollusion, OneRound, PricedJobs]),
            lower_bound: None,
            total_payment: None,
        }
    }

    /// Adds the conditions that follow from what a round left out, by their counts.
    pub(crate) fn of_round(self, uncounted: usize, unawarded: usize, unpriced: usize) -> Self {
        use Condition::{AwardedJobs, BidsThatCount, PricedJobs};
        Self {
            lower_bound: Some(those_that_apply([
                (AwardedJobs, unawarded > 0),
                (BidsThatCount, uncounted > 0),
            ])),
            total_payment: Some(those_that_apply([(PricedJobs, unpriced > 0)])),
            ..self
        }
    }
}

fn those_that_apply(conditions: impl IntoIterator<Item = (Condition, bool)>) -> Vec<Condition> {
    conditions.into_iter().filter_map(|(condition, applies)| applies.then_some(condition)).collect()
}
