//! Finding the header below any titles, and going through the rows that follow it.

use crate::Result;
use crate::files::cells::{Look, Title, squeezed};
use crate::files::input::Input;
use crate::files::rows::{Cell, Form, Row, Rows};
use crate::text::{counted, quoted};

const SAMPLE_ROWS: usize = 64;
const SAMPLE_CELLS: usize = 1 << 14;

/// A file's first rows that are not blank.
pub(super) struct Sample<'a> {
    pub rows: Vec<Row<'a>>,
    /// The position before each row, and that after the last.
    pub positions: Vec<Rows<'a>>,
}

impl<'a> Sample<'a> {
    pub fn take(input: &Input, mut rows: Rows<'a>) -> Result<Self> {
        let mut sample = Self { rows: Vec::new(), positions: vec![rows.clone()] };
        let (mut row, mut cells) = (Row::default(), 0);
        // However wide a table is, its header and a row are needed.
        let wants_more = |rows: &[Row], cells: usize| {
            rows.len() < SAMPLE_ROWS && (cells < SAMPLE_CELLS || rows.len() < 2)
        };
        while wants_more(&sample.rows, cells) && rows.read(input, &mut row)? {
            // Empty cells count for little, since titles may be padded to the width of the table.
            cells += row.cells.len().min(row.filled().count() + row.cells.len() / 64);
            sample.rows.push(std::mem::take(&mut row));
            sample.positions.push(rows.clone());
        }
        if sample.rows.is_empty() {
            return Err(input.refuse("the file is empty: there are no jobs"));
        }
        Ok(sample)
    }

    /// The index of the header, if it calls a column `job` or `machine`.
    pub fn titled_header(&self) -> Option<usize> {
        let is_titled = |row: &Row| {
            let has_role =
                |cell: &Cell| matches!(Title::of(&cell.text), Title::Job | Title::Machine);
            row.filled().nth(1).is_some() && row.cells.iter().any(has_role)
        };
        let first = self.rows.iter().position(is_titled)?;
        let (above, row) = (&self.rows[..first], &self.rows[first]);
        if row.has(Look::Time) {
            // Machines may be called 1, 2, 3; but below another header, a job may be called "task".
            let is_as_wide = |other: &Row| other.extent() >= row.extent() && !other.is_comment();
            return (!above.iter().any(is_as_wide)).then_some(first);
        }
        // A line such as `Machine,gpu-1` may stand above the header.
        let before_times = self.rows[first..].iter().take_while(|row| !row.has(Look::Time));
        let is_header = |other: &Row| {
            is_titled(other) && other.extent() >= row.extent() && row.filled().count() == 2
        };
        let below = before_times.skip(1).position(is_header);
        Some(below.map_or(first, |below| first + 1 + below))
    }

    /// Takes the row at `index` as the header, and those above it as titles.
    pub fn into_header(mut self, input: &Input, index: usize) -> Result<Header<'a>> {
        self.check_titles(input, index)?;
        let sample = self.rows.split_off(index + 1);
        let (row, body) = (self.rows.swap_remove(index), self.positions.swap_remove(index + 1));
        let mut header = Header { row, sample, body };
        header.sample.retain(|row| !row.is_comment());
        if header.lacks_title_of_row_names() {
            if header.row.cell(0).form != Form::Quoted {
                input.warn("the header is one cell short, so the first column is read as names");
            }
            header.row.cells.insert(0, Cell::default());
        }
        Ok(header)
    }

    /// Sorting a sheet can move its header down among the jobs, which must not pass for titles.
    fn check_titles(&self, input: &Input, index: usize) -> Result<()> {
        let header = &self.rows[index];
        let is_job = |row: &&Row| {
            row.holds_times() && row.extent() == header.extent() && !row.starts_with_hash()
        };
        let Some(row) = self.rows[..index].iter().find(is_job) else { return Ok(()) };
        let cause = format!("holds times, but stands above the header in row {}", header.number);
        if row.filled().count() > 2 {
            return Err(input.refuse_row(row.number, format!("this row {cause}")));
        }
        input.warn(format!("row {} {cause}, and is left out", row.number));
        Ok(())
    }
}

/// A header and the rows below it.
pub(super) struct Header<'a> {
    pub row: Row<'a>,
    /// The first few rows of the body.
    pub sample: Vec<Row<'a>>,
    pub body: Rows<'a>,
}

impl<'a> Header<'a> {
    pub fn titles(&self) -> impl Iterator<Item = Title> {
        self.row.cells.iter().map(|cell| Title::of(&cell.text))
    }

