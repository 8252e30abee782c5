//! The relaxation, and the bound of Lenstra, Shmoys and Tardos (1990), on machines with slots and
//! ready times.
//!
//! By a makespan T, a machine with k slots that is ready at r can do k · max(0, T − r) of work. So
//! it acts as one machine that is k times as fast, and starts with a load of r. That is linear only
//! among the machines that are ready by T, so a bisection finds those, together with the pairs that
//! fit.

use super::budget::Budget;
use super::duals::{DualBound, dual_bound_on_slots};
use super::problem::Problem;
use super::relaxation::{LinearProgram, Relaxation};
use crate::fleet::Slots;
use crate::simd::{greatest, least};
use crate::table::{EMPTY, Matrix, Row};
use crate::tolerance::PERTURBATION;

/// Which pairs a cap leaves out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Capped {
    /// Those of the machines that are not ready by the cap. This gives the plain relaxation.
    Machines,
    /// Also those that would end after the cap.
    Pairs,
}

struct SlotProgram<'a> {
    times: &'a Matrix,
    slots: &'a Slots,
    capped: Capped,
    budget: &'a Budget,
}

/// The relaxation at the least cap that it fits in, and the bound that this proves.
pub(super) fn solve(
    problem: &Problem,
    slots: &Slots,
    capped: Capped,
    estimate: Option<&[f64]>,
    budget: &Budget,
) -> (Relaxation, DualBound) {
    let program = SlotProgram { times: &problem.times, slots, capped, budget };
    let mut best = program.solve(EMPTY, estimate);
    let least_cap = program.least_cap();
    let mut bound = DualBound { value: least_cap, duals: best.duals.clone() };
    program.raise(&mut bound, &best, EMPTY, EMPTY);

    // Only a cap between the bound and the best solution's own can do better.
    let mut caps = program.caps_between(bound.value, ceiling(&best));
    caps.insert(0, bound.value);
    let (mut first, mut last) = (0, if bound.value < ceiling(&best) { caps.len() } else { 0 });
    let is_settled =
        caps.len() == 1 && best.longest <= bound.value && program.latest_ready(EMPTY) < bound.value;
    caps.push(ceiling(&best));
    let mut stop = best.stop;
    while first < last && !is_settled && stop.is_none() {
        let middle = (first + last - 1) / 2;
        let relaxation = program.solve(caps[middle], Some(&best.duals));
        stop = relaxation.stop;
        program.raise(&mut bound, &relaxation, caps[middle], caps[middle + 1]);
        (first, last) =
            if relaxation.makespan <= caps[middle] { (first, middle) } else { (middle + 1, last) };
        if ceiling(&relaxation) < ceiling(&best) {
            best = relaxation;
        }
    }
    (Relaxation { bound: bound.value, stop, ..best }, bound)
}

/// The least cap that a solution fits in.
fn ceiling(relaxation: &Relaxation) -> f64 {
    relaxation.makespan.max(relaxation.longest)
}

impl SlotProgram<'_> {
    /// The least cap that lets a pair in.
    fn entry(&self, machine: usize, time: f64) -> f64 {
        let length = if self.capped == Capped::Pairs || time == EMPTY { time } else { 0.0 };
        self.slots.ready[machine] + length
    }

    /// The least cap that leaves every job a pair.
    fn least_cap(&self) -> f64 {
        let entries = self
            .times
            .map_rows(|_, row| least(row.pairs().map(|(machine, time)| self.entry(machine, time))));
        greatest(entries.into_iter().filter(|&entry| entry != EMPTY))
    }

    /// The caps, strictly between two, at which a machine or a pair comes in.
    fn caps_between(&self, low: f64, high: f64) -> Vec<f64> {
        let of_pairs = self.times.rows().flat_map(Row::pairs);
        let of_pairs = of_pairs
            .map(|(machine, time)| self.entry(machine, time))
            .filter(|_| self.capped == Capped::Pairs);
        let mut caps: Vec<f64> = of_pairs
            .chain(self.slots.ready.iter().copied())
            .filter(|&cap| low < cap && cap < high)
            .collect();
        caps.sort_unstable_by_key(|cap| cap.to_bits());
        caps.dedup();
        caps
    }

    fn latest_ready(&self, cap: f64) -> f64 {
        greatest(self.slots.ready.iter().copied().filter(|&ready| ready <= cap))
    }

    /// Takes what `relaxation` proves. A schedule either keeps to `cap`, or reaches `next_cap`.
    fn raise(&self, bound: &mut DualBound, relaxation: &Relaxation, cap: f64, next_cap: f64) {
        let value = relaxation.bound.min(next_cap);
        // A relaxation that only waits for a late machine says nothing: a schedule need not use it.
        let is_proven = value > self.latest_ready(cap) * (1.0 + PERTURBATION) || value > cap;
        if is_proven && value > bound.value {
            *bound = DualBound { value, duals: relaxation.duals.clone() };
        }
    }

    /// The solution has loads as times of day, and its `longest` is the latest entry that it uses.
    fn solve(&self, cap: f64, estimate: Option<&[f64]>) -> Relaxation {
        let Slots { counts, ready } = self.slots;
        let pooled = Problem::new(self.times.map(|_, machine, time| {
            if self.entry(machine, time) <= cap { time / counts[machine] as f64 } else { EMPTY }
        }));
        let base_loads: Vec<f64> =
            ready.iter().map(|&ready| if ready <= cap { ready } else { 0.0 }).collect();
        let relaxation =
            LinearProgram { base_loads: &base_loads, ..LinearProgram::plain(&pooled, self.budget) }
                .solve(estimate);

        // The bound is computed from the true times, as a checker will compute it.
        let pair_cap = if self.capped == Capped::Pairs { cap } else { f64::MAX };
        let bound = dual_bound_on_slots(self.times, self.slots, &relaxation.duals, cap, pair_cap);
        let entries = relaxation
            .vertex
            .pairs()
            .map(|(job, machine)| self.entry(machine, self.times.at(job, machine)));
        Relaxation {
            bound: bound.min(relaxation.makespan),
            longest: greatest(entries),
            ..relaxation
        }
    }
}
