//! A header, and the way through the rows that follow it.

use crate::error::Result;
use crate::files::cells::{Look, Title, unit_after, unit_in};
use crate::files::input::Input;
use crate::files::row::{Cell, Form, Row};
use crate::files::rows::Rows;
use crate::files::text::Delimiter;
use crate::table::is_measure;
use crate::text::{counted, quoted, squeezed};
use crate::units::TimeUnit;
use crate::warning::WarningKind;

/// A header and the rows below it.
pub(super) struct Header<'a> {
    pub row: Row<'a>,
    /// The first few rows of the body.
    pub sample: Vec<Row<'a>>,
    pub body: Rows<'a>,
    /// The unit that a caption names for the whole table.
    pub caption_unit: Option<TimeUnit>,
    /// The unit that each column's title, or a row of units, names.
    pub units: Vec<Option<TimeUnit>>,
    /// The column that has each row's unit.
    pub unit_column: Option<usize>,
}

impl<'a> Header<'a> {
    pub fn new(input: &Input, row: Row<'a>, mut sample: Vec<Row<'a>>, body: Rows<'a>) -> Self {
        sample.retain(|row| !row.is_comment());
        let mut header = Self::plain(row, sample, body);
        if header.lacks_title_of_row_names() {
            if header.row.cell(0).form != Form::Quoted {
                input.warn(
                    WarningKind::AssumedReading,
                    "the header is one cell short, so the first column is read as names",
                );
            }
            header.row.cells.insert(0, Cell::default());
        }
        header.find_units(input);
        header
    }

    /// A header that says nothing of units.
    pub fn plain(row: Row<'a>, sample: Vec<Row<'a>>, body: Rows<'a>) -> Self {
        Self { row, sample, body, caption_unit: None, units: Vec::new(), unit_column: None }
    }

    /// Moves past a row of units, if there is one.
    fn find_units(&mut self, input: &Input) {
        let titles = self
            .row
            .cells
            .iter()
            .map(|cell| Title::of(&cell.text).unit().or_else(|| unit_after(&cell.text)));
        self.units = titles.collect();
        let fits = |cell: &Cell| {
            unit_in(&cell.text).is_some()
                || cell.look() == Look::Empty
                || Title::of(&cell.text) == Title::Unit
        };
        let is_units = |row: &&Row| {
            row.cells.iter().all(fits)
                && (row.cells.iter().any(|cell| unit_in(&cell.text).is_some())
                    || !row.cell(0).is_filled() && row.cells.iter().any(Cell::is_filled))
                && unit_in(&row.cell(0).text).is_none()
        };
        if let Some(row) = self.sample.first().filter(is_units) {
            self.units
                .iter_mut()
                .zip(&row.cells)
                .for_each(|(unit, cell)| *unit = unit_in(&cell.text).or(*unit));
            let (number, mut passed) = (self.sample.remove(0).number, Row::default());
            while passed.number < number
                && self.body.read(input, &mut passed).is_ok_and(|has_row| has_row)
            {}
        }
        let has_unit = |&column: &usize| {
            self.sample.iter().any(|row| unit_in(&row.cell(column).text).is_some())
        };
        self.unit_column = self.find(Title::Unit).filter(has_unit);
    }

