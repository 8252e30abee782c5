//! Makespan minimisation on unrelated machines. It knows nothing of bids or payments.
//!
//! A [`Problem`] goes through three stages. [`relaxation`] solves its linear program. [`lst`] turns
//! that into a lower bound and a first schedule. [`search()`] then improves both. Machines with
//! slots or ready times have a relaxation and a search of their own, which build on the others.

mod assignment;
mod budget;
mod counting;
mod duals;
mod granularity;
mod incumbent;
mod limits;
mod list_scheduling;
mod lst;
mod model;
mod optimise;
mod problem;
mod relaxation;
mod search;
mod slot_relaxation;
mod slot_search;
mod solution;
mod solve;

pub(crate) use assignment::Assignment;
pub(crate) use budget::Budget;
pub(crate) use duals::{DualBound, with_floor};
pub use incumbent::Stop;
pub(crate) use incumbent::{Incumbent, ratio};
pub(crate) use limits::Limits;
pub(crate) use lst::Lst;
pub use model::{ModelFormat, write_model, write_model_with};
pub(crate) use optimise::search;
pub(crate) use problem::Problem;
pub(crate) use relaxation::LinearProgram;
pub use solution::{MachineLoad, Placement, Solution};
pub use solve::{Method, SolveOptions, solve};
