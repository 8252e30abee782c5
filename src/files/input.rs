//! One file as it is being read: its name, its options and its warnings.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::Path;

use super::options::ReadOptions;
use super::row::Place;
use super::text::{is_standard_input, source_name};
use crate::error::Error;
use crate::warning::{Noted, Warning, WarningKind};

pub(super) struct Input<'a> {
    /// What messages call the file.
    pub source: String,
    /// The machine whose bids these are, if the file names none.
    pub stem: String,
    pub options: &'a ReadOptions,
    warnings: RefCell<Vec<Warning>>,
}

impl<'a> Input<'a> {
    pub fn new(path: &Path, options: &'a ReadOptions) -> Self {
        let stem = match path.file_stem() {
            Some(stem) if !is_standard_input(path) => stem.to_string_lossy().trim().into(),
            _ => "stdin".into(),
        };
        Self { source: source_name(path), stem, options, warnings: RefCell::default() }
    }

    pub fn finish<T>(self, value: T) -> Noted<T> {
        Noted { value, warnings: self.warnings.into_inner() }
    }

    pub fn refuse(&self, cause: impl Display) -> Error {
        Error::input(&self.source, cause)
    }

    /// Refuses a row, counted from 1.
    pub fn refuse_row(&self, row: usize, cause: impl Display) -> Error {
        Error::input(format!("{}, row {row}", self.source), cause)
    }

    pub fn refuse_cell(&self, place: Place, cause: impl Display) -> Error {
        Error::input(format!("{}, {place}", self.source), cause)
    }

    /// Notes something once, however often the file is gone through.
    pub fn warn(&self, kind: WarningKind, message: impl Display) {
        self.add(&Warning::new(kind, format!("{}: {message}", self.source)));
    }

    /// As [`Self::warn`], for a warning that names its file already.
    pub fn add(&self, warning: &Warning) {
        let mut warnings = self.warnings.borrow_mut();
        if !warnings.contains(warning) {
            warnings.push(warning.clone());
        }
    }
}
