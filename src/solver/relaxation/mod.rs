//! The linear relaxation, in which jobs may be split: Potts, "Analysis of a linear programming
//! heuristic for scheduling unrelated parallel machines" (1985).
//!
//! It is solved by sifting, as in Bixby et al., "Very large-scale linear programming" (1992). Under
//! estimated duals most jobs have one clearly cheapest machine, and are fixed there. The simplex
//! solves for the others, the *working set*. Fixed jobs that its duals would move join the working
//! set for another round.

mod basis;
mod ratio_table;
mod sifting;
mod simplex;
mod vertex;

use super::assignment::Assignment;
use super::duals::{costs, dual_bound, with_floor};
use super::problem::Problem;
use crate::random::scramble;
use crate::simd::{first_least, greatest, least, vectorised};
use crate::table::{EMPTY, Matrix};
use crate::tolerance::{LEAST_DUAL, PERTURBATION};
use simplex::Simplex;
use vertex::{Split, Vertex};

/// Costs within this factor count as tied, since the perturbation could order them either way.
const TIED: f64 = 1.0 + 2.0 * PERTURBATION;
/// The next round starts from this round's duals, unless they misplace one job for every so many in
/// the working set. That shows that too few jobs were free to move, and that the duals overshot.
const MISPLACED_DIVISOR: usize = 8;

/// Which relaxation to solve.
#[derive(Clone, Copy)]
pub(crate) struct LinearProgram<'a> {
    pub problem: &'a Problem,
    /// Pairs with a longer time are left out. Every job that has a pair must keep one.
    pub cap: f64,
    /// The objective is the makespan plus this times the total work.
    pub work_cost: f64,
    /// What each machine's load starts from; none, if this is empty.
    pub base_loads: &'a [f64],
}

/// A solved relaxation: its primal and its dual solution.
#[derive(Clone, Debug)]
pub(crate) struct Relaxation {
    /// Each machine's dual value plus the cost on work, scaled to sum to 1.
    pub duals: Vec<f64>,
    /// What the duals prove of schedules under the cap. It takes no account of base loads.
    pub bound: f64,
    pub vertex: Vertex,
    /// The loads of the vertex, and the greatest of them.
    pub loads: Vec<f64>,
    pub makespan: f64,
    /// The longest time that the vertex uses.
    pub longest: f64,
}

/// A job's cheapest pair under some duals.
#[derive(Clone, Copy)]
struct Cheapest {
    machine: usize,
    cost: f64,
    tied: bool,
    /// How much dearer, relatively, the next pair is that is not tied with this one.
    margin: f32,
}

impl<'a> LinearProgram<'a> {
    /// All pairs, and the makespan alone.
    pub fn plain(problem: &'a Problem) -> Self {
        Self { problem, cap: EMPTY, work_cost: 0.0, base_loads: &[] }
    }

    /// Solves it, starting from `estimate` if duals of a like problem are at hand.
    pub fn solve(self, estimate: Option<&[f64]>) -> Relaxation {
        let (duals, vertex) = self.optimise(estimate);
        let mut loads = self.starting_loads();
        let mut longest: f64 = 0.0;
        let mut splits: Vec<&Split> = vertex.splits.iter().collect();
        splits.sort_by_key(|split| std::cmp::Reverse(split.job));
        for (job, home) in vertex.rounding.pairs() {
            let split = splits.pop_if(|split| split.job == job);
            for &(machine, share) in split.map_or(&[(home, 1.0)][..], |split| &split.shares) {
                loads[machine] += share * self.problem.times.at(job, machine);
                longest = longest.max(self.problem.times.at(job, machine));
            }
        }
        let makespan = greatest(loads.iter().copied());
        let bound = dual_bound(&self.problem.times, &duals, self.cap).min(makespan);
        Relaxation { duals, bound, vertex, loads, makespan, longest }
    }

    fn starting_loads(self) -> Vec<f64> {
        let mut loads = self.base_loads.to_vec();
        loads.resize(self.problem.machines(), 0.0);
        loads
    }

    /// The least dual. A cost on work adds the same amount to every dual, before they are scaled.
    fn floor(self) -> f64 {
        let cost = self.work_cost.max(LEAST_DUAL);
        cost / (1.0 + cost * self.problem.times.machines() as f64)
    }

