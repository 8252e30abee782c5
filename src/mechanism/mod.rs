//! The mechanisms: a prediction in, a rule out.
//!
//! To add one, write a file with a [`Recipe`] and list it in [`RECIPES`]. The
//! commands, the Python package and the property tests all find it there.

mod dealing;
mod design;
mod edge_skip;
mod greedy;
mod groundwork;
mod guarded;
mod own_weights;
mod parsimonious;
mod prediction_only;
mod priced;
mod scaled_greedy;
mod settings;
mod simple_scaled_greedy;
mod speedups;
mod two_machine;

use serde::{Deserialize, Serialize};

pub use design::Design;
pub(crate) use edge_skip::EDGE_SKIP;
pub(crate) use greedy::Greedy;
pub use groundwork::Reference;
pub(crate) use groundwork::{Basis, Groundwork};
pub(crate) use scaled_greedy::SCALED_GREEDY;
pub(crate) use settings::{Knob, LARGEST_SETTING, Settings};
pub(crate) use two_machine::TwoMachine;

use crate::rule::Rule;
use crate::text::number;
use crate::{Error, Result};

pub(crate) static RECIPES: &[&dyn Recipe] = &[
    &EDGE_SKIP,
    &edge_skip::TOLERANT,
    &SCALED_GREEDY,
    &scaled_greedy::ERROR_TOLERANT,
    &scaled_greedy::ERROR_TOLERANT_UNMOVED,
    &simple_scaled_greedy::SimpleScaledGreedy,
    &TwoMachine,
    &Greedy,
    &prediction_only::PredictionOnly,
    &priced::Priced,
    &guarded::Guarded,
    &parsimonious::Parsimonious,
];

/// The built-in mechanism of this name.
pub(crate) fn recipe_named(name: &str) -> Option<&'static dyn Recipe> {
    RECIPES.iter().copied().find(|recipe| recipe.name() == name)
}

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
    fn new(consistency: f64, robustness: f64) -> Self {
        let bounded = |bound: f64| bound.is_finite().then_some(bound);
        Self { consistency: bounded(consistency), robustness: bounded(robustness) }
    }
}

/// What theorems are stated in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// The paper's n.
    pub machines: f64,
    /// The reference schedule's makespan over the optimum, at most.
    pub kappa: f64,
}

/// A mechanism: how to make its rule, and what is proven of it.
pub(crate) trait Recipe: Send + Sync {
    fn name(&self) -> &str;

    /// The options that shape its rule.
    fn knobs(&self) -> &'static [Knob];

    /// Fills in the defaults that are its own.
    fn with_defaults(&self, settings: Settings) -> Settings {
        settings
    }

    /// The settings with which `auto` should try it, for a request of both bounds. The safest
    /// come first.
    fn offers(&self, _request: Settings, _scale: Scale) -> Vec<Settings> {
        Vec::new()
    }

    /// As [`Self::offers`], but tried only once the best of those has missed the request.
    fn last_resorts(&self, _request: Settings, _scale: Scale) -> Vec<Settings> {
        Vec::new()
    }

    /// Further settings for `auto` to try, for which [`Self::rebuild`] gives the rule.
    fn variations(&self, _settings: Settings) -> Vec<Settings> {
        Vec::new()
    }

    fn rule(&self, basis: Basis<'_>, settings: &Settings) -> Result<Rule>;

    /// Whether the solver picks its prices and its targets, which [`Self::rebuild`] then takes from
    /// the published rule as they are.
    fn has_prices(&self) -> bool {
        false
    }

    /// What a published rule should be, worked out without the solver. `None` if this mechanism
    /// makes no rule of its kind, or none at these settings.
    fn rebuild(&self, basis: Basis<'_>, settings: &Settings, _published: &Rule) -> Option<Rule> {
        self.rule(basis, settings).ok()
    }

    fn theorem(&self, scale: Scale, settings: &Settings) -> Theorem;

    /// Where it has γ: the greatest at which the theorem gives this consistency.
    fn gamma_for_consistency(&self, consistency: f64, scale: Scale) -> f64 {
        consistency / scale.kappa - 1.0
    }

    /// Where it has γ: the least at which the theorem gives this robustness, or comes nearest.
    fn gamma_for_robustness(&self, _robustness: f64, _scale: Scale, settings: &Settings) -> f64 {
        settings.gamma()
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

/// The robustness asked of a mechanism that can have any from n on.
fn robustness_from_n(mechanism: &str, machines: usize, settings: &Settings) -> Result<f64> {
    let machines = machines as f64;
    let robustness = settings.robustness(machines);
    if robustness < machines * (1.0 - 1e-9) {
        let asked = number(robustness);
        return Err(Error::request(format!(
            "{mechanism} cannot be {asked}-robust on {machines} machines; the nearest robustness \
             is {machines}"
        )));
    }
    Ok(robustness.max(machines))
}

/// The values of γ at which the theorem meets the request's consistency and its robustness, or
/// comes nearest.
pub(crate) fn gammas(recipe: &dyn Recipe, request: &Settings, scale: Scale) -> [Option<f64>; 2] {
    [
        request.consistency.map(|consistency| recipe.gamma_for_consistency(consistency, scale)),
        request
            .robustness
            .map(|robustness| recipe.gamma_for_robustness(robustness, scale, request)),
    ]
    .map(|gamma| gamma.map(|gamma| gamma.clamp(0.0, LARGEST_SETTING)))
}
