//! `parsimonious`: a plan of 1 + n + m numbers, which is C-consistent and n(1 + 1/(C − 2))-robust.
//!
//! The interface is that of Cole, Gupta and Jangir. The rule and its proof, in
//! `docs/proofs.md`, are this project's own.

use super::dealing::deal_evenly;
use super::definition::{Definition, Theorem};
use super::input::{MechanismInput, Scale};
use super::parameter::{CONSISTENCY, Parameter, Settings};
use crate::error::{Error, Result};
use crate::option::OptionName::Consistency;
use crate::rule::Rule;
use crate::solver::{Budget, LinearProgram};
use crate::text::number;
use crate::tolerance::TIERED_FAVOUR;

pub(crate) struct Parsimonious;

impl Definition for Parsimonious {
    fn name(&self) -> &str {
        "parsimonious"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[CONSISTENCY]
    }

    fn offers(&self, request: &Settings, scale: Scale) -> Vec<Settings> {
        if request.get(&CONSISTENCY) > 2.0 && scale.has_optimal_duals {
            vec![request.clone()]
        } else {
            Vec::new()
        }
    }

    fn rule(&self, input: MechanismInput<'_>, settings: &Settings) -> Result<Rule> {
        if settings.get(&CONSISTENCY) <= 2.0 {
            let asked = number(settings.get(&CONSISTENCY));
            return Err(Error::request(format!(
                "parsimonious needs {Consistency} above 2, not {asked}"
            )));
        }
        let (problem, lst) = (input.problem, &input.solver()?.lst);
        let work_cost = (settings.get(&CONSISTENCY) - 2.0) / settings.machines;
        let monitor = &input.solver()?.limits.monitor;
        let budget = &Budget::new(None, None, monitor);
        let relaxation =
            LinearProgram { problem, cap: lst.ceiling(), work_cost, base_loads: &[], budget }
                .solve(None);
        monitor.check()?;
        if lst.stop.or(relaxation.stop).is_some() {
            return Err(Error::request(
                "parsimonious needs the relaxation's optimum, which was not reached",
            ));
        }
        let mut targets = relaxation.vertex.rounding;
        deal_evenly(problem, &mut targets);
        Ok(Rule::tiered(&input.prediction.times, targets, lst.ceiling(), relaxation.duals))
    }

    fn needs_optimal_duals(&self) -> bool {
        true
    }

    fn has_machine_weights(&self) -> bool {
        true
    }

    fn rebuild(
        &self,
        input: MechanismInput<'_>,
        settings: &Settings,
        published: &Rule,
    ) -> Option<Rule> {
        let bound = published.bound().filter(|_| settings.get(&CONSISTENCY) > 2.0)?;
        let mut targets = published.targets.clone();
        deal_evenly(input.problem, &mut targets);
        Some(Rule::tiered(
            &input.prediction.times,
            targets,
            bound,
            published.machine_weights()?.to_vec(),
        ))
    }

    fn theorem(&self, scale: Scale, settings: &Settings) -> Theorem {
        let consistency = settings.get(&CONSISTENCY);
        Theorem::new(
            consistency,
            scale.machines * (1.0 + 1.0 / (consistency - 2.0)) * (1.0 + TIERED_FAVOUR),
        )
    }
}
