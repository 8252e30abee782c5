//! Results for people: text, CSV, charts and pages.

mod chart;
mod csv;
mod digits;
mod experiment_files;
mod latex;
mod page;
mod svg;
mod text;
mod words;
