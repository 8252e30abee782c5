//! The linear relaxation: the least makespan if jobs may be split.
//!
//! A sample of the jobs gives prices that are nearly right. Under them most
//! jobs have one clear machine and are settled there, and the simplex works on
//! the rest. Settled jobs that its prices would move are let in for another round.

mod exchange;
mod forest;
mod sample;
mod simplex;

use super::Assignment;
use super::prices::{costs, priced_bound, with_floor};
use crate::random::scramble;
use crate::simd::{first_least, greatest, least, vectorised};
use crate::table::{EMPTY, Matrix};
use simplex::Simplex;

/// The cost on work when none is asked for. It keeps every price positive, and
/// moves the optimum by at most the number of machines times this.
const LEAST_WORK_COST: f64 = 1e-14;
/// The simplex sees times that are off by up to this part, so that no ties stall it.
const JITTER: f64 = 1e-11;
/// Priced times within this factor count as tied.
const TIED: f64 = 1.0 + 2.0 * JITTER;

/// A job on several machines, with each one's share.
#[derive(Clone, Debug)]
pub(crate) struct Split {
    job: usize,
    shares: Vec<(usize, f64)>,
}

/// A fractional schedule whose split jobs form a forest.
#[derive(Clone, Debug)]
pub(crate) struct Vertex {
    /// The rounding of Lenstra, Shmoys and Tardos: whole jobs stay, and each
    /// split job goes to one of its machines that takes no other.
    pub homes: Assignment,
    splits: Vec<Split>,
}

/// Which relaxation to solve.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub times: &'a Matrix,
    /// Pairs with a longer time are left out. Every job that has a pair must keep one.
    pub cap: f64,
    /// The objective is the makespan plus this times the total work.
    pub work_cost: f64,
}

/// A solved relaxation, seen from both sides.
#[derive(Clone, Debug)]
pub(crate) struct Relaxation {
    /// Each machine's dual plus the cost on work, scaled to sum to 1.
    pub prices: Vec<f64>,
    /// What the prices prove of schedules under the cap.
    pub bound: f64,
    pub vertex: Vertex,
    /// The loads of the vertex, and the greatest of them.
    pub loads: Vec<f64>,
    pub makespan: f64,
    /// The longest time that the vertex uses.
    pub longest: f64,
}

/// How a job stands under some prices.
#[derive(Clone, Copy)]
struct Standing {
    machine: usize,
    cost: f64,
    tied: bool,
    /// The next cost that is not tied, over this one.
    margin: f32,
}

impl<'a> Problem<'a> {
    /// All pairs, and the makespan alone.
    pub fn plain(times: &'a Matrix) -> Self {
        Self { times, cap: EMPTY, work_cost: 0.0 }
    }

    /// Solves it, starting from `guess` if prices of a like problem are at hand.
    pub fn solve(self, guess: Option<&[f64]>) -> Relaxation {
        let (prices, vertex) = self.optimise(guess);
        let mut loads = vec![0.0; self.times.machines()];
        let mut longest: f64 = 0.0;
        let mut splits: Vec<&Split> = vertex.splits.iter().collect();
        splits.sort_by_key(|split| std::cmp::Reverse(split.job));
        for (job, home) in vertex.homes.pairs() {
            let split = splits.pop_if(|split| split.job == job);
            for &(machine, share) in split.map_or(&[(home, 1.0)][..], |split| &split.shares) {
                loads[machine] += share * self.times.at(job, machine);
                longest = longest.max(self.times.at(job, machine));
            }
        }
        let makespan = greatest(loads.iter().copied());
        let bound = priced_bound(self.times, &prices, self.cap).min(makespan);
        Relaxation { prices, bound, vertex, loads, makespan, longest }
    }

    fn floor(self) -> f64 {
        let cost = self.work_cost.max(LEAST_WORK_COST);
        cost / (1.0 + cost * self.times.machines() as f64)
    }

