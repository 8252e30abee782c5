//! Makespan minimisation on unrelated machines. It knows nothing of bids or payments.
//!
//! A [`Problem`] goes through three stages. [`relaxation`] solves its linear program. [`lst`] turns
//! that into a lower bound and a first schedule. [`search`] then improves both.

mod assignment;
mod duals;
mod granularity;
mod incumbent;
mod lst;
mod model;
mod problem;
mod relaxation;
mod search;
mod solution;
mod solve;

pub(crate) use assignment::Assignment;
pub(crate) use duals::{DualBound, with_floor};
pub use incumbent::Stop;
pub(crate) use incumbent::{Incumbent, ratio};
pub(crate) use lst::Lst;
pub use model::{ModelFormat, write_model};
pub(crate) use problem::Problem;
pub(crate) use relaxation::LinearProgram;
pub(crate) use search::{Limits, search};
pub use solution::{MachineLoad, Placement, Solution};
pub use solve::{Method, SolveOptions, solve};
