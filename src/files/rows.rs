//! The rows of a text or of a sheet, behind one type.

use std::path::Path;

use super::input::Input;
use super::options::ReadOptions;
use super::row::Row;
use super::text::{self, Lines};
use super::workbook::{self, SheetRows};
use crate::error::Result;
use crate::warning::Noted;

/// Opens a text file or a workbook, and has `interpret` make something of its rows.
pub(super) fn read_rows<T>(
    path: &Path,
    options: &ReadOptions,
    interpret: impl FnOnce(&Input, Rows) -> Result<T>,
) -> Result<Noted<T>> {
    parse_rows(path, &text::read_contents(path)?, options, interpret)
}

/// As [`read_rows`], where `bytes` are what `path` holds.
pub(super) fn parse_rows<T>(
    path: &Path,
    bytes: &[u8],
    options: &ReadOptions,
    interpret: impl FnOnce(&Input, Rows) -> Result<T>,
) -> Result<Noted<T>> {
    let mut input = Input::new(path, options);
    let value = if workbook::is_workbook(bytes) {
        let book = workbook::open(&input, bytes)?;
        let rows = workbook::choose_sheet(&mut input, &book)?;
        interpret(&input, Rows::Sheet(rows))?
    } else {
        let text = text::decode(&input, bytes)?;
        text::refuse_markup(&input, &text)?;
        let cut = text::cut_drawn(&text);
        interpret(
            &input,
            Rows::Text(cut.as_deref().map_or_else(|| Lines::sniff(&text), Lines::of_cut)),
        )?
    };
    Ok(input.finish(value))
}

/// A position among a file's rows. A clone reads on from the same place.
#[derive(Clone)]
pub(super) enum Rows<'a> {
    Text(Lines<'a>),
    Sheet(SheetRows<'a>),
}

impl<'a> Rows<'a> {
    /// Puts the next row that is not blank in `row`, or returns false at the end.
    pub fn read(&mut self, input: &Input, row: &mut Row<'a>) -> Result<bool> {
        match self {
            Self::Text(lines) => {
                lines.read(row).map_err(|cause| input.refuse_row(row.number, cause))
            }
            Self::Sheet(rows) => Ok(rows.read(row)),
        }
    }

    /// The number of rows to come that are not blank, found without taking them apart.
    pub fn count(&self) -> usize {
        match self {
            Self::Text(lines) => lines.count(),
            Self::Sheet(rows) => rows.count(),
        }
    }

    pub fn lines(&self) -> Option<&Lines<'a>> {
        match self {
            Self::Text(lines) => Some(lines),
            Self::Sheet(_) => None,
        }
    }
}
