//! Which machine runs each job.

use crate::simd::greatest;
use crate::table::Matrix;

/// A machine, or none, for each job.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Assignment(Vec<Option<u16>>);

impl Assignment {
    /// No job has a machine yet.
    pub fn empty(jobs: usize) -> Self {
        Self(vec![None; jobs])
    }

    #[inline]
    pub fn get(&self, job: usize) -> Option<usize> {
        self.0[job].map(usize::from)
    }

    #[inline]
    pub fn set(&mut self, job: usize, machine: usize) {
        self.0[job] = Some(machine as u16);
    }

    /// Each job's machine, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<usize>> {
        self.0.iter().map(|machine| machine.map(usize::from))
    }

    /// The jobs that have a machine, with it.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.iter().enumerate().filter_map(|(job, machine)| Some((job, machine?)))
    }

    pub fn loads(&self, times: &Matrix) -> Vec<f64> {
        let mut loads = vec![0.0; times.machines()];
        for (job, machine) in self.pairs() {
            loads[machine] += times.at(job, machine);
        }
        loads
    }

    pub fn makespan(&self, times: &Matrix) -> f64 {
        greatest(self.loads(times).into_iter())
    }
}

impl FromIterator<Option<usize>> for Assignment {
    fn from_iter<I: IntoIterator<Item = Option<usize>>>(machines: I) -> Self {
        Self(machines.into_iter().map(|machine| machine.map(|machine| machine as u16)).collect())
    }
}
