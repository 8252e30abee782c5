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
use super::invitations::{Invitations, turn_of};
use super::parameter::{EXPECTED_ERROR, FACTOR, LARGEST_SETTING, Parameter, ROBUSTNESS, Settings};
use crate::error::Result;
use crate::fleet::{Slots, handicap};
use crate::rule::Rule;
use crate::simd::{greatest, least, vectorised};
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
/// The most that a par time is trimmed. It must exceed [`ROUNDING`], the slack allowed to a target.
const MOST_TRIM: f64 = 1.0 + 10.0 * FEASIBILITY;
/// The steps of the bisection for the least floor, which then has all of its bits.
const BISECTIONS: usize = 60;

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
            Some(invitations) => limits.admissible_among_invited(times, invitations),
            None => limits.admissible(times),
        };
        let mut targets = input.best_schedule(admissible)?;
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
        let robustness = robustness_from_n(self.name(), input, settings).ok()?;
        let (weights, targets) = (published.machine_weights()?, &published.targets);
        let invitations = Invitations::of(input);
        let takes_part =
            |machine: usize| invitations.as_ref().is_none_or(|it| it.takes_part[machine]);
        let is_possible = weights
            .iter()
            .enumerate()
            .all(|(machine, &weight)| (weight > 0.0) == takes_part(machine))
            && targets.pairs().all(|(_, machine)| takes_part(machine));
        let limits = || Limits::new(weights.to_vec(), robustness, input.problem.slots.as_deref());
        is_possible.then(|| limits().rule(input, targets.clone(), settings))
    }

    fn theorem(&self, _: Scale, settings: &Settings) -> Theorem {
        Theorem::new(f64::INFINITY, settings.get(&ROBUSTNESS))
    }
}

/// Step 1: the hedged duals, with the least floor that the robustness allows.
fn usual_weights(
    input: MechanismInput<'_>,
    invitations: Option<&Invitations<'_>>,
    duals: &[f64],
    hedge: f64,
    robustness: f64,
) -> Vec<f64> {
    let of_slot = |(machine, dual): (usize, &f64)| {
        libm::pow(dual / input.problem.slot_count(machine) as f64, 1.0 - hedge)
    };
    let mut weights: Vec<f64> = duals.iter().enumerate().map(of_slot).collect();
    let takes_part = |machine: usize| invitations.is_none_or(|it| it.takes_part[machine]);

    // The relaxation has no use for a machine without estimates, so its dual says nothing.
    let is_known = input.times().filled_columns();
    let known = (0..weights.len()).filter(|&machine| is_known[machine] && takes_part(machine));
    let mut known: Vec<f64> = known.map(|machine| weights[machine]).collect();
    known.sort_by(f64::total_cmp);
    let median = known.get(known.len() / 2).copied().unwrap_or(1.0);
    for (machine, weight) in weights.iter_mut().enumerate() {
        *weight = if !takes_part(machine) {
            0.0
        } else if is_known[machine] {
            *weight
        } else {
            median
        };
    }

    let floored = match &input.problem.slots {
        Some(slots) => floored_on_slots(&weights, slots, robustness),
        None => {
            with_floor(&weights, 1.0 / robustness).iter().map(|share| share * robustness).collect()
        }
    };
    // Machines at the floor get exactly 1, so that equal bids from them tie.
    floored
        .into_iter()
        .map(|weight| if weight > 0.0 && weight < ROUNDING { 1.0 } else { weight })
        .collect()
}

/// With slots, the floor has no closed form. The weights are divided by it.
fn floored_on_slots(weights: &[f64], slots: &Slots, robustness: f64) -> Vec<f64> {
    let lifted = |floor: f64| -> Vec<f64> {
        weights.iter().map(|&weight| handicap(floor, weight)).collect()
    };
    let mut high = greatest(weights.iter().copied());
    let mut low = least(weights.iter().copied().filter(|&weight| weight > 0.0));
    for _ in 0..BISECTIONS {
        let middle = (low * high).sqrt();
        (low, high) = if slots.robustness_of_weights(&lifted(middle)) <= robustness {
            (low, middle)
        } else {
            (middle, high)
        };
    }
    lifted(high)
}

