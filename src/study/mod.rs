//! Mechanisms side by side: on one round, in theory, and in the paper's experiment.

mod comparison;
mod experiment;
mod frontier;

pub use comparison::{Comparison, ComparisonRow, compare};
pub use experiment::{
    BatchResult, Experiment, ExperimentOptions, ExperimentResults, ExperimentRow, Trial,
};
pub use frontier::{Curve, Frontier, FrontierPlan};
