//! A workbook's filled cells, and a way through them row by row.

use std::ops::Range;

use super::archive::{Fault, damaged, too_large};
use crate::files::cells::trimmed;
use crate::files::row::{Cell, Form, Row};
use crate::table::limits;
use crate::text::grouped;

/// The most that any spreadsheet program has.
const COLUMNS: usize = 16_384;
const CELL_BYTES: usize = 1 << 17;
const SHEETS: usize = 10_000;

#[derive(Default)]
pub(in crate::files) struct Book {
    pub(super) sheets: Vec<Sheet>,
    /// The text of all cells, of which several may share a stretch.
    text: String,
    cells: Vec<StoredCell>,
    rows: Vec<StoredRow>,
    /// The last sheet's cells, counting repeats and the empty ones to the left of filled ones.
    area: usize,
}

pub(super) struct Sheet {
    pub name: String,
    pub is_hidden: bool,
    rows: Range<usize>,
}

/// A stretch of a book's text.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    start: u32,
    end: u32,
}

struct StoredCell {
    text: Span,
    form: Form,
    columns: Range<u16>,
}

struct StoredRow {
    /// More than one if the row is repeated.
    numbers: Range<u32>,
    cells: Range<u32>,
}

/// Adds `more` to a cell's `text`, which must not grow without end.
pub(super) fn append(text: &mut String, more: &str) -> Result<(), Fault> {
    if text.len() + more.len() > CELL_BYTES {
        let limit = grouped(limits::NAME_BYTES);
        return Err(format!("a cell's text is far past the limit of {limit} bytes for a name"));
    }
    text.push_str(more);
    Ok(())
}

/// Pushes an item, and refuses where `Vec::push` would abort.
pub(super) fn push<T>(list: &mut Vec<T>, item: T) -> Result<(), Fault> {
    list.try_reserve(1).map_err(|_| limits::OUT_OF_MEMORY)?;
    list.push(item);
    Ok(())
}

impl Book {
    pub(super) fn start_sheet(&mut self, name: &str, is_hidden: bool) -> Result<(), Fault> {
        if self.sheets.len() == SHEETS {
            return Err(format!("the workbook is past the limit of {} sheets", grouped(SHEETS)));
        }
        let rows = self.rows.len()..self.rows.len();
        self.sheets.push(Sheet { name: name.to_owned(), is_hidden, rows });
        self.area = 0;
        Ok(())
    }

    pub(super) fn store(&mut self, text: &str) -> Result<Span, Fault> {
        let text = if text.starts_with('\'') { text } else { trimmed(text) };
        let start = self.text.len() as u32;
        let end = u32::try_from(self.text.len() + text.len()).ok().filter(|end| *end <= 1 << 30);
        let end = end.ok_or_else(too_large)?;
        self.text.try_reserve(text.len()).map_err(|_| limits::OUT_OF_MEMORY)?;
        self.text.push_str(text);
        Ok(Span { start, end })
    }

    /// Adds a cell, in all of `columns`, to the row that is being read.
    pub(super) fn add_cell(
        &mut self,
        columns: Range<usize>,
        text: Span,
        form: Form,
    ) -> Result<(), Fault> {
        if text.start == text.end || columns.is_empty() {
            return Ok(());
        }
        if columns.end > COLUMNS {
            return Err(format!("a row is past the limit of {} columns", grouped(COLUMNS)));
        }
        let columns = columns.start as u16..columns.end as u16;
        if self.open_cells().last().is_some_and(|before| before.columns.end > columns.start) {
            return Err(damaged("a row's cells are out of order"));
        }
        push(&mut self.cells, StoredCell { text, form, columns })
    }

    /// Ends the row that is being read, which stands for all the rows with these `numbers`.
    pub(super) fn end_row(&mut self, numbers: Range<usize>) -> Result<(), Fault> {
        let Some(last) = self.open_cells().last() else { return Ok(()) };
        let area = usize::from(last.columns.end).saturating_mul(numbers.len());
        self.area = self.area.saturating_add(area);
        // A table has its names beside its cells, and may have titles above them.
        if self.area > limits::CELLS + 2 * limits::JOBS || numbers.end > 2 * limits::JOBS {
            let (jobs, cells) = (grouped(limits::JOBS), grouped(limits::CELLS));
            return Err(format!("a sheet is past the limit of {jobs} jobs or {cells} cells"));
        }
        let cells = (self.cells.len() - self.open_cells().len()) as u32..self.cells.len() as u32;
        let sheet = self.sheets.last_mut().ok_or_else(|| damaged("a row is in no sheet"))?;
        let numbers = numbers.start as u32..numbers.end as u32;
        if self.rows[sheet.rows.clone()].last().is_some_and(|row| row.numbers.end > numbers.start) {
            return Err(damaged("a sheet's rows are out of order"));
        }
        sheet.rows.end += 1;
        push(&mut self.rows, StoredRow { numbers, cells })
    }

    fn open_cells(&self) -> &[StoredCell] {
        &self.cells[self.rows.last().map_or(0, |row| row.cells.end as usize)..]
    }

    pub(super) fn rows(&self, sheet: &Sheet) -> SheetRows<'_> {
        SheetRows { book: self, rows: &self.rows[sheet.rows.clone()], next_number: 0 }
    }
}

/// The rows of a sheet that are yet to be read.
#[derive(Clone)]
pub(in crate::files) struct SheetRows<'a> {
    book: &'a Book,
    rows: &'a [StoredRow],
    next_number: u32,
}

impl<'a> SheetRows<'a> {
    /// Puts the next row that is not blank in `row`, or returns false at the end.
    pub fn read(&mut self, row: &mut Row<'a>) -> bool {
        let [stored, later @ ..] = self.rows else { return false };
        let number = self.next_number.max(stored.numbers.start);
        (row.number, row.after_empty_cells) = (number as usize, number > self.next_number);
        self.next_number = number + 1;
        if self.next_number >= stored.numbers.end {
            self.rows = later;
        }
        row.cells.clear();
        for cell in &self.book.cells[stored.cells.start as usize..stored.cells.end as usize] {
            let text = &self.book.text[cell.text.start as usize..cell.text.end as usize];
            row.cells.resize(cell.columns.start.into(), Cell::default());
            row.cells.resize(cell.columns.end.into(), Cell { text: text.into(), form: cell.form });
        }
        true
    }

    pub fn count(&self) -> usize {
        let to_come =
            |row: &StoredRow| (row.numbers.start.max(self.next_number)..row.numbers.end).len();
        self.rows.iter().map(to_come).sum()
    }
}