/// Step 2: the limits ρ(h, i) = f[h] · max(1, w[i] / w[h]).
struct Limits {
    /// Each machine's usual weight, w. It is 0 for one that takes no part.
    weights: Vec<f64>,
    /// Each machine's f: the factor by which it may be favoured, given its share of R.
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
    fn new(weights: Vec<f64>, robustness: f64, slots: Option<&Slots>) -> Self {
        let least_cost = slots.map_or(1.0, |slots| 1.0 / slots.total() as f64);
        let favour = |own: usize| {
            let of_rival =
                |(other, &weight)| if other == own { 0.0 } else { handicap(weights[own], weight) };
            let handicaps = weights.iter().enumerate().map(of_rival);
            // What the rivals add to this machine's bound at f = 1. A lone machine has no use for
            // an f.
            let cost = match slots {
                Some(slots) => slots.robustness(own, handicaps),
                None => handicaps.sum(),
            };
            ((robustness - 1.0) / cost.max(least_cost)).max(1.0)
        };
        let favours: Vec<f64> = (0..weights.len()).map(favour).collect();
        let ranked = |(machine, (&weight, favour)): (usize, (&f64, &f64))| Ranked {
            machine,
            weight,
            per_weight: weight.recip(),
            per_favour: favour.recip(),
        };
        let mut ascending: Vec<Ranked> = weights
            .iter()
            .zip(&favours)
            .enumerate()
            .map(ranked)
            .filter(|it| it.weight > 0.0)
            .collect();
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

    /// Step 3, where a pair's rivals are the other owners' invited machines.
    ///
    /// An owner has one invited machine. So of the two greatest values in each running maximum of
    /// [`Self::floors`], at least one is another owner's.
    fn admissible_among_invited(&self, times: &Matrix, invitations: &Invitations<'_>) -> Matrix {
        let owners = &invitations.fleet.owners;
        times.derive_with(
            || vec![false; times.machines()],
            |is_invited, job, predicted, admissible| {
                invitations.choose(
                    job,
                    predicted,
                    |machine| self.weights[machine],
                    None,
                    is_invited,
                );
                let speed = |machine: usize| {
                    if is_invited[machine] { 1.0 / predicted[machine] } else { 0.0 }
                };
                admissible.fill(EMPTY);

                let mut before = TwoGreatest::default();
                for &Ranked { machine, .. } in &self.ascending {
                    admissible[machine] = before.apart_from(owners[machine]);
                    before.offer(speed(machine), owners[machine]);
                }
                let mut after = TwoGreatest::default();
                for &Ranked { machine, weight, per_weight, per_favour } in
                    self.ascending.iter().rev()
                {
                    let floor =
                        larger(admissible[machine], after.apart_from(owners[machine]) * weight)
                            * per_favour;
                    let is_admissible = floor <= ROUNDING / predicted[machine];
                    admissible[machine] = if is_admissible { predicted[machine] } else { EMPTY };
                    after.offer(speed(machine) * per_weight, owners[machine]);
                }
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
        let invitations = Invitations::of(input);
        let par = input.times().derive_with(
            || (vec![0.0; self.weights.len()], vec![true; self.weights.len()]),
            |(scratch, is_invited), index, predicted, par| {
                let target = targets.get(index);
                if let Some(invitations) = &invitations {
                    invitations.choose(
                        index,
                        predicted,
                        |machine| self.weights[machine],
                        target,
                        is_invited,
                    );
                }
                let is_invited = invitations.as_ref().map(|_| &is_invited[..]);
                match target {
                    Some(target) => {
                        let job = Job { index, predicted, target, is_invited };
                        vectorised!(self.fill_par_times(job, margins, par, scratch))
                    }
                    None => par.fill(1.0),
                }
                set_uninvited(par, is_invited, EMPTY);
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
        set_uninvited(row, job.is_invited, 0.0);

        // Step 6: raise the weights until every two machines are within their limits.
        self.floors(row, floors);
        row.iter_mut().zip(&*floors).for_each(|(weight, &floor)| *weight = larger(*weight, floor));
        row[target] = 1.0;
        set_uninvited(row, job.is_invited, 0.0);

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
        let Job { index, predicted, target, is_invited } = job;
        self.floors(weights, lowered);
        let near = margin * predicted[target];
        for ((lowered, &weight), time) in lowered.iter_mut().zip(&*weights).zip(predicted) {
            *lowered = larger(*lowered, smaller(weight, near / time));
        }
        lowered[target] = EMPTY;
        set_uninvited(lowered, is_invited, EMPTY);
        let payments = lowered
            .iter()
            .zip(predicted)
            .map(|(&weight, time)| if weight == EMPTY { EMPTY } else { weight * time });
        let dearest = RUNNER_UP_BAND * least(payments.clone());
        if dearest == EMPTY {
            return;
        }
        let count = payments.clone().filter(|&payment| payment <= dearest).count();
        let turn = (turn_of(index) * count as f64) as usize;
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
    /// `None` if all machines are.
    is_invited: Option<&'a [bool]>,
}

#[inline(always)]
fn set_uninvited(values: &mut [f64], is_invited: Option<&[bool]>, value: f64) {
    let pairs = values.iter_mut().zip(is_invited.unwrap_or_default());
    pairs.filter(|(_, is_invited)| !**is_invited).for_each(|(cell, _)| *cell = value);
}

/// The two greatest values so far, and whose the greatest is.
#[derive(Default)]
struct TwoGreatest {
    first: f64,
    owner: usize,
    second: f64,
}

impl TwoGreatest {
    fn offer(&mut self, value: f64, owner: usize) {
        self.second = larger(self.second, smaller(self.first, value));
        if value > self.first {
            (self.first, self.owner) = (value, owner);
        }
    }

    fn apart_from(&self, owner: usize) -> f64 {
        if owner == self.owner { self.second } else { self.first }
    }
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
            let limits = Limits::new(weights.clone(), 30.0, None);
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
