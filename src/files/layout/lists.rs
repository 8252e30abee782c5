//! Files that hold names and no times: schedules, withdrawals, and lists of jobs.

use super::header::Header;
use super::sample::Sample;
use crate::error::Result;
use crate::files::cells::{Look, Title};
use crate::files::input::Input;
use crate::files::row::Row;
use crate::files::rows::Rows;
use crate::files::text::{Delimiter, Lines};
use crate::table::{Roster, Schedule, Withdrawal, limits};
use crate::text::quoted;
use crate::warning::WarningKind;

/// Jobs in the order of the file, with the row in which each came first.
#[derive(Default)]
struct Jobs {
    roster: Roster,
    rows: Vec<usize>,
}

impl Jobs {
    /// Adds the job in a row's `column`, and refuses one that came before unless it `may_repeat`.
    fn add(&mut self, input: &Input, row: &Row, column: usize, may_repeat: bool) -> Result<()> {
        let name = row.cell(column).name();
        let refuse = |cause| input.refuse_cell(row.place(column), cause);
        limits::check_name("job", name).map_err(refuse)?;
        match self.rows.get(self.roster.number(name) as usize) {
            Some(_) if may_repeat => Ok(()),
            Some(first) => {
                let (name, second) = (quoted(name), row.number);
                Err(input.refuse(format!(
                    "job {name} appears twice, at row {first} and at row {second}"
                )))
            }
            None => {
                self.rows.push(row.number);
                limits::check_shape(self.rows.len(), 1).map_err(refuse)
            }
        }
    }

    fn finish(self, input: &Input) -> Result<Vec<String>> {
        limits::check_shape(self.rows.len(), 1).map_err(|cause| input.refuse(cause))?;
        Ok(self.roster.names().iter().map(str::to_owned).collect())
    }
}

/// The header, and its columns of jobs and of machines. `what` is the kind of file.
fn table_of_pairs<'a>(
    input: &Input,
    rows: Rows<'a>,
    what: &str,
) -> Result<(Header<'a>, usize, usize)> {
    let unfit = || input.refuse(format!("{what} needs a header with the columns job and machine"));
    let sample = Sample::take(input, rows)?;
    let index = sample.titled_header().ok_or_else(unfit)?;
    let header = sample.into_header(input, index)?;
    let job = header.only(input, "job", |title| title == Title::Job)?;
    let machine = header.only(input, "machine", |title| title == Title::Machine)?;
    let (job, machine) = job.zip(machine).ok_or_else(unfit)?;
    Ok((header, job, machine))
}

pub(in crate::files) fn read_withdrawals(input: &Input, rows: Rows) -> Result<Vec<Withdrawal>> {
    let (header, job, machine) = table_of_pairs(input, rows, "a list of withdrawals")?;
    let mut withdrawals = Vec::new();
    header.for_each_row(input, |row| {
        for (kind, column) in [("job", job), ("machine", machine)] {
            limits::check_name(kind, row.cell(column).name())
                .map_err(|cause| input.refuse_cell(row.place(column), cause))?;
        }
        withdrawals.push(Withdrawal::of_bid(row.cell(job).name(), row.cell(machine).name()));
        Ok(())
    })?;
    Ok(withdrawals)
}

pub(in crate::files) fn read_schedule(input: &Input, rows: Rows) -> Result<Schedule> {
    let (header, job, machine) = table_of_pairs(input, rows, "a schedule")?;
    let (mut jobs, mut machines) = (Jobs::default(), Vec::new());
    header.for_each_row(input, |row| {
        let cell = row.cell(machine);
        if cell.is_filled() {
            limits::check_name("machine", cell.name())
                .map_err(|cause| input.refuse_cell(row.place(machine), cause))?;
            jobs.add(input, row, job, false)?;
            machines.push(cell.name().to_owned());
        }
        Ok(())
    })?;
    let pairs = jobs.finish(input)?.into_iter().zip(machines).collect();
    Ok(Schedule { source: input.source.as_str().into(), pairs })
}

pub(in crate::files) fn read_job_list(input: &Input, rows: Rows) -> Result<Vec<String>> {
    let mut jobs = Jobs::default();
    match table_of_jobs(input, &rows)? {
        Some((header, column)) => {
            // A long table lists a job once for each machine.
            let may_repeat = header.find(Title::Machine).is_some();
            header.for_each_row(input, |row| jobs.add(input, row, column, may_repeat))?;
        }
        None => {
            let (mut rows, mut row) = (one_cell_a_row(rows), Row::default());
            skip_to_title(input, &mut rows)?;
            while rows.read(input, &mut row)? {
                if !is_remark(&row) {
                    jobs.add(input, &row, row.margin(), false)?;
                }
            }
        }
    }
    jobs.finish(input)
}

/// The header and the column of jobs, if the file has several columns.
fn table_of_jobs<'a>(input: &Input, rows: &Rows<'a>) -> Result<Option<(Header<'a>, usize)>> {
    let Ok(sample) = Sample::take(input, rows.clone()) else { return Ok(None) };
    // Spaces and commas may be parts of names, as in "job 1".
    let is_prose =
        |lines: &Lines| lines.delimiter == Delimiter::Blanks && !lines.rest.starts_with('"');
    let has_job = |row: &Row| row.cells.iter().any(|cell| Title::of(&cell.text) == Title::Job);
    let titled = sample
        .titled_header()
        .or_else(|| sample.rows.iter().position(|row| has_job(row) && !row.has(Look::Time)));
    let index = titled.unwrap_or_else(|| sample.first_row_of_table());
    let row = &sample.rows[index];

    let has_corner = match Title::of(&row.cell(0).text) {
        Title::Label | Title::Index => true,
        _ => row.margin() == 1 && sample.rows.iter().any(|row| row.margin() == 0),
    };
    if rows.lines().is_some_and(is_prose) || row.cells.len() < 2 || !(has_job(row) || has_corner) {
        return Ok(None);
    }
    let header = sample.into_header(input, index)?;
    // pandas and R number the rows of a list that has no title of its own.
    let follows_numbers = !header.column_has(0, Look::Text) && header.column_has(1, Look::Text);
    let column = header.find(Title::Job).unwrap_or(usize::from(follows_numbers));
    Ok(Some((header, column)))
}

fn one_cell_a_row(rows: Rows) -> Rows {
    match rows.lines() {
        Some(lines) => Rows::Text(Lines { delimiter: Delimiter::None, ..lines.clone() }),
        None => rows,
    }
}

/// A job may be called `#12`.
fn is_remark(row: &Row) -> bool {
    row.is_comment() && ["# ", "```"].iter().any(|start| row.cell(0).text.starts_with(start))
}

/// Moves past the row that says `job`, if it comes first or below a few lines of titles.
fn skip_to_title(input: &Input, rows: &mut Rows) -> Result<()> {
    const MOST_TITLES: usize = 4;
    let (mut ahead, mut row, mut titles) = (rows.clone(), Row::default(), 0);
    while titles <= MOST_TITLES && ahead.read(input, &mut row)? {
        let text = &row.cell(row.margin()).text;
        if text.eq_ignore_ascii_case("job") || titles == 0 && Title::of(text) == Title::Job {
            if titles > 0 {
                input.warn(
                    WarningKind::LeftOut,
                    format!("what stands above the header in row {} is left out", row.number),
                );
            }
            *rows = ahead;
            break;
        }
        titles += usize::from(!is_remark(&row));
    }
    Ok(())
}
