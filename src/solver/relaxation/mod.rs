//! The linear relaxation, in which jobs may be split: Potts, "Analysis of a linear programming
//! heuristic for scheduling unrelated parallel machines" (1985).
//!
//! It is solved by sifting, as in Bixby et al., "Very large-scale linear programming" (1992). Under
//! estimated duals most jobs have one clearly cheapest machine, and are fixed there. The simplex
//! solves for the others, the *working set*. Fixed jobs that its duals would move join the working
//! set for another round. On many machines, pairs are sifted in place of jobs.

mod basis;
mod pair_lists;
mod ratio_table;
mod ratios;
mod shortlist;
mod sifting;
mod simplex;
mod smoothing;
mod vertex;

use super::assignment::Assignment;
use super::budget::Budget;
use super::duals::{costs, dual_bound, with_floor};
use super::incumbent::Stop;
use super::problem::Problem;
use crate::random::scramble;
use crate::simd::{first_least, greatest, least, vectorised};
use crate::table::{EMPTY, Matrix, limits};
use crate::tolerance::{LEAST_DUAL, PERTURBATION};
use ratio_table::RatioTable;
use simplex::Simplex;
use vertex::{Split, Vertex};

/// Costs within this factor count as tied, since the perturbation could order them either way.
const TIED: f64 = 1.0 + 2.0 * PERTURBATION;
/// The next round starts from this round's duals, unless they misplace one job for every so many in
/// the working set. That shows that too few jobs were free to move, and that the duals overshot.
const MISPLACED_DIVISOR: usize = 8;

