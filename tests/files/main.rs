//! Files as people and programs write them, and the tables that they must give.

mod ambiguous;
mod bid_sets;
#[path = "../common/mod.rs"]
mod common;
mod faults;
mod forms;
mod layouts;
mod limits;
mod lists;
mod mutations;
mod properties;
mod public_data;
mod support;
mod workbooks;
mod writing;
