//! Tables in which no column is called `job` or `machine`.
//!
//! The top left corner decides what they are: whether the first row is a
//! header, and whether the first column holds names.

use super::header::Header;
use super::part::Part;
use super::sample::Sample;
use super::{long, wide};
use crate::error::{InputErrorKind, Result};
use crate::files::cells::{Look, Title};
use crate::files::input::Input;
use crate::files::roles::{LongColumns, WideColumns};
use crate::files::row::{Cell, Form, Row};
use crate::files::rows::Rows;
use crate::text::quoted;
use crate::warning::WarningKind;

pub(super) fn read_untitled(input: &Input, sample: Sample) -> Result<Part> {
    let first = sample.first_row_of_table();
    let corner = Corner::of(&sample.rows[first], &sample.rows[first + 1..]);
    let number = sample.rows[first].number;
    if !corner
        .starts_header()
        .map_err(|cause| input.refuse_row(number, cause).of_kind(InputErrorKind::Ambiguous))?
    {
        return read_grid(input, sample, first);
    }
    let header = sample.into_header(input, first)?;
    if header.sample.is_empty() {
        return Err(input.refuse_row(number, "there are no jobs below this row, the header"));
    }
    match Corner::of(&header.row, &header.sample).column_of_names(input)? {
        Some(job) => {
            match header.lone_time_beside(input, job)?.filter(|_| !input.options.transpose) {
                Some(time) => long::read(input, &header, &LongColumns { job, machine: None, time }),
                None => wide::read_named(input, &header, job, input.options.transpose),
            }
        }
        None => {
            let times = header.named_columns().collect();
            let columns = WideColumns { names: None, times, is_titled: true };
            wide::read(input, &header, &columns, input.options.transpose)
        }
    }
}

/// A table's first row and the start of its first column.
struct Corner<'a> {
    top: &'a Row<'a>,
    rows: Vec<&'a Row<'a>>,
    column: usize,
    cell: &'a Cell<'a>,
    /// The filled cells to the right of `cell`, and all those below it.
    across: Vec<&'a Cell<'a>>,
    down: Vec<&'a Cell<'a>>,
}

impl<'a> Corner<'a> {
    fn of(top: &'a Row<'a>, below: &'a [Row<'a>]) -> Self {
        let rows: Vec<&Row> = below.iter().filter(|row| !row.is_comment()).collect();
        let column = rows.iter().map(|row| row.margin()).fold(top.margin(), usize::min);
        let across = top.filled().filter(|(at, _)| *at > column).map(|(_, cell)| cell).collect();
        let down = rows.iter().map(|row| row.cell(column)).collect();
        Self { top, rows, column, cell: top.cell(column), across, down }
    }

    /// Whether the first row is a header or times, or else why that cannot be told.
    fn starts_header(&self) -> Result<bool, String> {
        let (texts, times) = (count(&self.across, Look::Text), count(&self.across, Look::Time));
        let is_labelled = matches!(Title::of(&self.cell.text), Title::Label | Title::Index);
        match self.cell.look() {
            _ if is_labelled || texts > times && self.cell.look() != Look::Time => Ok(true),
            Look::Text if texts > 0 || times == 0 => Ok(true),
            Look::Text => Err(format!(
                "this row has times after {}, so the table seems to lack a header; \
                 begin it with a row such as job,a,b",
                quoted(&self.cell.text)
            )),
            Look::Empty if !self.cell.is_filled() && !self.rows.is_empty() => {
                self.heads_by_numbers()
            }
            _ if self.cell.text == "0"
                && self.across.len() > 1
                && counts_from(&self.across) == Some(1) =>
            {
                Err("this row may be the column numbers that pandas writes, or the first job's \
                 times; remove it, or add a header of machines' names above it"
                    .to_owned())
            }
            _ => Ok(false),
        }
    }

    /// Whether numbers beside an empty corner name the columns, as pandas and R write them.
    fn heads_by_numbers(&self) -> Result<bool, String> {
        if self.has_names() {
            return Ok(true);
        }
        if !are_distinct_integers(&self.across) || !are_distinct_integers(&self.down) {
            return Ok(false);
        }
        let [columns_count, rows_count] = [&self.across, &self.down]
            .map(|cells| counts_from(cells).is_some_and(|first| first <= 1));
        let has_fractions =
            |row: &&Row| row.filled().any(|(_, cell)| cell.text.contains(['.', ',']));
        match (columns_count, rows_count) {
            (true, true) => Ok(true),
            (false, false) if !self.rows.iter().any(has_fractions) => Ok(false),
            (true, _) | (_, true) if self.rows.iter().any(has_fractions) => Ok(true),
            _ => Err("this row may be a header or the first job's times; write job in its \
                      first cell if it is a header, and NA if not"
                .to_owned()),
        }
    }

    /// Whether the first column is plainly text. One slip among times does not make it so.
    fn has_names(&self) -> bool {
        let is_quoted_alone = |row: &&Row| {
            row.cell(self.column).form == Form::Quoted
                && row.cell(self.column + 1).form != Form::Quoted
        };
        2 * count(&self.down, Look::Text) > self.down.len()
            || are_distinct_integers(&self.down) && self.rows.iter().all(is_quoted_alone)
    }

    /// Below a header, the column that names the rows, or `None` if all columns hold times.
    fn column_of_names(&self, input: &Input) -> Result<Option<usize>> {
        let are_integers = are_distinct_integers(&self.down);
        if !self.cell.is_filled() || Title::of(&self.cell.text) == Title::Index {
            // The row numbers of pandas and R may stand before the names.
            let has_name = |row: &&Row| row.cell(self.column + 1).look() == Look::Text;
            let comes_first =
                are_integers && self.across.len() > 1 && self.rows.iter().all(has_name);
            return Ok(Some(self.column + usize::from(comes_first)));
        }
        if Title::of(&self.cell.text) == Title::Label || self.has_names() {
            return Ok(Some(self.column));
        }
        let is_text = |&(column, _): &(usize, &Cell)| {
            self.rows.iter().all(|row| row.cell(column).look() == Look::Text)
        };
        if let [(column, cell)] = self.top.filled().filter(is_text).collect::<Vec<_>>()[..]
            && Title::of(&cell.text) == Title::Label
        {
            return Ok(Some(column));
        }
        let title = quoted(&self.cell.text);
        if count(&self.down, Look::Text) == 0 && !are_integers || self.across.is_empty() {
            input.warn(
                WarningKind::AssumedReading,
                format!("no column holds names, so {title} is read as a column of times"),
            );
            Ok(None)
        } else if counts_from(&self.down).is_some() && self.down.len() > 2 {
            input.warn(
                WarningKind::AssumedReading,
                format!("the numbers below {title} are read as names"),
            );
            Ok(Some(self.column))
        } else {
            let cause = format!(
                "the cells below {title} may be names or times; call this column job, \
                 or add a column of that name"
            );
            Err(input
                .refuse_cell(self.top.place(self.column), cause)
                .of_kind(InputErrorKind::Ambiguous))
        }
    }
}

