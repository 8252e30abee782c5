//! Jobs × machines of times, with names.
//!
//! A table keeps its rows and columns in the order of their names, so no
//! result can depend on the order of a file. Inside the crate, a `job` or a
//! `machine` is an index in that order; only what a user sees is put back in
//! the order in which they listed it.

mod align;
mod doubts;
pub(crate) mod limits;
mod long;
mod matching;
mod matrix;
mod names;
mod row;
mod runs;
mod schedule;
mod spellings;
mod withdrawal;

use std::ops::Deref;
use std::sync::Arc;

pub(crate) use align::Aligned;
pub(crate) use doubts::is_measure;
pub(crate) use matching::{Matcher, folded};
pub(crate) use matrix::Matrix;
pub(crate) use names::{NameList, Names};
pub(crate) use row::{EMPTY, Row};
pub(crate) use runs::{Roster, Run, Runs};
pub use schedule::Schedule;
pub(crate) use spellings::Spellings;
pub use withdrawal::Withdrawal;

use crate::error::{Error, InputErrorKind, Result};
use crate::text::quoted;
use crate::units::TimeUnit;

/// How long each job takes on each machine. A cell may be empty.
///
/// Cloning is cheap: clones share their cells.
#[derive(Clone, Debug)]
pub struct Table {
    /// What messages call this table: usually its file.
    pub(crate) source: Arc<str>,
    pub(crate) jobs: Arc<Names>,
    pub(crate) machines: Arc<Names>,
    pub(crate) times: Arc<Matrix>,
    pub(crate) unit: Option<TimeUnit>,
}

impl Table {
    /// A table from its names and its times, job by job. `f64::INFINITY` is an empty cell.
    ///
    /// # Errors
    /// If a name is blank or repeated, a time is negative, NaN or out of range, or the shape is
    /// empty, too large or not that of the times.
    ///
    /// # Examples
    /// ```
    /// let table = edgeskip::Table::new(["render", "train"], ["a", "b"], vec![3., 4., 9., 5.])?;
    /// assert_eq!(table.time(1, 0), Some(9.0));
    /// # Ok::<(), edgeskip::Error>(())
    /// ```
    pub fn new(
        jobs: impl IntoIterator<Item: AsRef<str>>,
        machines: impl IntoIterator<Item: AsRef<str>>,
        times: Vec<f64>,
    ) -> Result<Self> {
        Self::called("the table", jobs, machines, times)
    }

    /// As [`Table::new`], for a table that messages should call `source`.
    ///
    /// # Errors
    /// As [`Table::new`].
    pub fn called(
        source: &str,
        jobs: impl IntoIterator<Item: AsRef<str>>,
        machines: impl IntoIterator<Item: AsRef<str>>,
        times: Vec<f64>,
    ) -> Result<Self> {
        Self::checked(source, jobs, machines, |jobs, machines| {
            limits::check_shape(jobs, machines)?;
            if times.len() != jobs * machines {
                return Err(format!("{jobs} × {machines} names do not fit {} times", times.len()));
            }
            Ok(Matrix::new(machines, times))
        })
    }

