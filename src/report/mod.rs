//! Results for people: text, CSV, charts and pages.

mod chart;
mod csv;
mod experiment_files;
mod export;
mod latex;
mod page;
mod svg;
mod tables;
mod text;
mod words;

pub use export::Export;
#[cfg(feature = "cli")]
pub(crate) use export::write_json;