    fn titles(&self) -> impl Iterator<Item = Title> {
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

    /// The unit of a cell's time, if its row or its column names one.
    pub fn unit_at(&self, row: &Row, column: usize) -> Result<Option<TimeUnit>, String> {
        let Some(cell) =
            self.unit_column.map(|at| row.cell(at)).filter(|cell| cell.look() != Look::Empty)
        else {
            return Ok(self.units.get(column).copied().flatten());
        };
        unit_in(&cell.text)
            .map(Some)
            .ok_or_else(|| format!("its unit {} is no unit of time", quoted(&cell.text)))
    }

    /// The unit of the bare numbers in `columns`, and whether no cell may have another.
    pub fn unit_of(&self, columns: &[usize]) -> (Option<TimeUnit>, bool) {
        let blank = [Row::default()];
        let rows = if self.sample.is_empty() { &blank[..] } else { &self.sample };
        let mut units = rows
            .iter()
            .flat_map(|row| columns.iter().map(move |&at| self.unit_at(row, at).unwrap_or(None)));
        let first = units.next().flatten();
        let is_shared = units.all(|unit| unit == first);
        (first.filter(|_| is_shared).or(self.caption_unit), is_shared && self.unit_column.is_none())
    }

    /// The column called `time`, unless another beside the `names` holds times too. Those would be
    /// other machines'. A price or a quantity does not count.
    pub fn lone_time_beside(&self, input: &Input, names: usize) -> Result<Option<usize>> {
        let time = self.only(input, "time", Title::is_time)?.filter(|&time| time != names);
        let holds_times = |at: usize| {
            self.column_has(at, Look::Time)
                && !self.column_has(at, Look::Text)
                && !is_measure(&self.row.cell(at).text)
        };
        Ok(time.filter(|&time| {
            !self.named_columns().any(|at| at != names && at != time && holds_times(at))
        }))
    }

    /// The columns that have a title of their own, and are not just remarks.
    pub fn named_columns(&self) -> impl Iterator<Item = usize> {
        let is_named = |&(column, cell): &(usize, &Cell)| {
            Title::of(&cell.text) != Title::Index
                && !self.holds_remarks(column)
                && self.unit_column != Some(column)
        };
        self.row.filled().filter(is_named).map(|(column, _)| column)
    }

    fn holds_remarks(&self, column: usize) -> bool {
        Title::of(&self.row.cell(column).text) == Title::Remarks
            && !self.column_has(column, Look::Time)
    }

    /// Whether any of the first cells in a column has this look.
    pub fn column_has(&self, column: usize, look: Look) -> bool {
        self.sample.iter().any(|row| row.cell(column).look() == look)
    }

    /// Moves past a row that says just `job` in `column`, and tells whether there was one.
    ///
    /// A pivot table of pandas has `machine` beside the machines' names, and `job` below that.
    pub fn skip_title_of_jobs(&mut self, input: &Input, column: usize) -> Result<bool> {
        let says_job = |row: &Row| {
            row.filled().count() == 1 && Title::of(&row.cell(column).text) == Title::Job
        };
        if !self.sample.first().is_some_and(says_job) {
            return Ok(false);
        }
        self.sample.remove(0);
        self.body.read(input, &mut Row::default())
    }

    /// R's `write.table` gives the row names no title.
    fn lacks_title_of_row_names(&self) -> bool {
        let width = self.row.cells.len();
        let is_wider = |row: &Row| row.cells.len() == width + 1;
        if !self.sample.iter().all(is_wider) || self.sample.iter().all(|row| row.extent() <= width)
        {
            return false;
        }
        if !self.row.has_title_of_names() {
            let corner = self.row.cell(0);
            return corner.is_filled() && Title::of(&corner.text) != Title::Label;
        }
        // Beside a column of jobs, row names are row numbers. Otherwise a cell is too many.
        let is_numbered = |row: &Row| {
            let (number, next) = (row.cell(0), row.cell(1));
            let is_quoted_like_r =
                number.form == Form::Quoted && row.cell(width).form != Form::Quoted;
            number.text.parse::<u64>().is_ok() && (is_quoted_like_r || next.look() == Look::Text)
        };
        self.sample.iter().all(is_numbered)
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
            if row.is_comment() && row.cells.len() == width && width > 1 && row.has(Look::Time) {
                let cause = "starts with # and is left out as a comment; if it is none, put its first cell in quotes";
                input.warn(WarningKind::LeftOut, format!("row {} {cause}", row.number));
            }
            if row.is_comment() || self.is_repeated_in(&row) {
                continue;
            }
            if let Some(column) = (width..row.cells.len()).find(|&at| row.cells[at].is_filled()) {
                let (text, cells) = (quoted(&row.cells[column].text), counted(width, "cell"));
                let has_bars =
                    rows.lines().is_some_and(|lines| lines.delimiter == Delimiter::Byte(b'|'));
                let hint = if has_bars {
                    "; a name in this row probably holds a bar (|), which also separates the cells"
                } else {
                    ""
                };
                let cause = format!("{text} lies beyond the header, which has {cells}{hint}");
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
            input.warn(
                WarningKind::AssumedReading,
                format!(
                    "the cells missing from the end of {} (first in row {first_short}) are read as \
                 empty",
                    counted(short_rows, "short row")
                ),
            );
        }
        Ok(())
    }

    /// Files that were joined end to end repeat their header.
    fn is_repeated_in(&self, row: &Row) -> bool {
        let is_same = |(column, title): (usize, &Cell)| title.text == row.cell(column).text;
        self.row.filled().all(is_same)
            && row.filled().all(|(_, cell)| cell.look() == Look::Text)
            && row.extent() > 1
    }
}