    /// The optimal duals and vertex.
    fn optimise(self, estimate: Option<&[f64]>) -> (Vec<f64>, Vertex) {
        let estimate = estimate.map_or_else(|| sifting::estimate_duals(self), <[f64]>::to_vec);
        let mut start = with_floor(&estimate, self.floor());
        let cheapest_pairs = self.cheapest_pairs(&start);
        let mut is_working = sifting::working_set(&cheapest_pairs, self.problem.times.machines());
        let mut rounding = self.place_cheapest(&cheapest_pairs, &start);
        loop {
            // Solve for the working set, with the other jobs as fixed loads.
            let jobs: Vec<usize> = (0..is_working.len()).filter(|&job| is_working[job]).collect();
            let mut fixed_loads = self.starting_loads();
            for (job, machine) in rounding.pairs().filter(|&(job, _)| !is_working[job]) {
                fixed_loads[machine] += self.problem.times.at(job, machine);
            }
            let times = self.perturbed(&jobs);
            let (duals, mut vertex) =
                Simplex::new(&times, &fixed_loads, self.floor(), start.clone()).solve();

            // The solution is optimal if no fixed job has become cheaper elsewhere.
            let misplaced = self.problem.times.map_rows(|job, row| {
                let Some(home) = rounding.get(job).filter(|_| !is_working[job]) else {
                    return false;
                };
                row[home] * duals[home] > TIED * vectorised!(least(costs(row, &duals, self.cap)))
            });
            if !misplaced.contains(&true) {
                vertex
                    .rounding
                    .pairs()
                    .for_each(|(index, machine)| rounding.set(jobs[index], machine));
                vertex.splits.iter_mut().for_each(|split| split.job = jobs[split.job]);
                return (duals, Vertex { rounding, splits: vertex.splits });
            }
            if misplaced.iter().filter(|&&misplaced| misplaced).count()
                < jobs.len() / MISPLACED_DIVISOR
            {
                start = duals;
            }
            is_working
                .iter_mut()
                .zip(misplaced)
                .for_each(|(is_working, misplaced)| *is_working |= misplaced);
        }
    }

    fn cheapest_pairs(self, duals: &[f64]) -> Vec<Option<Cheapest>> {
        self.problem.times.map_rows(|_, row| {
            vectorised!({
                let costs = costs(row, duals, self.cap);
                let (machine, cost) = first_least(costs.clone())?;
                let ties = costs.clone().filter(|&other| other <= cost * TIED).count();
                let next =
                    least(costs.map(|other| if other <= cost * TIED { EMPTY } else { other }));
                Some(Cheapest {
                    machine,
                    cost,
                    tied: ties > 1 && cost > 0.0,
                    margin: (next / cost - 1.0) as f32,
                })
            })
        })
    }

    /// Puts each job where it is cheapest, and a tied one where it ends first.
    fn place_cheapest(self, cheapest_pairs: &[Option<Cheapest>], duals: &[f64]) -> Assignment {
        let clear = |pair: &Option<Cheapest>| pair.filter(|pair| !pair.tied);
        let mut rounding: Assignment =
            cheapest_pairs.iter().map(|pair| Some(clear(pair)?.machine)).collect();
        let mut loads = rounding.loads(&self.problem.times);
        for (job, pair) in cheapest_pairs.iter().enumerate() {
            let Some(pair) = pair.filter(|pair| pair.tied) else { continue };
            let row = self.problem.times.row(job);
            let ends = costs(row, duals, self.cap).zip(row).zip(&loads);
            let ends = ends.map(
                |((cost, time), load)| {
                    if cost <= pair.cost * TIED { load + time } else { EMPTY }
                },
            );
            if let Some((machine, end)) = vectorised!(first_least(ends)) {
                rounding.set(job, machine);
                loads[machine] = end;
            }
        }
        rounding
    }

    /// The rows of `jobs`, perturbed against degeneracy as in Charnes, "Optimality and degeneracy
    /// in linear programming" (1952). The bound is computed from the true times afterwards.
    fn perturbed(self, jobs: &[usize]) -> Matrix {
        let machines = self.problem.times.machines();
        Matrix::build(jobs.len(), machines, |index, row| {
            let (job, cap) = (jobs[index], self.cap);
            vectorised!(for (machine, (cell, &time)) in
                row.iter_mut().zip(self.problem.times.row(job)).enumerate()
            {
                // Random bits as the fraction of a float, which is quicker than a division.
                let from_1_to_2 = f64::from_bits(
                    1f64.to_bits() | scramble((job * machines + machine) as u64) >> 12,
                );
                *cell = if time <= cap {
                    time * (1.0 + PERTURBATION * (from_1_to_2 - 1.5))
                } else {
                    EMPTY
                };
            })
        })
    }
}
