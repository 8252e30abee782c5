//! The tables that the terminal and the page share, with their cells written out.

use super::words::{paid, payment};
use crate::outcome::{AwardedJob, Change, MachineTotal, OwnerTotal};
use crate::solver::{MachineLoad, Placement};
use crate::text::grouped;
use crate::units::Units;

/// A table, column by column.
pub(super) struct Grid {
    /// What the rows are: "jobs".
    pub noun: &'static str,
    pub columns: Vec<Column>,
}

pub(super) struct Column {
    /// In small letters.
    pub title: &'static str,
    pub is_numeric: bool,
    pub cells: Vec<String>,
}

impl Grid {
    pub fn new(noun: &'static str) -> Self {
        Self { noun, columns: Vec::new() }
    }

    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }

    /// Adds a column of names, unless there are none.
    pub fn names(self, title: &'static str, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.with(Column {
            title,
            is_numeric: false,
            cells: names.into_iter().map(Into::into).collect(),
        })
    }

    /// Adds a column of numbers, unless there are none.
    pub fn numbers(self, title: &'static str, cells: impl IntoIterator<Item = String>) -> Self {
        self.with(Column { title, is_numeric: true, cells: cells.into_iter().collect() })
    }

    pub fn without(mut self, title: &str) -> Self {
        self.columns.retain(|column| column.title != title);
        self
    }

    fn with(mut self, column: Column) -> Self {
        self.columns.extend((!column.cells.is_empty()).then_some(column));
        self
    }
}

/// When a machine's last job ends, or a dash if it has none.
fn end(units: &Units, end: Option<f64>, jobs: usize) -> Option<String> {
    end.map(|end| if jobs == 0 { "-".to_owned() } else { units.time(end) })
}

pub(super) fn owners(units: &Units, owners: &[OwnerTotal<'_>]) -> Grid {
    let all = || owners.iter();
    Grid::new("owners")
        .names("owner", all().map(|it| it.owner))
        .numbers("jobs", all().map(|it| grouped(it.jobs)))
        .numbers(
            "payment",
            all().map(|it| paid(units.money(it.shown_payment), it.jobs, it.unpriced)),
        )
}

pub(super) fn paid_machines(units: &Units, machines: &[MachineTotal<'_>]) -> Grid {
    let all = || machines.iter();
    Grid::new("machines")
        .names("machine", all().map(|it| it.machine))
        .names("owner", all().filter_map(|it| it.owner))
        .numbers("slots", all().filter_map(|it| it.count.map(grouped)))
        .numbers("rate", all().filter_map(|it| it.count.map(|_| units.rate(it.rate))))
        .numbers("jobs", all().map(|it| grouped(it.jobs)))
        .numbers("load", all().map(|it| units.time(it.load)))
        .numbers("ends", all().filter_map(|it| end(units, it.end, it.jobs)))
        .numbers(
            "payment",
            all().map(|it| paid(units.money(it.shown_payment), it.jobs, it.unpriced)),
        )
}

pub(super) fn paid_jobs(units: &Units, jobs: &[AwardedJob<'_>]) -> Grid {
    let all = || jobs.iter();
    Grid::new("jobs")
        .names("job", all().map(|it| it.job))
        .names("machine", all().map(|it| it.machine))
        .numbers("slot", all().filter_map(|it| it.slot.map(grouped)))
        .numbers("start", all().filter_map(|it| Some(units.time(it.slot.and(it.start)?))))
        .numbers("time", all().map(|it| units.time(it.time)))
        .numbers("cost", all().map(|it| units.money(it.cost)))
        .numbers("payment", all().map(|it| payment(units, it.shown_payment)))
}

pub(super) fn changes(units: &Units, changes: &[Change<'_>]) -> Grid {
    let all = || changes.iter();
    let pay = |machine: Option<&str>, paid| {
        machine.map_or_else(|| "-".to_owned(), |_| payment(units, paid))
    };
    Grid::new("jobs")
        .names("job", all().map(|it| it.job))
        .names("was on", all().map(|it| it.machine_before.unwrap_or("-")))
        .names("now on", all().map(|it| it.machine.unwrap_or("-")))
        .numbers("was paid", all().map(|it| pay(it.machine_before, it.shown[0])))
        .numbers("now paid", all().map(|it| pay(it.machine, it.shown[1])))
}

pub(super) fn loaded_machines(
    units: &Units,
    machines: &[MachineLoad<'_>],
    is_schedule: bool,
) -> Grid {
    let all = || machines.iter();
    let scheduled = || all().filter(|_| is_schedule);
    Grid::new("machines")
        .names("machine", all().map(|it| it.machine))
        .numbers("slots", all().filter_map(|it| it.count.map(grouped)))
        .numbers("jobs", scheduled().map(|it| grouped(it.jobs)))
        .numbers("load", all().map(|it| units.time(it.load)))
        .numbers("ends", scheduled().filter_map(|it| end(units, it.end, it.jobs)))
        // The solver leaves dust in the prices that are 0.
        .numbers("price", all().map(|it| Units::number((it.price * 1e9).round() / 1e9)))
}

pub(super) fn placements(units: &Units, jobs: &[Placement<'_>]) -> Grid {
    let all = || jobs.iter();
    Grid::new("jobs")
        .names("job", all().map(|it| it.job))
        .names("machine", all().map(|it| it.machine))
        .numbers("slot", all().filter_map(|it| it.slot.map(grouped)))
        .numbers("start", all().filter_map(|it| it.slot.map(|_| units.time(it.start))))
        .numbers("time", all().map(|it| units.time(it.time)))
}
