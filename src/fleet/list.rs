//! A fleet as its operator lists it.

use std::sync::Arc;

use crate::option::setters;
use crate::units::{Rate, TimeUnit};

/// What is known of the machines besides their times. It is public, and part of the plan.
///
/// A machine that is not listed has the defaults of [`FleetMachine::new`].
///
/// ```
/// use edgeskip::{Fleet, FleetMachine, SolveOptions, Table, solve};
///
/// let tests = Table::from_rows([[3.0], [3.0], [2.0], [2.0], [2.0]])?;
/// let fleet = Fleet::new([FleetMachine::new("m1").count(2)]);
/// assert_eq!(solve(&tests, &SolveOptions::default().fleet(fleet))?.makespan(), Some(6.0));
/// # Ok::<(), edgeskip::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Fleet {
    /// What messages call it: usually its file.
    pub(crate) source: Arc<str>,
    /// Each machine with its row, counted from 1.
    pub(crate) rows: Vec<(usize, FleetMachine)>,
}

/// One machine of a [`Fleet`], which is one column of the tables.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FleetMachine {
    /// Its name in the tables.
    pub machine: String,
    /// It stands for so many identical machines, its *slots*. They share one bid for a job.
    pub count: usize,
    /// Who bids for it and is paid. By default, it is its own owner.
    pub owner: Option<String>,
    /// Money for a unit of its time. By default, it has the plan's rate.
    pub rate: Option<Rate>,
    /// When its slots can start.
    pub ready: f64,
    /// The unit of `ready`, if that is not the unit of the times.
    pub ready_unit: Option<TimeUnit>,
}

impl Fleet {
    /// A fleet of these machines. They are checked when it is used.
    pub fn new(machines: impl IntoIterator<Item = FleetMachine>) -> Self {
        Self { source: "the fleet".into(), rows: (1..).zip(machines).collect() }
    }

    /// The machines, as they were listed.
    pub fn machines(&self) -> impl ExactSizeIterator<Item = &FleetMachine> {
        self.rows.iter().map(|(_, machine)| machine)
    }
}

impl FleetMachine {
    /// One slot that is ready now, and is its own owner.
    pub fn new(machine: impl Into<String>) -> Self {
        Self {
            machine: machine.into(),
            count: 1,
            owner: None,
            rate: None,
            ready: 0.0,
            ready_unit: None,
        }
    }
}

setters!(FleetMachine {
    count: usize => count,
    owner: impl Into<String> => Some(owner.into()),
    rate: impl Into<Rate> => Some(rate.into()),
    ready: f64 => ready,
    ready_unit: TimeUnit => Some(ready_unit),
});
