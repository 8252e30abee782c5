//! Logs of past runs, as a scheduler exports them.

use std::cell::RefCell;

use super::header::Header;
use super::long;
use super::sample::Sample;
use crate::error::Result;
use crate::files::cells::{Title, means_empty};
use crate::files::input::Input;
use crate::files::options::Columns;
use crate::files::roles::LongColumns;
use crate::files::row::Row;
use crate::files::rows::Rows;
use crate::files::text::{Delimiter, Lines, cut_aligned};
use crate::history::{Log, LogColumns, Screen};
use crate::option::OptionName::{JobColumn, MachineColumn, TimeColumn};
use crate::text::{quoted, squeezed};
use crate::units::TimeUnit;
use crate::warning::WarningKind;

/// Schedulers that write bare numbers: the title of their times, the other titles by which their
/// logs are known, and their unit.
const BARE_TIMES: [(&str, &str, &[&str], TimeUnit); 2] = [
    ("Airflow", "duration", &["dag_id", "task_id"], TimeUnit::Seconds),
    ("Nextflow", "realtime", &["status", "exit"], TimeUnit::Milliseconds),
];

pub(in crate::files) fn read_log(input: &Input, rows: Rows, given: &Columns) -> Result<Log> {
    let wanted = [
        (Title::Job, &given.job),
        (Title::Machine, &given.machine),
        (Title::Time(None), &given.time),
    ];
    let find = |row: &Row| {
        wanted.map(|(kind, given)| {
            let rank = |text: &str| match given {
                Some(given) => {
                    (squeezed(text) == squeezed(given)).then_some(usize::from(text != given))
                }
                None => kind.rank(text),
            };
            row.filled()
                .filter_map(|(column, cell)| Some((rank(&cell.text)?, column)))
                .min()
                .map(|(_, column)| column)
        })
    };
    let sample = Sample::take(input, rows)?;
    let likeness = |row: &Row| (find(row).iter().flatten().count(), row.filled().count().min(3));
    let index = (0..sample.rows.len())
        .rev()
        .max_by_key(|&index| likeness(&sample.rows[index]))
        .unwrap_or(0);

    // Between blanks, a date or an empty cell would shift the columns.
    let is_uneven =
        |row: &Row| !row.is_comment() && row.cells.len() != sample.rows[index].cells.len();
    if let Some(lines) =
        sample.positions[index].lines().filter(|lines| lines.delimiter == Delimiter::Blanks)
        && sample.rows[index..].iter().any(is_uneven)
        && !lines.rest.contains('"')
    {
        let cut = cut_aligned(lines.rest);
        return read_log(
            input,
            Rows::Text(Lines { rows_read: lines.rows_read, ..Lines::of_cut(&cut) }),
            given,
        );
    }

    let mut header = sample.into_header(input, index)?;
    if let Some(time) = find(&header.row)[2] {
        note_unit_of_scheduler(input, &mut header, time);
    }
    let titles: Vec<&str> = header.row.cells.iter().map(|cell| &*cell.text).collect();
    let lacks = |kind: &str, given: &Option<String>, option| {
        let titles: Vec<_> =
            header.row.filled().take(40).map(|(_, cell)| quoted(&cell.text)).collect();
        let title = quoted(given.as_deref().unwrap_or(kind));
        input.refuse_row(
            header.row.number,
            format!("no column is called {title}; name one of {} with {option}", titles.join(", ")),
        )
    };
    let [job, machine, time] = find(&header.row);
    let job = job.ok_or_else(|| lacks("job", &given.job, JobColumn))?;
    if machine.is_none() && given.machine.is_some() {
        return Err(lacks("machine", &given.machine, MachineColumn));
    }
    let time = time.ok_or_else(|| lacks("time", &given.time, TimeColumn))?;
    if job == time || machine.is_some_and(|machine| machine == job || machine == time) {
        return Err(input.refuse("the jobs, the machines and the times need a column each"));
    }

    let columns = LongColumns { job, machine, time };
    let delimiter = header.body.lines().map(|lines| lines.delimiter);
    let is_spaced = matches!(delimiter, Some(Delimiter::Blanks | Delimiter::CUT));
    let sampled = |column: usize| header.sample.iter().map(|row| &*row.cell(column).text).collect();
    let screen = RefCell::new(Screen::new(&titles, job, machine, is_spaced, sampled));
    let (runs, unit) = if screen.borrow().keeps_all() {
        long::read_runs(input, &header, &columns)?
    } else {
        long::read_chosen_runs(input, &header, &columns, |row, machine| {
            if is_spaced && row.cells.len() < header.row.extent() {
                let cause = "a cell is missing, and the blanks do not show which; export the log with a delimiter";
                return Err(input.refuse_row(row.number, cause));
            }
            let time = &*row.cell(time).text;
            let has_time = !means_empty(time) && !["undefined", "INVALID"].contains(&time);
            Ok(screen.borrow_mut().machine_of_run(
                row.number,
                |column| &row.cell(column).text,
                machine,
                has_time,
            ))
        })?
    };
    let title = |column: usize| titles[column].to_owned();
    let columns = LogColumns {
        source: input.source.clone(),
        job: title(job),
        machine: machine.map(title),
        time: title(time),
    };
    Ok(Log { runs, unit: unit.known(), notes: screen.into_inner().notes(), columns })
}

fn note_unit_of_scheduler(input: &Input, header: &mut Header, time: usize) {
    let has = |title: &&str| header.row.filled().any(|(_, cell)| cell.text == *title);
    let is_bare = |row: &Row| row.cell(time).text.parse().is_ok_and(|time: f64| time > 0.0);
    let known = BARE_TIMES.into_iter().find(|(_, title, others, _)| {
        header.row.cell(time).text == *title && others.iter().all(has)
    });
    if let Some((scheduler, title, _, unit)) = known
        && header.sample.iter().any(is_bare)
        && header.unit_of(&[time]) == (None, true)
    {
        header.units[time] = Some(unit);
        if input.options.unit.is_some_and(|asked| asked != unit) {
            let unit = unit.plural();
            let note = format!("{} is read in {unit}, as {scheduler} writes it", quoted(title));
            input.warn(WarningKind::AssumedReading, note);
        }
    }
}
