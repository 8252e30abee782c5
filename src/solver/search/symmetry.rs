//! Symmetry breaking by orbits: Ostrowski, Linderoth, Rossi and Smriglio, "Orbital branching"
//! (2011).
//!
//! Only the plain symmetries are found: jobs with equal pairs, and machines with equal pairs. Once
//! a pair is refuted, so is every pair that a swap of such jobs or machines maps it to.

use super::reduced_problem::ReducedProblem;

/// For each free job and each machine, its class: the first that has all the same candidates.
pub(super) struct SymmetryClasses {
    pub jobs: Vec<usize>,
    pub machines: Vec<usize>,
}

impl SymmetryClasses {
    pub fn find(reduced: &ReducedProblem) -> Self {
        let mut columns = vec![Vec::new(); reduced.fixed_loads.len()];
        let mut rows = vec![Vec::new(); reduced.jobs.len()];
        for (index, job) in reduced.jobs.iter().enumerate() {
            for candidate in &job.candidates {
                columns[candidate.machine].push((index, candidate.time.to_bits()));
            }
        }
        for (machine, column) in columns.iter().enumerate() {
            column.iter().for_each(|&(job, time)| rows[job].push((machine, time)));
        }
        Self { jobs: first_equal(&rows), machines: first_equal(&columns) }
    }
}

fn first_equal(lists: &[Vec<(usize, u64)>]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..lists.len()).collect();
    order.sort_by_key(|&index| &lists[index]);
    let mut first = vec![0; lists.len()];
    for group in order.chunk_by(|&a, &b| lists[a] == lists[b]) {
        group.iter().for_each(|&member| first[member] = group[0]);
    }
    first
}
