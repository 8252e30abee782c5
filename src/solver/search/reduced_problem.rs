//! Reduced-cost fixing: Crowder, Johnson and Padberg, "Solving large-scale zero-one linear
//! programming problems" (1983).
//!
//! A pair's *reduced cost* is its cost less its job's least. A schedule's makespan is at least the
//! dual bound plus the reduced costs of its pairs. So a pair whose reduced cost exceeds the gap
//! from that bound to a cutoff is in no schedule that ends by the cutoff, and is dropped. A job
//! that is left with only its present machine is fixed there.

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
                let home = schedule.get(row).filter(|&home| job_times[home] > 0.0)?;
                let costs = costs(job_times, duals, cutoff);
                let (cheapest, cost) = first_least(costs.clone())?;
                let others = costs
                    .enumerate()
                    .map(|(machine, cost)| if machine == home { EMPTY } else { cost });
                let reduced_cost = if cheapest == home { least(others) - cost } else { 0.0 };
                let rank = scramble(row as u64) as u32;
                (reduced_cost <= gap).then_some((reduced_cost.to_bits(), rank, row as u32))
            })
        });
        let mut movable: Vec<(u64, u32, u32)> = movable.into_iter().flatten().collect();
        if movable.len() > breadth.jobs {
            movable.select_nth_unstable(breadth.jobs);
            movable.truncate(breadth.jobs);
            movable.sort_unstable_by_key(|&(.., row)| row);
        }

        // List their candidates. Each job breaks ties in an order of its own, which spreads them.
        let free_job = |row: usize| {
            let job_times = times.row(row);
            let cost = least(costs(job_times, duals, cutoff));
            let candidate = |(machine, own_cost)| Candidate {
                machine,
                time: job_times[machine],
                reduced_cost: own_cost - cost,
            };
            let all = costs(job_times, duals, cutoff).enumerate().map(candidate);
            let mut candidates: Vec<Candidate> = all.filter(|it| it.reduced_cost <= gap).collect();
            candidates.sort_unstable_by_key(|it| {
                let rank = scramble((row * job_times.len() + it.machine) as u64);
                ((it.reduced_cost / cost * RANKING_STEPS) as u64, rank)
            });
            candidates.truncate(breadth.candidates);
            FreeJob { row, cost, candidates }
        };
        let jobs: Vec<FreeJob> = movable.iter().map(|&(.., row)| free_job(row as usize)).collect();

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
