//! Fleets: machines with many slots, owners of several machines, their rates, and ready times.

mod aligned;
mod list;
mod slots;
mod terms;
mod timetable;

pub(crate) use aligned::{AlignedFleet, RATES};
pub use list::{Fleet, FleetMachine};
pub(crate) use slots::{Slots, handicap};
pub(crate) use terms::Terms;
pub(crate) use timetable::{Placed, Timetable};
