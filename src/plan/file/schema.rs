//! The fields of a plan file, in every format.
//!
//! These types mirror some of the library's, and stay apart from them on purpose: a field that is
//! added to the library must not change the file unnoticed.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::guarantee::Condition;
use crate::plan::origin::{self, ReferenceKind};
use crate::text::quoted;
use crate::{guarantee, mechanism};

/// Lists of numbers follow the order of `machines`.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File<'a> {
    pub format: u64,
    pub digest: String,
    pub mechanism: String,
    pub reason: Option<String>,
    pub settings: Settings,
    pub reserve: Option<f64>,
    pub rate: f64,
    /// From format 2.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub origin: Option<Origin>,
    pub guarantee: Guarantee,
    /// From format 2. It follows from the other fields, and is there for the file's readers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub conditions: Option<Conditions>,
    pub lower_bound: f64,
    pub machines: Vec<String>,
    pub certificate: Certificate,
    pub rule: Rule,
    #[serde(borrow)]
    pub jobs: Vec<Job<'a>>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Settings {
    #[serde(skip_serializing_if = "Option::is_none")]
    gamma: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tolerance: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected_error: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hedge: Option<f64>,
    /// From format 2.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub margin: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    consistency: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    robustness: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Origin {
    version: String,
    mechanism: String,
    settings: Settings,
    reference: String,
    effort: Option<u64>,
    seed: u64,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Guarantee {
    consistency: f64,
    robustness: Option<f64>,
    robustness_exact: bool,
    kappa: f64,
    theorem: Theorem,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Theorem {
    consistency: Option<f64>,
    robustness: Option<f64>,
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Conditions {
    robustness: Vec<String>,
    truthfulness: Option<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Certificate {
    pub bound: f64,
    pub prices: Vec<f64>,
    pub by_search: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
pub(super) enum Rule {
    Weighted {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        prices: Option<Vec<f64>>,
    },
    Tiered {
        bound: f64,
        prices: Vec<f64>,
    },
    /// With braces, since serde would let a unit variant have any further fields.
    Fixed {},
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Job<'a> {
    #[serde(borrow)]
    pub job: Cow<'a, str>,
    pub reference: Option<Cow<'a, str>>,
    pub target: Option<Cow<'a, str>>,
    pub predicted: Vec<Option<f64>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub par: Vec<f64>,
}

// The conversions name every field, so a new one in the library does not compile until it has a
// place here.

impl From<mechanism::Settings> for Settings {
    fn from(settings: mechanism::Settings) -> Self {
        let mechanism::Settings {
            gamma,
            tolerance,
            expected_error,
            hedge,
            margin,
            consistency,
            robustness,
        } = settings;
        Self { gamma, tolerance, expected_error, hedge, margin, consistency, robustness }
    }
}

impl From<Settings> for mechanism::Settings {
    fn from(settings: Settings) -> Self {
        let Settings { gamma, tolerance, expected_error, hedge, margin, consistency, robustness } =
            settings;
        Self { gamma, tolerance, expected_error, hedge, margin, consistency, robustness }
    }
}

impl From<guarantee::Guarantee> for Guarantee {
    fn from(guarantee: guarantee::Guarantee) -> Self {
        let guarantee::Guarantee { consistency, robustness, robustness_exact, kappa, theorem } =
            guarantee;
        let theorem = Theorem { consistency: theorem.consistency, robustness: theorem.robustness };
        Self { consistency, robustness, robustness_exact, kappa, theorem }
    }
}

impl From<Guarantee> for guarantee::Guarantee {
    fn from(guarantee: Guarantee) -> Self {
        let Guarantee { consistency, robustness, robustness_exact, kappa, theorem } = guarantee;
        let theorem =
            mechanism::Theorem { consistency: theorem.consistency, robustness: theorem.robustness };
        Self { consistency, robustness, robustness_exact, kappa, theorem }
    }
}

impl From<guarantee::Conditions> for Conditions {
    fn from(conditions: guarantee::Conditions) -> Self {
        let names = |list: Vec<Condition>| list.iter().map(|it| it.name().to_owned()).collect();
        Self {
            robustness: names(conditions.robustness),
            truthfulness: conditions.truthfulness.map(names),
        }
    }
}

impl From<origin::Origin> for Origin {
    fn from(origin: origin::Origin) -> Self {
        let origin::Origin { version, mechanism, settings, reference, effort, seed } = origin;
        let reference = reference.name().to_owned();
        Self { version, mechanism, settings: settings.into(), reference, effort, seed }
    }
}

impl TryFrom<Origin> for origin::Origin {
    type Error = String;

    fn try_from(origin: Origin) -> Result<Self, String> {
        let Origin { version, mechanism, settings, reference, effort, seed } = origin;
        let reference = (ReferenceKind::ALL.into_iter().find(|kind| kind.name() == reference))
            .ok_or_else(|| format!("there is no kind of reference {}", quoted(&reference)))?;
        Ok(Self { version, mechanism, settings: settings.into(), reference, effort, seed })
    }
}
