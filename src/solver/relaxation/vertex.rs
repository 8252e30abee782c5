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
