//! A prediction from the measured times of past runs.

mod effects;
mod fill;
mod forecast;
mod held_out;
mod logs;
mod pairs;
mod screen;

use std::sync::Arc;

pub use forecast::{Forecast, ForecastSummary, PredictOptions, predict};

pub(crate) use logs::Log;
pub use logs::LogColumns;
pub(crate) use screen::Screen;

use crate::error::{Error, Result};
use crate::table::{EMPTY, Run, Runs, Spellings, limits};
use crate::text::quoted;
use crate::units::TimeUnit;
use crate::warning::{Warning, WarningKind};

/// Measured runs of jobs on machines. A pair may have run many times, or never.
#[derive(Clone, Debug)]
pub struct History {
    /// What messages call this history: usually its file.
    source: Arc<str>,
    runs: Runs,
    unit: Option<TimeUnit>,
    columns: Vec<LogColumns>,
    /// Of the spellings that were joined.
    warnings: Vec<Warning>,
}

impl History {
    /// A history from each run's job, machine and time. `f64::INFINITY` is a run without a time.
    ///
    /// # Errors
    /// If a name or a time is illegal, or no run has a time.
    pub fn new(
        runs: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>, f64)>,
    ) -> Result<Self> {
        const SOURCE: &str = "the history";
        let mut checked = Runs::default();
        for ((job, machine, time), row) in runs.into_iter().zip(1_usize..) {
            let (job, machine) = (job.as_ref(), machine.as_ref());
            let time = limits::check_time(time).map_err(|cause| {
                format!("{time:?}, for job {} on machine {}, {cause}", quoted(job), quoted(machine))
            });
            time.and_then(|time| checked.push(job, machine, time))
                .map_err(|cause| Error::input(format!("{SOURCE}, row {row}"), cause))?;
        }
        Self::from_runs(SOURCE, checked)
    }

    fn from_runs(source: &str, mut runs: Runs) -> Result<Self> {
        runs.retain(|run| run.time != EMPTY);
        if runs.len() == 0 {
            return Err(Error::input(source, "there are no runs with a time"));
        }
        let (mut jobs, mut machines) =
            (Spellings::apart(runs.jobs.names()), Spellings::apart(runs.machines.names()));
        machines.join(std::iter::empty());
        // Two spellings that both ran on one machine are two jobs.
        let mut pairs = hashbrown::HashSet::new();
        jobs.join(
            runs.iter()
                .map(|run| (run.job, machines.number(run.machine)))
                .filter(|&pair| pairs.insert(pair)),
        );
        let notes = jobs.describe("job").into_iter().chain(machines.describe("machine"));
        let warnings: Vec<_> = notes
            .map(|note| Warning::new(WarningKind::MergedSpellings, format!("{source}: {note}")))
            .collect();
        if !warnings.is_empty() {
            let mut joined = Runs::default();
            let mut push =
                |run: Run| joined.push(jobs.name(run.job), machines.name(run.machine), run.time);
            runs.iter().try_for_each(&mut push).map_err(|cause| Error::input(source, cause))?;
            runs = joined;
        }
        Ok(Self { source: source.into(), runs, unit: None, columns: Vec::new(), warnings })
    }

    /// Says that its times are in this unit.
    #[must_use]
    pub fn with_unit(self, unit: TimeUnit) -> Self {
        Self { unit: Some(unit), ..self }
    }

    /// Each timed run's job, machine and time, as they were listed.
    pub fn runs(&self) -> impl Iterator<Item = (&str, &str, f64)> {
        let (jobs, machines) = (self.runs.jobs.names(), self.runs.machines.names());
        self.runs
            .iter()
            .map(|run| (&jobs[run.job as usize], &machines[run.machine as usize], run.time))
    }
}
