//! The charts of an outcome and of a solution.

use std::collections::HashMap;

use super::WIDE;
use super::loads::{Bar, Loads};
use crate::fleet::AlignedFleet;
use crate::outcome::Outcome;
use crate::report::tables::{self, Grid};
use crate::report::words::factor;
use crate::solver::{Solution, ratio};
use crate::table::Names;
use crate::text::{counted, grouped, significant};
use crate::units::Units;

impl Outcome {
    /// A chart of each machine's jobs against the lower bound, as a standalone SVG file.
    pub fn to_svg(&self) -> String {
        let (title, scope) = (self.result(), self.scope());
        let quality = match ratio(self.makespan(), self.lower_bound()) {
            _ if self.awarded_count() == 0 => String::new(),
            1.0 => format!(" No schedule{scope} ends sooner."),
            f64::INFINITY => String::new(),
            over => format!(" It ends within {}× the best possible{scope}.", factor(over)),
        };
        let subtitle = format!(
            "The {} mechanism awarded {}{}{}.{quality}",
            self.plan().mechanism(),
            counted(self.awarded_count(), "job"),
            aside(self.unpriced().len(), "unpriced"),
            aside(self.unawarded().len(), "more unawarded"),
        );
        self.loads().draw(WIDE, Some((&title, &subtitle))).0
    }

    pub(in crate::report) fn loads(&self) -> Loads<'_> {
        let (units, machines) = (self.plan.units(), self.machines());
        let grid = tables::paid_machines(units, &machines).without("rate");
        let ends = machines.iter().map(|it| it.end.unwrap_or(it.load));
        let runs = self.jobs().map(|it| Run {
            machine: it.machine,
            job: it.job,
            time: it.time,
            slot: it.slot,
            end: it.end.unwrap_or_default(),
        });
        let (names, fleet) = (&self.plan.prediction().machines, self.plan.terms().fleet.as_deref());
        loads(names, fleet, grid, ends, runs, units.clone(), self.lower_bound())
            .limited_to(self.scope())
    }
}

impl Solution {
    /// A chart of each machine's jobs against the lower bound, as a standalone SVG file.
    /// For the relaxation, which has no schedule, it shows the machines' loads and prices.
    pub fn to_svg(&self) -> String {
        let left_out = aside(self.unawarded().len(), "left out that no machine can run");
        let (title, subtitle) = match self.makespan().zip(self.gap()) {
            Some((makespan, gap)) => {
                let jobs = counted(self.machines().iter().map(|load| load.jobs).sum(), "job");
                let quality = if self.is_optimal() {
                    "proven optimal".to_owned()
                } else {
                    format!("{}% above the lower bound", significant(100.0 * gap, 3))
                };
                (
                    format!("The batch {}", self.units().ends(makespan)),
                    format!("A schedule of {jobs}{left_out}. It is {quality}."),
                )
            }
            None => (
                format!("No schedule ends before {}", self.units().bound(self.lower_bound())),
                format!("The loads of the linear relaxation, which may split a job{left_out}."),
            ),
        };
        self.loads().draw(WIDE, Some((&title, &subtitle))).0
    }

    pub(in crate::report) fn loads(&self) -> Loads<'_> {
        let (is_schedule, machines) = (self.makespan().is_some(), self.machines());
        let grid = tables::loaded_machines(&self.units(), &machines, is_schedule);
        let grid = if is_schedule { grid.without("price") } else { grid };
        let ends = machines.iter().map(|it| it.end.unwrap_or(it.load));
        let runs = self.jobs().map(|it| Run {
            machine: it.machine,
            job: it.job,
            time: it.time,
            slot: it.slot,
            end: it.end,
        });
        loads(
            &self.table.machines,
            self.fleet.as_ref(),
            grid,
            ends,
            runs,
            self.units(),
            self.lower_bound(),
        )
    }
}

struct Run<'a> {
    machine: &'a str,
    job: &'a str,
    time: f64,
    slot: Option<usize>,
    end: f64,
}

/// A bar for each machine, with the numbers of `grid` beside it.
fn loads<'a>(
    names: &'a Names,
    fleet: Option<&AlignedFleet>,
    grid: Grid,
    ends: impl Iterator<Item = f64>,
    runs: impl Iterator<Item = Run<'a>> + Clone,
    units: Units,
    lower_bound: f64,
) -> Loads<'a> {
    let grid = if fleet.is_some() { grid.without("load") } else { grid };
    let columns = || grid.columns.iter().filter(|column| column.is_numeric);
    let bars = names.listed().zip(ends).enumerate().map(|(row, (machine, end))| {
        let start = fleet.map_or(0.0, |fleet| fleet.slots.ready[machine]);
        Bar::new(
            &names[machine],
            (start, end),
            columns().map(|column| column.cells[row].clone()).collect(),
        )
    });
    let mut last: HashMap<&str, Run<'_>> = HashMap::new();
    for run in runs.clone().filter(|run| run.slot.is_some()) {
        if last.get(run.machine).is_none_or(|other| other.end < run.end) {
            last.insert(run.machine, run);
        }
    }
    let shown = runs.filter(|run| last.get(run.machine).is_none_or(|last| last.slot == run.slot));
    let titles = columns().map(|column| column.title).collect();
    Loads::new(
        titles,
        units,
        bars.collect(),
        shown.map(|run| (run.machine, run.job, run.time)),
        lower_bound,
    )
}

fn aside(jobs: usize, state: &str) -> String {
    if jobs == 0 { String::new() } else { format!(", with {} {state}", grouped(jobs)) }
}
