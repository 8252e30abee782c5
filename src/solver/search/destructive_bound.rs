//! A destructive lower bound: Klein and Scholl, "Computing lower bounds by destructive improvement"
//! (1999). To refute a makespan is to prove a bound above it.
//!
//! Makespans are first bisected with the root of a tree alone, which is quick. The lowest that the
//! root cannot refute then gets a whole tree, and so on upwards.

use super::branch_and_bound::{BranchAndBound, FEW_JOBS};
use super::context::Context;
use super::reduced_problem::spare_pairs;
use crate::solver::assignment::Assignment;
use crate::tolerance::UNIT_ROUNDING;

/// The bisection ends once it could close no more than this share of the gap, the *reach*. A tree
/// then tries to close as much. Each success at that multiplies the reach.
const FIRST_REACH: f64 = 0.1;
const REACH_GROWTH: f64 = 2.0;
/// No tree is begun before so many steps for each cell, when the incumbent is good enough to aim by.
const HEAD_START_PER_CELL: u64 = 50;
/// That is more for each of the first few cells, so that the search settles a small instance first.
const SMALL_HEAD_START_PER_CELL: u64 = 200;
const FEW_CELLS: u64 = 256;
/// Nor before so many for each of its pairs, so that a large tree cannot use up a short search.
const STEPS_PER_PAIR: u64 = 200;
/// A tree with more pairs would prove nothing, and just setting it up would overrun a time limit.
const MOST_PAIRS: usize = 1 << 20;
/// What it costs to count the pairs that a cutoff leaves, and to set up a tree of them.
const SETUP_STEPS_PER_PAIR: u64 = 20;
const CELLS_PER_STEP: u64 = 4;

pub(super) struct DestructiveBound<'a> {
    context: Context<'a>,
    probe: Option<BranchAndBound>,
    /// The least makespan that a root has failed to refute.
    too_hard: f64,
    reach: f64,
    /// By row, those of the last root.
    multipliers: Vec<f64>,
    /// The steps that were offered so far, and those that were used beyond the last offer.
    offered: u64,
    debt: u64,
    /// No tree is begun before so many steps have been offered.
    wait_until: u64,
    pub bound: f64,
}

impl<'a> DestructiveBound<'a> {
    pub fn new(context: Context<'a>, bound: f64) -> Self {
        let multipliers = vec![0.0; context.problem.times.jobs()];
        let cells = context.problem.times.cells().len() as u64;
        let wait_until =
            (HEAD_START_PER_CELL * cells).max(SMALL_HEAD_START_PER_CELL * cells.min(FEW_CELLS));
        Self {
            context,
            probe: None,
            too_hard: f64::INFINITY,
            // One small tree can be expected to close the whole gap.
            reach: if context.problem.times.jobs() <= FEW_JOBS { 1.0 } else { FIRST_REACH },
            multipliers,
            offered: 0,
            debt: 0,
            wait_until,
            bound,
        }
    }

    /// The free jobs of the tree, once the roots have done what they can.
    pub fn tree_jobs(&self) -> Option<usize> {
        self.probe.as_ref().filter(|probe| probe.nodes > 0).map(BranchAndBound::jobs)
    }

    /// Works for up to so many steps. Returns those that it left unused, and a schedule if it beats
    /// `best`.
    pub fn advance(
        &mut self,
        steps: u64,
        best: &Assignment,
        makespan: f64,
    ) -> (u64, Option<Assignment>) {
        let cutoff = self.context.granularity.cutoff_below(makespan);
        self.probe.take_if(|probe| probe.cutoff > cutoff || probe.cutoff < self.bound);
        self.offered += steps;
        let mut found = None;
        while self.debt < steps && self.bound <= cutoff && found.is_none() {
            let lowest = self.aim(self.reach * (makespan - self.bound)).min(cutoff);
            let halfway =
                self.aim((self.too_hard.min(makespan) - self.bound) / 2.0).clamp(lowest, cutoff);
            let Some(mut probe) = self.probe.take().or_else(|| self.plant(best, halfway)) else {
                break;
            };
            let (start, was_at_root) = (probe.steps, probe.nodes == 0);
            found = probe.advance(steps.saturating_sub(self.debt), !was_at_root);
            self.debt += probe.steps - start;
            if probe.is_complete {
                self.bound = self.bound.max(self.context.granularity.bound_above(probe.cutoff));
                if probe.cutoff <= lowest {
                    self.reach = (self.reach * REACH_GROWTH).min(1.0);
                }
                if was_at_root {
                    probe.save_multipliers(&mut self.multipliers);
                }
            } else if was_at_root && probe.nodes > 0 && probe.cutoff > lowest {
                self.too_hard = probe.cutoff;
            } else {
                self.probe = Some(probe);
            }
        }
        let unused = steps.saturating_sub(self.debt);
        self.debt = self.debt.saturating_sub(steps);
        (unused, found)
    }

