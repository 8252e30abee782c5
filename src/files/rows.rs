//! Rows of cells, whether they come from text or from a workbook.

use std::borrow::Cow;

use super::cells::{self, Look, Title};
use super::input::{Input, Place};
use super::text::Lines;
use super::workbook::SheetRows;
use crate::Result;

/// How a file holds a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Form {
    #[default]
    Plain,
    /// In quotes, or a workbook's text.
    Quoted,
    /// A workbook's number or duration, whose decimal mark is a point in every locale.
    Stored,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Cell<'a> {
    /// Without quotes and outer spaces.
    pub text: Cow<'a, str>,
    pub form: Form,
}

impl Cell<'_> {
    pub fn is_filled(&self) -> bool {
        !self.text.is_empty()
    }

    /// The cell as the name of a job or a machine.
    pub fn name(&self) -> &str {
        cells::unguarded(&self.text)
    }

    pub fn look(&self) -> Look {
        Look::of(&self.text)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Row<'a> {
    /// Counted from 1, blank rows included.
    pub number: usize,
    pub cells: Vec<Cell<'a>>,
    /// The file ends in this row, without a line end.
    pub unfinished: bool,
    /// A row of empty cells, which is more than an empty line, comes before this one.
    pub after_empty_cells: bool,
    pub is_split_by_blanks: bool,
}

impl<'a> Row<'a> {
    /// The cell in a column, which is empty if the row stops short of it.
    pub fn cell(&self, column: usize) -> &Cell<'a> {
        const ABSENT: &Cell = &Cell { text: Cow::Borrowed(""), form: Form::Plain };
        self.cells.get(column).unwrap_or(ABSENT)
    }

    pub fn place(&self, column: usize) -> Place {
        Place { row: self.number, column }
    }

    /// The cells that hold something, with their columns.
    pub fn filled(&self) -> impl DoubleEndedIterator<Item = (usize, &Cell<'a>)> {
        self.cells.iter().enumerate().filter(|(_, cell)| cell.is_filled())
    }

    /// The number of empty cells before the first filled one.
    pub fn margin(&self) -> usize {
        self.filled().next().map_or(0, |(column, _)| column)
    }

    /// The number of cells up to the last filled one.
    pub fn extent(&self) -> usize {
        self.filled().next_back().map_or(0, |(column, _)| column + 1)
    }

    pub fn has(&self, look: Look) -> bool {
        self.cells.iter().any(|cell| cell.look() == look)
    }

    /// Whether the row has a time, and no text but perhaps a name at its start.
    pub fn holds_times(&self) -> bool {
        self.filled().skip(1).all(|(_, cell)| cell.look() != Look::Text) && self.has(Look::Time)
    }

    /// Whether a cell says `job` or `machine`.
    pub fn has_title_of_names(&self) -> bool {
        self.cells.iter().any(|cell| matches!(Title::of(&cell.text), Title::Job | Title::Machine))
    }

    /// Whether this is a remark or a Markdown fence, and no job such as `#12` nor a `#DIV/0!`.
    pub fn is_comment(&self) -> bool {
        let Cell { text, form: Form::Plain } = self.cell(0) else { return false };
        match text.as_bytes() {
            [b'#', b'A'..=b'Z', .., b'!' | b'?'] | b"#N/A" => false,
            [b'#', ..] | [b'`', b'`', b'`', ..] if self.cells.len() == 1 => true,
            [b'#', b' ', ..] => !self.holds_times(),
            // Between blanks, a remark falls apart into words.
            [b'#', after @ ..] => {
                self.is_split_by_blanks && (after.is_empty() || !self.holds_times())
            }
            _ => false,
        }
    }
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
