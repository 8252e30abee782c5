//! Tables in which no column is called `job` or `machine`.
//!
//! The top left corner decides what they are: whether the first row is a
//! header, and whether the first column holds names.

use super::header::{Header, Sample};
use super::{Part, WideColumns, wide};
use crate::Result;
use crate::files::cells::{Look, Title, squeezed};
use crate::files::input::Input;
use crate::files::rows::{Cell, Form, Row, Rows};
use crate::text::quoted;

/// Whether a first column with this title holds names, even if they look like times.
pub(super) fn titles_names(title: &str) -> bool {
    const WORDS: [&str; 11] =
        ["name", "id", "index", "#", "no", "nr", "item", "model", "workload", "order", "rownames"];
    Title::of(title) == Title::Index || WORDS.contains(&squeezed(title).as_str())
}

pub(super) fn read_untitled(input: &Input, sample: Sample) -> Result<Part> {
    let first = first_row_of_table(&sample.rows);
    let rows = &sample.rows[first..];
    let margin = rows.iter().filter(|row| !row.is_comment()).map(Row::margin).min().unwrap_or(0);
    if !is_header(input, &rows[0], &rows[1..], margin)? {
        return read_grid(input, sample, first);
    }
    let header = sample.into_header(input, first)?;
    if header.sample.is_empty() {
        let cause = "there are no jobs below this row, which is taken for the header";
        return Err(input.refuse_row(header.row.number, cause));
    }
    match column_of_names(input, &header, margin)? {
        Some(column) => wide::read_named(input, &header, column, input.options.transpose),
        None => {
            let times = header.named_columns().collect();
            let columns = WideColumns { names: None, times, is_titled: true };
            wide::read(input, &header, &columns, input.options.transpose)
        }
    }
}

/// The index of the first row that is no title above the table.
pub(super) fn first_row_of_table(rows: &[Row]) -> usize {
    let with_times = rows.iter().filter(|row| row.has(Look::Time) && !row.starts_with_hash());
    let mut extents: Vec<usize> = with_times.map(Row::extent).collect();
    extents.sort_unstable();
    let width = extents.get(extents.len() / 2).copied().unwrap_or(0);
    let starts_table = |&index: &usize| {
        let (row, next) = (&rows[index], rows.get(index + 1));
        let is_one_short = row.extent() + 1 == width
            && row.cells.len() < width
            && next.is_some_and(|next| {
                next.holds_times() && next.cell(0).look() == Look::Text
                    || next.cell(0).form == Form::Quoted && next.holds_times()
            });
        let is_remark = row.starts_with_hash() && row.cell(0).text != "#"
            || row.starts_with_hash() && next.is_some_and(|next| next.extent() < row.extent());
        !is_remark && (!row.has(Look::Text) || row.extent() >= width || is_one_short)
    };
    (0..rows.len()).find(starts_table).unwrap_or(0)
}

fn is_header(input: &Input, first: &Row, below: &[Row], margin: usize) -> Result<bool> {
    let corner = first.cell(margin);
    let after_corner = || first.filled().filter(|(column, _)| *column > margin);
    let looks = |look| after_corner().filter(|(_, cell)| cell.look() == look).count();
    let has_names = below.iter().any(|row| row.cell(margin).look() == Look::Text);
    let is_count = counts_up(after_corner().map(|(_, cell)| cell));
    let refuse = |cause: &str| Err(input.refuse_row(first.number, cause));
    if titles_names(&corner.text)
        || corner.look() != Look::Time && looks(Look::Time) == 0 && first.has(Look::Text)
    {
        return Ok(true);
    }
    match corner.look() {
        Look::Text if looks(Look::Text) > looks(Look::Time) => Ok(true),
        Look::Text if has_names || below.is_empty() || looks(Look::Text) == 0 => refuse(&format!(
            "this row has times after {}, so the table seems to lack a header; \
                 begin it with a row such as job,a,b",
            quoted(&corner.text)
        )),
        Look::Text => Ok(true),
        Look::Empty if !corner.is_filled() && !below.is_empty() => {
            let labels = || below.iter().map(|row| row.cell(margin));
            let starts_count = ["0", "1"].contains(&&*first.cell(margin + 1).text);
            if has_names
                || corner.form == Form::Quoted && !labels().any(|cell| !cell.is_filled())
                || is_count && starts_count && counts_up(labels())
            {
                Ok(true)
            } else if are_distinct_integers(labels())
                && after_corner().all(|(_, cell)| integer(cell).is_some())
                && is_count
                && starts_count
            {
                refuse(
                    "this row may be a header or the first job's times; \
                     write job in its first cell if it is a header, and NA if not",
                )
            } else {
                Ok(false)
            }
        }
        _ if corner.text == "0"
            && counts_up(&first.cells[margin..])
            && first.extent() > margin + 2 =>
        {
            let cause = "this row may be the column numbers that pandas writes, or the first job's \
                         times; remove it, or add a header of machines' names above it";
            refuse(cause)
        }
        _ => Ok(false),
    }
}

