//! Strategyproof scheduling with predictions.

mod error;
mod table;
mod text;

pub use error::{Error, Noted, Result, Warning};
pub use table::{Bids, Prediction, Table};
