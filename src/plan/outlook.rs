//! What is likely under a plan, where its guarantee says what is certain.

use serde::Serialize;

use super::Plan;
use super::draft::Certified;
use super::options::PlanOptions;
use super::origin::ReferenceKind;
use super::sample::sample;
use super::trials::{Score, Trials};
use crate::mechanism::{EXPECTED_ERROR, LARGEST_SETTING, ROBUSTNESS, Reference};
use crate::rule::Rule;
use crate::simd::{greatest, least};
use crate::solver::Problem;

/// A looser robustness is worth telling of if it cuts the likely makespan to this share, or less.
const WORTH_TELLING: f64 = 0.9;
/// The looser requests that are tried, as multiples of the plan's own, loosest first.
const LOOSENINGS: [f64; 3] = [8.0, 4.0, 2.0];
/// The advice is the tightest request whose likely makespan is within this factor of the shortest.
const NEARLY_AS_SHORT: f64 = 1.05;

/// How a plan does in trials with made-up bids. None of it is a guarantee.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outlook {
    /// The factor by which the usual trials' bids stray from the prediction, at most.
    pub expected_error: f64,
    /// How many usual trials there were.
    pub trials: usize,
    /// Their makespans.
    pub makespan: UsualRange,
    /// Their total payments, at the plan's rate. Unpriced jobs are not in them.
    pub total_payment: UsualRange,
    /// The longest makespan in any trial, counting those with a surprise, such as a machine that is
    /// twice or half as fast as predicted.
    pub worst_makespan: f64,
    /// A looser robustness that would likely end the batch at least 10% sooner, if one was found.
    pub looser: Option<LooserPlan>,
}

/// Where a figure lies in most trials.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct UsualRange {
    /// At most one trial in ten is below this.
    pub low: f64,
    /// The mean of all the trials.
    pub mean: f64,
    /// At most one trial in ten is above this.
    pub high: f64,
}

/// What the same request would likely give at a looser robustness.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LooserPlan {
    /// The robustness to ask for.
    pub robustness: f64,
    /// The mean makespan in the usual trials.
    pub makespan: f64,
    /// The mean total payment in them.
    pub total_payment: f64,
}

impl UsualRange {
    fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut values: Vec<f64> = values.collect();
        values.sort_by(f64::total_cmp);
        let (count, tail) = (values.len(), values.len() / 10);
        let mean = values.iter().sum::<f64>() / count as f64;
        Self { low: values[tail], mean, high: values[count - 1 - tail] }
    }
}

impl Plan {
    /// What is likely under this plan. It is no part of the plan file or of the digest.
    ///
    /// There is none if no job is predicted to take any time. The first call runs the trials, and
    /// may make up to three more plans to compare with.
    pub fn outlook(&self) -> Option<Outlook> {
        if self.lower_bound() == 0.0 {
            return None;
        }
        if let Some(outlook) = self.0.outlook.get() {
            return Some(*outlook);
        }
        // Not inside `get_or_init`: a thread of the pool that waits there could be handed a task
        // that waits for the same cell.
        let outlook = self.try_out();
        Some(*self.0.outlook.get_or_init(|| outlook))
    }

    fn try_out(&self) -> Outlook {
        let origin = self.0.origin.as_ref();
        let expected_error = origin
            .map_or(&self.0.certified.settings, |origin| &origin.settings)
            .get(&EXPECTED_ERROR);
        let seed = origin.map_or(0, |origin| origin.seed);
        let problem = Problem::new(self.prediction().times.clone());
        let trials = Trials::held_out(&problem, expected_error, seed);
        let usual = trials.usual(self.rule());
        let surprising = trials.surprising(self.rule());
        Outlook {
            expected_error,
            trials: usual.len(),
            makespan: UsualRange::of(usual.iter().map(|score| score.makespan)),
            total_payment: UsualRange::of(usual.iter().map(|score| score.payment)),
            worst_makespan: greatest(usual.iter().chain(&surprising).map(|score| score.makespan)),
            looser: self.looser_plan(Score::mean(&usual)),
        }
    }

    /// `likely` is this plan's own mean score.
    fn looser_plan(&self, likely: Score) -> Option<LooserPlan> {
        let (origin, machines) = (self.0.origin.as_ref()?, self.prediction().machines.len());
        let options = PlanOptions {
            // A second proof of optimality could take long, and would hardly change the advice.
            reference: (origin.reference == ReferenceKind::Lst).then_some(Reference::Lst),
            ..origin.options()?
        };
        let has_room = WORTH_TELLING * likely.makespan > self.lower_bound();
        if machines == 1 || !has_room || !options.mechanism.uses(ROBUSTNESS.name) {
            return None;
        }

        let sample = sample(self.prediction(), &self.rule().terms, &options).ok()?;
        let is_sample = sample.is_some();
        let solved = sample
            .or_else(|| options.solve_on(self.prediction(), self.rule().terms.clone()).ok())?;
        let expected_error = origin.settings.get(&EXPECTED_ERROR);
        let trials = Trials::held_out(&solved.problem, expected_error, origin.seed);
        let score = |rule: &Rule| Score::mean(&trials.usual(rule));
        let score_at = |robustness: f64| {
            let options = PlanOptions { robustness: Some(robustness), ..options.clone() };
            Some(score(&Certified::new(&options.mechanism, &options, &solved).ok()?.rule))
        };
        let own_robustness = origin.settings.get(&ROBUSTNESS);
        // A sample shows by what factors a looser plan differs, and those scale the plan's own
        // score.
        let own = if is_sample { score_at(own_robustness)? } else { likely };
        let scaled = |part: fn(&Score) -> f64, score: &Score| match part(&own) {
            0.0 => part(score),
            own => part(score) * (part(&likely) / own),
        };

        let looser = |factor: f64| {
            let robustness = (factor * own_robustness).ceil().min(LARGEST_SETTING);
            let score = score_at(robustness)?;
            (score.makespan <= WORTH_TELLING * own.makespan).then(|| LooserPlan {
                robustness,
                makespan: scaled(|score| score.makespan, &score),
                total_payment: scaled(|score| score.payment, &score),
            })
        };
        let plans: Vec<LooserPlan> = LOOSENINGS.into_iter().map_while(looser).collect();
        let shortest = least(plans.iter().map(|plan| plan.makespan));
        plans.into_iter().rfind(|plan| plan.makespan <= NEARLY_AS_SHORT * shortest)
    }
}
