//! What a plan is asked to be.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::error::{Error, OptionError, Result};
use crate::fleet::{AlignedFleet, Fleet, RATES, Terms};
use crate::mechanism::{
    Design, FACTOR, Reference, Settings, SolvedPrediction, parameter_named, parameters,
};
use crate::monitor::Monitor;
use crate::option::{OptionName, setters};
use crate::table::Prediction;
use crate::text::quoted;
use crate::units::{Rate, TimeUnit, Units, is_below_an_hour};

/// The options of a plan. One that the mechanism would ignore is refused.
///
/// ```
/// let options = edgeskip::PlanOptions::default()
///     .mechanism("guarded".parse()?)
///     .robustness(12.0)
///     .parameter("margin", 1.3);
/// assert_eq!(options.robustness, Some(12.0));
/// # Ok::<(), edgeskip::Error>(())
/// ```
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
    /// Asks for a certified robustness of at most this. For `auto`, `guarded` and `priced`, max(n,
    /// 2n − 2) by default.
    pub robustness: Option<f64>,
    /// The paper's η̄: the error up to which a tolerant mechanism keeps to its targets. 2 by
    /// default.
    pub tolerance: Option<f64>,
    /// For `auto`, `guarded` and `priced`: the factor by which a predicted time may well be off.
    /// 1.25 by default.
    pub expected_error: Option<f64>,
    /// How far the machines' prices are evened out, from 0 to 1. The default is 0.2 for `guarded`
    /// and 0 for `priced`; `auto` tries some itself.
    pub hedge: Option<f64>,
    /// Parameters of single mechanisms that have no field of their own, by name.
    ///
    /// `guarded` has a `margin`: the factor by which a job's runner-up must beat its prediction to
    /// take the job from its target. By default, that is the square of the expected error.
    pub parameters: BTreeMap<String, f64>,
    /// Caps bids and payments at this many predicted times.
    pub reserve: Option<f64>,
    /// Money for a unit of time. It multiplies the payments, and is 1 by default.
    pub rate: Option<f64>,
    /// The time that `rate` pays for, if that is not the plan's unit.
    pub rate_unit: Option<TimeUnit>,
    /// The currency of the rates, such as `$` or `EUR`.
    pub currency: Option<String>,
    /// The plan's unit of time. A prediction without a unit is taken to be in it, and any other is
    /// converted. By default, the plan has the prediction's.
    pub unit: Option<TimeUnit>,
    /// The machines' slots, owners, rates and ready times.
    pub fleet: Option<Fleet>,
    /// The steps that each search may take. The default grows with the prediction.
    pub effort: Option<u64>,
    /// The seed of the searches, and of the trials that `auto` makes.
    pub seed: u64,
    /// Receives progress, and can interrupt.
    pub monitor: Monitor,
}

setters!(PlanOptions {
    mechanism: Design => mechanism,
    reference: Reference => Some(reference),
    gamma: f64 => Some(gamma),
    consistency: f64 => Some(consistency),
    robustness: f64 => Some(robustness),
    tolerance: f64 => Some(tolerance),
    expected_error: f64 => Some(expected_error),
    hedge: f64 => Some(hedge),
    reserve: f64 => Some(reserve),
    unit: TimeUnit => Some(unit),
    fleet: Fleet => Some(fleet),
    effort: u64 => Some(effort),
    seed: u64 => seed,
    monitor: Monitor => monitor,
});

/// The parameters that have a field of their own, each with a reference to it.
macro_rules! parameter_fields {
    ($options:expr, $($borrow:tt)+) => {
        [
            ("gamma", $($borrow)+ $options.gamma),
            ("tolerance", $($borrow)+ $options.tolerance),
            ("expected_error", $($borrow)+ $options.expected_error),
            ("hedge", $($borrow)+ $options.hedge),
            ("consistency", $($borrow)+ $options.consistency),
            ("robustness", $($borrow)+ $options.robustness),
        ]
    };
}

impl PlanOptions {
    /// Sets `rate`, and with a [`Rate`] also `rate_unit` and `currency`.
    #[must_use]
    pub fn rate(self, rate: impl Into<Rate>) -> Self {
        let Rate { amount, currency, per } = rate.into();
        Self { rate: Some(amount), rate_unit: per, currency, ..self }
    }

    /// Sets a mechanism's number by its name, whether that has a field or goes in `parameters`.
    #[must_use]
    pub fn parameter(mut self, name: &str, value: f64) -> Self {
        match parameter_fields!(self, &mut).into_iter().find(|(field, _)| *field == name) {
            Some((_, field)) => *field = Some(value),
            None => drop(self.parameters.insert(name.to_owned(), value)),
        }
        self
    }

