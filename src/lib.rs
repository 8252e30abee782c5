//! Strategyproof scheduling with predictions.

mod error;
mod random;
mod simd;
mod monitor;
mod solver;
pub mod files;
mod history;
mod table;
mod text;

pub use error::{Error, Noted, Result, Warning};
pub use monitor::{Monitor, Progress};
pub use solver::{MachineLoad, Method, Placement, Solution, SolveOptions, Stop, solve};
pub use history::{Forecast, ForecastSummary, History, PredictOptions, predict};
pub use table::{Bids, Prediction, Schedule, Table};
