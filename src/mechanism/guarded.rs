//! `guarded`, this project's own: a rule that survives a machine that is faster than predicted.
//! `docs/proofs.md` has the proof, and numbers the steps as they are here.
//!
//! For every two machines h and i, the plan limits how far i's weight may exceed h's on any job.
//! The limits alone make the rule R-robust. Within them, each job has one runner-up that is close
//! to its target and sets its payment, while all other rivals are held far off.

use std::cmp::Ordering;

use super::dealing::{deal, is_open};
use super::definition::{Definition, Theorem, robustness_from_n};
use super::input::{MechanismInput, Scale};
use super::parameter::{EXPECTED_ERROR, FACTOR, LARGEST_SETTING, Parameter, ROBUSTNESS, Settings};
use crate::error::Result;
use crate::rule::Rule;
use crate::simd::{least, vectorised};
use crate::solver::{Assignment, with_floor};
use crate::table::{EMPTY, Matrix};
use crate::tolerance::FEASIBILITY;

pub(super) const HEDGE: Parameter = Parameter {
    name: "hedge",
    help: "How far the machines' prices are evened out, from 0 to 1, to bear errors better \
           [default: 0.2 for guarded, 0 for priced]",
    range: 0.0..=1.0,
    default: |_| DEFAULT_HEDGE,
};