/// Reads numbers alone, which start at the sample's row `first`.
fn read_grid(input: &Input, mut sample: Sample, first: usize) -> Result<Part> {
    let body = sample.positions.swap_remove(first);
    let rows = sample.rows.split_off(first);
    let (margin, width) = grid_span(input, &body, &rows[0])?;
    if margin > 0 {
        input.warn(
            WarningKind::AssumedReading,
            "the empty columns before the first number are not counted as machines",
        );
    }
    // A header of stand-ins gives the rows their width.
    let cells = vec![Cell { text: "-".into(), form: Form::Plain }; width];
    let header = Header::plain(Row { cells, ..Row::default() }, rows, body);
    let columns = WideColumns { names: None, times: (margin..width).collect(), is_titled: false };
    wide::read(input, &header, &columns, input.options.transpose)
}

/// The first column in which any row has a cell, and the column after the last.
fn grid_span(input: &Input, body: &Rows, first: &Row) -> Result<(usize, usize)> {
    let (mut margin, mut width) = (first.margin(), first.extent());
    let most = if body.lines().is_some() { first.cells.len() } else { usize::MAX };
    let (mut rows, mut row) = (body.clone(), Row::default());
    while (margin > 0 || width < most) && rows.read(input, &mut row)? {
        if !row.is_comment() {
            (margin, width) = (margin.min(row.margin()), width.max(row.extent().min(most)));
        }
    }
    Ok((margin, width))
}

fn count(cells: &[&Cell], look: Look) -> usize {
    cells.iter().filter(|cell| cell.look() == look).count()
}

fn integers(cells: &[&Cell]) -> Option<Vec<u64>> {
    cells.iter().map(|cell| cell.text.parse().ok()).collect()
}

/// The first of `cells`, if they count up by one.
fn counts_from(cells: &[&Cell]) -> Option<u64> {
    let numbers = integers(cells)?;
    numbers.first().copied().filter(|_| numbers.is_sorted_by(|a, b| a.checked_add(1) == Some(*b)))
}

fn are_distinct_integers(cells: &[&Cell]) -> bool {
    integers(cells).is_some_and(|mut numbers| {
        numbers.sort_unstable();
        numbers.is_sorted_by(|a, b| a < b)
    })
}
