//! What a plan was asked to be, as plain data.

use super::options::PlanOptions;
use crate::mechanism::{Reference, Settings};

/// The version of this crate. Two versions may make different plans of the same request.
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The mechanism in the origin of a plan that took its prices from another.
pub(crate) const PART: &str = "part-of-guarded";

/// With the prediction, the reserve and the rate, this is all that decides a plan.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Origin {
    pub version: String,
    /// The mechanism that was asked for, which may be `auto`.
    pub mechanism: String,
    /// The numbers that were given, without the defaults.
    pub settings: Settings,
    pub reference: ReferenceKind,
    /// `None` is the default, which depends on the prediction's size.
    pub effort: Option<u64>,
    pub seed: u64,
}

/// A [`Reference`], without its schedule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ReferenceKind {
    Search,
    Lst,
    Exact,
    Given,
}

impl ReferenceKind {
    pub const ALL: [Self; 4] = [Self::Search, Self::Lst, Self::Exact, Self::Given];

    /// As the plan file and the digest spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Search => "search",
            Self::Lst => "lst",
            Self::Exact => "exact",
            Self::Given => "given",
        }
    }
}

impl Origin {
    pub fn of(options: &PlanOptions, machines: usize) -> Self {
        Self {
            version: VERSION.to_owned(),
            mechanism: options.mechanism.name().to_owned(),
            settings: options.settings(machines),
            reference: match options.reference {
                None | Some(Reference::Search) => ReferenceKind::Search,
                Some(Reference::Lst) => ReferenceKind::Lst,
                Some(Reference::Exact) => ReferenceKind::Exact,
                Some(Reference::Given(_)) => ReferenceKind::Given,
            },
            effort: options.effort,
            seed: options.seed,
        }
    }

    /// The options again, but for the reference, the reserve and the rate. A mechanism of the
    /// caller's own cannot be had from its name.
    pub fn options(&self) -> Option<PlanOptions> {
        let options = PlanOptions {
            mechanism: self.mechanism.parse().ok()?,
            effort: self.effort,
            seed: self.seed,
            ..PlanOptions::default()
        };
        Some(
            self.settings
                .iter()
                .fold(options, |options, (name, value)| options.parameter(name, value)),
        )
    }
}
