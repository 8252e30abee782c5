//! The `edgeskip` command, as a script uses it.

mod bad_input;
mod cases;
mod commands;
#[path = "../common/mod.rs"]
mod common;
mod doubts;
mod fleets;
mod manual;
mod round;
mod support;
