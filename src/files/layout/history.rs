//! Logs of past runs, as a scheduler exports them.

use std::cell::Cell;

use super::header::Header;
use super::long;
use super::sample::Sample;
use crate::error::Result;
use crate::files::cells::{Title, squeezed};
use crate::files::input::Input;
use crate::files::options::Columns;
use crate::files::roles::LongColumns;
use crate::files::row::Row;
use crate::files::rows::Rows;
use crate::history::History;
use crate::option::OptionName;
use crate::text::{counted, quoted};
use crate::warning::WarningKind;

/// The states of a run that did not take the time that its job needs, [`squeezed`].
const UNFINISHED: [&str; 13] = [
    "failed",
    "cancelled",
    "canceled",
    "timeout",
    "outofme",
    "nodefail",
    "bootfail",
    "preempted",
    "running",
    "pending",
    "requeued",
    "suspended",
    "deadline",
];

/// One of a history's three columns.
struct Wanted<'a> {
    kind: &'static str,
    option: OptionName,
    given: Option<&'a str>,
    /// The titles to try if none is given, the best first.
    usual: &'static [&'static str],
}

impl Wanted<'_> {
    fn find_in(&self, row: &Row) -> Option<usize> {
        let titled = |title: &str| row.filled().find(|(_, cell)| squeezed(&cell.text) == title);
        let found = match self.given {
            Some(given) => row
                .filled()
                .find(|(_, cell)| cell.text == given)
                .or_else(|| titled(&squeezed(given))),
            None => self.usual.iter().find_map(|title| titled(title)).or_else(|| {
                let is_time = |text| self.kind == "time" && Title::of(text).is_time();
                row.filled().find(|(_, cell)| is_time(&cell.text))
            }),
        };
        found.map(|(column, _)| column)
    }

    fn column(&self, input: &Input, header: &Row) -> Result<usize> {
        self.find_in(header).ok_or_else(|| {
            let titles: Vec<_> =
                header.filled().take(40).map(|(_, cell)| quoted(&cell.text)).collect();
            let cause = format!(
                "no column is called {}; name one of {} with {}",
                quoted(self.given.unwrap_or(self.kind)),
                titles.join(", "),
                self.option
            );
            input.refuse_row(header.number, cause)
        })
    }
}

pub(in crate::files) fn read_history(
    input: &Input,
    rows: Rows,
    titles: &Columns,
) -> Result<History> {
    let wanted =
        |kind, option, given, usual| Wanted { kind, option, given: Option::as_deref(given), usual };
    let wanted = [
        wanted(
            "job",
            OptionName::JobColumn,
            &titles.job,
            &["job", "jobname", "task", "taskname", "jobs", "name"],
        ),
        wanted(
            "machine",
            OptionName::MachineColumn,
            &titles.machine,
            &["machine", "machinename", "node", "nodelist", "host", "hostname"],
        ),
        wanted(
            "time",
            OptionName::TimeColumn,
            &titles.time,
            &["time", "elapsed", "elapsedraw", "duration", "runtime"],
        ),
    ];
    let sample = Sample::take(input, rows)?;
    let likeness = |row: &Row| {
        (
            wanted.iter().filter_map(|column| column.find_in(row)).count(),
            row.filled().count().min(3),
        )
    };
    let index = (0..sample.rows.len()).rev().max_by_key(|&index| likeness(&sample.rows[index]));
    let header = sample.into_header(input, index.unwrap_or(0))?;
    let [job, machine, time] = wanted.map(|column| column.column(input, &header.row));
    let (job, machine, time) = (job?, machine?, time?);
    if job == machine || job == time || machine == time {
        return Err(input.refuse("the jobs, the machines and the times need a column each"));
    }
    let columns = LongColumns { job, machine: Some(machine), time };
    let accounting = Accounting::of(&header, machine);
    let (runs, _) = match accounting {
        Some(accounting) => {
            let runs =
                long::read_chosen_runs(input, &header, &columns, |row| accounting.is_run(row))?;
            if accounting.unfinished.get() > 0 {
                let count = counted(accounting.unfinished.get(), "unfinished run");
                input.warn(
                    WarningKind::LeftOut,
                    format!("left out {count} (failed, cancelled or still going)"),
                );
            }
            runs
        }
        None => long::read_runs(input, &header, &columns)?,
    };
    History::from_runs(&input.source, runs)
}

/// The columns by which a scheduler marks rows that are no whole run.
struct Accounting {
    machine: usize,
    state: Option<usize>,
    /// Slurm's `JobID`, which has a dot for a step of a job: `1234.batch`.
    id: Option<usize>,
    unfinished: Cell<usize>,
    /// Keeps a second pass over the file from counting its rows again.
    last_counted: Cell<usize>,
}

impl Accounting {
    fn of(header: &Header, machine: usize) -> Option<Self> {
        let find =
            |fits: fn(&str) -> bool| header.row.cells.iter().position(|cell| fits(&cell.text));
        let state = find(|title| matches!(squeezed(title).as_str(), "state" | "status"));
        let id = find(|title| title == "JobID" || title == "JobIDRaw");
        let (unfinished, last_counted) = Default::default();
        state.or(id).map(|_| Self { machine, state, id, unfinished, last_counted })
    }

    fn is_run(&self, row: &Row) -> bool {
        let is_rule = |id: &str| id.starts_with("--");
        if self.id.is_some_and(|id| row.cell(id).text.contains('.') || is_rule(&row.cell(id).text))
        {
            return false;
        }
        let state = self.state.map(|state| squeezed(&row.cell(state).text)).unwrap_or_default();
        let is_unfinished = UNFINISHED.iter().any(|word| state.starts_with(word))
            || row.cell(self.machine).text == "None assigned";
        if is_unfinished && self.last_counted.get() < row.number {
            self.last_counted.set(row.number);
            self.unfinished.set(self.unfinished.get() + 1);
        }
        !is_unfinished
    }
}
