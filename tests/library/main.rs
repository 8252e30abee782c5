//! The library, as a program uses it.

mod certificates;
mod checks;
#[path = "../common/mod.rs"]
mod common;
mod fleets;
mod forgeries;
mod history;
mod paper_cases;
mod parts;
mod plan_file;
mod properties;
mod requests;
mod solver;
mod sparse;
mod studies;
mod support;
mod surprises;
