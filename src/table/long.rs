//! A table from a row for each pair.

use super::matrix::EMPTY;
use super::runs::{Roster, Runs};
use super::{Table, limits};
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
        limits::check_room(jobs.len(), machines.len())
            .map_err(|cause| Error::input(source, cause))?;
        let mut times = vec![EMPTY; jobs.len() * machines.len()];
        let mut is_taken = vec![false; times.len()];
        for (run, row) in runs.iter().zip(1_usize..) {
            let cell = run.job as usize * machines.len() + run.machine as usize;
            if std::mem::replace(&mut is_taken[cell], true) {
                let name = |roster: &Roster, number: u32| quoted(&roster.names()[number as usize]);
                let (job, machine) = (name(jobs, run.job), name(machines, run.machine));
                let cause = format!("job {job} on machine {machine} appears twice");
                return Err(Error::input(format!("{source}, row {row}"), cause));
            }
            times[cell] = run.time;
        }
        Self::called(source, jobs.names().iter(), machines.names().iter(), times)
    }
}