const MARGIN: Parameter = Parameter {
    name: "margin",
    help: "For guarded: how far a job's runner-up must beat its prediction to take the job; more \
           pays more [default: the expected error, squared]",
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
/// Any rival may be the runner-up whose bound on the payment is within this factor of the least.
const RUNNER_UP_BAND: f64 = 1.1;
/// Lets a tie in exact arithmetic be one in floating point too.
const ROUNDING: f64 = 1.0 + FEASIBILITY;
/// More than [`ROUNDING`], by which an admissible target may be over its limit.
const MOST_TRIM: f64 = 1.0 + 10.0 * FEASIBILITY;
/// The fractional parts of the multiples of this number cover 0 to 1 evenly, from the first few on.
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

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

    fn offers(&self, request: &Settings, scale: Scale) -> Vec<Settings> {
        let hedges: &[f64] = match request.get(&ROBUSTNESS).total_cmp(&scale.machines) {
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
        let robustness = robustness_from_n(self.name(), settings)?;
        // Where no job is predicted to take any time, the relaxation's prices are arbitrary.
        let hedge = if solved.lst.plain.bound > 0.0 { settings.get(&HEDGE) } else { 1.0 };
        let weights = usual_weights(times, &solved.lst.plain.duals, hedge, robustness);
        let limits = Limits::new(weights, robustness);
        let mut targets = input.best_schedule(limits.admissible(times))?;
        deal(input.problem, &limits.weights, &mut targets);
        Ok(limits.rule(input, targets, settings))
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
        let robustness = robustness_from_n(self.name(), settings).ok()?;
        let limits = Limits::new(published.machine_weights()?.to_vec(), robustness);
        Some(limits.rule(input, published.targets.clone(), settings))
    }

    fn theorem(&self, _: Scale, settings: &Settings) -> Theorem {
        Theorem::new(f64::INFINITY, settings.get(&ROBUSTNESS))
    }
}

/// Step 1: the hedged duals, with the least at 1 or more, and a sum of R.
fn usual_weights(times: &Matrix, duals: &[f64], hedge: f64, robustness: f64) -> Vec<f64> {
    let mut weights: Vec<f64> = duals.iter().map(|&dual| libm::pow(dual, 1.0 - hedge)).collect();
    // The relaxation has no use for a machine without estimates, so its price says nothing.
    let is_known = times.filled_columns();
    let mut known: Vec<f64> =
        weights.iter().zip(&is_known).filter(|(_, known)| **known).map(|(&it, _)| it).collect();
    known.sort_by(f64::total_cmp);
    let median = known.get(known.len() / 2).copied().unwrap_or(1.0);
    for (weight, _) in weights.iter_mut().zip(is_known).filter(|(_, is_known)| !is_known) {
        *weight = median;
    }
    // Machines at the floor get exactly 1, so that equal bids from them tie.
    let scaled = |share: f64| share * robustness;
    let floored = with_floor(&weights, 1.0 / robustness).into_iter().map(scaled);
    floored.map(|weight| if weight < ROUNDING { 1.0 } else { weight }).collect()
}

/// Step 2: the limits ρ(h, i) = f[h] · max(1, w[i] / w[h]).
struct Limits {
    /// Each machine's usual weight, w.
    weights: Vec<f64>,
    /// Each machine's f: the favour that its share of the robustness pays for.
    favours: Vec<f64>,
    /// The machines by rising w, each with 1 / w and 1 / f.
    ascending: Vec<Ranked>,
}

#[derive(Clone, Copy)]
struct Ranked {
    machine: usize,
    weight: f64,
    per_weight: f64,
    per_favour: f64,
}

impl Limits {
    fn new(weights: Vec<f64>, robustness: f64) -> Self {
        let favour = |own: usize| {
            let others = weights.iter().enumerate().filter(|&(other, _)| other != own);
            let sum: f64 = others.map(|(_, weight)| (weight / weights[own]).max(1.0)).sum();
            ((robustness - 1.0) / sum.max(1.0)).max(1.0)
        };
        let favours: Vec<f64> = (0..weights.len()).map(favour).collect();
        let ranked = |(machine, (&weight, favour)): (usize, (&f64, &f64))| Ranked {
            machine,
            weight,
            per_weight: weight.recip(),
            per_favour: favour.recip(),
        };
        let mut ascending: Vec<Ranked> =
            weights.iter().zip(&favours).enumerate().map(ranked).collect();
        ascending.sort_by(|a, b| a.weight.total_cmp(&b.weight));
        Self { weights, favours, ascending }
    }

    /// Sets `floors[h]` to the greatest `values[i] / ρ(h, i)` over the other machines i.
    ///
    /// ρ(h, i) is f[h] for the machines before h in the order of w, and f[h] · w[i] / w[h] for
    /// those after it. So a running maximum from each end does it in O(n).
    #[inline(always)]
    fn floors(&self, values: &[f64], floors: &mut [f64]) {
        let mut before = 0.0;
        for own in &self.ascending {
            floors[own.machine] = before;
            before = larger(before, values[own.machine]);
        }
        let mut after = 0.0;
        for own in self.ascending.iter().rev() {
            floors[own.machine] = larger(floors[own.machine], after * own.weight) * own.per_favour;
            after = larger(after, values[own.machine] * own.per_weight);
        }
    }

    /// Step 3: the pairs that the limits allow to win on the prediction. The fastest always is one.
    fn admissible(&self, times: &Matrix) -> Matrix {
        times.derive_with(
            || vec![0.0; times.machines()],
            |speeds, _, predicted, admissible| {
                vectorised!({
                    speeds.iter_mut().zip(predicted).for_each(|(speed, time)| *speed = 1.0 / time);
                    self.floors(speeds, admissible);
                    for ((cell, speed), &time) in admissible.iter_mut().zip(&*speeds).zip(predicted)
                    {
                        *cell = if *cell <= speed * ROUNDING { time } else { EMPTY };
                    }
                })
            },
        )
    }

    fn rule(self, input: MechanismInput<'_>, targets: Assignment, settings: &Settings) -> Rule {
        let squared_error = settings.squared(&EXPECTED_ERROR);
        let margins = Margins {
            near: settings.get(&MARGIN),
            far: LEAST_FAR_MARGIN.max(squared_error * squared_error),
            blind: squared_error,
        };
        let par = input.times().derive_with(
            || vec![0.0; self.weights.len()],
            |scratch, job, predicted, par| match targets.get(job) {
                Some(target) => {
                    let job = Job { index: job, predicted, target };
                    vectorised!(self.fill_par_times(job, margins, par, scratch))
                }
                None => par.fill(1.0),
            },
        );
        Rule::weighted(&input.prediction.times, targets, par).with_machine_weights(self.weights)
    }

    /// Steps 5 to 7. `row` holds the job's weights, until the last stage turns them into par times.
    #[inline(always)]
    fn fill_par_times(&self, job: Job<'_>, margins: Margins, row: &mut [f64], floors: &mut [f64]) {
        let Job { predicted, target, .. } = job;
        let (time, is_open) = (predicted[target], is_open(predicted[target]));

        // Step 5: hold each rival as far off as is wanted, and as the target's limits allow.
        let (own_weight, favour) = (self.weights[target], self.favours[target]);
        for ((weight, usual), &rival_time) in row.iter_mut().zip(&self.weights).zip(predicted) {
            let handicap = larger(1.0, usual / own_weight);
            let wanted = if is_open {
                margins.blind * handicap
            } else if rival_time == EMPTY {
                margins.far * handicap
            } else {
                margins.far * time / rival_time
            };
            *weight = smaller(favour * handicap, wanted);
        }
        row[target] = 1.0;

        // Step 6: raise the weights until every two machines are within their limits.
        self.floors(row, floors);
        row.iter_mut().zip(&*floors).for_each(|(weight, &floor)| *weight = larger(*weight, floor));
        row[target] = 1.0;

        if is_open {
            return row.iter_mut().for_each(|cell| *cell = 1.0 / *cell);
        }
        self.admit_runner_up(job, margins.near, row, floors);

        // The target's score on the prediction is exactly 1. No rival's is less in exact
        // arithmetic, and trimming its par time keeps that true after rounding. Only rounding is
        // trimmed, so that the limits hold even if a forged plan names another target.
        for (cell, &rival_time) in row.iter_mut().zip(predicted) {
            let par = time / *cell;
            *cell = if par <= rival_time * MOST_TRIM { smaller(par, rival_time) } else { par };
        }
    }

    /// Step 7: lowers the weight of one rival, so that its bid keeps the payment down.
    #[inline(always)]
    fn admit_runner_up(&self, job: Job<'_>, margin: f64, weights: &mut [f64], lowered: &mut [f64]) {
        let Job { index, predicted, target } = job;
        self.floors(weights, lowered);
        let near = margin * predicted[target];
        for ((lowered, &weight), time) in lowered.iter_mut().zip(&*weights).zip(predicted) {
            *lowered = larger(*lowered, smaller(weight, near / time));
        }
        lowered[target] = EMPTY;
        let payments = lowered.iter().zip(predicted).map(|(weight, time)| weight * time);
        let dearest = RUNNER_UP_BAND * least(payments.clone());
        if dearest == EMPTY {
            return;
        }
        let count = payments.clone().filter(|&payment| payment <= dearest).count();
        let turn = ((index as f64 * GOLDEN_RATIO).fract() * count as f64) as usize;
        let mut eligible = payments.enumerate().filter(|&(_, payment)| payment <= dearest);
        if let Some((runner_up, _)) = eligible.nth(turn) {
            weights[runner_up] = smaller(weights[runner_up], lowered[runner_up]);
        }
    }
}

#[derive(Clone, Copy)]
struct Job<'a> {
    index: usize,
    predicted: &'a [f64],
    target: usize,
}

