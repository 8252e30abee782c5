//! Units of time, currencies, and the one way in which numbers, durations and amounts are written.

mod notation;
mod rate;
mod time_unit;

pub(crate) use notation::{Units, decimal, rounded_shares};
pub use rate::Rate;
pub(crate) use rate::{is_below_an_hour, is_same_currency};
pub use time_unit::TimeUnit;
