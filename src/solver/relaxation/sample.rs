//! Which jobs are worth the simplex's time.

use super::{Problem, Standing};
use crate::simd::{least, vectorised};
use crate::table::{EMPTY, Matrix};

/// Prices near the optimal ones: those of a sample, or with few jobs a machine, the machines'
/// speeds.
pub(super) fn guess_prices(problem: Problem<'_>) -> Vec<f64> {
    let times = problem.times;
    let sizes = times.map_rows(|_, row| vectorised!(least(row.iter().copied())));
    let count = times.jobs() / 8;
    if count < 2 * times.machines().max(16) {
        return speeds(times, &sizes);
    }
    let sample = by_size(&sizes, count);
    if sample.is_empty() {
        return speeds(times, &sizes);
    }
    let sampled = Matrix::build(sample.len(), times.machines(), |index, row| {
        let (job, weight) = sample[index];
        for (cell, &time) in row.iter_mut().zip(times.row(job)) {
            *cell = if time <= problem.cap { time * weight } else { EMPTY };
        }
    });
    Problem { times: &sampled, cap: EMPTY, ..problem }.optimise(None).0
}

/// Each machine's mean speed, relative to the fastest for each job.
fn speeds(times: &Matrix, sizes: &[f64]) -> Vec<f64> {
    let mut speeds = vec![f64::MIN_POSITIVE.sqrt(); times.machines()];
    for (row, &size) in times.rows().zip(sizes).filter(|&(_, &size)| takes_time(size)) {
        speeds.iter_mut().zip(row).for_each(|(speed, time)| *speed += size / time);
    }
    speeds
}

/// The jobs that the optimal prices may move: those with the narrowest margins,
/// and a sample, for the sake of the huge and the tied.
pub(super) fn jobs_in_doubt(standings: &[Option<Standing>], machines: usize) -> Vec<bool> {
    let cost = |standing: &Option<Standing>| standing.map_or(0.0, |standing| standing.cost);
    // A sample's prices misplace a number of jobs that grows as this root.
    let count = 8 * (standings.len() * machines).isqrt();
    if count >= standings.len() {
        return standings.iter().map(|standing| takes_time(cost(standing))).collect();
    }
    let margin =
        |standing: &Option<Standing>| standing.map_or(f32::INFINITY, |standing| standing.margin);
    let mut margins: Vec<f32> = standings.iter().map(margin).collect();
    let widest = *margins.select_nth_unstable_by(count, f32::total_cmp).1;
    let mut in_doubt: Vec<bool> =
        standings.iter().map(|standing| margin(standing) < widest).collect();
    let costs: Vec<f64> = standings.iter().map(cost).collect();
    by_size(&costs, count / 4).into_iter().for_each(|(job, _)| in_doubt[job] = true);
    in_doubt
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
