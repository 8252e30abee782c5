//! Short cuts through plain files, on all threads and without an allocation a cell.
//!
//! They stay because a whole `run` takes clearly longer with `simd-csv` or `csv`.
//! `benches/csv_readers.rs` measures that, and `docs/benchmarks.md` has the figures.
//!
//! Each gives what the general reader would, or gives up. None reports a
//! bad cell: the general reader then finds it, and has the words for it.

mod long;
mod number;
mod wide;
mod words;

pub(super) use long::read_long;
use rayon::prelude::*;
pub(super) use wide::read_wide;
pub(super) use words::Words;

use super::cells::{Mark, Number, trimmed};
use super::options::Decimal;
use super::row::Cell;
use super::rows::Rows;
use super::text::Delimiter;
use super::time_reader::TimeReader;
use crate::table::{EMPTY, limits};

/// The text for one task. A smaller file never wakes the threads.
const CHUNK_BYTES: usize = 1 << 18;

/// Rows with one byte between their cells, in which a point is known to be the decimal mark.
pub(super) struct PlainText<'a> {
    text: &'a str,
    delimiter: u8,
}

impl<'a> PlainText<'a> {
    /// `None` unless the delimiter or some of the first `times` settle the decimal mark.
    pub fn of<'c>(rows: &Rows<'a>, mut times: impl Iterator<Item = &'c Cell<'c>>) -> Option<Self> {
        let lines = rows.lines()?;
        let delimiter = match lines.delimiter {
            Delimiter::Byte(byte @ (b',' | b';' | b'\t' | b'|')) => byte,
            // Names could hold tabs, which would split them.
            Delimiter::Blanks if memchr::memchr(b'\t', lines.rest.as_bytes()).is_none() => b' ',
            _ => return None,
        };
        let shows_point = |cell: &Cell| {
            let number = Number::parse(&cell.text, Decimal::Point);
            number.is_some_and(|number| number.mark == Mark::Shows(Decimal::Point))
        };
        let is_settled = TimeReader::implies_point(rows)
            || times.any(shows_point)
            || memchr::memchr(b'.', lines.rest.as_bytes()).is_none();
        is_settled.then_some(Self { text: lines.rest, delimiter })
    }

    /// What `read` makes of each stretch of whole lines, in order.
    fn map_chunks<T: Send>(
        &self,
        read: impl Fn(Cursor<'a>, usize) -> Option<T> + Sync,
    ) -> Option<Vec<T>> {
        let bytes = self.text.as_bytes();
        let mut bounds = vec![0];
        while let Some(&start) = bounds.last().filter(|&&start| start < bytes.len()) {
            let least = bytes.len().min(start + CHUNK_BYTES);
            bounds.push(
                memchr::memchr(b'\n', &bytes[least..]).map_or(bytes.len(), |at| least + at + 1),
            );
        }
        let read = |bounds: &[usize]| read(self.cursor(bounds[0]), bounds[1]);
        if bounds.len() <= 2 {
            bounds.windows(2).map(read).collect()
        } else {
            bounds.par_windows(2).map(read).collect()
        }
    }

    fn cursor(&self, at: usize) -> Cursor<'a> {
        Cursor { text: self.text, at, delimiter: self.delimiter }
    }
}

/// A place in a [`PlainText`]. Its methods return `None` on anything unusual.
struct Cursor<'a> {
    text: &'a str,
    at: usize,
    delimiter: u8,
}

impl<'a> Cursor<'a> {
    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    /// Moves past empty lines, and says whether a row starts before `end`.
    #[inline]
    fn has_row(&mut self, end: usize) -> bool {
        while self.at < end && matches!(self.rest(), [b'\n' | b'\r', ..]) {
            self.at += 1;
        }
        self.at < end
    }

    /// A cell's text, without its quotes.
    #[inline]
    fn text(&mut self) -> Option<&'a str> {
        let (start, rest) = (self.at, self.rest());
        if let [b'"', inner @ ..] = rest {
            let length =
                memchr::memchr3(b'"', b'\n', b'\r', inner).filter(|&at| inner[at] == b'"')?;
            self.at += length + 2;
            return self.text.get(start + 1..self.at - 1);
        }
        let ends = |&byte: &u8| byte == self.delimiter || byte == b'\n' || byte == b'\r';
        self.at += rest.iter().position(ends).unwrap_or(rest.len());
        // These may be the start of a comment, of padding before a quote, or of a run of blanks.
        let is_unusual =
            matches!(rest, [b'#' | b' ', ..]) || rest.starts_with(b"\t") && self.at > start;
        self.text.get(start..self.at).filter(|_| !is_unusual)
    }

    #[inline]
    fn name(&mut self) -> Option<&'a str> {
        self.text().filter(|name| {
            (1..=limits::NAME_BYTES).contains(&name.len())
                && !name.starts_with('\'')
                && trimmed(name).len() == name.len()
        })
    }

    #[inline]
    fn time(&mut self) -> Option<f64> {
        let (time, length) = number::parse_time(self.rest()).or_else(|| match self.rest() {
            [b'N', b'A', ..] => Some((EMPTY, 2)),
            [b'i' | b'I', b'n', b'f', ..] => Some((EMPTY, 3)),
            _ => (self.delimiter != b' ').then_some((EMPTY, 0)),
        })?;
        self.at += length;
        Some(time)
    }

    /// Moves past the delimiter, or after a row's last cell makes sure of the line end.
    #[inline]
    fn end_cell(&mut self, is_last: bool) -> Option<()> {
        if is_last {
            return matches!(self.rest(), [] | [b'\n', ..] | [b'\r', b'\n', ..]).then_some(());
        }
        (self.rest().first() == Some(&self.delimiter)).then(|| self.at += 1)
    }
}
