//! Charts, pages and the experiment's files.

mod browser;
mod charts;
mod experiment;
mod pages;
mod support;
