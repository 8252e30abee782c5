//! The limits on how far one machine's weight may exceed another's, and the pairs that they let win.

use crate::fleet::{Slots, handicap};
use crate::mechanism::invitations::Invitations;
use crate::simd::{larger, smaller, vectorised};
use crate::table::{EMPTY, Matrix, Row};
use crate::tolerance::FEASIBILITY;

/// Lets a tie in exact arithmetic be one in floating point too.
pub(super) const ROUNDING: f64 = 1.0 + FEASIBILITY;

/// Step 2: the limits ρ(h, i) = f[h] · max(1, w[i] / w[h]).
pub(super) struct Limits {
    /// Each machine's usual weight, w. It is 0 for one that takes no part.
    pub weights: Vec<f64>,
    /// Each machine's f: the factor by which it may be favoured, given its share of R.
    pub favours: Vec<f64>,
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
    pub fn new(weights: Vec<f64>, robustness: f64, slots: Option<&Slots>) -> Self {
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
        let favours = (0..weights.len()).map(favour).collect();
        Self::ranked(weights, favours)
    }

    /// The limits among the machines of a sparse row, by their positions in it.
    fn among(&self, row: Row<'_>) -> Self {
        Self::ranked(row.gather(&self.weights).into(), row.gather(&self.favours).into())
    }

    fn ranked(weights: Vec<f64>, favours: Vec<f64>) -> Self {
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
    pub fn floors(&self, values: &[f64], floors: &mut [f64]) {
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
    pub fn admissible(&self, times: &Matrix) -> Matrix {
        times.derive_with(Vec::new, |speeds, _, row, admissible| {
            let among_listed = row.machines.map(|_| self.among(row));
            vectorised!({
                speeds.clear();
                speeds.extend(row.cells.iter().map(|time| 1.0 / time));
                among_listed.as_ref().unwrap_or(self).floors(speeds, admissible);
                for ((cell, speed), &time) in admissible.iter_mut().zip(&*speeds).zip(row.cells) {
                    *cell = if *cell <= speed * ROUNDING { time } else { EMPTY };
                }
            })
        })
    }

    /// Step 3, where a pair's rivals are the other owners' invited machines.
    ///
    /// An owner has one invited machine. So of the two greatest values in each running maximum of
    /// [`Self::floors`], at least one is another owner's.
    pub fn admissible_among_invited(
        &self,
        times: &Matrix,
        invitations: &Invitations<'_>,
    ) -> Matrix {
        let owners = &invitations.fleet.owners;
        times.derive_with(
            || vec![false; times.machines()],
            |is_invited, job, Row { cells: predicted, .. }, admissible| {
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
