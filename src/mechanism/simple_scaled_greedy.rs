//! SimpleScaledGreedy, of Balkanski, Gkatzelis and Tan: a machine's bid is
//! scaled by its predicted speed-up over the reference machine, between 1 and n.

use super::{Basis, Knob, Recipe, Scale, Settings, Theorem};
use crate::Result;
use crate::rule::Rule;

pub(super) struct SimpleScaledGreedy;

impl Recipe for SimpleScaledGreedy {
    fn name(&self) -> &str {
        "simple-scaled-greedy"
    }

    fn knobs(&self) -> &'static [Knob] {
        &[Knob::Reference]
    }

    fn rule(&self, basis: Basis<'_>, _: &Settings) -> Result<Rule> {
        Ok(basis.weighted(basis.reference.clone(), 1.0, |_, predicted, reference, par| {
            let (least, most) = (predicted[reference] / par.len() as f64, predicted[reference]);
            par.iter_mut().zip(predicted).for_each(|(par, time)| *par = time.clamp(least, most));
        }))
    }

    fn theorem(&self, Scale { machines, kappa }: Scale, _: &Settings) -> Theorem {
        Theorem::new(2.0 * kappa, machines * machines)
    }
}
