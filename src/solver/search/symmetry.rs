//! Symmetry breaking by orbits: Ostrowski, Linderoth, Rossi and Smriglio, "Orbital branching"
//! (2011).
//!
//! Only the plain symmetries are found: jobs with equal times, and machines with equal times. Once
//! a pair is refuted, so is every pair that a swap of such jobs or machines maps it to.

use super::reduced_problem::ReducedProblem;
use crate::table::Matrix;

/// For each free job and each machine, its class: the first that has all the same times.
pub(super) struct SymmetryClasses {
    pub jobs: Vec<usize>,
    pub machines: Vec<usize>,
}

impl SymmetryClasses {
    pub fn find(times: &Matrix, reduced: &ReducedProblem) -> Self {
        let row = |job: usize| times.row(reduced.jobs[job].row).iter().map(|time| time.to_bits());
        let column =
            |machine| reduced.jobs.iter().map(move |job| times.at(job.row, machine).to_bits());
        Self {
            jobs: first_equal(reduced.jobs.len(), row),
            machines: first_equal(times.machines(), column),
        }
    }
}

fn first_equal<Key: Iterator<Item = u64>>(count: usize, key: impl Fn(usize) -> Key) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| key(a).cmp(key(b)));
    let mut first = vec![0; count];
    for group in order.chunk_by(|&a, &b| key(a).eq(key(b))) {
        group.iter().for_each(|&member| first[member] = group[0]);
    }
    first
}
