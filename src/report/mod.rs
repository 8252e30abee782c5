//! Results for people: text, CSV, charts and pages.

mod words;
