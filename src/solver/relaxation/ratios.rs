//! The ratio test of the dual simplex (Lemke, "The dual method of solving the linear programming
//! problem", 1954).
//!
//! As the duals change, the first job to move from machine `a` to `b` is the one with the least
//! *ratio* of its time on `b` to its time on `a`. A dense problem answers that from a table, and a
//! sparse one from its lists of pairs.

use crate::table::{EMPTY, Matrix};

/// The jobs at home on each machine, and which of them would move first.
pub(super) trait Ratios<'a> {
    /// Whether the simplex's work counts against a budget of steps.
    const COUNTS_STEPS: bool;

    /// No job has a home yet.
    fn new(times: &'a Matrix) -> Self;

    fn insert(&mut self, job: usize, machine: usize);

    fn remove(&mut self, job: usize, machine: usize);

    /// Takes a job out of its home's whole load, or puts it back.
    fn set_split(&mut self, job: usize, home: usize, is_split: bool);

    /// The load of the jobs at home on `machine` that are not split.
    fn whole_load(&self, machine: usize) -> f64;

    /// The least ratio from `from` into `side`, times the dual there.
    fn least_ratio(&self, from: usize, side: &MachineSet) -> f64;

    /// Sets `ratios[from]` to [`Self::least_ratio`] for each of `sources`. It may change others.
    #[inline(always)]
    fn least_ratios(&self, sources: &[&MachineSet], side: &MachineSet, ratios: &mut [f64]) {
        for &from in sources.iter().flat_map(|set| &set.machines) {
            ratios[from] = self.least_ratio(from, side);
        }
    }

    /// The job and the destination behind a finite [`Self::least_ratio`].
    fn entering_pair(&self, from: usize, side: &MachineSet) -> (usize, usize);
}

/// Machines whose duals move together in a step of the simplex.
#[derive(Default)]
pub(super) struct MachineSet {
    pub machines: Vec<usize>,
    /// Every machine's dual if it is in the set, and infinity if not.
    pub duals: Vec<f64>,
}

impl MachineSet {
    pub fn clear(&mut self, machines: usize) {
        self.machines.clear();
        self.duals.clear();
        self.duals.resize(machines, EMPTY);
    }

    #[inline(always)]
    pub fn add(&mut self, machine: usize, dual: f64) {
        self.machines.push(machine);
        self.duals[machine] = dual;
    }

    #[inline(always)]
    pub fn contains(&self, machine: usize) -> bool {
        self.duals[machine] != EMPTY
    }
}
