//! Delimited text, row by row.
//!
//! General CSV readers do not tell which cells were quoted, nor that a quote
//! was never closed. Both decide how a table is read here.

use std::borrow::Cow;

use crate::files::cells::trimmed;
use crate::files::row::{Cell, Form, Row};
use crate::table::limits;
use crate::text::grouped;

/// A transposed table has a cell for each job, and a few may stand around them.
const ROW_CELLS: usize = limits::JOBS + 16;

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::files) enum Delimiter {
    /// Each of these bytes ends a cell.
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
    /// Nothing: a line is one cell.
    None,
}

impl Delimiter {
    /// What stands between the cells of a drawn table, once it is cut.
    pub const CUT: Self = Self::Byte(0x1f);

    fn ends_cell(self, byte: u8) -> bool {
        let splits = match self {
            Self::Byte(delimiter) => byte == delimiter,
            Self::Blanks => byte == b' ' || byte == b'\t',
            Self::None => false,
        };
        splits || byte == b'\n' || byte == b'\r'
    }

    fn is_padding(self, byte: u8) -> bool {
        (byte == b' ' || byte == b'\t') && self != Self::Byte(byte)
    }
}

/// The rows of a text that are yet to be read.
#[derive(Clone)]
pub(in crate::files) struct Lines<'a> {
    pub rest: &'a str,
    pub delimiter: Delimiter,
    pub rows_read: usize,
}

impl<'a> Lines<'a> {
    /// The rows of a drawn table that has been cut.
    pub fn of_cut(text: &'a str) -> Self {
        Self { rest: text, delimiter: Delimiter::CUT, rows_read: 0 }
    }

    /// Puts the next row that is not blank in `row`, or returns false at the end.
    pub fn read(&mut self, row: &mut Row<'a>) -> Result<bool, String> {
        row.after_empty_cells = false;
        row.is_split_by_blanks = self.delimiter == Delimiter::Blanks;
        while !self.rest.is_empty() {
            self.rows_read += 1;
            row.number = self.rows_read;
            self.read_cells(&mut row.cells)?;
            row.unfinished = self.rest.is_empty();
            self.skip_line_end();
            if row.cells.iter().any(Cell::is_filled) {
                return Ok(true);
            }
            row.after_empty_cells |= row.cells.len() > 1;
        }
        Ok(false)
    }

    /// The number of rows to come that are not blank.
    pub fn count(&self) -> usize {
        let (mut lines, mut cells, mut count) = (self.clone(), Vec::new(), 0);
        let is_content = |c: char| !c.is_whitespace() && !self.is_delimiter(c);
        while !lines.rest.is_empty() {
            let bytes = lines.rest.as_bytes();
            let end = memchr::memchr3(b'\n', b'\r', b'"', bytes).unwrap_or(bytes.len());
            if bytes.get(end) != Some(&b'"') {
                count += usize::from(lines.rest[..end].contains(is_content));
                lines.rest = &lines.rest[end..];
            } else if lines.read_cells(&mut cells).is_ok() {
                count += usize::from(cells.iter().any(Cell::is_filled));
            } else {
                return count + 1;
            }
            lines.rest = lines.rest.trim_start_matches(['\n', '\r']);
        }
        count
    }

    fn is_delimiter(&self, c: char) -> bool {
        u8::try_from(c).is_ok_and(|byte| self.delimiter == Delimiter::Byte(byte))
    }

    /// Reads up to the row's line end.
    fn read_cells(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<(), String> {
        cells.clear();
        // A quote in a remark opens nothing.
        let is_remark = self.rest.starts_with("# ") && !self.rest_of_line_has_paired_quotes();
        self.skip_padding();
        loop {
            let may_be_quoted = self.rest.starts_with('"') && !is_remark;
            let quoted = if may_be_quoted { self.read_quoted()? } else { None };
            cells.push(quoted.unwrap_or_else(|| self.read_plain()));
            self.skip_padding();
            match self.rest.as_bytes().first() {
                None | Some(b'\n' | b'\r') => return Ok(()),
                _ if cells.len() == ROW_CELLS => {
                    let (jobs, machines) = (grouped(limits::JOBS), grouped(limits::MACHINES));
                    return Err(format!("past the limit of {jobs} jobs and {machines} machines"));
                }
                _ if self.delimiter == Delimiter::Blanks => {}
                _ => {
                    self.rest = &self.rest[1..];
                    self.skip_padding();
                }
            }
        }
    }

    fn rest_of_line_has_paired_quotes(&self) -> bool {
        let line = self.rest.bytes().take_while(|byte| !matches!(byte, b'\n' | b'\r'));
        line.filter(|&byte| byte == b'"').count().is_multiple_of(2)
    }

    fn read_plain(&mut self) -> Cell<'a> {
        let end = self.rest.bytes().position(|byte| self.delimiter.ends_cell(byte));
        let (text, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        Cell { text: Cow::Borrowed(trimmed(text)), form: Form::Plain }
    }

    /// `None` if the quotes are just a part of the cell, as in `"big" job`.
    fn read_quoted(&mut self) -> Result<Option<Cell<'a>>, String> {
        let bytes = self.rest.as_bytes();
        let (mut close, mut has_doubled) = (1, false);
        loop {
            close += memchr::memchr(b'"', &bytes[close..])
                .ok_or("a quote opens here and never closes; is the file cut short?")?;
            if bytes.get(close + 1) != Some(&b'"') {
                break;
            }
            (close, has_doubled) = (close + 2, true);
        }
        let ends = |byte: &u8| self.delimiter.ends_cell(*byte);
        let mut after = bytes[close + 1..].iter();
        if !after.find(|&byte| ends(byte) || !self.delimiter.is_padding(*byte)).is_none_or(ends) {
            return Ok(None);
        }
        let inner = &self.rest[1..close];
        self.rest = &self.rest[close + 1..];
        // Behind an apostrophe, a written name keeps its outer spaces.
        let inner = if inner.starts_with('\'') { inner } else { trimmed(inner) };
        let text = if has_doubled { inner.replace("\"\"", "\"").into() } else { inner.into() };
        Ok(Some(Cell { text, form: Form::Quoted }))
    }

    fn skip_padding(&mut self) {
        let padding = self.rest.bytes().take_while(|&byte| self.delimiter.is_padding(byte)).count();
        self.rest = &self.rest[padding..];
    }

    /// Python on Windows, given a file opened as text, ends its rows with the first of these.
    fn skip_line_end(&mut self) {
        let ends = ["\r\r\n", "\r\n", "\n", "\r"];
        self.rest = ends.iter().find_map(|end| self.rest.strip_prefix(end)).unwrap_or(self.rest);
    }
}
