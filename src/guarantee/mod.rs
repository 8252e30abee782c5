//! What is certified of one rule, beside what its theorem says of all.

mod conditions;
mod matching;
mod robustness;

use serde::{Deserialize, Serialize};

pub use conditions::{Condition, Conditions};
pub(crate) use matching::{Edge, heaviest};
pub(crate) use robustness::worst_matching;

use crate::mechanism::Theorem;
use crate::rule::Rule;
use crate::solver::ratio;
use crate::tolerance::within;

/// What a plan is certified to do, within a relative 1e-9.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Guarantee {
    /// When the bids equal the prediction, the makespan is at most this times the optimum.
    pub consistency: f64,
    /// Whatever the bids, the makespan is at most this times the optimum, under the plan's
    /// [`Conditions`]. `None` is no bound.
    pub robustness: Option<f64>,
    /// Whether some bids come as near to `robustness` as they like.
    pub robustness_exact: bool,
    /// The reference schedule's makespan is at most this times the optimum: the paper's κ.
    pub kappa: f64,
    /// The mechanism's general bounds at this κ.
    pub theorem: Theorem,
}

impl Guarantee {
    /// Certifies `rule`, where no schedule of the prediction ends before `lower_bound`.
    pub(crate) fn certify(rule: &Rule, lower_bound: f64, kappa: f64, theorem: Theorem) -> Self {
        // A value just above the theorem's is rounding, and is trimmed. One that is further above
        // would be a fault, and is kept so that it shows.
        let trimmed = |value: f64, limit: Option<f64>| {
            limit.filter(|&limit| within(value, limit)).map_or(value, |limit| value.min(limit))
        };
        let consistency = ratio(rule.totals(&rule.predicted).makespan, lower_bound).max(1.0);
        let (robustness, robustness_exact) = match worst_matching(rule) {
            Some(worst) if within(worst.bound, worst.reached) => (
                Some(trimmed(worst.bound, theorem.robustness)),
                !has_no_room(rule) && rule.terms.slots().is_none(),
            ),
            // A loose bound may exceed the theorem's, which holds all the same.
            Some(worst) => {
                let limit = theorem.robustness.filter(|&limit| within(worst.reached, limit));
                (Some(limit.map_or(worst.bound, |limit| worst.bound.min(limit))), false)
            }
            None => (None, true),
        };
        Self {
            consistency: trimmed(consistency, theorem.consistency),
            robustness,
            robustness_exact,
            kappa,
            theorem,
        }
    }

    /// Whether a certified value is above what the theorem allows, which no correct mechanism does.
    pub(crate) fn breaks_theorem(&self) -> bool {
        let breaks = |value: Option<f64>, limit: Option<f64>| {
            limit.is_some_and(|limit| value.is_none_or(|value| !within(value, limit)))
        };
        breaks(Some(self.consistency), self.theorem.consistency)
            || breaks(self.robustness, self.theorem.robustness)
    }
}

/// Whether the worst bids may not fit under a cap or a bound, because it is 0.
fn has_no_room(rule: &Rule) -> bool {
    rule.bound() == Some(0.0)
        || (rule.terms.reserve.is_some() && rule.predicted.cells().contains(&0.0))
}
