//! Results for people: text, CSV, charts and pages.

mod csv;
mod text;
mod words;
