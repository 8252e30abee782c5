//! A sheet's filled cells, and a way through them row by row.

use std::collections::BTreeSet;
use std::rc::Rc;

use calamine::Dimensions;

use super::guards::Fault;
use crate::files::cells::{Look, trimmed};
use crate::files::row::{Cell, Form, Row};
use crate::table::limits;

/// The most that any spreadsheet program has.
const COLUMNS: u32 = 16_384;
/// A row and a column, from 0.
type Position = (u32, u32);

#[derive(Clone)]
pub(super) struct Value(Rc<str>, Form);

impl Value {
    pub fn stored(text: &str) -> Self {
        Self(text.into(), Form::Stored)
    }

    /// Text that is too long for a name is cut, but stays too long.
    pub fn text(text: &str) -> Self {
        let text = if text.starts_with('\'') { text } else { trimmed(text) };
        let end =
            text.char_indices().nth(limits::NAME_BYTES + 2).map_or(text.len(), |(end, _)| end);
        Self(text[..end].into(), Form::Quoted)
    }
}

pub(in crate::files) struct Sheet {
    pub(super) name: String,
    pub(super) is_hidden: bool,
    /// In order once the sheet is finished. Until then, a later cell replaces an earlier one.
    cells: Vec<(Position, Value)>,
    /// How many more cells the book may have.
    budget: usize,
}

impl Sheet {
    /// A workbook within the limit of its size has fewer cells than this.
    pub(super) const BUDGET: usize = 1 << 26;

    pub(super) fn new(name: String, is_hidden: bool, budget: usize) -> Self {
        Self { name, is_hidden, cells: Vec::new(), budget }
    }

    pub(super) fn add(&mut self, position: Position, value: Value) -> Result<(), Fault> {
        let is_within = position.1 < COLUMNS;
        self.budget = self
            .budget
            .checked_sub(1)
            .filter(|_| is_within)
            .ok_or("the workbook is past the limit of columns or cells")?;
        self.cells.try_reserve(1).map_err(|_| limits::OUT_OF_MEMORY)?;
        self.cells.extend((!value.0.is_empty()).then_some((position, value)));
        Ok(())
    }

    /// Puts `value` in all of an area whose size has been checked.
    pub(super) fn cover(&mut self, Dimensions { start, end }: Dimensions, value: Value) {
        let positions =
            (start.0..=end.0).flat_map(|row| (start.1..=end.1).map(move |column| (row, column)));
        self.cells.extend(positions.map(|position| (position, value.clone())));
    }

    /// Orders the cells, and returns the budget that is left.
    ///
    /// A merged cell counts in each row that it covers, and a merged time also in each column. Rows
    /// and columns that hold nothing else are only layout, and stay empty.
    pub(super) fn finish(&mut self, merges: &[Dimensions]) -> Result<usize, Fault> {
        self.sort();
        if merges.is_empty() {
            return Ok(self.budget);
        }
        let (rows, columns): (BTreeSet<u32>, BTreeSet<u32>) =
            self.cells.iter().map(|cell| cell.0).unzip();
        let (own, most) = (self.cells.len(), 4 * self.cells.len() + (1 << 20));
        for &Dimensions { start, end } in
            merges.iter().filter(|it| it.start.0 <= it.end.0 && it.start.1 <= it.end.1)
        {
            let Ok(at) = self.cells[..own].binary_search_by_key(&start, |cell| cell.0) else {
                continue;
            };
            let value = self.cells[at].1.clone();
            let is_beside_a_name = at > 0 && self.cells[at - 1].0.0 == start.0;
            let last_column =
                if is_beside_a_name && Look::of(&value.0) == Look::Time { end.1 } else { start.1 };
            for &row in rows.range(start.0..=end.0) {
                columns
                    .range(start.1..=last_column)
                    .try_for_each(|&column| self.add((row, column), value.clone()))?;
                if self.cells.len() > most {
                    return Err("the workbook is past the limit of merged cells".to_owned());
                }
            }
        }
        self.sort();
        Ok(self.budget)
    }

    fn sort(&mut self) {
        self.cells.reverse();
        self.cells.sort_by_key(|cell| cell.0);
        self.cells.dedup_by_key(|cell| cell.0);
    }

    pub(super) fn rows(&self) -> SheetRows<'_> {
        SheetRows { cells: &self.cells, next_row: 0 }
    }
}

/// The rows of a sheet that are yet to be read.
#[derive(Clone)]
pub(in crate::files) struct SheetRows<'a> {
    cells: &'a [(Position, Value)],
    next_row: usize,
}

impl<'a> SheetRows<'a> {
    /// Puts the next row that is not blank in `row`, or returns false at the end.
    pub fn read(&mut self, row: &mut Row<'a>) -> bool {
        let Some(cells) = self.rows().next() else { return false };
        let index = cells[0].0.0 as usize;
        (row.number, row.after_empty_cells) = (index + 1, index > self.next_row);
        (self.cells, self.next_row) = (&self.cells[cells.len()..], index + 1);
        row.cells.clear();
        for ((_, column), Value(text, form)) in cells {
            row.cells.resize(*column as usize, Cell::default());
            row.cells.push(Cell { text: (**text).into(), form: *form });
        }
        true
    }

    pub fn count(&self) -> usize {
        self.rows().count()
    }

    fn rows(&self) -> impl Iterator<Item = &'a [(Position, Value)]> + use<'a> {
        self.cells.chunk_by(|a, b| a.0.0 == b.0.0)
    }
}
