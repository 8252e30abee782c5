//! Tables with a row a job and a column a machine, or the other way round.

use super::header::Header;
use super::part::Part;
use crate::error::{Error, InputErrorKind, Result};
use crate::files::cells::{Look, Title, unit_after};
use crate::files::fast;
use crate::files::input::Input;
use crate::files::roles::WideColumns;
use crate::files::row::{Place, Row};
use crate::files::text::Delimiter;
use crate::files::time_reader::{TimeReader, Unit};
use crate::table::{Matrix, NameList, Names, Table, limits};
use crate::text::{counted, quoted};
use crate::units::TimeUnit;
use crate::warning::WarningKind;

/// Reads a table whose column `names` names its rows.
pub(super) fn read_named(
    input: &Input,
    header: &Header,
    names: usize,
    transposed: bool,
) -> Result<Part> {
    // A table that went through pandas or R twice has its old row numbers in front.
    let is_row_number = |column: usize| {
        let title = &header.row.cell(column).text;
        column < names && (title == "X" || Title::of(title) == Title::Label)
    };
    let is_text = |column: usize| {
        (column < names || Title::of(&header.row.cell(column).text) == Title::Job)
            && header.column_has(column, Look::Text)
            && !header.column_has(column, Look::Time)
    };
    let others = header.named_columns().filter(|&at| at != names && !is_row_number(at));
    let (texts, times): (Vec<usize>, _) = others.partition(|&at| is_text(at));
    for column in texts {
        let title = quoted(&header.row.cell(column).text);
        input.warn(
            WarningKind::LeftOut,
            format!("the column {title} holds no times, and is left out"),
        );
    }
    read(input, header, &WideColumns { names: Some(names), times, is_titled: true }, transposed)
}

pub(super) fn read(
    input: &Input,
    header: &Header,
    columns: &WideColumns,
    transposed: bool,
) -> Result<Part> {
    let (unit, is_shared) = header.unit_of(&columns.times);
    let corner_unit = columns.names.and_then(|names| header.units.get(names).copied().flatten());
    let reader = Reader { input, header, columns, transposed, unit: unit.or(corner_unit) };
    reader.check_shape(1, limits::check_shape)?;
    let across = reader.column_names()?;
    match is_shared.then(|| reader.read_fast(&across)).flatten() {
        Some(table) => Ok(Part { table, unit: Unit::titled(reader.unit) }),
        None => reader.read_any(across),
    }
}

struct Reader<'a> {
    input: &'a Input<'a>,
    header: &'a Header<'a>,
    columns: &'a WideColumns,
    transposed: bool,
    /// That of bare numbers.
    unit: Option<TimeUnit>,
}

/// The rows of a table, as they stand in the file.
#[derive(Default)]
struct Body {
    names: NameList,
    row_numbers: Vec<usize>,
    times: Vec<f64>,
}

