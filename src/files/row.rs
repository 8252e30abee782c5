//! A row of cells, whether it comes from text or from a workbook.

use std::borrow::Cow;
use std::fmt::Display;

use super::cells::{self, Look, Title};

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
