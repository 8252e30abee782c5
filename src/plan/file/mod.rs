//! The plan file: JSON, with a line for each job. `docs/plans.md` describes it.

mod read;
mod write;

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

pub(crate) use read::Unchecked;

use crate::guarantee::Guarantee;
use crate::mechanism::Settings;

/// The version of the format that is written. Every earlier one must keep opening.
pub(super) const FORMAT: u64 = 1;

/// Lists of numbers follow the order of `machines`.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File<'a> {
    format: u64,
    digest: String,
    mechanism: String,
    reason: Option<String>,
    settings: Settings,
    reserve: Option<f64>,
    rate: f64,
    guarantee: Guarantee,
    lower_bound: f64,
    machines: Vec<String>,
    certificate: Certificate,
    rule: Kind,
    #[serde(borrow)]
    jobs: Vec<Job<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Certificate {
    bound: f64,
    prices: Vec<f64>,
    by_search: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
enum Kind {
    Weighted {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        prices: Option<Vec<f64>>,
    },
    Tiered {
        bound: f64,
        prices: Vec<f64>,
    },
    Fixed,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Job<'a> {
    #[serde(borrow)]
    job: Cow<'a, str>,
    reference: Option<Cow<'a, str>>,
    target: Option<Cow<'a, str>>,
    predicted: Vec<Option<f64>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    par: Vec<f64>,
}
