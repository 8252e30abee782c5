//! A rule on its way to being certified, and the bounds that it must meet.

use crate::error::{Error, Result};
use crate::guarantee::Guarantee;
use crate::mechanism::{CONSISTENCY, Definition, ROBUSTNESS, Settings, SolvedPrediction};
use crate::option::OptionName::{Effort, Reference};
use crate::rule::Rule;
use crate::text::significant;
use crate::tolerance::within;

/// A rule before it is certified.
pub(super) struct Draft<'a> {
    pub definition: &'a dyn Definition,
    pub settings: Settings,
    pub rule: Rule,
}

/// A rule, and what is certified of it.
#[derive(Clone, Debug)]
pub(crate) struct Certified {
    pub mechanism: String,
    /// Why `auto` took this one.
    pub reason: Option<String>,
    pub settings: Settings,
    pub rule: Rule,
    pub guarantee: Guarantee,
}

impl<'a> Draft<'a> {
    pub fn new(
        definition: &'a dyn Definition,
        settings: &Settings,
        solved: &SolvedPrediction,
    ) -> Result<Self> {
        solved.limits.monitor.check()?;
        let settings = settings.completed(definition.parameters());
        let rule = definition.rule(solved.input(), &settings)?.with_terms(solved.terms.clone());
        Ok(Self { definition, settings, rule })
    }

    pub fn certify(self, solved: &SolvedPrediction) -> Certified {
        let Self { definition, settings, rule } = self;
        let scale = solved.scale();
        let guarantee = Guarantee::certify(
            &rule,
            solved.reference.bound,
            scale.kappa,
            definition.theorem(scale, &settings),
        );
        Certified {
            mechanism: definition.name().to_owned(),
            reason: None,
            settings,
            rule,
            guarantee,
        }
    }
}

/// The bounds that a plan must meet, and the nearest that the plans tried have come.
pub(super) struct Request {
    consistency: f64,
    robustness: f64,
    nearest: Option<(f64, Guarantee)>,
}

impl Request {
    pub fn new(asked: &Settings) -> Self {
        let or_any = |parameter| asked.given(parameter).unwrap_or(f64::INFINITY);
        Self { consistency: or_any(&CONSISTENCY), robustness: or_any(&ROBUSTNESS), nearest: None }
    }

    pub fn is_met_by(&mut self, guarantee: &Guarantee) -> bool {
        let robustness = guarantee.robustness.unwrap_or(f64::INFINITY);
        let miss = (guarantee.consistency / self.consistency).max(robustness / self.robustness);
        if self.nearest.is_none_or(|(nearest, _)| miss < nearest) {
            self.nearest = Some((miss, *guarantee));
        }
        within(guarantee.consistency, self.consistency) && within(robustness, self.robustness)
    }

    pub fn refusal(&self, mechanism: &str) -> Error {
        let pair = |consistency: f64, robustness: f64, keep: &dyn Fn(f64) -> bool| {
            let shown = |value: f64| {
                if value.is_finite() { significant(value, 10) } else { "without bound".to_owned() }
            };
            let parts = [("consistency", consistency), ("robustness", robustness)]
                .into_iter()
                .filter(|(_, value)| keep(*value));
            parts
                .map(|(name, value)| format!("{name} {}", shown(value)))
                .collect::<Vec<_>>()
                .join(" and ")
        };
        let asked = pair(self.consistency, self.robustness, &f64::is_finite);
        let nearest = self.nearest.map_or_else(String::new, |(_, nearest)| {
            let found =
                pair(nearest.consistency, nearest.robustness.unwrap_or(f64::INFINITY), &|_| true);
            let is_loose = nearest.kappa > 1.0 && !within(nearest.consistency, self.consistency);
            let advice = if is_loose {
                format!(
                    ". More {Effort}, or {}, may certify a lower consistency",
                    Reference.set_to("exact")
                )
            } else {
                String::new()
            };
            format!("; the nearest has {found}{advice}")
        });
        Error::request(format!("{mechanism} found no plan with {asked}{nearest}"))
    }
}
