//! SimpleScaledGreedy, of Balkanski, Gkatzelis and Tan: a machine's bid is
//! scaled by its predicted speed-up over the reference machine, between 1 and n.

use super::definition::{Definition, Theorem};
use super::input::{MechanismInput, Scale};
use super::parameter::Settings;
use crate::error::Result;
use crate::rule::Rule;
use crate::table::Row;

pub(super) struct SimpleScaledGreedy;

impl Definition for SimpleScaledGreedy {
    fn name(&self) -> &str {
        "simple-scaled-greedy"
    }

    fn uses_reference(&self) -> bool {
        true
    }

    fn rule(&self, input: MechanismInput<'_>, _: &Settings) -> Result<Rule> {
        let machines = input.problem.machines() as f64;
        Ok(input.weighted(
            input.reference.clone(),
            1.0,
            |_, Row { cells: predicted, .. }, reference, par| {
                let (least, most) = (predicted[reference] / machines, predicted[reference]);
                par.iter_mut()
                    .zip(predicted)
                    .for_each(|(par, time)| *par = time.clamp(least, most));
            },
        ))
    }

    fn theorem(&self, Scale { machines, kappa, .. }: Scale, _: &Settings) -> Theorem {
        Theorem::new(2.0 * kappa, machines * machines)
    }
}
