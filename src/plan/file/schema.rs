//! The fields of a plan file, in every format.
//!
//! These types mirror some of the library's, and stay apart from them on purpose: a field that is
//! added to the library must not change the file unnoticed.

use std::borrow::Cow;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::guarantee::{self, Condition};
use crate::mechanism;
use crate::plan::origin::{self, ReferenceKind};
use crate::text::quoted;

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
    /// From format 2, as are `currency` and `fleet`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
    /// From format 2.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub origin: Option<Origin>,
    pub guarantee: Guarantee,
    /// From format 2. It follows from the other fields, and is there for the file's readers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub conditions: Option<Conditions>,
    pub lower_bound: f64,
    pub machines: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fleet: Option<Vec<Machine>>,
    pub certificate: Certificate,
    pub rule: Rule,
    #[serde(borrow)]
    pub jobs: Vec<Job<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Machine {
    pub machine: String,
    pub count: usize,
    pub owner: String,
    pub rate: f64,
    pub ready: f64,
}

/// An object with a number for each parameter, in order.
pub(super) struct Settings(pub Vec<(String, f64)>);

impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl<'de> Deserialize<'de> for Settings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Settings {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an object of numbers")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut fields: A) -> Result<Self, A::Error> {
        while let Some(field) = fields.next_entry()? {
            self.0.push(field);
        }
        Ok(self)
    }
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
#[serde(deny_unknown_fields)]
pub(super) struct Rule {
    pub kind: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bound: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prices: Option<Vec<f64>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Job<'a> {
    #[serde(borrow)]
    pub job: Cow<'a, str>,
    pub reference: Option<Cow<'a, str>>,
    pub target: Option<Cow<'a, str>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub predicted: Vec<Option<f64>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub par: Vec<Option<f64>>,
    /// From format 2. It stands for `predicted` and `par`, which must agree if they are there too.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sparse: Option<Sparse>,
}

/// A job's cells on just some machines.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Sparse {
    /// Positions in the plan's `machines`, from 0, ascending.
    pub machines: Vec<usize>,
    pub predicted: Vec<Option<f64>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub par: Vec<Option<f64>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub other_par: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub least_price: Option<f64>,
}

// The conversions name every field, so a new one in the library does not compile until it has a
// place here.

impl From<&mechanism::Settings> for Settings {
    fn from(settings: &mechanism::Settings) -> Self {
        Self(settings.iter().map(|(name, value)| (name.to_owned(), value)).collect())
    }
}

impl Settings {
    pub fn on(&self, machines: usize) -> Result<mechanism::Settings, String> {
        self.0.iter().try_fold(mechanism::Settings::new(machines), |settings, (name, value)| {
            match mechanism::parameter_named(name) {
                Some(parameter) if settings.given(parameter).is_none() => {
                    Ok(settings.with(parameter, *value))
                }
                Some(_) => Err(format!("the setting {} appears twice", quoted(name))),
                None => Err(format!("there is no setting {}", quoted(name))),
            }
        })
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
        Self { version, mechanism, settings: (&settings).into(), reference, effort, seed }
    }
}

impl Origin {
    pub fn on(self, machines: usize) -> Result<origin::Origin, String> {
        let Self { version, mechanism, settings, reference, effort, seed } = self;
        let reference = (ReferenceKind::ALL.into_iter().find(|kind| kind.name() == reference))
            .ok_or_else(|| format!("there is no kind of reference {}", quoted(&reference)))?;
        Ok(origin::Origin {
            version,
            mechanism,
            settings: settings.on(machines)?,
            reference,
            effort,
            seed,
        })
    }
}