impl Reader<'_> {
    /// What the rows are, and what the columns.
    fn kinds(&self) -> (&'static str, &'static str) {
        if self.transposed { ("machine", "job") } else { ("job", "machine") }
    }

    fn check_shape(
        &self,
        rows: usize,
        check: fn(usize, usize) -> Result<(), String>,
    ) -> Result<()> {
        let columns = self.columns.times.len();
        let checked = if self.transposed { check(columns, rows) } else { check(rows, columns) };
        checked.map_err(|cause| self.input.refuse(cause))
    }

    fn column_names(&self) -> Result<Names> {
        let (times, kind) = (&self.columns.times, self.kinds().1);
        let list = match self.columns.is_titled {
            true => times.iter().map(|&column| self.header.row.cell(column).name()).collect(),
            false => numbered(kind, times.len()),
        };
        Names::new(list).map_err(|fault| {
            let cause = fault.describe(kind, |at| format!("column {}", times[at] + 1));
            self.input.refuse_row(self.header.row.number, cause).of_kind(InputErrorKind::BadName)
        })
    }

    fn read_fast(&self, machines: &Names) -> Option<Table> {
        let Header { row, sample, body, .. } = self.header;
        let times = sample.iter().flat_map(|row| self.columns.times.iter().map(|&at| row.cell(at)));
        let text = fast::PlainText::of(body, times).filter(|_| !self.transposed)?;
        let (jobs, times) = fast::read_wide(&text, row.cells.len(), self.columns, machines)?;
        Some(Table::from_sorted(&self.input.source, jobs, machines.clone(), times))
    }

    fn read_any(&self, across: Names) -> Result<Part> {
        let (input, kind) = (self.input, self.kinds().0);
        let row_count = self.header.body.count();
        self.check_shape(row_count, limits::check_room)?;
        let (body, unit) = TimeReader::settle(input, &self.header.body, self.unit, |times| {
            self.read_body(times, row_count)
        })?;
        let Body { names, row_numbers, times } = body;
        self.check_shape(row_numbers.len(), limits::check_room)?;
        let names = self.columns.names.map_or_else(|| numbered(kind, row_numbers.len()), |_| names);
        let down = Names::new(names).map_err(|fault| {
            input
                .refuse(fault.describe(kind, |at| format!("row {}", row_numbers[at])))
                .of_kind(InputErrorKind::BadName)
        })?;
        if !self.transposed {
            return Ok(Part {
                table: Table::from_listed(&input.source, down, across, times),
                unit,
            });
        }
        let (columns, rows) = (across.positions(), down.positions());
        let times = Matrix::build(columns.len(), rows.len(), |job, cells| {
            for (cell, &row) in cells.iter_mut().zip(&rows) {
                *cell = times[row as usize * columns.len() + columns[job] as usize];
            }
        });
        Ok(Part { table: Table::from_sorted(&input.source, across, down, times), unit })
    }

    fn read_body(&self, times: &mut TimeReader, row_count: usize) -> Result<Body> {
        let WideColumns { names, times: columns, .. } = self.columns;
        let mut body = Body::default();
        body.times.reserve_exact(row_count * columns.len());
        let after_names = names.map_or(0, |names| names + 1)..self.header.row.extent();
        let unread: Vec<_> = after_names
            .filter(|&at| {
                columns.binary_search(&at).is_err() && self.header.unit_column != Some(at)
            })
            .collect();
        let has_own_unit = |&column: &usize| {
            self.header.units.get(column).is_some_and(|&own| own.is_some() && own != self.unit)
        };
        let has_own_units = self.header.unit_column.is_some() || columns.iter().any(has_own_unit);
        self.header.for_each_row(self.input, |row| {
            self.check_row(row, &unread, body.row_numbers.is_empty())?;
            if let Some(column) = *names {
                let name = row.cell(column).name();
                limits::check_name(self.kinds().0, name).map_err(|cause| {
                    self.input
                        .refuse_cell(row.place(column), cause)
                        .of_kind(InputErrorKind::BadName)
                })?;
                body.names.push(name);
            }
            body.row_numbers.push(row.number);
            let of_machine = names
                .filter(|_| self.transposed)
                .and_then(|names| unit_after(&row.cell(names).text));
            for &column in columns {
                let (cell, place) = (row.cell(column), row.place(column));
                let time = if has_own_units || of_machine.is_some() {
                    self.header.unit_at(row, column).and_then(|own| {
                        let own = own.or(of_machine).filter(|&own| Some(own) != self.unit);
                        times.read(cell, place, own)
                    })
                } else {
                    times.read(cell, place, None)
                };
                body.times.push(time.map_err(|cause| self.refuse_time(row, column, &cause))?);
            }
            Ok(())
        })?;
        Ok(body)
    }

    /// Refuses a row that would put a time under another job or machine than was meant.
    fn check_row(&self, row: &Row, unread: &[usize], is_first: bool) -> Result<()> {
        let (input, (row_kind, column_kind)) = (self.input, self.kinds());
        let is_lost = |&&column: &&usize| match row.cell(column).look() {
            Look::Text => !matches!(
                Title::of(&self.header.row.cell(column).text),
                Title::Remarks | Title::Job
            ),
            look => look == Look::Time,
        };
        if let Some(&column) = unread.iter().find(is_lost) {
            let text = quoted(&row.cell(column).text);
            let cause = format!("{text} is in a column that names no {column_kind}");
            return Err(input.refuse_cell(row.place(column), cause));
        }
        let width = self.header.row.extent();
        let delimiter = self.header.body.lines().map(|lines| lines.delimiter);
        let must_be_full =
            delimiter.is_some_and(|d| d == Delimiter::Blanks || !self.columns.is_titled);
        if must_be_full && row.cells.len() < width {
            let cells = counted(row.cells.len(), "cell");
            let cause = format!("this row has {cells} of {width}; write NA where there is no time");
            return Err(input.refuse_row(row.number, cause));
        }
        if self.columns.names.is_none() && row.after_empty_cells && !is_first {
            let cause = format!(
                "the empty row above may be a {row_kind} without times, or just a gap; \
                 fill it with NA, or remove it"
            );
            return Err(input.refuse_row(row.number, cause));
        }
        Ok(())
    }

    fn refuse_time(&self, row: &Row, column: usize, cause: &str) -> Error {
        let (row_kind, column_kind) = self.kinds();
        let mut names = Vec::new();
        names.extend(self.columns.names.map(|names| (row_kind, row.cell(names).name())));
        if self.columns.is_titled {
            names.push((column_kind, self.header.row.cell(column).name()));
        }
        let is_text = |row: &Row| row.cell(column).look() == Look::Text;
        let could_be_long = self.columns.times.len() == 2 && self.header.sample.iter().all(is_text);
        let hint = if could_be_long { " (a long table's header is job,machine,time)" } else { "" };
        refuse_named_cell(self.input, row.place(column), &names, &format!("{cause}{hint}"))
    }
}

/// Refuses a cell by its place and by the `names`, each with its kind, that it belongs to.
pub(super) fn refuse_named_cell(
    input: &Input,
    place: Place,
    names: &[(&str, &str)],
    cause: &str,
) -> Error {
    if names.is_empty() {
        return input.refuse_cell(place, cause).of_kind(InputErrorKind::BadTime);
    }
    let names: Vec<_> =
        names.iter().map(|(kind, name)| format!("{kind} {}", quoted(name))).collect();
    Error::input(format!("{}, {place} ({})", input.source, names.join(", ")), cause)
        .of_kind(InputErrorKind::BadTime)
}

fn numbered(kind: &str, count: usize) -> NameList {
    NameList::numbered(if kind == "job" { 'j' } else { 'm' }, count)
}
