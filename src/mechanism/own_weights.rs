//! A job-wise weighted mechanism of the caller's own.

use super::definition::{Definition, Theorem};
use super::input::{MechanismInput, Scale};
use super::invitations::Invitations;
use super::parameter::Settings;
use crate::error::{Error, Result};
use crate::rule::Rule;
use crate::solver::Assignment;
use crate::table::{EMPTY, Prediction, Table};
use crate::text::quoted;

type Weigh = dyn Fn(&Prediction) -> Result<Table> + Send + Sync;

pub(super) struct OwnWeights {
    pub name: String,
    pub weigh: Box<Weigh>,
}

impl Definition for OwnWeights {
    fn name(&self) -> &str {
        &self.name
    }

    fn serves_fleets(&self) -> bool {
        true
    }

    fn rule(&self, input: MechanismInput<'_>, _: &Settings) -> Result<Rule> {
        let prediction = input.prediction;
        let weights = Table { unit: None, ..(self.weigh)(prediction)? }
            .aligned_to(prediction, "the prediction")?
            .times;
        let weights = weights.dense().map_err(|cause| Error::input(&self.name, cause))?;
        if let Some(cell) =
            weights.cells().iter().position(|&weight| weight == 0.0 || weight == EMPTY)
        {
            let job = quoted(&prediction.jobs[cell / weights.machines()]);
            let machine = quoted(&prediction.machines[cell % weights.machines()]);
            let place = format!("the weights of {}, job {job}, machine {machine}", self.name);
            return Err(Error::input(place, "a weight must be a positive, finite number"));
        }
        let par = weights.map(|_, _, weight| 1.0 / weight);
        let par = Invitations::applied(input, par.into())?;
        Ok(Rule::weighted(&prediction.times, Assignment::empty(par.jobs()), par))
    }

    fn theorem(&self, _: Scale, _: &Settings) -> Theorem {
        Theorem::default()
    }
}
