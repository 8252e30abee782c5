//! From rows to a table: finding the header, and reading the rows below it as it says.

mod benchmark;
mod corner;
mod fleet;
mod header;
mod history;
mod lists;
mod long;
mod part;
mod sample;
mod spellings;
mod wide;

pub(super) use fleet::read_fleet;
use header::Header;
pub(super) use history::read_history;
pub(super) use lists::{read_job_list, read_schedule, read_withdrawals};
pub(super) use part::Part;
use sample::Sample;
pub(super) use spellings::Spellings;

use super::cells::{Look, Title, squeezed};
use super::input::Input;
use super::roles::LongColumns;
use super::rows::Rows;
use super::time_reader::Unit;
use crate::error::Result;
use crate::table::Table;
use crate::text::quoted;
use crate::warning::WarningKind;

/// Reads a table of times in whichever layout it has.
pub(super) fn read_times(input: &Input, rows: Rows) -> Result<Part> {
    if let Some(table) = benchmark::read(input, &rows)? {
        return Ok(Part { table, unit: Unit::Unstated });
    }
    let sample = Sample::take(input, rows)?;
    let part = match sample.titled_header() {
        Some(index) => read_titled(input, sample.into_header(input, index)?)?,
        None => corner::read_untitled(input, sample)?,
    };
    warn_of_total(input, &part.table);
    Ok(part)
}

/// Reads a table whose header calls a column `job` or `machine`.
fn read_titled(input: &Input, mut header: Header) -> Result<Part> {
    let (job, machine) = (header.find(Title::Job), header.find(Title::Machine));
    match (job, machine, time_column(input, &header)?) {
        (Some(job), machine, Some(time)) => {
            long::read(input, &header, &LongColumns { job, machine, time })
        }
        (Some(job), ..) => wide::read_named(input, &header, job, input.options.transpose),
        (None, machine, _) => {
            let corner = machine.unwrap_or(0);
            let is_transposed = !header.skip_title_of_jobs(input, corner)?;
            wide::read_named(input, &header, corner, is_transposed)
        }
    }
}

/// The column of a table with one time a row, or `None` if the table is wide.
fn time_column(input: &Input, header: &Header) -> Result<Option<usize>> {
    let Some(job) = header.find(Title::Job) else { return Ok(None) };
    let machine = header.find(Title::Machine);
    let time = header.only(input, "time", Title::is_time)?;
    let is_other = |column: &usize| ![Some(job), machine, time].contains(&Some(*column));
    let others: Vec<usize> = header.named_columns().filter(is_other).collect();
    Ok(match (machine, time) {
        (Some(_), Some(_)) => time,
        // Beside `job,time` there may be remarks, but other times belong to other machines.
        (None, Some(_)) => {
            let holds_times = |&column: &usize| {
                header.column_has(column, Look::Time) && !header.column_has(column, Look::Text)
            };
            time.filter(|_| !others.iter().any(holds_times))
        }
        (Some(machine), None) if header.column_has(machine, Look::Text) => match others[..] {
            // Otherwise this may be a transposed table with a job called "task".
            [only] if job < machine || header.column_has(job, Look::Text) => Some(only),
            _ => {
                let cause = "there are columns of jobs and machines, but none is called \"time\"";
                return Err(input.refuse_row(header.row.number, cause));
            }
        },
        _ => None,
    })
}

/// A spreadsheet's sums cannot be told from a job or a machine for sure, so they stay.
fn warn_of_total(input: &Input, table: &Table) {
    for (kind, names) in [("job", &table.jobs), ("machine", &table.machines)] {
        let last = names.as_listed(names.len() - 1);
        if ["total", "totals", "total:", "sum", "grandtotal"].contains(&squeezed(last).as_str()) {
            input.warn(
                WarningKind::SuspectName,
                format!("{} is read as a {kind}; remove it if it is a sum", quoted(last)),
            );
        }
    }
}
