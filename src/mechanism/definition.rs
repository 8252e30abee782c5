//! What a mechanism's file must say: its parameters, its rule and its theorem.

use serde::{Deserialize, Serialize};

use super::input::{MechanismInput, Scale};
use super::parameter::{CONSISTENCY, GAMMA, LARGEST_SETTING, Parameter, ROBUSTNESS, Settings};
use crate::error::{Error, Result};
use crate::rule::Rule;
use crate::text::{number, significant};
use crate::tolerance::within;

/// What a mechanism's theorem promises for every prediction. `None` is no bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Theorem {
    /// Makespan over the optimum when the bids equal the prediction.
    pub consistency: Option<f64>,
    /// Makespan over the optimum, whatever the bids.
    pub robustness: Option<f64>,
}

impl Theorem {
    /// Infinity stands for no bound.
    pub(super) fn new(consistency: f64, robustness: f64) -> Self {
        let bounded = |bound: f64| bound.is_finite().then_some(bound);
        Self { consistency: bounded(consistency), robustness: bounded(robustness) }
    }
}

/// A mechanism: how to make its rule, and what is proven of it.
pub(crate) trait Definition: Send + Sync {
    fn name(&self) -> &str;

    /// The numbers that shape its rule.
    fn parameters(&self) -> &'static [Parameter] {
        &[]
    }

    /// Whether its rule starts from the reference schedule.
    fn uses_reference(&self) -> bool {
        false
    }

    /// Whether it has a form for slots, ready times and owners of several machines.
    fn serves_fleets(&self) -> bool {
        false
    }

    /// Whether its rule comes from a search of its own.
    fn searches(&self) -> bool {
        false
    }

    /// Whether its theorem rests on the optimum of the relaxation, however long that takes.
    fn needs_optimal_duals(&self) -> bool {
        false
    }

    /// The settings with which `auto` should try it, for a request of both bounds. The safest
    /// come first.
    fn offers(&self, _request: &Settings, _scale: Scale) -> Vec<Settings> {
        Vec::new()
    }

    /// As [`Self::offers`], but tried only once the best of those has missed the request.
    fn last_resorts(&self, _request: &Settings, _scale: Scale) -> Vec<Settings> {
        Vec::new()
    }

    /// Further settings for `auto` to try, for which [`Self::rebuild`] gives the rule.
    fn variations(&self, _settings: &Settings) -> Vec<Settings> {
        Vec::new()
    }

    fn rule(&self, input: MechanismInput<'_>, settings: &Settings) -> Result<Rule>;

    /// Whether the solver picks its machines' weights and its targets, which [`Self::rebuild`] then
    /// takes from the published rule as they are.
    fn has_machine_weights(&self) -> bool {
        false
    }

    /// What a published rule should be, worked out without the solver. `None` if this mechanism
    /// makes no rule of its kind, or none at these settings.
    fn rebuild(
        &self,
        input: MechanismInput<'_>,
        settings: &Settings,
        _published: &Rule,
    ) -> Option<Rule> {
        self.rule(input, settings).ok()
    }

    fn theorem(&self, scale: Scale, settings: &Settings) -> Theorem;

    /// Where it has γ: the greatest at which the theorem gives this consistency.
    fn gamma_for_consistency(&self, consistency: f64, scale: Scale) -> f64 {
        consistency / scale.kappa - 1.0
    }

    /// Where it has γ: the least at which the theorem gives this robustness, or comes nearest.
    fn gamma_for_robustness(&self, _robustness: f64, _scale: Scale, settings: &Settings) -> f64 {
        settings.get(&GAMMA)
    }

    /// Whether its consistency grows only by η² while the error η is within the tolerance.
    fn is_tolerant(&self) -> bool {
        false
    }

    /// Refuses a number of machines that it is not made for.
    fn check_machines(&self, _machines: usize) -> Result<()> {
        Ok(())
    }
}

/// The requested robustness, for a mechanism that can meet any value of at least n.
pub(super) fn robustness_from_n(
    mechanism: &str,
    input: MechanismInput<'_>,
    settings: &Settings,
) -> Result<f64> {
    let (machines, robustness) = (input.problem.machines(), settings.get(&ROBUSTNESS));
    let (least, place) = match input.problem.slots.as_ref().filter(|slots| slots.is_pooled()) {
        Some(slots) => (slots.least_robustness(), "these slots".to_owned()),
        None => (machines as f64, format!("{machines} machines")),
    };
    if !within(least, robustness) {
        let (asked, least) = (number(robustness), significant(least, 10));
        return Err(Error::request(format!(
            "{mechanism} cannot be {asked}-robust on {place}; the nearest robustness is {least}"
        )));
    }
    Ok(robustness.max(least))
}

/// The values of γ at which the theorem meets the request's consistency and its robustness, or
/// comes nearest.
pub(crate) fn gammas(
    definition: &dyn Definition,
    request: &Settings,
    scale: Scale,
) -> [Option<f64>; 2] {
    [
        request
            .given(&CONSISTENCY)
            .map(|consistency| definition.gamma_for_consistency(consistency, scale)),
        request
            .given(&ROBUSTNESS)
            .map(|robustness| definition.gamma_for_robustness(robustness, scale, request)),
    ]
    .map(|gamma| gamma.map(|gamma| gamma.clamp(0.0, LARGEST_SETTING)))
}
