//! Reduced-cost fixing: Crowder, Johnson and Padberg, "Solving large-scale zero-one linear
//! programming problems" (1983).
//!
//! A pair's *reduced cost* is its cost less its job's least. A schedule's makespan is at least the
//! dual bound plus the reduced costs of its pairs. So a pair whose reduced cost exceeds the gap
//! from that bound to a cutoff is in no schedule that ends by the cutoff, and is dropped. A job
//! that is left with only its present machine is fixed there.

use rayon::prelude::*;

use super::context::Context;
use crate::random::scramble;
use crate::simd::{first_least, least, vectorised};
use crate::solver::assignment::Assignment;
use crate::solver::duals::{costs, dual_bound};
use crate::table::EMPTY;
use crate::tolerance::FEASIBILITY;

/// Reduced costs are ranked in steps of one part in this many of their job's cost, so that those
/// that differ only by rounding, as on identical machines, are tied.
const RANKING_STEPS: f64 = 1e9;
/// The random bits that break such a tie.
const TIE_BITS: u32 = 16;
/// Fewer jobs than twice this are not worth another thread.
const JOBS_PER_TASK: usize = 512;

/// A machine that a job may go to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub machine: usize,
    pub time: f64,
    pub reduced_cost: f64,
}

/// A job that is not fixed. The search knows it by its index in [`ReducedProblem::jobs`].
#[derive(Clone, Debug)]
pub(super) struct FreeJob {
    /// Its row in the whole problem.
    pub row: usize,
    /// Its least cost.
    pub cost: f64,
    /// By rising reduced cost.
    pub candidates: Vec<Candidate>,
}

/// The most free jobs to keep, and the most candidates for each. A heuristic can do with few.
#[derive(Clone, Copy)]
pub(super) struct Breadth {
    pub jobs: usize,
    pub candidates: usize,
}

impl Breadth {
    pub const ALL: Self = Self { jobs: usize::MAX, candidates: usize::MAX };
}

/// The jobs that may move, and the loads of those that stay where a schedule has them.
pub(super) struct ReducedProblem {
    pub jobs: Vec<FreeJob>,
    pub fixed_loads: Vec<f64>,
    /// The bound that reduced costs are counted from.
    pub dual_bound: f64,
}

impl ReducedProblem {
    pub fn new(context: Context<'_>, schedule: &Assignment, cutoff: f64, breadth: Breadth) -> Self {
        let (times, duals) = (&*context.problem.times, context.duals);
        let dual_bound = dual_bound(times, duals, cutoff);
        let gap = cutoff * (1.0 + FEASIBILITY) - dual_bound;

        // Find the jobs that can move, each with the least reduced cost of a move and a random
        // rank.
        let movable = times.map_rows(|row, job_times| {
            vectorised!({
                let home = job_times.position(schedule.get(row)?)?;
                let duals = job_times.gather(duals);
                let costs = costs(job_times.cells, &duals, cutoff);
                let (cheapest, cost) = first_least(costs.clone())?;
                let others =
                    costs.enumerate().map(|(at, cost)| if at == home { EMPTY } else { cost });
                let reduced_cost = if cheapest == home { least(others) - cost } else { 0.0 };
                let rank = scramble(row as u64) as u32;
                (job_times.cells[home] > 0.0 && reduced_cost <= gap).then_some((
                    reduced_cost.to_bits(),
                    rank,
                    row as u32,
                ))
            })
        });
        let mut movable: Vec<(u64, u32, u32)> = movable.into_iter().flatten().collect();
        if movable.len() > breadth.jobs {
            movable.select_nth_unstable(breadth.jobs);
            movable.truncate(breadth.jobs);
            movable.sort_unstable_by_key(|&(.., row)| row);
        }

        // List their candidates. Each job breaks ties in an order of its own, which spreads them.
        let free_job = |ranked: &mut Vec<(u64, usize)>, row: usize| {
            let job_times = times.row(row);
            let duals = job_times.gather(duals);
            let costs = costs(job_times.cells, &duals, cutoff);
            let cost = vectorised!(least(costs.clone()));
            let scale = RANKING_STEPS / cost;
            // The last pair that is still wanted, once there are enough.
            let mut last = u64::MAX;
            ranked.clear();
            for (position, own) in costs.enumerate().filter(|&(_, own)| own - cost <= gap) {
                let rank = (((own - cost) * scale) as u64).min(u64::MAX >> TIE_BITS) << TIE_BITS;
                if rank <= last {
                    let tie =
                        scramble((row * times.machines() + position) as u64) >> (64 - TIE_BITS);
                    ranked.extend((rank | tie <= last).then_some((rank | tie, position)));
                    if ranked.len() / 2 > breadth.candidates {
                        last = ranked.select_nth_unstable(breadth.candidates).1.0;
                        ranked.truncate(breadth.candidates);
                    }
                }
            }
            ranked.sort_unstable();
            let candidate = |&(_, position): &(u64, usize)| {
                let (machine, time) = (job_times.machine(position), job_times.cells[position]);
                Candidate { machine, time, reduced_cost: time * duals[position] - cost }
            };
            FreeJob {
                row,
                cost,
                candidates: ranked.iter().take(breadth.candidates).map(candidate).collect(),
            }
        };
        let rows = movable.par_iter().with_min_len(JOBS_PER_TASK).map(|&(.., row)| row as usize);
        let jobs: Vec<FreeJob> = rows.map_init(Vec::new, free_job).collect();

        // Fix all other jobs.
        let mut free_rows = jobs.iter().map(|job| job.row).peekable();
        let mut fixed_loads = vec![0.0; times.machines()];
        for (row, machine) in
            schedule.pairs().filter(|(row, _)| free_rows.next_if_eq(row).is_none())
        {
            fixed_loads[machine] += times.at(row, machine);
        }
        Self { jobs, fixed_loads, dual_bound }
    }
}

/// How many pairs `cutoff` leaves, besides each job's cheapest.
pub(super) fn spare_pairs(context: Context<'_>, cutoff: f64) -> usize {
    let (times, duals) = (&*context.problem.times, context.duals);
    let gap = cutoff * (1.0 + FEASIBILITY) - dual_bound(times, duals, cutoff);
    let counts = times.map_rows(|_, row| {
        vectorised!({
            let duals = row.gather(duals);
            let costs = costs(row.cells, &duals, cutoff);
            let cheapest = least(costs.clone());
            costs.filter(|cost| cost - cheapest <= gap).count().saturating_sub(1)
        })
    });
    counts.iter().sum()
}
