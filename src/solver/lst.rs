//! The bound and the 2-approximation of Lenstra, Shmoys and Tardos, "Approximation algorithms for
//! scheduling unrelated parallel machines" (1990).
//!
//! A schedule that ends by B uses no pair longer than B. So the least B at which the linear
//! relaxation on those pairs ends by B is a lower bound, and rounding its vertex adds at most B.
//! Here the search for B goes over the times that occur, and each solve starts from the duals of the
//! best solution so far.

use super::budget::Budget;
use super::duals::DualBound;
use super::incumbent::Stop;
use super::problem::Problem;
use super::relaxation::{LinearProgram, Relaxation};
use super::slot_relaxation::{self, Capped};
use crate::fleet::Slots;
use crate::table::Matrix;

/// With more jobs for each machine, a sample of them gives better duals than a like problem does.
const FEW_JOBS_PER_MACHINE: usize = 64;

/// B, and the relaxations that show it.
pub(crate) struct Lst {
    /// The relaxation on all pairs.
    pub plain: Relaxation,
    /// A relaxation that is feasible for B, unless the plain one is.
    capped: Option<Relaxation>,
    /// B, from below.
    pub bound: DualBound,
    /// Why the search for B was cut short, if it was. `bound` still holds, but the rounding may be
    /// far from it.
    pub stop: Option<Stop>,
}

impl Lst {
    pub fn new(problem: &Problem, budget: &Budget) -> Self {
        Self::starting(problem, None, budget)
    }

    /// The same, but sooner if `duals` are those of a like problem.
    pub fn near(problem: &Problem, duals: &[f64], budget: &Budget) -> Self {
        let has_few_jobs = problem.times.jobs() <= FEW_JOBS_PER_MACHINE * problem.machines();
        Self::starting(problem, has_few_jobs.then_some(duals), budget)
    }

    fn starting(problem: &Problem, estimate: Option<&[f64]>, budget: &Budget) -> Self {
        if let Some(slots) = &problem.slots {
            return Self::on_slots(problem, slots, budget);
        }
        let plain = LinearProgram::plain(problem, budget).solve(estimate);
        let value = plain.bound.max(problem.longest_job());
        let bound = DualBound { value, duals: plain.duals.clone() };
        let mut lst = Self { stop: plain.stop, plain, capped: None, bound };
        if lst.stop.is_none() && lst.feasible().longest > value {
            lst.bisect(problem, budget);
        }
        lst
    }

    fn on_slots(problem: &Problem, slots: &Slots, budget: &Budget) -> Self {
        let (plain, bound) = slot_relaxation::solve(problem, slots, Capped::Machines, None, budget);
        let ends_in_time =
            |(job, machine)| slots.ready[machine] + problem.times.at(job, machine) <= bound.value;
        if plain.stop.is_some() || plain.vertex.pairs().all(ends_in_time) {
            return Self { stop: plain.stop, plain, capped: None, bound };
        }
        let (capped, capped_bound) =
            slot_relaxation::solve(problem, slots, Capped::Pairs, Some(&plain.duals), budget);
        let bound = if capped_bound.value > bound.value { capped_bound } else { bound };
        Self { stop: capped.stop, plain, capped: Some(capped), bound }
    }

    /// The relaxation whose loads and times are all at most B. Its rounding ends by 2B.
    pub fn feasible(&self) -> &Relaxation {
        self.capped.as_ref().unwrap_or(&self.plain)
    }

    /// B, from above.
    pub fn ceiling(&self) -> f64 {
        self.feasible().makespan.max(self.feasible().longest)
    }

    /// Bisects the times between the bound and the ceiling. The lowest is tried first, since it
    /// often settles B and spares listing the others.
    fn bisect(&mut self, problem: &Problem, budget: &Budget) {
        let mut caps = vec![self.bound.value];
        let (mut first, mut last) = (0, 1);
        while first < last && self.stop.is_none() {
            let middle = (first + last - 1) / 2;
            let program =
                LinearProgram { cap: caps[middle], ..LinearProgram::plain(problem, budget) };
            let relaxation = program.solve(Some(&self.feasible().duals));
            self.stop = relaxation.stop;
            let is_feasible = relaxation.makespan <= program.cap;
            let (proven, duals) = (relaxation.bound, relaxation.duals.clone());

            // Any solution may lower the ceiling.
            if relaxation.makespan.max(relaxation.longest) < self.ceiling() {
                self.capped = Some(relaxation);
            }
            if caps.len() == 1 {
                caps.extend(times_between(&problem.times, program.cap, self.ceiling()));
                caps.push(self.ceiling());
                last = caps.len() - 1;
            }

            // A schedule either keeps to this cap, or uses a pair as long as the next.
            let value = proven.min(caps[middle + 1]);
            if value > self.bound.value {
                self.bound = DualBound { value, duals };
            }
            (first, last) = if is_feasible { (first, middle) } else { (middle + 1, last) };
            last = last.min(caps.partition_point(|&cap| cap < self.ceiling()));
        }
    }
}

/// The distinct times strictly between `low` and `high`, ascending.
fn times_between(times: &Matrix, low: f64, high: f64) -> Vec<f64> {
    let mut between: Vec<f64> =
        times.cells().iter().copied().filter(|&time| low < time && time < high).collect();
    between.sort_unstable_by_key(|time| time.to_bits());
    between.dedup();
    between
}
