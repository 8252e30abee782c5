//! `guarded`, this project's own: a rule that survives a machine that is faster than predicted.
//! `docs/proofs.md` has the proof, and numbers the steps as they are here.
//!
//! For every two machines h and i, the plan limits how far i's weight may exceed h's on any job.
//! The limits alone make the rule R-robust. Within them, each job has one runner-up that is close
//! to its target and sets its payment, while all other rivals are held far off.

mod limits;
mod par_times;
mod weights;

use std::cmp::Ordering;

use super::dealing::deal;
use super::definition::{Definition, Theorem, robustness_from_n};
use super::input::{MechanismInput, Scale, search_near};
use super::invitations::Invitations;
use super::parameter::{EXPECTED_ERROR, FACTOR, LARGEST_SETTING, Parameter, ROBUSTNESS, Settings};
use crate::error::Result;
use crate::rule::Rule;
use crate::solver::{Assignment, Limits as SearchLimits, Problem};
use limits::Limits;
use par_times::Margins;
use weights::usual_weights;

pub(super) const HEDGE: Parameter = Parameter {
    name: "hedge",
    help: "How little to rely on which machines the prediction says are scarce, from 0 to 1. More \
           copes better with a wrong prediction [default: 0.2 for guarded, 0 for priced]",
    range: 0.0..=1.0,
    default: |_| DEFAULT_HEDGE,
};

const MARGIN: Parameter = Parameter {
    name: "margin",
    help: "For guarded: the factor by which another machine must beat its prediction to take a job \
           from the planned one. A larger one keeps closer to the plan, and costs more [default: the expected error, squared]",
    range: FACTOR,
    default: |settings| settings.squared(&EXPECTED_ERROR).min(LARGEST_SETTING),
};

const DEFAULT_HEDGE: f64 = 0.2;
/// No one hedge is best: 0 suits an exact prediction, and 1 a batch whose makespan one job sets.
const OFFERED_HEDGES: [f64; 4] = [DEFAULT_HEDGE, 0.0, 0.5, 1.0];
/// `auto` first tries the expected error as the runner-up's margin, and then these powers of it.
const OTHER_MARGIN_POWERS: [f64; 3] = [0.5, 1.5, 2.0];
/// The least margin by which rivals other than the runner-up are held off.
const LEAST_FAR_MARGIN: f64 = 4.0;

pub(crate) struct Guarded;

impl Definition for Guarded {
    fn name(&self) -> &str {
        "guarded"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[ROBUSTNESS, EXPECTED_ERROR, HEDGE, MARGIN]
    }

    fn searches(&self) -> bool {
        true
    }

    fn serves_fleets(&self) -> bool {
        true
    }

    fn offers(&self, request: &Settings, scale: Scale) -> Vec<Settings> {
        let hedges: &[f64] = match request.get(&ROBUSTNESS).total_cmp(&scale.least_robustness) {
            Ordering::Less => &[],
            // All weights are equal, whatever the hedge.
            Ordering::Equal => &[DEFAULT_HEDGE],
            Ordering::Greater => &OFFERED_HEDGES,
        };
        let request = request.with(&MARGIN, request.get(&EXPECTED_ERROR));
        hedges.iter().map(|&hedge| request.with(&HEDGE, hedge)).collect()
    }

    fn variations(&self, settings: &Settings) -> Vec<Settings> {
        let margin = |power| libm::pow(settings.get(&EXPECTED_ERROR), power).min(LARGEST_SETTING);
        OTHER_MARGIN_POWERS.map(|power| settings.with(&MARGIN, margin(power))).into()
    }

    fn rule(&self, input: MechanismInput<'_>, settings: &Settings) -> Result<Rule> {
        let (times, solved) = (input.times(), input.solver()?);
        let robustness = robustness_from_n(self.name(), input, settings)?;
        // Where no job is predicted to take any time, the relaxation's prices are arbitrary.
        let hedge = if solved.lst.plain.bound > 0.0 { settings.get(&HEDGE) } else { 1.0 };
        let invitations = Invitations::of(input);
        let weights =
            usual_weights(input, invitations.as_ref(), &solved.lst.plain.duals, hedge, robustness);
        let limits = Limits::new(weights, robustness, input.problem.slots.as_deref());
        let admissible = match &invitations {
            Some(invitations) => {
                limits.admissible_among_invited(&*input.dense_times()?, invitations)
            }
            None => limits.admissible(times),
        };
        let mut targets = input.best_schedule(admissible)?;
        deal(input.problem, &limits.weights, &mut targets);
        limits.rule(input, targets, margins(settings))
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
        let (weights, targets) = (published.machine_weights()?, &published.targets);
        let invitations = Invitations::of(input);
        let takes_part =
            |machine: usize| invitations.as_ref().is_none_or(|it| it.takes_part[machine]);
        let is_possible = weights
            .iter()
            .enumerate()
            .all(|(machine, &weight)| (weight > 0.0) == takes_part(machine))
            && targets.pairs().all(|(_, machine)| takes_part(machine));
        is_possible.then(|| Self::rule_with(input, weights, settings, targets.clone()).ok())?
    }

    fn theorem(&self, _: Scale, settings: &Settings) -> Theorem {
        Theorem::new(f64::INFINITY, settings.get(&ROBUSTNESS))
    }
}

impl Guarded {
    /// The targets of further jobs that share these usual weights. There is no fleet.
    pub fn targets_under(
        problem: &Problem,
        weights: &[f64],
        settings: &Settings,
        duals: &[f64],
        effort: &SearchLimits,
    ) -> Assignment {
        let limits = Limits::new(weights.to_vec(), settings.get(&ROBUSTNESS), None);
        let mut targets =
            search_near(&Problem::new(limits.admissible(&problem.times)), duals, effort);
        deal(problem, &limits.weights, &mut targets);
        targets
    }

    /// The rule with these usual weights and these targets.
    pub fn rule_with(
        input: MechanismInput<'_>,
        weights: &[f64],
        settings: &Settings,
        targets: Assignment,
    ) -> Result<Rule> {
        let robustness = robustness_from_n(Self.name(), input, settings)?;
        let limits = Limits::new(weights.to_vec(), robustness, input.problem.slots.as_deref());
        limits.rule(input, targets, margins(settings))
    }
}

fn margins(settings: &Settings) -> Margins {
    let squared_error = settings.squared(&EXPECTED_ERROR);
    Margins {
        near: settings.get(&MARGIN),
        far: LEAST_FAR_MARGIN.max(squared_error * squared_error),
        blind: squared_error,
    }
}
