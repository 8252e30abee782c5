//! From a mechanism and a request to a certified rule.

use crate::guarantee::{Guarantee, within};
use crate::mechanism::{Greedy, Groundwork, Knob, Recipe, Settings, gammas};
use crate::rule::Rule;
use crate::text::significant;
use crate::{Design, Error, PlanOptions, Result};

/// A rule before it is certified.
pub(super) struct Draft<'a> {
    pub recipe: &'a dyn Recipe,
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
        recipe: &'a dyn Recipe,
        settings: Settings,
        groundwork: &Groundwork,
        reserve: Option<f64>,
    ) -> Result<Self> {
        groundwork.limits.monitor.check()?;
        let settings =
            recipe.with_defaults(settings).only(recipe.knobs(), groundwork.scale().machines);
        Ok(Self {
            recipe,
            settings,
            rule: Rule { reserve, ..recipe.rule(groundwork.basis(), &settings)? },
        })
    }

    pub fn certify(self, groundwork: &Groundwork) -> Certified {
        let Self { recipe, settings, rule } = self;
        let scale = groundwork.scale();
        let guarantee = Guarantee::certify(
            &rule,
            groundwork.reference.bound,
            scale.kappa,
            recipe.theorem(scale, &settings),
        );
        Certified { mechanism: recipe.name().to_owned(), reason: None, settings, rule, guarantee }
    }
}

/// The bounds that a plan must meet, and the nearest that the plans tried have come.
pub(super) struct Request {
    consistency: f64,
    robustness: f64,
    nearest: Option<(f64, Guarantee)>,
}

impl Request {
    pub fn new(consistency: Option<f64>, robustness: Option<f64>) -> Self {
        let or_any = |limit: Option<f64>| limit.unwrap_or(f64::INFINITY);
        Self { consistency: or_any(consistency), robustness: or_any(robustness), nearest: None }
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
                ". More --effort, or --reference exact, may certify a lower consistency"
            } else {
                ""
            };
            format!("; the nearest has {found}{advice}")
        });
        Error::request(format!("{mechanism} found no plan with {asked}{nearest}"))
    }
}

impl Certified {
    /// The rule of `design` that `options` ask for. They must have been checked.
    pub fn new(design: &Design, options: &PlanOptions, groundwork: &Groundwork) -> Result<Self> {
        let (asked, scale) = (options.settings(), groundwork.scale());
        let recipe = match design.recipe() {
            _ if scale.machines == 1.0 => &Greedy,
            Some(recipe) => recipe,
            None => return super::auto::choose(options, groundwork),
        };
        recipe.check_machines(scale.machines as usize)?;
        let mut tries = vec![asked.gamma];
        if recipe.knobs().contains(&Knob::Gamma)
            && (asked.consistency.is_some() || asked.robustness.is_some())
        {
            tries = gammas(recipe, &asked, scale).into_iter().filter(Option::is_some).collect();
        }
        let mut request = Request::new(asked.consistency, asked.robustness);
        for gamma in tries {
            let certified =
                Draft::new(recipe, Settings { gamma, ..asked }, groundwork, options.reserve)?
                    .certify(groundwork);
            if request.is_met_by(&certified.guarantee) {
                return Ok(certified);
            }
        }
        Err(request.refusal(recipe.name()))
    }
}