    fn optimise(self, guess: Option<&[f64]>) -> (Vec<f64>, Vertex) {
        let guess = guess.map_or_else(|| sample::guess_prices(self), <[f64]>::to_vec);
        let mut start = with_floor(&guess, self.floor());
        let standings = self.standings(&start);
        let mut active = sample::jobs_in_doubt(&standings, self.times.machines());
        let mut homes = self.settle(&standings, &start);
        loop {
            let jobs: Vec<usize> = (0..active.len()).filter(|&job| active[job]).collect();
            let mut settled_loads = vec![0.0; self.times.machines()];
            for (job, machine) in homes.pairs().filter(|&(job, _)| !active[job]) {
                settled_loads[machine] += self.times.at(job, machine);
            }
            let times = self.jittered(&jobs);
            let (prices, mut vertex) =
                Simplex::new(&times, &settled_loads, self.floor(), start.clone()).solve();

            let misplaced = self.times.map_rows(|job, row| {
                let Some(home) = homes.get(job).filter(|_| !active[job]) else { return false };
                row[home] * prices[home] > TIED * vectorised!(least(costs(row, &prices, self.cap)))
            });
            if !misplaced.contains(&true) {
                vertex.homes.pairs().for_each(|(index, machine)| homes.set(jobs[index], machine));
                vertex.splits.iter_mut().for_each(|split| split.job = jobs[split.job]);
                return (prices, Vertex { homes, splits: vertex.splits });
            }
            // Many misplaced jobs mean that too few were free to move, and the prices ran wild.
            if misplaced.iter().filter(|&&misplaced| misplaced).count() < jobs.len() / 8 {
                start = prices;
            }
            active.iter_mut().zip(misplaced).for_each(|(active, misplaced)| *active |= misplaced);
        }
    }

    fn standings(self, prices: &[f64]) -> Vec<Option<Standing>> {
        self.times.map_rows(|_, row| {
            vectorised!({
                let costs = costs(row, prices, self.cap);
                let (machine, cost) = first_least(costs.clone())?;
                let ties = costs.clone().filter(|&other| other <= cost * TIED).count();
                let next =
                    least(costs.map(|other| if other <= cost * TIED { EMPTY } else { other }));
                Some(Standing {
                    machine,
                    cost,
                    tied: ties > 1 && cost > 0.0,
                    margin: (next / cost - 1.0) as f32,
                })
            })
        })
    }

    /// Puts each job where it is cheapest, and a tied one where it ends first.
    fn settle(self, standings: &[Option<Standing>], prices: &[f64]) -> Assignment {
        let clear = |standing: &Option<Standing>| standing.filter(|standing| !standing.tied);
        let mut homes: Assignment =
            standings.iter().map(|standing| Some(clear(standing)?.machine)).collect();
        let mut loads = homes.loads(self.times);
        for (job, standing) in standings.iter().enumerate() {
            let Some(standing) = standing.filter(|standing| standing.tied) else { continue };
            let row = self.times.row(job);
            let ends = costs(row, prices, self.cap).zip(row).zip(&loads);
            let ends = ends.map(
                |((cost, time), load)| {
                    if cost <= standing.cost * TIED { load + time } else { EMPTY }
                },
            );
            if let Some((machine, end)) = vectorised!(first_least(ends)) {
                homes.set(job, machine);
                loads[machine] = end;
            }
        }
        homes
    }

    /// The rows of `jobs` as the simplex sees them.
    fn jittered(self, jobs: &[usize]) -> Matrix {
        let machines = self.times.machines();
        Matrix::build(jobs.len(), machines, |index, row| {
            let (job, cap) = (jobs[index], self.cap);
            vectorised!(for (machine, (cell, &time)) in
                row.iter_mut().zip(self.times.row(job)).enumerate()
            {
                let from_1_to_2 = f64::from_bits(
                    1f64.to_bits() | scramble((job * machines + machine) as u64) >> 12,
                );
                *cell =
                    if time <= cap { time * (1.0 + JITTER * (from_1_to_2 - 1.5)) } else { EMPTY };
            })
        })
    }
}
