//! `parsimonious`: a plan of 1 + n + m numbers, which is C-consistent and n(1 + 1/(C − 2))-robust.
//!
//! The interface is that of Cole, Gupta and Jangir. The rule and its proof, in
//! `docs/proofs.md`, are this project's own.

use super::dealing::deal_evenly;
use super::{Basis, Knob, Recipe, Scale, Settings, Theorem};
use crate::rule::{Rule, Scoring, Tiers};
use crate::solver::Problem;
use crate::text::number;
use crate::{Error, Result};

pub(crate) struct Parsimonious;

impl Recipe for Parsimonious {
    fn name(&self) -> &str {
        "parsimonious"
    }

    fn knobs(&self) -> &'static [Knob] {
        &[Knob::Consistency]
    }

    fn offers(&self, request: Settings, _: Scale) -> Vec<Settings> {
        if request.consistency() > 2.0 { vec![request] } else { Vec::new() }
    }

    fn rule(&self, basis: Basis<'_>, settings: &Settings) -> Result<Rule> {
        if settings.consistency() <= 2.0 {
            let asked = number(settings.consistency());
            return Err(Error::request(format!(
                "parsimonious needs a --consistency above 2, not {asked}"
            )));
        }
        let (times, lst) = (basis.times(), &basis.solver()?.lst);
        let work_cost = (settings.consistency() - 2.0) / times.machines() as f64;
        let relaxation = Problem { times, cap: lst.ceiling(), work_cost }.solve(None);
        let tiers = Tiers { bound: lst.ceiling(), prices: relaxation.prices };
        let mut targets = relaxation.vertex.homes;
        deal_evenly(times, &mut targets);
        Ok(Rule::new(&basis.prediction.times, targets, Scoring::Tiered(tiers)))
    }

    fn has_prices(&self) -> bool {
        true
    }

    fn rebuild(&self, basis: Basis<'_>, settings: &Settings, published: &Rule) -> Option<Rule> {
        let is_possible =
            matches!(published.scoring, Scoring::Tiered(_)) && settings.consistency() > 2.0;
        let mut targets = published.targets.clone();
        deal_evenly(basis.times(), &mut targets);
        is_possible.then(|| Rule::new(&basis.prediction.times, targets, published.scoring.clone()))
    }

    fn theorem(&self, scale: Scale, settings: &Settings) -> Theorem {
        let consistency = settings.consistency();
        Theorem::new(
            consistency,
            scale.machines * (1.0 + 1.0 / (consistency - 2.0)) * Tiers::MARGIN,
        )
    }
}
