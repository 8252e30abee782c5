//! One file as it is being read: its name, its options and its warnings.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::Path;

use super::rows::Rows;
use super::{ReadOptions, text, workbook};
use crate::{Error, Noted, Result, Warning};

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
            Some(stem) if !text::is_standard_input(path) => stem.to_string_lossy().trim().into(),
            _ => "stdin".into(),
        };
        Self { source: text::source_name(path), stem, options, warnings: RefCell::default() }
    }

    /// Opens a text file or a workbook, and has `interpret` make something of its rows.
    pub fn read<T>(
        path: &Path,
        options: &'a ReadOptions,
        interpret: impl FnOnce(&Input, Rows) -> Result<T>,
    ) -> Result<Noted<T>> {
        let mut input = Self::new(path, options);
        let bytes = text::read_contents(path)?;
        let value = if workbook::is_workbook(&bytes) {
            let book = workbook::open(&input, &bytes)?;
            let rows = workbook::choose_sheet(&mut input, &book)?;
            interpret(&input, Rows::Sheet(rows))?
        } else {
            let text = text::decode(&input, &bytes)?;
            interpret(&input, Rows::Text(text::Lines::sniff(&text)))?
        };
        Ok(Noted { value, warnings: input.warnings.into_inner() })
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
    pub fn warn(&self, message: impl Display) {
        let warning = Warning::new(format!("{}: {message}", self.source));
        let mut warnings = self.warnings.borrow_mut();
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
}

/// Where a cell is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    /// Counted from 1, blank rows included, as an editor or a spreadsheet shows it.
    pub row: usize,
    /// An index, which is shown counted from 1.
    pub column: usize,
}

impl Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "row {}, column {}", self.row, self.column + 1)
    }
}
