//! The start of sifting: estimated duals, and the first working set.
//!
//! The estimate is the solution of a smaller relaxation, on a systematic sample of the jobs with
//! probability proportional to size (Madow, "On the theory of systematic sampling, II", 1949).

use super::{Cheapest, LinearProgram};
use crate::solver::problem::Problem;
use crate::table::EMPTY;

/// The sample has one job in this many.
const SAMPLE_DIVISOR: usize = 8;
/// A sample says too little with fewer jobs than this for each machine, or than this in all.
const LEAST_SAMPLE_PER_MACHINE: usize = 2;
const LEAST_SAMPLE: usize = 32;
/// A sample's duals misplace a number of jobs that grows as √(jobs × machines). The working set has
/// this many times that root, so that one round is usually enough.
const WORKING_SET_FACTOR: usize = 8;
/// For every so many of those jobs, one more is drawn by size.
const DRAWN_DIVISOR: usize = 4;

/// Duals near the optimal ones: those of a sample or, with few jobs a machine, the machines'
/// speeds.
pub(super) fn estimate_duals(program: LinearProgram<'_>) -> Vec<f64> {
    let Problem { times, shortest_times: sizes, .. } = program.problem;
    let count = times.jobs() / SAMPLE_DIVISOR;
    if count < LEAST_SAMPLE.max(LEAST_SAMPLE_PER_MACHINE * times.machines()) {
        return program.problem.speeds();
    }
    let sample = by_size(sizes, count);
    if sample.is_empty() {
        return program.problem.speeds();
    }
    let jobs: Vec<usize> = sample.iter().map(|&(job, _)| job).collect();
    let sampled = Problem::new(times.select(&jobs, |index, _, time| {
        if time <= program.cap { time * sample[index].1 } else { EMPTY }
    }));
    LinearProgram { problem: &sampled, cap: EMPTY, ..program }.optimise(None).0
}

/// For each job, whether the optimal duals may well move it. Those with the narrowest margins are
/// taken. So is a sample by size, since a margin says nothing of a huge job or of a tied one.
pub(super) fn working_set(cheapest_pairs: &[Option<Cheapest>], machines: usize) -> Vec<bool> {
    let cost = |pair: &Option<Cheapest>| pair.map_or(0.0, |pair| pair.cost);
    let count = WORKING_SET_FACTOR * (cheapest_pairs.len() * machines).isqrt();
    if count >= cheapest_pairs.len() {
        return cheapest_pairs.iter().map(|pair| takes_time(cost(pair))).collect();
    }
    let margin = |pair: &Option<Cheapest>| pair.map_or(f32::INFINITY, |pair| pair.margin);
    let mut margins: Vec<f32> = cheapest_pairs.iter().map(margin).collect();
    let widest = *margins.select_nth_unstable_by(count, f32::total_cmp).1;
    let mut is_working: Vec<bool> =
        cheapest_pairs.iter().map(|pair| margin(pair) < widest).collect();
    let costs: Vec<f64> = cheapest_pairs.iter().map(cost).collect();
    by_size(&costs, count / DRAWN_DIVISOR).into_iter().for_each(|(job, _)| is_working[job] = true);
    is_working
}

/// At most `count` jobs, drawn in proportion to their sizes, each with the weight that makes it
/// stand for the others.
fn by_size(sizes: &[f64], count: usize) -> Vec<(usize, f64)> {
    let sized = || sizes.iter().copied().enumerate().filter(|&(_, size)| takes_time(size));
    let stride = sized().map(|(_, size)| size).sum::<f64>() / count as f64;
    let mut passed = stride / 2.0;
    let mut sample = Vec::with_capacity(count);
    for (job, size) in sized() {
        passed += size.min(stride);
        if passed >= stride {
            passed -= stride;
            sample.push((job, (stride / size).max(1.0)));
        }
    }
    sample
}

fn takes_time(size: f64) -> bool {
    size > 0.0 && size != EMPTY
}
