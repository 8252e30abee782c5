//! PredictionOnly: the reference schedule, whatever the bids. A baseline, with no bound on
//! robustness.

use super::{Basis, Knob, Recipe, Scale, Settings, Theorem};
use crate::Result;
use crate::rule::{Rule, Scoring};

pub(super) struct PredictionOnly;

impl Recipe for PredictionOnly {
    fn name(&self) -> &str {
        "prediction-only"
    }

    fn knobs(&self) -> &'static [Knob] {
        &[Knob::Reference]
    }

    fn rule(&self, basis: Basis<'_>, _: &Settings) -> Result<Rule> {
        Ok(Rule::new(&basis.prediction.times, basis.reference.clone(), Scoring::Fixed))
    }

    fn theorem(&self, scale: Scale, _: &Settings) -> Theorem {
        Theorem::new(scale.kappa, f64::INFINITY)
    }
}
