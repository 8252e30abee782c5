//! The mechanisms: a prediction in, a rule out.
//!
//! To add one, write a file with a [`Definition`], and list it in [`DEFINITIONS`]. The commands,
//! the Python package, `auto` and the property tests all find it there, and its parameters too.

// What mechanisms are made with.
mod dealing;
mod definition;
mod design;
mod input;
mod invitations;
mod parameter;
mod reference;
mod registry;
mod speedups;

// A file for each mechanism.
mod edge_skip;
mod greedy;
mod guarded;
mod own_weights;
mod parsimonious;
mod prediction_only;
mod priced;
mod scaled_greedy;
mod simple_scaled_greedy;
mod two_machine;

pub use definition::Theorem;
pub(crate) use definition::{Definition, gammas};
pub use design::Design;
pub(crate) use edge_skip::EDGE_SKIP;
pub(crate) use greedy::Greedy;
pub(crate) use guarded::Guarded;
pub(crate) use input::{MechanismInput, SOLVED_PART, Scale, SolvedPrediction, search_limits};
pub(crate) use parameter::{
    CONSISTENCY, EXPECTED_ERROR, FACTOR, GAMMA, LARGEST_SETTING, ROBUSTNESS, Settings, TOLERANCE,
};
pub use reference::Reference;
pub(crate) use registry::{DEFINITIONS, definition_named, parameter_named, parameters};
pub(crate) use scaled_greedy::SCALED_GREEDY;
pub(crate) use two_machine::TwoMachine;
