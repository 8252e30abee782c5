//! Tables with one time a row: `job,machine,time`, and one machine's `job,time`.

use super::header::Header;
use super::part::Part;
use super::spellings::Spellings;
use super::wide::refuse_named_cell;
use crate::error::{Error, InputErrorKind, Result};
use crate::files::cells::Title;
use crate::files::fast;
use crate::files::input::Input;
use crate::files::roles::LongColumns;
use crate::files::row::Row;
use crate::files::time_reader::{TimeReader, Unit};
use crate::table::{Run, Runs, limits};
use crate::text::quoted;
use crate::warning::WarningKind;

impl LongColumns {
    fn names<'a>(&self, input: &'a Input, row: &'a Row) -> (&'a str, &'a str) {
        let machine = self.machine.map_or(&*input.stem, |column| row.cell(column).name());
        (row.cell(self.job).name(), machine)
    }
}

pub(super) fn read(input: &Input, header: &Header, columns: &LongColumns) -> Result<Part> {
    header.only(input, "machine", |title| title == Title::Machine)?;
    header.only(input, "job", |title| title == Title::Job)?;
    let (runs, unit) = read_runs(input, header, columns)?;
    limits::check_room(runs.jobs.len(), runs.machines.len())
        .map_err(|cause| input.refuse(cause))?;
    let pairs = || runs.iter().map(|run| (run.job, run.machine));
    // In a full table, any two spellings meet on some machine.
    let is_full = runs.len() >= runs.jobs.len() * runs.machines.len();
    let mut jobs = Spellings::apart(runs.jobs.names());
    let mut machines = Spellings::apart(runs.machines.names());
    if !is_full {
        jobs.join(pairs());
        machines.join(pairs().map(|(job, machine)| (machine, jobs.number(job))));
    }
    jobs.describe("job")
        .into_iter()
        .chain(machines.describe("machine"))
        .for_each(|note| input.warn(WarningKind::MergedSpellings, note));
    let table = Spellings::tabulate(&input.source, &jobs, &machines, runs.iter())
        .map_err(|run| refuse_repeat(input, header, columns, &runs, run))?;
    Ok(Part { table, unit })
}

/// All the times below a header, in the order of the file.
pub(super) fn read_runs(
    input: &Input,
    header: &Header,
    columns: &LongColumns,
) -> Result<(Runs, Unit)> {
    let times = header.sample.iter().map(|row| row.cell(columns.time));
    let plain = fast::PlainText::of(&header.body, times);
    let width = header.row.extent();
    match plain.and_then(|text| fast::read_long(&text, width, columns, &input.stem)) {
        Some(runs) => Ok((
            runs.map_err(|cause| input.refuse(cause))?,
            Unit::titled(header.unit_of(columns.time)),
        )),
        None => read_chosen_runs(input, header, columns, |_| true),
    }
}

/// The times in those rows that are `wanted`.
pub(super) fn read_chosen_runs(
    input: &Input,
    header: &Header,
    columns: &LongColumns,
    wanted: impl Fn(&Row) -> bool,
) -> Result<(Runs, Unit)> {
    TimeReader::settle(input, &header.body, header.unit_of(columns.time), |times| {
        let mut runs = Runs::default();
        header.for_each_row(input, |row| {
            let (job, machine) = columns.names(input, row);
            let (cell, place) = (row.cell(columns.time), row.place(columns.time));
            let is_remark = job.is_empty() && !cell.is_filled();
            if is_remark || !wanted(row) {
                return Ok(());
            }
            let time = times.read(cell, place).map_err(|cause| {
                refuse_named_cell(input, place, &[("job", job), ("machine", machine)], &cause)
            })?;
            runs.push(job, machine, time).map_err(|cause| input.refuse_row(row.number, cause))
        })?;
        Ok(runs)
    })
}

/// Goes through the file again for the rows of a pair that came twice.
fn refuse_repeat(
    input: &Input,
    header: &Header,
    columns: &LongColumns,
    runs: &Runs,
    run: Run,
) -> Error {
    let job = &runs.jobs.names()[run.job as usize];
    let machine = &runs.machines.names()[run.machine as usize];
    let pair = format!("job {} on machine {}", quoted(job), quoted(machine));
    let mut first = None;
    let search = header.for_each_row(input, |row| {
        if columns.names(input, row) == (job, machine)
            && let Some(first) = first.replace(row.number)
        {
            let second = row.number;
            return Err(
                input.refuse(format!("{pair} appears twice, at row {first} and at row {second}"))
            );
        }
        Ok(())
    });
    search
        .err()
        .unwrap_or_else(|| input.refuse(format!("{pair} appears twice")))
        .of_kind(InputErrorKind::BadName)
}