    /// As [`Table::called`], where `times` makes the matrix for so many jobs and machines.
    pub(crate) fn checked(
        source: &str,
        jobs: impl IntoIterator<Item: AsRef<str>>,
        machines: impl IntoIterator<Item: AsRef<str>>,
        times: impl FnOnce(usize, usize) -> Result<Matrix, String>,
    ) -> Result<Self> {
        let refuse = |cause| Error::input(source, cause);
        let bad_name = |cause| refuse(cause).of_kind(InputErrorKind::BadName);
        let jobs = Names::new(jobs.into_iter().collect())
            .map_err(|fault| bad_name(fault.describe("job", |at| format!("row {}", at + 1))))?;
        let machines = Names::new(machines.into_iter().collect()).map_err(|fault| {
            bad_name(fault.describe("machine", |at| format!("column {}", at + 1)))
        })?;
        limits::check_counts(jobs.len(), machines.len()).map_err(refuse)?;
        let mut times = times(jobs.len(), machines.len()).map_err(refuse)?;
        for job in 0..jobs.len() {
            let check = |(position, time): (usize, &mut f64)| {
                limits::check_time(*time).map(|legal| *time = legal).map_err(|it| (position, it))
            };
            if let Err((position, cause)) =
                times.row_mut(job).iter_mut().enumerate().try_for_each(check)
            {
                let row = times.row(job);
                let machine = machines.as_listed(row.machine(position));
                return Err(bad_time(
                    source,
                    jobs.as_listed(job),
                    machine,
                    row.cells[position],
                    cause,
                ));
            }
        }
        let times = times.in_name_order(&jobs, &machines);
        Ok(Self::from_sorted(source, jobs, machines, times))
    }

    /// A table from a row of times for each job. Jobs are named `j1`, `j2`, … and machines `m1`,
    /// `m2`, …
    ///
    /// # Errors
    /// As [`Table::new`]; also if the rows differ in length.
    pub fn from_rows<Row: AsRef<[f64]>>(rows: impl IntoIterator<Item = Row>) -> Result<Self> {
        let (mut jobs, mut machines, mut times) = (0, 0, Vec::new());
        for row in rows {
            let row = row.as_ref();
            jobs += 1;
            if jobs > 1 && row.len() != machines {
                let cause = format!("has {} times, but the first row has {machines}", row.len());
                return Err(Error::input(format!("the table, row {jobs}"), cause));
            }
            machines = row.len();
            times.extend_from_slice(row);
        }
        Self::new(
            NameList::numbered('j', jobs).iter(),
            NameList::numbered('m', machines).iter(),
            times,
        )
    }

    /// Puts checked times, given in the order in which the names were listed, in name order.
    pub(crate) fn from_listed(source: &str, jobs: Names, machines: Names, times: Vec<f64>) -> Self {
        let times = Matrix::new(machines.len(), times).in_name_order(&jobs, &machines);
        Self::from_sorted(source, jobs, machines, times)
    }

    /// A table of checked times that are in name order already.
    pub(crate) fn from_sorted(source: &str, jobs: Names, machines: Names, times: Matrix) -> Self {
        Self {
            source: source.into(),
            jobs: jobs.into(),
            machines: machines.into(),
            times: times.packed().into(),
            unit: None,
        }
    }

    /// Other times, in name order, for the same jobs and machines.
    pub(crate) fn with_times(&self, times: impl Into<Arc<Matrix>>) -> Self {
        let times = times.into();
        debug_assert_eq!((times.jobs(), times.machines()), (self.jobs.len(), self.machines.len()));
        Self { times, ..self.clone() }
    }

    /// Refuses work that holds so many more copies of the cells than the memory does.
    pub(crate) fn check_memory(&self, copies: usize) -> Result<()> {
        if limits::has_room(copies * size_of_val(self.times.cells())) {
            return Ok(());
        }
        Err(Error::input(&self.source, limits::OUT_OF_MEMORY))
    }

    /// The unit of its times, if that is known.
    pub fn unit(&self) -> Option<TimeUnit> {
        self.unit
    }

    /// The table with its times in `unit`. Times that have no unit yet are taken to be in it
    /// already.
    ///
    /// # Errors
    /// If a time would leave the legal range.
    pub fn in_unit(&self, unit: TimeUnit) -> Result<Self> {
        let Some(own) = self.unit.filter(|&own| own != unit) else {
            return Ok(Self { unit: Some(unit), ..self.clone() });
        };
        let times = self.times.map(|_, _, time| own.convert(time, unit));
        if let Some(cause) = times.cells().iter().find_map(|&time| limits::check_time(time).err()) {
            let cause = format!("in {}, a time {cause}", unit.plural());
            return Err(Error::input(&self.source, cause).of_kind(InputErrorKind::BadTime));
        }
        Ok(Self { unit: Some(unit), ..self.with_times(times) })
    }

