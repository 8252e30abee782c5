//! Local search and branch and bound, run as a portfolio: Gomes and Selman, "Algorithm portfolios"
//! (2001).
//!
//! Two lanes run side by side. The first is a local search. The second is another, which shares its
//! time with the branch and bound. They work in *slices* that are counted in steps, and trade
//! results only between slices, so the thread count changes nothing.
//!
//! Slices add up to *epochs*, which double in length up to a limit. Each epoch restarts the local
//! searches from the incumbent, on the fewer pairs that its makespan leaves possible.

mod branch_and_bound;
mod context;
mod destructive_bound;
mod ejection_chains;
mod knapsack;
mod lagrangian;
mod reduced_problem;
mod symmetry;

use std::sync::Arc;

use super::incumbent::{Incumbent, Stop};
use super::limits::Limits;
use super::lst::Lst;
use super::problem::Problem;
use crate::random::seed_from;
use context::Context;
use destructive_bound::DestructiveBound;
use ejection_chains::EjectionChainSearch;
use reduced_problem::ReducedProblem;

/// The most steps between two looks at the clock: about a hundredth of a second.
const LONGEST_SLICE: u64 = 1 << 20;
/// The first epoch has this many steps, plus one for each cell.
const FIRST_EPOCH: u64 = 4_000;
/// Epochs grow to this many steps or, if that is more, to so many for each cell. Each begins with a
/// pass over the cells, which must stay a small part of it.
const LONGEST_EPOCH: u64 = 6 << 20;
const LONGEST_EPOCH_PER_CELL: u64 = 16;

/// Improves the schedule and the bound of `incumbent` until they meet, or a limit is reached. Every
/// machine must be one idle slot.
pub(super) fn search_from(
    problem: &Problem,
    lst: &Lst,
    mut incumbent: Incumbent,
    limits: &Limits,
) -> Incumbent {
    let granularity = problem.granularity(lst.bound.value);
    let context = Context { problem, duals: &lst.feasible().duals, granularity };
    incumbent.stop = improve(context, &mut incumbent, limits);
    incumbent
}

fn improve(context: Context<'_>, incumbent: &mut Incumbent, limits: &Limits) -> Stop {
    let cells = context.problem.times.cells().len() as u64;
    let mut prover = DestructiveBound::new(context, incumbent.bound);
    let (mut spent, mut epoch) = (0, FIRST_EPOCH + cells);
    let mut stop = limits.reached(incumbent, spent);
    loop {
        if let Some(stop) = stop {
            return stop;
        }

        // Restart from the incumbent.
        let start = incumbent.schedule.clone();
        let breadth = ejection_chains::breadth(context.problem.machines());
        let reduced = Arc::new(ReducedProblem::new(context, &start, incumbent.makespan, breadth));
        let [mut first, mut second] = [0, 1].map(|lane| {
            let seed = seed_from([limits.seed, spent, lane]);
            EjectionChainSearch::new(context, reduced.clone(), &start, seed)
        });

        let mut left = epoch;
        while left > 0 && stop.is_none() {
            // Run a slice in each lane.
            let allowed = limits.effort.map_or(u64::MAX, |effort| (effort - spent).div_ceil(2));
            let slice = left.min(allowed).min(LONGEST_SLICE);
            let proving = slice * sixteenths_for_proof(&prover, limits) / 16;
            let Incumbent { ref schedule, makespan, bound, .. } = *incumbent;
            let first_lane = || first.advance(slice, &start, makespan, bound);
            let second_lane = || {
                let (unused, by_proof) = prover.advance(proving, schedule, makespan);
                (second.advance(slice - proving + unused, &start, makespan, bound), by_proof)
            };
            let (by_first, (by_second, by_proof)) = rayon::join(first_lane, second_lane);

            // Take their results in a fixed order.
            for schedule in [by_first, by_second, by_proof].into_iter().flatten() {
                incumbent.offer(context.problem, schedule);
            }
            incumbent.raise_bound(prover.bound);
            (left, spent) = (left - slice, spent + 2 * slice);
            stop = limits.reached(incumbent, spent);
        }
        epoch = (2 * epoch).min(LONGEST_EPOCH.max(LONGEST_EPOCH_PER_CELL * cells));
    }
}

/// The branch and bound's share of the second lane. Its roots nearly always raise the bound. The
/// larger a tree, the less likely it is to end.
fn sixteenths_for_proof(prover: &DestructiveBound<'_>, limits: &Limits) -> u64 {
    match prover.tree_jobs() {
        _ if limits.must_prove => 16,
        None => 12,
        Some(0..=64) => 14,
        Some(65..=256) => 8,
        Some(_) => 4,
    }
}
