//! ScaledGreedy and ErrorTolerantScaledGreedy, of Balkanski, Gkatzelis and Tan.
//!
//! As EdgeSkip, but a machine takes any pair while its incoming load is at most
//! γT, and machines no faster than the target are weighed against the reference machine.

use super::definition::{Definition, Theorem};
use super::input::{MechanismInput, Scale};
use super::parameter::{GAMMA, Parameter, Settings, TOLERANCE};
use super::speedups;
use crate::error::Result;
use crate::rule::Rule;

/// Which targets have their par time multiplied by η̄².
#[derive(Clone, Copy, PartialEq)]
enum Favoured {
    None,
    /// As the paper defines it.
    All,
    /// As the paper's table appears to have been computed.
    Unmoved,
}

pub(crate) struct ScaledGreedy(Favoured);

pub(crate) static SCALED_GREEDY: ScaledGreedy = ScaledGreedy(Favoured::None);
pub(super) static ERROR_TOLERANT: ScaledGreedy = ScaledGreedy(Favoured::All);
pub(super) static ERROR_TOLERANT_UNMOVED: ScaledGreedy = ScaledGreedy(Favoured::Unmoved);

impl ScaledGreedy {
    fn favour(&self, settings: &Settings) -> f64 {
        if self.0 == Favoured::None { 1.0 } else { settings.squared(&TOLERANCE) }
    }
}

impl Definition for ScaledGreedy {
    fn name(&self) -> &str {
        match self.0 {
            Favoured::None => "scaled-greedy",
            Favoured::All => "error-tolerant-scaled-greedy",
            Favoured::Unmoved => "error-tolerant-scaled-greedy-unmoved",
        }
    }

    fn parameters(&self) -> &'static [Parameter] {
        if self.0 == Favoured::None { &[GAMMA] } else { &[GAMMA, TOLERANCE] }
    }

    fn uses_reference(&self) -> bool {
        true
    }

    fn rule(&self, input: MechanismInput<'_>, settings: &Settings) -> Result<Rule> {
        let targets =
            speedups::targets(input, settings.get(&GAMMA), |incoming_load, _| incoming_load);
        Ok(input.weighted(targets, 1.0, |job, row, target, par| {
            let predicted = row.cells;
            let reference =
                input.reference.get(job).and_then(|it| row.position(it)).unwrap_or(target);
            for (par, &time) in par.iter_mut().zip(predicted) {
                *par = if time < predicted[target] { time } else { predicted[reference] };
            }
            if self.0 != Favoured::Unmoved || target == reference {
                par[target] *= self.favour(settings);
            }
        }))
    }

    fn theorem(&self, Scale { machines, kappa, .. }: Scale, settings: &Settings) -> Theorem {
        let gamma = settings.get(&GAMMA);
        Theorem::new((2.0 + gamma) * kappa, machines * (1.0 + 1.0 / gamma) * self.favour(settings))
    }

    fn gamma_for_consistency(&self, consistency: f64, scale: Scale) -> f64 {
        consistency / scale.kappa - 2.0
    }

    fn gamma_for_robustness(&self, robustness: f64, scale: Scale, settings: &Settings) -> f64 {
        let least = scale.machines * self.favour(settings);
        least / (robustness - least).max(0.0)
    }

    fn is_tolerant(&self) -> bool {
        self.0 == Favoured::All
    }
}
