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
mod wide;

pub(super) use fleet::read_fleet;
use header::Header;
pub(super) use history::read_log;
pub(super) use lists::{read_job_list, read_schedule, read_withdrawals};
pub(super) use part::Part;
use sample::Sample;

use super::cells::{Look, Title};
use super::input::Input;
use super::roles::LongColumns;
use super::rows::Rows;
use super::time_reader::Unit;
use crate::error::Result;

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
    part.table.doubts().iter().for_each(|doubt| input.add(doubt));
    Ok(part)
}

/// Reads a table whose header calls a column `job` or `machine`.
fn read_titled(input: &Input, mut header: Header) -> Result<Part> {
    let (job, machine) = (header.find(Title::Job), header.find(Title::Machine));
    let has_text = |column: &usize| header.column_has(*column, Look::Text);
    let first_text = header.named_columns().filter(|&at| Some(at) != machine).find(has_text);
    let time = || header.only(input, "time", Title::is_time);
    let (job, time) = match (job, machine) {
        (Some(job), None) => (job, header.lone_time_beside(input, job)?),
        (Some(job), Some(machine)) => (
            job,
            time()?.map_or_else(
                || untitled_time(input, &header, job, machine),
                |time| Ok(Some(time)),
            )?,
        ),
        // The jobs may have any title beside `host` and `time`, and a machine may be called
        // `worker`.
        (None, Some(machine))
            if first_text.is_some_and(|text| text < machine && !has_text(&machine))
                || first_text.is_some() && time()?.is_some() =>
        {
            (first_text.unwrap_or(0), time()?)
        }
        (None, machine) => {
            let corner = machine.unwrap_or(0);
            let is_transposed = !header.skip_title_of_jobs(input, corner)?;
            return wide::read_named(input, &header, corner, is_transposed);
        }
    };
    match time {
        Some(time) => long::read(input, &header, &LongColumns { job, machine, time }),
        None => wide::read_named(input, &header, job, input.options.transpose),
    }
}

/// The only column beside those of jobs and machines, or `None` if the table is wide.
fn untitled_time(
    input: &Input,
    header: &Header,
    job: usize,
    machine: usize,
) -> Result<Option<usize>> {
    match header.named_columns().filter(|&at| at != job && at != machine).collect::<Vec<_>>()[..] {
        _ if !header.column_has(machine, Look::Text) => Ok(None),
        // Otherwise this may be a transposed table with a job called "task".
        [only] if job < machine || header.column_has(job, Look::Text) => Ok(Some(only)),
        _ => Err(input.refuse_row(
            header.row.number,
            "there are columns of jobs and machines, but none is called \"time\"",
        )),
    }
}
