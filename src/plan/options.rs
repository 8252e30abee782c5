//! What a plan is asked to be.

use crate::mechanism::{Groundwork, Knob, LARGEST_SETTING, Settings};
use crate::{Design, Error, Monitor, Prediction, Reference, Result};

/// The options of a plan. One that the mechanism would ignore is refused.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlanOptions {
    /// The mechanism; `auto` by default.
    pub mechanism: Design,
    /// The reference schedule; a search by default.
    pub reference: Option<Reference>,
    /// The paper's γ: how much load may move to a faster machine, in reference makespans. 1 by
    /// default.
    pub gamma: Option<f64>,
    /// Asks for a certified consistency of at most this. For `auto` and `parsimonious`, 4 by
    /// default.
    pub consistency: Option<f64>,
    /// Asks for a certified robustness of at most this. For `auto`, `guarded` and `priced`, max(n, 2n − 2) by
    /// default.
    pub robustness: Option<f64>,
    /// The paper's η̄: the error up to which a tolerant mechanism keeps to its targets. 2 by
    /// default.
    pub tolerance: Option<f64>,
    /// For `auto`, `guarded` and `priced`: the factor by which a predicted time may well be off. 1.25 by
    /// default.
    pub expected_error: Option<f64>,
    /// How far the machines' prices are evened out, from 0 to 1. The default is 0.2 for `guarded`
    /// and 0 for `priced`; `auto` tries some itself.
    pub hedge: Option<f64>,
    /// For `guarded`: the factor by which a job's runner-up must beat its prediction to take the job
    /// from its target. By default, the square of the expected error; `auto` tries some itself.
    pub margin: Option<f64>,
    /// Caps bids and payments at this many predicted times.
    pub reserve: Option<f64>,
    /// Money for a unit of time. It multiplies the payments, and is 1 by default.
    pub rate: Option<f64>,
    /// The steps that each search may take. The default grows with the prediction.
    pub effort: Option<u64>,
    /// The seed of the searches, and of the trials that `auto` makes.
    pub seed: u64,
    /// Receives progress, and can interrupt.
    pub monitor: Monitor,
}

impl PlanOptions {
    pub(crate) fn settings(&self) -> Settings {
        let Self {
            gamma, tolerance, expected_error, hedge, margin, consistency, robustness, ..
        } = *self;
        Settings { gamma, tolerance, expected_error, hedge, margin, consistency, robustness }
    }

    pub(crate) fn groundwork(&self, prediction: &Prediction) -> Result<Groundwork> {
        let reference = self.reference.as_ref().unwrap_or(&Reference::Search);
        Groundwork::new(prediction, reference, self.effort, self.seed, &self.monitor)
    }

    /// Refuses values out of range, and options that all of `designs` would ignore.
    pub(crate) fn check(&self, designs: &[Design]) -> Result<()> {
        let factor = (1.0..=LARGEST_SETTING, "at least 1 and at most 1e12");
        let ranges = [
            ("--gamma", self.gamma, (1e-10..=LARGEST_SETTING, "positive, from 1e-10 to 1e12")),
            ("--consistency", self.consistency, factor.clone()),
            ("--robustness", self.robustness, factor.clone()),
            ("--tolerance", self.tolerance, factor.clone()),
            ("--expected-error", self.expected_error, factor.clone()),
            ("--hedge", self.hedge, (0.0..=1.0, "from 0 to 1")),
            ("--margin", self.margin, factor.clone()),
            ("--reserve", self.reserve, factor),
            ("--rate", self.rate, (1e-100..=1e100, "positive, from 1e-100 to 1e100")),
        ];
        for (option, value, (range, in_words)) in ranges {
            if let Some(value) =
                value.filter(|value| value.is_sign_negative() || !range.contains(value))
            {
                return Err(Error::request(format!("{option} must be {in_words}, not {value:?}")));
            }
        }
        let is_used = |knob| designs.iter().any(|design| design.uses(knob));
        let searches = matches!(self.reference, None | Some(Reference::Search | Reference::Exact));
        let given = [
            ("--gamma", self.gamma.is_some(), Knob::Gamma),
            ("--tolerance", self.tolerance.is_some(), Knob::Tolerance),
            ("--hedge", self.hedge.is_some(), Knob::Hedge),
            ("--margin", self.margin.is_some(), Knob::Margin),
            ("--expected-error", self.expected_error.is_some(), Knob::ExpectedError),
            (
                "a --reference schedule",
                matches!(self.reference, Some(Reference::Given(_))),
                Knob::Reference,
            ),
            ("--effort, with this reference,", self.effort.is_some() && !searches, Knob::Effort),
        ];
        if let Some(&(option, _, knob)) =
            given.iter().find(|(_, is_given, knob)| *is_given && !is_used(*knob))
        {
            let names = |designs: &[Design]| {
                designs.iter().map(Design::name).collect::<Vec<_>>().join(", ")
            };
            let users: Vec<Design> = Design::all().filter(|design| design.uses(knob)).collect();
            return Err(Error::request(format!(
                "{option} has no effect on {}; leave it out, or pick a mechanism that uses it: {}",
                names(designs),
                names(&users),
            )));
        }
        if self.gamma.is_some() && (self.consistency.is_some() || self.robustness.is_some()) {
            return Err(Error::request(
                "--gamma excludes --consistency and --robustness, which choose γ themselves",
            ));
        }
        Ok(())
    }
}