/// The factors by which a rival must beat its prediction, relative to the target, to take a job.
#[derive(Clone, Copy)]
struct Margins {
    /// For the runner-up.
    near: f64,
    /// For the other rivals.
    far: f64,
    /// For all rivals, where the job has no estimate or a predicted 0.
    blind: f64,
}

// `f64::max` and `f64::min` also handle NaN, which cannot occur here and costs time.

#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn the_running_maxima_agree_with_the_limits_taken_pair_by_pair() {
        let mut random = crate::random::generator([1]);
        for machines in 2..9 {
            let weights: Vec<f64> =
                (0..machines).map(|_| random.random_range(1..4).into()).collect();
            let values: Vec<f64> = (0..machines).map(|_| random.random_range(0.1..9.0)).collect();
            let limits = Limits::new(weights.clone(), 30.0);
            let mut floors = vec![0.0; machines];
            limits.floors(&values, &mut floors);
            for own in 0..machines {
                let others = || (0..machines).filter(move |&other| other != own);
                let limit =
                    |other: usize| limits.favours[own] * (weights[other] / weights[own]).max(1.0);
                let floor = others().map(|other| values[other] / limit(other)).fold(0.0, f64::max);
                assert!((floors[own] / floor - 1.0).abs() < 1e-14);
                assert!((1.0 + others().map(limit).sum::<f64>() - 30.0).abs() < 1e-12);
            }
        }
    }
}
