//! Tables with one time a row: `job,machine,time`, and one machine's `job,time`.

use super::header::Header;
use super::part::Part;
use super::wide::refuse_named_cell;
use crate::error::{Error, InputErrorKind, Result};
use crate::files::cells::Title;
use crate::files::fast;
use crate::files::input::Input;
use crate::files::roles::LongColumns;
use crate::files::row::{Cell, Row};
use crate::files::time_reader::{TimeReader, Unit};
use crate::table::{Run, Runs, Spellings, is_measure, limits};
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
    if let Some((_, cell)) = header
        .row
        .filled()
        .find(|&(at, cell)| at != columns.job && at != columns.time && is_measure(&cell.text))
    {
        let message = format!(
            "the column {} is ignored, as only each job's time is read",
            quoted(&cell.text)
        );
        input.warn(WarningKind::LeftOut, message);
    }
    let (runs, unit) = read_runs(input, header, columns)?;
    let filled = runs.filled();
    limits::check_room_for(runs.jobs.len(), runs.machines.len(), filled)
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
    let table = Spellings::tabulate(&input.source, &jobs, &machines, filled, runs.iter())
        .map_err(|(_, run)| refuse_repeat(input, header, columns, &runs, run))?;
    Ok(Part { table, unit })
}

/// All the times below a header, in the order of the file.
pub(super) fn read_runs(
    input: &Input,
    header: &Header,
    columns: &LongColumns,
) -> Result<(Runs, Unit)> {
    let times = header.sample.iter().map(|row| row.cell(columns.time));
    let (unit, is_shared) = header.unit_of(&[columns.time]);
    let plain = fast::PlainText::of(&header.body, times).filter(|_| is_shared);
    let width = header.row.extent();
    match plain.and_then(|text| fast::read_long(&text, width, columns, &input.stem)) {
        Some(runs) => Ok((runs.map_err(|cause| input.refuse(cause))?, Unit::titled(unit))),
        None => read_chosen_runs(input, header, columns, |_, machine| Ok(Some(machine))),
    }
}

/// The times in the rows that `choose` keeps. It is given each row and its machine, and may rename
/// that. The file may be gone through more than once.
pub(super) fn read_chosen_runs(
    input: &Input,
    header: &Header,
    columns: &LongColumns,
    choose: impl for<'a> Fn(&'a Row, &'a str) -> Result<Option<&'a str>>,
) -> Result<(Runs, Unit)> {
    let (shared, _) = header.unit_of(&[columns.time]);
    let shows_point = |cell: &&Cell| {
        cell.text.len() > 12 && cell.text.contains('.') && cell.text.parse::<f64>().is_ok()
    };
    let time_stamp = header.sample.iter().flat_map(|row| &row.cells).find(shows_point);
    TimeReader::settle(input, &header.body, shared, |times| {
        // GNU parallel writes 60.155, which has two readings. Its time stamps have only one.
        time_stamp.and_then(|cell| times.number(&cell.text, cell.form, header.row.place(0)));
        let mut runs = Runs::default();
        header.for_each_row(input, |row| {
            let (job, machine) = columns.names(input, row);
            let (cell, place) = (row.cell(columns.time), row.place(columns.time));
            let is_remark = job.is_empty() && !cell.is_filled();
            let Some(machine) = (if is_remark { None } else { choose(row, machine)? }) else {
                return Ok(());
            };
            let own = header.unit_at(row, columns.time);
            let time = own
                .and_then(|own| times.read(cell, place, own.filter(|_| own != shared)))
                .map_err(|cause| {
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
            return Err(input.refuse(format!(
                "{pair} appears twice, at row {first} and at row {second}; keep one or, if this is \
                 a log of past runs, give it to predict"
            )));
        }
        Ok(())
    });
    search
        .err()
        .unwrap_or_else(|| input.refuse(format!("{pair} appears twice")))
        .of_kind(InputErrorKind::BadName)
}
