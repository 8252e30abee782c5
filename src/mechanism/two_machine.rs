//! The threshold mechanism of the paper's appendix: a job stays on its
//! reference machine unless the other is more than max(1, 1/γ) times as fast.

use super::definition::{Definition, Theorem};
use super::input::{MechanismInput, Scale};
use super::parameter::{GAMMA, Parameter, Settings};
use crate::error::{Error, Result};
use crate::rule::Rule;

/// Stands in for γ = 0, since a par time must be finite. It is within the rounding that a request
/// allows.
const LEAST_GAMMA: f64 = 1e-10;

pub(crate) struct TwoMachine;

/// The paper's λ.
fn favour(settings: &Settings) -> f64 {
    settings.get(&GAMMA).clamp(LEAST_GAMMA, 1.0).recip()
}

impl Definition for TwoMachine {
    fn name(&self) -> &str {
        "two-machine"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[GAMMA]
    }

    fn uses_reference(&self) -> bool {
        true
    }

    fn rule(&self, input: MechanismInput<'_>, settings: &Settings) -> Result<Rule> {
        Ok(input.weighted(input.reference.clone(), 1.0, |_, _, reference, par| {
            par.fill(1.0);
            par[reference] = favour(settings);
        }))
    }

    fn theorem(&self, scale: Scale, settings: &Settings) -> Theorem {
        Theorem::new(
            (1.0 + settings.get(&GAMMA).max(LEAST_GAMMA)) * scale.kappa,
            1.0 + favour(settings),
        )
    }

    fn gamma_for_robustness(&self, robustness: f64, _: Scale, _: &Settings) -> f64 {
        1.0 / (robustness - 1.0).max(1.0)
    }

    fn check_machines(&self, machines: usize) -> Result<()> {
        if machines > 2 {
            return Err(Error::request(format!(
                "two-machine is for two machines, and there are {machines}"
            )));
        }
        Ok(())
    }
}
