//! Generated instances, and noisy predictions of a table.

mod family;
mod noise;

pub use family::{Family, generate};
pub use noise::{Noise, perturb};
