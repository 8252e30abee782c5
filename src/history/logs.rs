//! One history from several logs.

use serde::Serialize;

use super::History;
use crate::error::{Error, Result};
use crate::option::OptionName::{MachineColumn, Unit};
use crate::table::{Runs, limits};
use crate::text::{quoted, some_of};
use crate::units::TimeUnit;
use crate::warning::{Noted, Warning, WarningKind};

/// The runs in one file.
pub(crate) struct Log {
    pub runs: Runs,
    pub unit: Option<TimeUnit>,
    pub columns: LogColumns,
    /// What was left out or merged.
    pub notes: Vec<(WarningKind, String)>,
}

/// The titles of the columns that were taken from a log.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LogColumns {
    /// The log's file.
    pub source: String,
    /// The column of jobs.
    pub job: String,
    /// The column of machines; `None` if the file is named after its machine.
    pub machine: Option<String>,
    /// The column of times.
    pub time: String,
}

impl History {
    /// The history is in the unit that was `asked` for, or else in the logs' own, or in seconds if
    /// they differ.
    pub(crate) fn from_logs(logs: Vec<Log>, asked: Option<TimeUnit>) -> Result<Noted<Self>> {
        let timed = || logs.iter().filter(|log| log.runs.len() > 0);
        if let Some((bare, other)) =
            timed().find(|log| log.unit.is_none()).zip(timed().find(|log| log.unit.is_some()))
        {
            let cause = format!(
                "the times are bare numbers, but in {} they have a unit; name theirs with {Unit}",
                other.columns.source
            );
            return Err(Error::input(&bare.columns.source, cause));
        }
        let own = timed()
            .filter_map(|log| log.unit)
            .reduce(|a, b| if a == b { a } else { TimeUnit::Seconds });
        let (unit, source) =
            (asked.or(own), some_of(logs.iter().map(|log| log.columns.source.clone())));
        let note = |log: &Log, kind, note: &str| {
            Warning::new(kind, format!("{}: {note}", log.columns.source))
        };
        let mut warnings: Vec<Warning> = logs
            .iter()
            .flat_map(|log| log.notes.iter().map(|(kind, text)| note(log, *kind, text)))
            .collect();
        if let [only @ Log { columns: LogColumns { machine: None, .. }, runs, .. }] = &logs[..]
            && let Some(machine) = runs.machines.names().iter().next()
        {
            let text = format!(
                "no column names the machine, so every run is on {}; if one does, give it as \
                 {MachineColumn}",
                quoted(machine)
            );
            warnings.push(note(only, WarningKind::AssumedReading, &text));
        }

        let (mut all, mut columns) = (Runs::default(), Vec::new());
        for log in logs {
            if all.len() == 0 && log.unit == unit {
                all = log.runs;
            } else {
                let (jobs, machines) = (log.runs.jobs.names(), log.runs.machines.names());
                for run in log.runs.iter() {
                    let time = log
                        .unit
                        .zip(unit)
                        .map_or(run.time, |(own, unit)| own.convert(run.time, unit));
                    let time = limits::check_time(time)
                        .map_err(|cause| format!("once it is converted, a time {cause}"));
                    time.and_then(|time| {
                        all.push(&jobs[run.job as usize], &machines[run.machine as usize], time)
                    })
                    .map_err(|cause| Error::input(&log.columns.source, cause))?;
                }
            }
            columns.push(log.columns);
        }
        let history = Self::from_runs(&source, all).map_err(|error| match warnings.first() {
            Some(warning) => Error::input(warning, "no run with a time is left"),
            None => error,
        })?;
        Ok(Noted { value: Self { unit, columns, ..history }, warnings })
    }
}
