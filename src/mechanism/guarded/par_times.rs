//! Each job's par times, within the limits.

use super::limits::Limits;
use crate::error::Result;
use crate::mechanism::dealing::is_open;
use crate::mechanism::input::MechanismInput;
use crate::mechanism::invitations::{Invitations, turn_of};
use crate::rule::{Others, ParTimes, Rule};
use crate::simd::{larger, least, smaller, vectorised};
use crate::solver::Assignment;
use crate::table::{EMPTY, Matrix, Row};
use crate::tolerance::FEASIBILITY;

/// Any rival may be the runner-up whose bound on the payment is within this factor of the least.
const RUNNER_UP_BAND: f64 = 1.1;
/// The most that a par time is trimmed. It must exceed the slack that the limits allow a target.
const MOST_TRIM: f64 = 1.0 + 10.0 * FEASIBILITY;

/// The factors by which a rival must beat its prediction, relative to the target, to take a job.
#[derive(Clone, Copy)]
pub(super) struct Margins {
    /// For the runner-up.
    pub near: f64,
    /// For the other rivals.
    pub far: f64,
    /// For all rivals, where the job has no estimate or a predicted 0.
    pub blind: f64,
}

impl Limits {
    pub fn rule(
        self,
        input: MechanismInput<'_>,
        targets: Assignment,
        margins: Margins,
    ) -> Result<Rule> {
        let invitations = Invitations::of(input);
        if invitations.is_none() && input.times().is_sparse() {
            let par = self.sparse_par_times(input.times(), &targets, margins);
            return Ok(Rule::weighted(&input.prediction.times, targets, par)
                .with_machine_weights(self.weights));
        }
        let par = input.dense_times()?.derive_with(
            || (vec![0.0; self.weights.len()], vec![true; self.weights.len()]),
            |(scratch, is_invited), index, Row { cells: predicted, .. }, par| {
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
        Ok(Rule::weighted(&input.prediction.times, targets, par).with_machine_weights(self.weights))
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
        self.floors(row, floors);
        admit_runner_up(job, margins.near, row, floors);

        into_par_times(job, row);
    }

    /// Steps 5 to 7, in time that follows the filled cells.
    ///
    /// The machines with no estimate get the weights c · max(1, w[i] / w[target]), for one c that is
    /// at most the target's f. Every other weight lies between that and an f-th of it, which keeps
    /// every two machines within their limits.
    fn sparse_par_times(&self, times: &Matrix, targets: &Assignment, margins: Margins) -> ParTimes {
        let rows = times.map_rows(|index, row| {
            let Some(target) = targets.get(index) else { return (Vec::new(), Others::equal(1.0)) };
            let (own_weight, favour) = (self.weights[target], self.favours[target]);
            let others = |time: f64, c: f64| Others {
                par: time * own_weight / c,
                least_weight: Some(own_weight),
            };
            let Some(position) = row.position(target).filter(|&it| !is_open(row.cells[it])) else {
                return (vec![(target, 1.0)], others(1.0, smaller(favour, margins.blind)));
            };
            let job = Job { index, predicted: row.cells, target: position, is_invited: None };
            let time = row.cells[position];

            let handicap = |machine: usize| larger(1.0, self.weights[machine] / own_weight);
            let held_off = |(machine, rival_time): (usize, f64)| {
                smaller(favour * handicap(machine), margins.far * time / rival_time)
            };
            let rivals = row.pairs().filter(|&(machine, _)| machine != target);
            let c = rivals
                .map(|pair| held_off(pair) / handicap(pair.0))
                .fold(smaller(favour, margins.far), larger);
            let floor = |(machine, _)| c * handicap(machine) / self.favours[machine];
            let mut floors: Vec<f64> = row.pairs().map(floor).collect();
            let mut weights: Vec<f64> = row
                .pairs()
                .zip(&floors)
                .map(|(pair, &floor)| larger(held_off(pair), floor))
                .collect();
            weights[position] = 1.0;
            admit_runner_up(job, margins.near, &mut weights, &mut floors);
            into_par_times(job, &mut weights);
            (row.with(&weights).pairs().collect(), others(time, c))
        });
        ParTimes::sparse(rows, times.machines(), &self.weights)
    }
}

/// Turns a job's weights into its par times.
#[inline(always)]
fn into_par_times(Job { predicted, target, .. }: Job<'_>, row: &mut [f64]) {
    // The target's score on the prediction is exactly 1. No rival's is less in exact arithmetic,
    // and trimming its par time keeps that true after rounding. Only rounding is trimmed, so that
    // the limits hold even if a forged plan names another target.
    for (cell, &rival_time) in row.iter_mut().zip(predicted) {
        let par = predicted[target] / *cell;
        *cell = if par <= rival_time * MOST_TRIM { smaller(par, rival_time) } else { par };
    }
}

/// Step 7: lowers the weight of one rival, so that its bid keeps the payment down. `lowered` comes
/// in as the least weights that the limits allow.
#[inline(always)]
fn admit_runner_up(job: Job<'_>, margin: f64, weights: &mut [f64], lowered: &mut [f64]) {
    let Job { index, predicted, target, is_invited } = job;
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
