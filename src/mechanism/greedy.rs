//! Greedy, of Nisan and Ronen: the lowest bid wins and is paid the second lowest.

use super::definition::{Definition, Theorem};
use super::input::{MechanismInput, Scale};
use super::invitations::Invitations;
use super::parameter::Settings;
use crate::error::Result;
use crate::rule::{ParTimes, Rule};
use crate::solver::Assignment;

pub(crate) struct Greedy;

impl Definition for Greedy {
    fn name(&self) -> &str {
        "greedy"
    }

    fn serves_fleets(&self) -> bool {
        true
    }

    /// Without a fleet, `edge-skip` stands in for it.
    fn offers(&self, request: &Settings, scale: Scale) -> Vec<Settings> {
        scale.is_fleet.then(|| request.clone()).into_iter().collect()
    }

    fn rule(&self, input: MechanismInput<'_>, _: &Settings) -> Result<Rule> {
        let par = Invitations::applied(input, ParTimes::equal(input.times()))?;
        Ok(Rule::weighted(&input.prediction.times, Assignment::empty(par.jobs()), par))
    }

    fn theorem(&self, scale: Scale, _: &Settings) -> Theorem {
        if scale.is_fleet {
            Theorem::default()
        } else {
            Theorem::new(scale.machines, scale.machines)
        }
    }
}
