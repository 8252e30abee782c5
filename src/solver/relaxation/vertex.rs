//! A vertex of the relaxation, and its rounding by Lenstra, Shmoys and Tardos (1990).

use crate::solver::assignment::Assignment;

/// A job on several machines, with each one's share.
#[derive(Clone, Debug)]
pub(crate) struct Split {
    pub job: usize,
    pub shares: Vec<(usize, f64)>,
}

/// A fractional schedule whose split jobs form a forest.
#[derive(Clone, Debug)]
pub(crate) struct Vertex {
    /// Whole jobs stay, and each
    /// split job goes to one of its machines that takes no other.
    pub rounding: Assignment,
    pub splits: Vec<Split>,
}

impl Vertex {
    /// This vertex of just some `jobs`, as one of all. The others are where `rounding` has them.
    pub(super) fn placed_among(mut self, jobs: &[usize], mut rounding: Assignment) -> Self {
        self.rounding.pairs().for_each(|(index, machine)| rounding.set(jobs[index], machine));
        self.splits.iter_mut().for_each(|split| split.job = jobs[split.job]);
        Self { rounding, ..self }
    }

    /// Every pair that has a share, some of them twice.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let shared = self
            .splits
            .iter()
            .flat_map(|split| split.shares.iter().map(|&(machine, _)| (split.job, machine)));
        self.rounding.pairs().chain(shared)
    }
}