/// The column that names the rows, or `None` if all columns hold times.
fn column_of_names(input: &Input, header: &Header, margin: usize) -> Result<Option<usize>> {
    let corner = header.row.cell(margin);
    let labels = || header.sample.iter().map(|row| row.cell(margin));
    if !corner.is_filled() || Title::of(&corner.text) == Title::Index {
        // The row numbers of pandas and R may stand before the names.
        let is_name = |row: &Row| row.cell(margin + 1).look() == Look::Text;
        let are_numbers = are_distinct_integers(labels()) && header.sample.iter().all(is_name);
        return Ok(Some(margin + usize::from(are_numbers && header.row.extent() > margin + 2)));
    }
    let is_quoted_alone = |row: &Row| {
        row.cell(margin).form == Form::Quoted && row.cell(margin + 1).form != Form::Quoted
    };
    let texts = labels().filter(|cell| cell.look() == Look::Text).count();
    if titles_names(&corner.text)
        || texts > 0
        || header.sample.iter().all(is_quoted_alone) && are_distinct_integers(labels())
    {
        return Ok(Some(margin));
    }
    let title = quoted(&corner.text);
    if !are_distinct_integers(labels()) || header.row.extent() == margin + 1 {
        input.warn(format!("no column holds names, so {title} is read as a column of times"));
        Ok(None)
    } else if counts_up(labels()) && header.sample.len() > 2 {
        input.warn(format!("the numbers below {title} are read as names"));
        Ok(Some(margin))
    } else {
        let cause = format!(
            "the numbers below {title} may be names or times; call this column job, \
             or add a column of that name"
        );
        Err(input.refuse_cell(header.row.place(margin), cause))
    }
}

/// Reads numbers alone, which start at the sample's row `first`.
fn read_grid(input: &Input, mut sample: Sample, first: usize) -> Result<Part> {
    let body = sample.positions.swap_remove(first);
    let rows = sample.rows.split_off(first);
    let (margin, width) = grid_span(input, &body, &rows[0])?;
    if margin > 0 {
        input.warn("the empty columns before the first number are not counted as machines");
    }
    // A header of stand-ins gives the rows their width.
    let cells = vec![Cell { text: "-".into(), form: Form::Plain }; width];
    let header = Header { row: Row { cells, ..Row::default() }, sample: rows, body };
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

fn integer(cell: &Cell) -> Option<u64> {
    cell.text.parse().ok()
}

fn counts_up<'a>(cells: impl IntoIterator<Item = &'a Cell<'a>>) -> bool {
    let numbers: Option<Vec<u64>> = cells.into_iter().map(integer).collect();
    numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a.checked_add(1) == Some(*b)))
}

fn are_distinct_integers<'a>(cells: impl Iterator<Item = &'a Cell<'a>>) -> bool {
    cells.map(integer).collect::<Option<Vec<u64>>>().is_some_and(|mut numbers| {
        numbers.sort_unstable();
        numbers.is_sorted_by(|a, b| a < b)
    })
}
