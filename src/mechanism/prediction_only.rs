//! PredictionOnly: the reference schedule, whatever the bids. A baseline, with no bound on
//! robustness.

use super::definition::{Definition, Theorem};
use super::input::{MechanismInput, Scale};
use super::parameter::Settings;
use crate::error::Result;
use crate::rule::Rule;

pub(super) struct PredictionOnly;

impl Definition for PredictionOnly {
    fn name(&self) -> &str {
        "prediction-only"
    }

    fn uses_reference(&self) -> bool {
        true
    }

    fn rule(&self, input: MechanismInput<'_>, _: &Settings) -> Result<Rule> {
        Ok(Rule::fixed(&input.prediction.times, input.reference.clone()))
    }

    fn theorem(&self, scale: Scale, _: &Settings) -> Theorem {
        Theorem::new(scale.kappa, f64::INFINITY)
    }
}
