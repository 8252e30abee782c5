//! The pass that EdgeSkip and ScaledGreedy share: from the reference schedule to the targets.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::slice::ParallelSliceMut;

use super::input::MechanismInput;
use crate::simd::{first_least, vectorised};
use crate::solver::Assignment;
use crate::table::EMPTY;
use crate::tolerance::FEASIBILITY;

/// Lets a job that fits exactly, in exact arithmetic, fit in floating point too.
const ROUNDING: f64 = 1.0 + FEASIBILITY;

/// A pair, ordered so that the greatest comes first: by speed-up, then by the job's name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    speedup_bits: u64,
    job: Reverse<u32>,
    machine: u32,
}

/// Goes through the pairs that are faster than their job's reference machine, greatest speed-up
/// first, and moves a job, once, where `demand(incoming load, its time)` is at most γT.
///
/// A machine that refuses a pair refuses it ever after. So only each job's
/// fastest pair that is not yet refused need be in the queue.
pub(super) fn targets(
    input: MechanismInput<'_>,
    gamma: f64,
    demand: impl Fn(f64, f64) -> f64 + Sync,
) -> Assignment {
    let times = input.times();
    let capacity = gamma * input.reference.makespan(times) * ROUNDING;
    let best_pair = |job: usize, incoming_loads: &[f64]| {
        let (row, reference) = (times.row(job), times.at(job, input.reference.get(job)?));
        let open = |(&time, &load): (&f64, &f64)| {
            if demand(load, time) <= capacity { time } else { EMPTY }
        };
        let loads = row.gather(incoming_loads);
        let (position, time) = vectorised!(first_least(row.cells.iter().zip(&*loads).map(open)))?;
        let pair = || Pair {
            speedup_bits: (reference / time).to_bits(),
            job: Reverse(job as u32),
            machine: row.machine(position) as u32,
        };
        (time < reference).then(pair)
    };

    let mut incoming_loads = vec![0.0; times.machines()];
    let mut queue: Vec<Pair> =
        times.map_rows(|job, _| best_pair(job, &incoming_loads)).into_iter().flatten().collect();
    queue.par_sort_unstable();
    let mut retries = BinaryHeap::new();
    let mut targets = input.reference.clone();
    while let Some(pair) = if queue.last() > retries.peek() { queue.pop() } else { retries.pop() } {
        let (job, machine) = (pair.job.0 as usize, pair.machine as usize);
        if demand(incoming_loads[machine], times.at(job, machine)) <= capacity {
            incoming_loads[machine] += times.at(job, machine);
            targets.set(job, machine);
        } else {
            retries.extend(best_pair(job, &incoming_loads));
        }
    }
    targets
}
