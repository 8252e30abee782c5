//! A table from a row for each pair.

use super::runs::{Roster, Run, Runs};
use super::spellings::Spellings;
use super::{Table, bad_time, limits};
use crate::error::{Error, Result};
use crate::text::quoted;

impl Table {
    /// A table from rows of a job, a machine and a time, which messages call `source`.
    ///
    /// A pair without a row is empty, and one with two is refused.
    ///
    /// # Errors
    /// As [`Table::new`]; also if a pair has two rows.
    ///
    /// # Examples
    /// ```
    /// let rows = [("render", "a", 3.0), ("train", "b", 5.0)];
    /// let table = edgeskip::Table::from_long("the bids", rows)?;
    /// assert_eq!((table.time(1, 0), table.time(1, 1)), (None, Some(5.0)));
    /// # Ok::<(), edgeskip::Error>(())
    /// ```
    pub fn from_long(
        source: &str,
        rows: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>, f64)>,
    ) -> Result<Self> {
        let mut runs = Runs::default();
        for ((job, machine, time), row) in rows.into_iter().zip(1_usize..) {
            runs.push(job.as_ref(), machine.as_ref(), time)
                .map_err(|cause| Error::input(format!("{source}, row {row}"), cause))?;
        }
        let (jobs, machines) = (&runs.jobs, &runs.machines);
        limits::check_room_for(jobs.len(), machines.len(), runs.filled())
            .map_err(|cause| Error::input(source, cause))?;
        for run in runs.iter() {
            limits::check_time(run.time).map_err(|cause| {
                let (job, machine) = (run.job as usize, run.machine as usize);
                bad_time(source, &jobs.names()[job], &machines.names()[machine], run.time, cause)
            })?;
        }
        // This drops the sign of -0.0.
        let checked = runs.iter().map(|run| Run { time: run.time.abs(), ..run });
        let [job_names, machine_names] = [jobs, machines].map(|it| Spellings::apart(it.names()));
        Spellings::tabulate(source, &job_names, &machine_names, runs.filled(), checked).map_err(
            |(index, run)| {
                let name = |roster: &Roster, number: u32| quoted(&roster.names()[number as usize]);
                let (job, machine) = (name(jobs, run.job), name(machines, run.machine));
                let cause = format!("job {job} on machine {machine} appears twice");
                Error::input(format!("{source}, row {}", index + 1), cause)
            },
        )
    }
}
