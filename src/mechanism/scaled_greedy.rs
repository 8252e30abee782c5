//! ScaledGreedy and ErrorTolerantScaledGreedy, of Balkanski, Gkatzelis and Tan.
//!
//! As EdgeSkip, but a machine takes any pair while its incoming load is at most
//! γT, and machines no faster than the target are weighed against the reference machine.

use super::{Basis, Knob, Recipe, Scale, Settings, Theorem, speedups};
use crate::Result;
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
        if self.0 == Favoured::None { 1.0 } else { settings.favour() }
    }
}

impl Recipe for ScaledGreedy {
    fn name(&self) -> &str {
        match self.0 {
            Favoured::None => "scaled-greedy",
            Favoured::All => "error-tolerant-scaled-greedy",
            Favoured::Unmoved => "error-tolerant-scaled-greedy-unmoved",
        }
    }

    fn knobs(&self) -> &'static [Knob] {
        match self.0 {
            Favoured::None => &[Knob::Reference, Knob::Gamma],
            _ => &[Knob::Reference, Knob::Gamma, Knob::Tolerance],
        }
    }

    fn rule(&self, basis: Basis<'_>, settings: &Settings) -> Result<Rule> {
        let targets = speedups::targets(basis, settings.gamma(), |incoming_load, _| incoming_load);
        Ok(basis.weighted(targets, 1.0, |job, predicted, target, par| {
            let reference = basis.reference.get(job).unwrap_or(target);
            for (par, &time) in par.iter_mut().zip(predicted) {
                *par = if time < predicted[target] { time } else { predicted[reference] };
            }
            if self.0 != Favoured::Unmoved || target == reference {
                par[target] *= self.favour(settings);
            }
        }))
    }

    fn theorem(&self, Scale { machines, kappa }: Scale, settings: &Settings) -> Theorem {
        let gamma = settings.gamma();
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
