//! Checks that need no trust: of a published plan, of a mechanism's truthfulness, and of the
//! paper's lower bounds.

mod audit;
mod lower_bound;
mod mechanism;
mod verify;
mod worst_case;

pub use audit::{Audit, Lie, audit};
pub use lower_bound::{
    Construction, LowerBound, LowerBoundRow, LowerBoundStep, general_lower_bound, lower_bound,
};
pub use mechanism::Mechanism;
pub use verify::{FieldStatus, Verification, VerifyOptions, verify, verify_with};
pub use worst_case::WorstCase;
