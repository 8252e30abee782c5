//! What the user should know, though the work went ahead. The library returns it, and prints
//! nothing.

use std::fmt::{self, Display};

use crate::option::OptionName;
use crate::text::printable;

/// Something the user should know, though the work went ahead.
///
/// Its text is for people, and may be reworded. Programs should go by [`Warning::kind`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    names: Vec<String>,
    message: String,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WarningKind {
    /// A file could be read in another way too.
    AssumedReading,
    /// A file, or a part of one, was left out.
    LeftOut,
    /// Several spellings were taken for one name.
    MergedSpellings,
    /// A row or a column that was read as a job or a machine may be something else, such as a sum.
    SuspectName,
    /// The prediction has no estimate for these jobs.
    JobsWithoutEstimates,
    /// The prediction has no estimate for these machines.
    MachinesWithoutEstimates,
    /// The prediction is 0 for every job on these machines.
    ZeroEstimates,
    /// The mechanism ignores the bids, and so promises next to nothing.
    IgnoresBids,
    /// The reserve refuses bids that the tolerance allows.
    ReserveBelowTolerance,
    /// These machines are ready too late to help, and are invited to no job.
    ReadyTooLate,
    /// The rate or the ready time of these machines names no unit, and may have been meant in
    /// another.
    UnitlessTerms,
    /// These machines were given no rate, though others were.
    MissingRates,
    /// No plan for a fleet has the default consistency.
    MissedConsistency,
    /// A certified bound is worse than its theorem allows, which is a fault in edgeskip.
    BrokenTheorem,
    /// The bids lack these machines.
    MissingMachines,
    /// These machines are in the bids, but declined every job.
    BlankBids,
    /// The bids lack these jobs.
    MissingJobs,
    /// No machine got these jobs.
    Unawarded,
    /// These jobs had a sole bidder, and so no price.
    Unpriced,
    /// The reserve refused bids of these machines.
    OverCap,
    /// These machines bid for jobs that another of their owner's machines was invited to, and
    /// declined.
    NotInvited,
    /// These machines bid 0 where the prediction is not 0.
    ZeroBids,
    /// Bids of these machines seem to be in another unit.
    SuspectUnit,
    /// The bids equal the prediction, which suggests that it was made from them.
    BidsEqualPrediction,
    /// A written model's times are scaled, or its slots are pooled.
    AlteredModel,
    /// A comparison must not be used to pick the mechanism for the same bids.
    Hindsight,
    /// This mechanism cannot meet the request, and is left out of a comparison.
    MechanismLeftOut,
    /// An experiment ran on generated instances.
    GeneratedInstances,
    /// Some of an experiment's optima are only lower bounds.
    UnprovenOptima,
}

impl Warning {
    pub(crate) fn new(kind: WarningKind, message: impl Display) -> Self {
        Self { kind, names: Vec::new(), message: message.to_string() }
    }

    pub(crate) fn about<'a>(self, names: impl IntoIterator<Item = &'a str>) -> Self {
        Self { names: names.into_iter().map(str::to_owned).collect(), ..self }
    }

    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// All the jobs or machines that its kind speaks of. Its text shows only the first few.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The options that are concerned, or that would help.
    pub fn options(&self) -> Vec<OptionName> {
        OptionName::all_in(&self.message)
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.message))
    }
}

/// A value, with the warnings that arose in making it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Noted<T> {
    /// What was made.
    pub value: T,
    /// What the user should be told about it.
    pub warnings: Vec<Warning>,
}

impl<T> Noted<T> {
    /// Converts the value and keeps the warnings.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Noted<U> {
        Noted { value: convert(self.value), warnings: self.warnings }
    }
}