    /// The cutoff whose refutation would raise the bound by `rise`.
    fn aim(&self, rise: f64) -> f64 {
        let granularity = self.context.granularity;
        let wanted = granularity.cutoff_below(granularity.round_up(self.bound + rise));
        wanted.max(self.bound * (1.0 + UNIT_ROUNDING))
    }

    /// A new tree, unless it is too early for one of its size.
    fn plant(&mut self, best: &Assignment, cutoff: f64) -> Option<BranchAndBound> {
        if self.offered < self.wait_until {
            return None;
        }
        let cells = self.context.problem.times.cells().len() as u64;
        let pairs = spare_pairs(self.context, cutoff);
        self.debt += cells / CELLS_PER_STEP;
        if pairs > MOST_PAIRS || pairs as u64 * STEPS_PER_PAIR > self.offered {
            self.wait_until = self.offered + self.offered / 2;
            return None;
        }
        self.debt += cells + SETUP_STEPS_PER_PAIR * pairs as u64;
        Some(BranchAndBound::new(self.context, best, cutoff).warmed(&self.multipliers))
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::solver::budget::Budget;
    use crate::solver::incumbent::Incumbent;
    use crate::solver::lst::Lst;
    use crate::solver::problem::Problem;
    use crate::table::Matrix;

    /// By dynamic programming over the sets of jobs.
    fn optimum(times: &Matrix) -> f64 {
        let sets = 1usize << times.jobs();
        let mut best: Vec<f64> =
            (0..sets).map(|set| if set == 0 { 0.0 } else { f64::INFINITY }).collect();
        for machine in 0..times.machines() {
            let mut loads = vec![0.0; sets];
            (1..sets).for_each(|set| {
                loads[set] =
                    loads[set & (set - 1)] + times.at(set.trailing_zeros() as usize, machine)
            });
            for set in (1..sets).rev() {
                let mut own = set;
                while own > 0 {
                    best[set] = best[set].min(best[set ^ own].max(loads[own]));
                    own = (own - 1) & set;
                }
            }
        }
        best[sets - 1]
    }

    #[test]
    fn from_a_poor_schedule_the_proof_alone_finds_the_optimum_and_never_passes_it() {
        for seed in 0..60 {
            let (mut random, machines) = (crate::random::generator([seed]), 2 + seed as usize % 5);
            let mut cells = Vec::new();
            for _ in 0..13 {
                let size = f64::from(random.random_range(1..100));
                cells.extend((0..machines).map(|_| match seed % 6 {
                    0 => size + f64::from(random.random_range(1..20)),
                    1 => random.random_range(100..120).into(),
                    2 => random.random_range(1000..1100).into(),
                    3 => size * random.random_range(1.0..1.3),
                    4 => size,
                    _ => f64::from(random.random_range(50..200)) / 10.0,
                }));
            }
            let problem = Problem::new(Matrix::new(machines, cells));
            let (lst, optimum) = (Lst::new(&problem, &Budget::default()), optimum(&problem.times));
            let mut best = Incumbent::new(&problem, &lst, (0..13).map(|_| Some(0)).collect());
            let granularity = problem.granularity(lst.bound.value);
            let context = Context { problem: &problem, duals: &lst.feasible().duals, granularity };
            let mut prover = DestructiveBound::new(context, best.bound);
            while !best.is_optimal() {
                let (_, found) = prover.advance(2000, &best.schedule, best.makespan);
                found.into_iter().for_each(|schedule| best.offer(&problem, schedule));
                assert!(prover.bound <= optimum * (1.0 + 1e-9), "seed {seed}");
                best.raise_bound(prover.bound);
            }
            assert!(best.makespan <= optimum * (1.0 + 1e-9), "seed {seed}");
        }
    }
}
