//! Strategyproof scheduling with predictions.

mod error;
pub mod files;
mod history;
mod table;
mod text;

pub use error::{Error, Noted, Result, Warning};
pub use history::{Forecast, ForecastSummary, History, PredictOptions, predict};
pub use table::{Bids, Prediction, Schedule, Table};