/// Past this many machines, a table of ratios for every two of them costs more than it saves.
const MOST_DENSE_MACHINES: usize = 192;
/// On more, the simplex takes about so many steps times the square of their number. It is not begun
/// with a smaller budget.
const STEPS_PER_MACHINE_SQUARED: u64 = 40;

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
    pub budget: &'a Budget,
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
    /// Why it was cut short, if it was. The duals still prove `bound`, but are not optimal, and the
    /// vertex just has each job where it is cheapest.
    pub stop: Option<Stop>,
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
    pub fn plain(problem: &'a Problem, budget: &'a Budget) -> Self {
        Self { problem, cap: EMPTY, work_cost: 0.0, base_loads: &[], budget }
    }

    /// Solves it, starting from `estimate` if duals of a like problem are at hand.
    pub fn solve(self, estimate: Option<&[f64]>) -> Relaxation {
        let (duals, vertex) = self.optimise(estimate);
        let stop = vertex.as_ref().err().copied();
        let vertex = vertex.unwrap_or_else(|_| Vertex {
            rounding: self.place_cheapest(&self.cheapest_pairs(&duals), &duals),
            splits: Vec::new(),
        });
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
        Relaxation { duals, bound, vertex, loads, makespan, longest, stop }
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

    /// The optimal duals and vertex, or the best duals so far and why they are not optimal.
    fn optimise(self, estimate: Option<&[f64]>) -> (Vec<f64>, Result<Vertex, Stop>) {
        let is_dense = self.problem.machines() <= MOST_DENSE_MACHINES;
        // Smoothing starts hot, and forgets an estimate.
        let estimate = match estimate {
            _ if !is_dense => self.problem.speeds(),
            Some(estimate) => estimate.to_vec(),
            None => sifting::estimate_duals(self),
        };
        let mut duals = with_floor(&estimate, self.floor());
        let vertex =
            if is_dense { self.sift_jobs(&mut duals) } else { self.sift_pairs(&mut duals) };
        (duals, vertex)
    }

    fn sift_pairs(self, duals: &mut Vec<f64>) -> Result<Vertex, Stop> {
        let is_affordable =
            self.budget.allows(STEPS_PER_MACHINE_SQUARED * (duals.len() as u64).pow(2));
        let temperature = smoothing::smooth(
            self,
            duals,
            if is_affordable { smoothing::FROZEN } else { smoothing::COOL },
        )?;
        if !is_affordable {
            return Err(Stop::Effort);
        }
        let cheapest = self.cheapest_pairs(duals);
        let rounding = cheapest.iter().map(|pair| Some(pair.as_ref()?.machine)).collect();
        shortlist::optimise(self, duals, temperature, rounding)
    }

    fn sift_jobs(self, start: &mut Vec<f64>) -> Result<Vertex, Stop> {
        self.budget.spend(0)?;
        let cheapest_pairs = self.cheapest_pairs(start);
        let mut is_working = sifting::working_set(&cheapest_pairs, self.problem.times.machines());
        let rounding = self.place_cheapest(&cheapest_pairs, start);
        loop {
            // Solve for the working set, with the other jobs as fixed loads.
            let jobs: Vec<usize> = (0..is_working.len()).filter(|&job| is_working[job]).collect();
            let mut fixed_loads = self.starting_loads();
            for (job, machine) in rounding.pairs().filter(|&(job, _)| !is_working[job]) {
                fixed_loads[machine] += self.problem.times.at(job, machine);
            }
            let times = self.working_times(&jobs);
            let simplex =
                Simplex::<RatioTable>::new(&times, &fixed_loads, self.floor(), start.clone());
            let (duals, vertex) = simplex.solve(self.budget)?;

            // The solution is optimal if no fixed job has become cheaper elsewhere.
            let misplaced = self.problem.times.map_rows(|job, row| {
                let Some(home) = rounding.get(job).filter(|_| !is_working[job]) else {
                    return false;
                };
                let cheapest = vectorised!(least(costs(row.cells, &row.gather(&duals), self.cap)));
                row.at(home) * duals[home] > TIED * cheapest
            });
            if !misplaced.contains(&true) {
                *start = duals;
                return Ok(vertex.placed_among(&jobs, rounding));
            }
            if misplaced.iter().filter(|&&misplaced| misplaced).count()
                < jobs.len() / MISPLACED_DIVISOR
            {
                *start = duals;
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
                let duals = row.gather(duals);
                let costs = costs(row.cells, &duals, self.cap);
                let (position, cost) = first_least(costs.clone())?;
                let ties = costs.clone().filter(|&other| other <= cost * TIED).count();
                let next =
                    least(costs.map(|other| if other <= cost * TIED { EMPTY } else { other }));
                Some(Cheapest {
                    machine: row.machine(position),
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
            let (duals, own_loads) = (row.gather(duals), row.gather(&loads));
            let ends = costs(row.cells, &duals, self.cap).zip(row.cells).zip(&*own_loads);
            let ends = ends.map(
                |((cost, time), load)| {
                    if cost <= pair.cost * TIED { load + time } else { EMPTY }
                },
            );
            if let Some((position, end)) = vectorised!(first_least(ends)) {
                rounding.set(job, row.machine(position));
                loads[row.machine(position)] = end;
            }
        }
        rounding
    }

    /// The perturbed times of `jobs` under the cap, in a dense matrix.
    fn working_times(self, jobs: &[usize]) -> Matrix {
        let times = &self.problem.times;
        Matrix::build(jobs.len(), times.machines(), |index, row| {
            let (job, own) = (jobs[index], times.full_row(jobs[index]));
            vectorised!(for (machine, (cell, &time)) in row.iter_mut().zip(&*own).enumerate() {
                *cell = if time <= self.cap { perturbed(job, machine, time) } else { EMPTY };
            })
        })
    }
}

/// A time, perturbed against degeneracy as in Charnes, "Optimality and degeneracy in linear
/// programming" (1952). The bound is computed from the true times afterwards.
#[inline(always)]
fn perturbed(job: usize, machine: usize, time: f64) -> f64 {
    time * (1.0 + PERTURBATION * (jitter(job, machine) - 0.5))
}

/// A number from 0 to 1 that looks random, and is always the same for a pair.
#[inline(always)]
fn jitter(job: usize, machine: usize) -> f64 {
    // Random bits as the fraction of a float, which is quicker than a division.
    let bits = scramble((job * limits::MACHINES + machine) as u64) >> 12;
    f64::from_bits(1f64.to_bits() | bits) - 1.0
}