    /// As [`Table::in_unit`], if there is a unit to be in.
    pub(crate) fn in_any_unit(&self, unit: Option<TimeUnit>) -> Result<Self> {
        unit.map_or_else(|| Ok(self.clone()), |unit| self.in_unit(unit))
    }

    /// The jobs' names, as they were listed.
    pub fn jobs(&self) -> impl ExactSizeIterator<Item = &str> {
        self.jobs.listed().map(|job| &self.jobs[job])
    }

    /// The machines' names, as they were listed.
    pub fn machines(&self) -> impl ExactSizeIterator<Item = &str> {
        self.machines.listed().map(|machine| &self.machines[machine])
    }

    /// The time in a row and a column, counted from 0, or `None` if the cell is empty.
    ///
    /// # Panics
    /// If the table has no such row or column.
    pub fn time(&self, row: usize, column: usize) -> Option<f64> {
        let time = self.times.at(self.jobs.index_at(row), self.machines.index_at(column));
        (time != EMPTY).then_some(time)
    }

    /// All times, job by job, as [`Table::new`] takes them.
    pub fn to_vec(&self) -> Vec<f64> {
        let mut times = Vec::with_capacity(self.jobs.len() * self.machines.len());
        for job in self.jobs.listed() {
            let row = self.times.full_row(job);
            times.extend(self.machines.listed().map(|machine| row[machine]));
        }
        times
    }
}

fn bad_time(source: &str, job: &str, machine: &str, time: f64, cause: &str) -> Error {
    let place = format!("{source}, job {}, machine {}", quoted(job), quoted(machine));
    Error::input(place, format!("{time:?} {cause}")).of_kind(InputErrorKind::BadTime)
}

/// The public estimate of each job's time on each machine. An empty cell has no estimate.
#[derive(Clone, Debug)]
pub struct Prediction(Table);

/// The times that the machines' owners report. An empty cell declines the job.
///
/// Nothing that makes a plan accepts this type: truthfulness rests on that.
#[derive(Clone, Debug)]
pub struct Bids(Table);

macro_rules! a_kind_of_table {
    ($kind:ident) => {
        impl From<Table> for $kind {
            fn from(table: Table) -> Self {
                Self(table)
            }
        }

        impl Deref for $kind {
            type Target = Table;

            fn deref(&self) -> &Table {
                &self.0
            }
        }
    };
}

a_kind_of_table!(Prediction);
a_kind_of_table!(Bids);

/// Rows that serialise as a list without being collected first: there may be millions.
pub(crate) struct Lazy<I>(pub I);

impl<I: Iterator<Item: serde::Serialize> + Clone> serde::Serialize for Lazy<I> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_kept_by_name_and_shown_as_listed() {
        let times = vec![1.0, 2.0, 3.0, EMPTY, 5.0, 6.0];
        let table = Table::new(["z", "a", "k"], ["y", "x"], times.clone()).unwrap();
        assert_eq!(table.times.cells(), [EMPTY, 3.0, 6.0, 5.0, 2.0, 1.0]);
        assert_eq!(table.jobs().collect::<Vec<_>>(), ["z", "a", "k"]);
        assert_eq!(table.to_vec(), times);
        assert_eq!(table.time(1, 1), None);
    }

    #[test]
    fn faults_name_their_place() {
        let message = |table: Result<Table>| table.unwrap_err().to_string();
        assert_eq!(
            message(Table::from_rows([[1.0, -3.0]])),
            "the table, job \"j1\", machine \"m2\": -3.0 is negative"
        );
        assert_eq!(
            message(Table::new(["a", "b", "a"], ["x"], vec![1.0; 3])),
            "the table: job \"a\" appears twice, at row 1 and at row 3"
        );
    }
}
