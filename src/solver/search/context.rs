//! What all parts of a search share.

use crate::solver::granularity::Granularity;
use crate::solver::problem::Problem;

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub problem: &'a Problem,
    /// The optimal duals of the relaxation.
    pub duals: &'a [f64],
    pub granularity: Granularity,
}