    /// The names that [`PlanOptions::parameter`] takes.
    pub fn parameter_names() -> impl Iterator<Item = &'static str> {
        parameters().into_iter().map(|parameter| parameter.name)
    }

    /// Checks the options on their own, as [`Plan::new`](crate::Plan::new) does first.
    ///
    /// # Errors
    /// If one is out of range, contradicts another, or would be ignored by the mechanism.
    pub fn validate(&self) -> Result<(), OptionError> {
        self.validate_for(std::slice::from_ref(&self.mechanism))
    }

    /// As [`Self::validate`], where an option is ignored only if all of `designs` ignore it.
    pub(crate) fn validate_for(&self, designs: &[Design]) -> Result<(), OptionError> {
        for (name, value) in self.given_parameters() {
            let parameter = parameter_named(name)
                .ok_or_else(|| OptionError::UnknownParameter(name.to_owned()))?;
            check_range(OptionName::of_parameter(name), Some(value), &parameter.range)?;
        }
        check_range(OptionName::Reserve, self.reserve, &FACTOR)?;
        check_range(OptionName::Rate, self.rate, &RATES)?;

        // Any plan can be checked against a consistency and a robustness, so those are never
        // ignored.
        let bounds = [
            (OptionName::Consistency, self.consistency),
            (OptionName::Robustness, self.robustness),
        ];
        for (name, _) in self.given_parameters() {
            if bounds.iter().all(|(bound, _)| bound.keyword() != name) {
                check_use(OptionName::of_parameter(name), "", designs, |design| design.uses(name))?;
            }
        }
        if matches!(self.reference, Some(Reference::Given(_))) {
            check_use(
                OptionName::Reference,
                " when it is a schedule of your own",
                designs,
                Design::uses_reference,
            )?;
        }
        if self.effort.is_some()
            && matches!(self.reference, Some(Reference::Lst | Reference::Given(_)))
        {
            check_use(OptionName::Effort, " with this reference", designs, Design::searches)?;
        }

        match bounds.into_iter().find(|(_, value)| value.is_some() && self.gamma.is_some()) {
            Some((other, _)) => Err(OptionError::Conflict { option: OptionName::Gamma, other }),
            None => Ok(()),
        }
    }

    /// The parameters that were given. The fields come last, so that they override the map.
    fn given_parameters(&self) -> impl Iterator<Item = (&str, f64)> {
        let fields = parameter_fields!(self, &)
            .into_iter()
            .filter_map(|(name, value)| Some((name, (*value)?)));
        self.parameters.iter().map(|(name, &value)| (name.as_str(), value)).chain(fields)
    }

    /// The parameters that were given, on so many slots.
    pub(crate) fn settings(&self, machines: usize) -> Settings {
        let known = self
            .given_parameters()
            .filter_map(|(name, value)| Some((parameter_named(name)?, value)));
        known.fold(Settings::new(machines), |settings, (parameter, value)| {
            settings.with(parameter, value)
        })
    }

    pub(crate) fn solve_prediction(&self, prediction: &Prediction) -> Result<SolvedPrediction> {
        let (prediction, terms) = self.terms_for(prediction)?;
        self.solve_on(&prediction, terms)
    }

    /// As [`Self::solve_prediction`], once [`Self::terms_for`] is done.
    pub(crate) fn solve_on(
        &self,
        prediction: &Prediction,
        terms: Terms,
    ) -> Result<SolvedPrediction> {
        let reference = self.reference.as_ref().unwrap_or(&Reference::Search);
        let needs_optimal_duals = self.mechanism.needs_optimal_duals();
        SolvedPrediction::new(
            prediction,
            terms,
            reference,
            needs_optimal_duals,
            self.effort,
            self.seed,
            &self.monitor,
        )
    }

    /// The prediction in the plan's unit, and the terms of a round on it.
    pub(crate) fn terms_for(&self, prediction: &Prediction) -> Result<(Prediction, Terms)> {
        let table = prediction.in_any_unit(self.unit)?;
        let rate = Rate { amount: self.rate.unwrap_or(1.0), currency: None, per: self.rate_unit };
        let rate = rate.per_unit(table.unit).map_err(|cause| {
            Error::request(format!(
                "{}: {cause}; name theirs with {}",
                OptionName::Rate,
                OptionName::Unit
            ))
        })?;
        check_range(OptionName::Rate, Some(rate), &RATES)?;
        let checked = |text: &String| {
            Rate::currency(text)
                .ok_or_else(|| Error::request(format!("{} is no currency", quoted(text))))
        };
        let mut currency = self.currency.as_ref().map(checked).transpose()?;
        let is_rate_in_doubt = self.rate.is_some()
            && currency.is_some()
            && self.rate_unit.is_none()
            && is_below_an_hour(table.unit);
        let fleet = self.fleet.as_ref().map(|fleet| {
            let default =
                self.rate.map(|amount| Rate { amount, currency: None, per: self.rate_unit });
            let is_implied = self.unit.is_none() && table.unit == Some(TimeUnit::Seconds);
            AlignedFleet::new(fleet, &table, rate, &mut currency)
                .map(|it| Arc::new(it.doubting(fleet, &table, default.as_ref(), is_implied)))
        });
        let (fleet, units) = (fleet.transpose()?, Units { unit: table.unit, currency });
        Ok((table.into(), Terms { fleet, reserve: self.reserve, rate, units, is_rate_in_doubt }))
    }
}

fn check_range(
    option: OptionName,
    value: Option<f64>,
    range: &RangeInclusive<f64>,
) -> Result<(), OptionError> {
    let Some(value) = value.filter(|value| value.is_sign_negative() || !range.contains(value))
    else {
        return Ok(());
    };
    let range = match (*range.start(), *range.end()) {
        (0.0, most) => format!("from 0 to {most}"),
        (1.0, most) => {
            format!("at least 1 and at most {most:e} (it is a factor, so 1.2 means 20% more)")
        }
        (least, most) => format!("positive, from {least:e} to {most:e}"),
    };
    Err(OptionError::OutOfRange { option, value, range })
}

fn check_use(
    option: OptionName,
    proviso: &str,
    designs: &[Design],
    uses: impl Fn(&Design) -> bool,
) -> Result<(), OptionError> {
    if designs.iter().any(&uses) {
        return Ok(());
    }
    let names =
        |designs: &[Design]| designs.iter().map(Design::name).collect::<Vec<_>>().join(", ");
    let users: Vec<Design> = Design::all().filter(uses).collect();
    Err(OptionError::NoEffect {
        option,
        on: names(designs) + proviso,
        advice: format!("leave it out, or pick a mechanism that uses it: {}", names(&users)),
    })
}
