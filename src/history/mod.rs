//! A prediction from the measured times of past runs.

mod effects;
mod fill;
mod forecast;
mod held_out;
mod pairs;

use std::sync::Arc;

pub use forecast::{Forecast, ForecastSummary, PredictOptions, predict};

use crate::error::{Error, Result};
use crate::table::{EMPTY, Runs, limits};
use crate::text::quoted;

/// Measured runs of jobs on machines. A pair may have run many times, or never.
#[derive(Clone, Debug)]
pub struct History {
    /// What messages call this history: usually its file.
    source: Arc<str>,
    runs: Runs,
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

    pub(crate) fn from_runs(source: &str, mut runs: Runs) -> Result<Self> {
        runs.retain(|run| run.time != EMPTY);
        if runs.len() == 0 {
            return Err(Error::input(source, "there are no runs with a time"));
        }
        Ok(Self { source: source.into(), runs })
    }

    /// Each timed run's job, machine and time, as they were listed.
    pub fn runs(&self) -> impl Iterator<Item = (&str, &str, f64)> {
        let (jobs, machines) = (self.runs.jobs.names(), self.runs.machines.names());
        self.runs
            .iter()
            .map(|run| (&jobs[run.job as usize], &machines[run.machine as usize], run.time))
    }
}
