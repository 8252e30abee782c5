//! Greedy, of Nisan and Ronen: the lowest bid wins and is paid the second lowest.

use super::{Basis, Knob, Recipe, Scale, Settings, Theorem};
use crate::Result;
use crate::rule::{Rule, Scoring};
use crate::solver::Assignment;

pub(crate) struct Greedy;

impl Recipe for Greedy {
    fn name(&self) -> &str {
        "greedy"
    }

    fn knobs(&self) -> &'static [Knob] {
        &[]
    }

    fn rule(&self, basis: Basis<'_>, _: &Settings) -> Result<Rule> {
        let par = basis.times().derive(|_, _, par| par.fill(1.0));
        Ok(Rule::new(
            &basis.prediction.times,
            Assignment::empty(par.jobs()),
            Scoring::Weighted(par),
        ))
    }

    fn theorem(&self, scale: Scale, _: &Settings) -> Theorem {
        Theorem::new(scale.machines, scale.machines)
    }
}