    /// The column with this title. The plain word goes before others for it, such as `job id`.
    pub fn find(&self, title: Title) -> Option<usize> {
        let columns = self.titles().enumerate().filter(|(_, other)| *other == title);
        let is_roundabout = |&column: &usize| {
            !matches!(squeezed(&self.row.cell(column).text).as_str(), "job" | "machine")
        };
        columns.map(|(column, _)| column).min_by_key(is_roundabout)
    }

    /// The column called `word`, or else the one whose title `fits`. Two such columns are refused.
    pub fn only(
        &self,
        input: &Input,
        word: &str,
        fits: impl Fn(Title) -> bool,
    ) -> Result<Option<usize>> {
        let mut columns: Vec<_> =
            self.row.filled().filter(|(_, cell)| fits(Title::of(&cell.text))).collect();
        if columns.iter().any(|(_, cell)| squeezed(&cell.text) == word) {
            columns.retain(|(_, cell)| squeezed(&cell.text) == word);
        }
        if let [(first, _), (second, _), ..] = columns[..] {
            let (first, second) = (first + 1, second + 1);
            let cause =
                format!("the {word} appears twice, in column {first} and in column {second}");
            return Err(input.refuse_row(self.row.number, cause));
        }
        Ok(columns.first().map(|(column, _)| *column))
    }

    /// The columns that have a title of their own.
    pub fn named_columns(&self) -> impl Iterator<Item = usize> {
        let named = self.row.filled().filter(|(_, cell)| Title::of(&cell.text) != Title::Index);
        named.map(|(column, _)| column)
    }

    /// Whether any of the first cells in a column has this look.
    pub fn column_has(&self, column: usize, look: Look) -> bool {
        self.sample.iter().any(|row| row.cell(column).look() == look)
    }

    /// R's `write.table` gives the row names no title.
    fn lacks_title_of_row_names(&self) -> bool {
        let width = self.row.cells.len();
        let is_wider = |row: &Row| row.cells.len() == width + 1;
        if !self.sample.iter().all(is_wider) || self.sample.iter().all(|row| row.extent() <= width)
        {
            return false;
        }
        let corner = self.row.cell(0);
        if self.titles().any(|title| matches!(title, Title::Job | Title::Machine)) {
            // Beside a column of jobs, row names are row numbers. Otherwise a cell is too many.
            let is_numbered = |row: &Row| {
                let is_r_like = row.cell(0).form == Form::Quoted && corner.form == Form::Quoted;
                let precedes_name = row.cell(1).form == Form::Quoted && is_r_like
                    || row.cell(1).look() == Look::Text;
                row.cell(0).text.parse::<u64>().is_ok() && precedes_name
            };
            return self.sample.iter().all(is_numbered);
        }
        corner.is_filled() && !super::corner::titles_names(&corner.text)
    }

    /// Has `visit` read each row of the body, which must be no wider than the header.
    pub fn for_each_row(
        &self,
        input: &Input,
        mut visit: impl FnMut(&Row<'a>) -> Result<()>,
    ) -> Result<()> {
        let (mut rows, mut row) = (self.body.clone(), Row::default());
        let width = self.row.extent();
        let (mut short_rows, mut first_short) = (0, 0);
        while rows.read(input, &mut row)? {
            if width > 1 && row.is_comment() || self.is_repeated_in(&row) {
                continue;
            }
            if let Some(column) = (width..row.cells.len()).find(|&at| row.cells[at].is_filled()) {
                let (text, cells) = (quoted(&row.cells[column].text), counted(width, "cell"));
                let cause = format!("{text} lies beyond the header, which has {cells}");
                return Err(input.refuse_cell(row.place(column), cause));
            }
            // A workbook stores no empty cells, so only text can have too few.
            if row.cells.len() < width && rows.lines().is_some() {
                if row.unfinished && short_rows == 0 {
                    let cause = format!(
                        "the file ends after {} of this row's {width} cells; is it cut short?",
                        row.cells.len()
                    );
                    return Err(input.refuse_row(row.number, cause));
                }
                first_short = if short_rows == 0 { row.number } else { first_short };
                short_rows += 1;
            }
            visit(&row)?;
        }
        if short_rows > 0 {
            input.warn(format!(
                "the cells missing from the end of {} (first in row {first_short}) are read as empty",
                counted(short_rows, "short row")
            ));
        }
        Ok(())
    }

    /// Files that were joined end to end repeat their header.
    fn is_repeated_in(&self, row: &Row) -> bool {
        let is_same = |(column, title): (usize, &Cell)| title.text == row.cell(column).text;
        self.row.filled().all(is_same)
            && self.row.filled().nth(1).is_some()
            && !self.row.has(Look::Time)
            && !self.row.filled().any(|(_, cell)| cell.look() == Look::Empty)
    }
}
