//! One table from the files of several owners.

use std::path::Path;
use std::rc::Rc;

use super::layout::Part;
use super::text::source_name;
use super::time_reader::Unit;
use crate::error::{Error, Result};
use crate::option::OptionName;
use crate::table::{EMPTY, Roster, Run, Spellings, Table, limits};
use crate::text::{quoted, some_of};
use crate::units::TimeUnit;
use crate::warning::{Warning, WarningKind};

/// Gathers tables that have no machine in common.
#[derive(Default)]
pub(super) struct Merger {
    parts: Vec<Part>,
    jobs: Roster,
    machines: Roster,
    /// For each part that is enrolled, the number in `jobs` of each job as it listed them.
    job_numbers: Vec<Vec<u32>>,
    /// The part that has each machine.
    owners: Vec<usize>,
}

impl Merger {
    pub fn add(&mut self, part: Part) -> Result<()> {
        self.parts.push(part);
        // A lone table is passed on as it is, so its names need no numbers.
        while self.parts.len() > 1 && self.job_numbers.len() < self.parts.len() {
            self.enrol(self.job_numbers.len())?;
        }
        Ok(())
    }

    fn enrol(&mut self, index: usize) -> Result<()> {
        let table = &self.parts[index].table;
        for machine in table.machines() {
            if let Some(&owner) = self.owners.get(self.machines.number(machine) as usize) {
                let (machine, other) = (quoted(machine), &self.parts[owner].table.source);
                let cause = format!("machine {machine} appears twice, here and in {other}");
                return Err(Error::input(&table.source, cause));
            }
            self.owners.push(index);
        }
        self.job_numbers.push(table.jobs().map(|job| self.jobs.number(job)).collect());
        limits::check_counts(self.jobs.len(), self.machines.len())
            .map_err(|cause| Error::input(&table.source, format!("with this file, {cause}")))
    }

    /// The table of all the parts, which came from `paths`.
    pub fn finish(mut self, paths: &[&Path], warnings: &mut Vec<Warning>) -> Result<Table> {
        if self.parts.len() < 2 {
            let only = self.parts.pop().ok_or_else(|| Error::request("no file was given"))?;
            return Ok(only.table);
        }
        let unit = self.shared_unit()?;
        let source = some_of(paths.iter().map(|path| source_name(path)));
        let filled = self.runs().count();
        limits::check_room_for(self.jobs.len(), self.machines.len(), filled)
            .map_err(|cause| Error::input(&source, cause))?;

        let mut jobs = Spellings::apart(self.jobs.names());
        let uses = self.job_numbers.iter().zip(0..);
        jobs.join(uses.flat_map(|(numbers, part)| numbers.iter().map(move |&job| (job, part))));
        warnings.extend(
            jobs.describe("job").map(|note| {
                Warning::new(WarningKind::MergedSpellings, format!("{source}: {note}"))
            }),
        );

        let machines = Spellings::apart(self.machines.names());
        let table = Spellings::tabulate(&source, &jobs, &machines, filled, self.runs())
            .expect("no two parts share a machine, and no part has two spellings that were joined");
        Ok(Table { unit, ..table })
    }

    fn runs(&self) -> impl Iterator<Item = Run> {
        let mut machines_before = 0;
        self.parts.iter().zip(&self.job_numbers).flat_map(move |(Part { table, .. }, numbers)| {
            let first_machine = machines_before;
            machines_before += table.machines.len() as u32;
            let columns: Rc<[u32]> = table.machines.positions().into();
            table.jobs.listed().zip(numbers).flat_map(move |(index, &job)| {
                let columns = columns.clone();
                table.times.row(index).filled().map(move |(column, time)| Run {
                    job,
                    machine: first_machine + columns[column],
                    time,
                })
            })
        })
    }

    /// One owner's `90 min` must not be set against another's `90`.
    fn shared_unit(&self) -> Result<Option<TimeUnit>> {
        let has_times = |part: &&Part| {
            part.table.times.cells().iter().any(|&time| time != EMPTY && time != 0.0)
        };
        let mut seen: Vec<&Part> = Vec::new();
        for part in self.parts.iter().filter(has_times) {
            if let Some(other) = seen.iter().find(|other| !agree(other.unit, part.unit)) {
                let (this, that) = (describe(part.unit), describe(other.unit));
                let other = &other.table.source;
                let cause = format!(
                    "the times are {this}, but in {other} they are {that}; use one unit, or name \
                     one to convert to with {}",
                    OptionName::Unit
                );
                return Err(Error::input(&part.table.source, cause));
            }
            if seen.iter().all(|other| other.unit != part.unit) {
                seen.push(part);
            }
        }
        Ok(seen.iter().find_map(|part| part.unit.known()))
    }
}

fn agree(a: Unit, b: Unit) -> bool {
    match (a, b) {
        (Unit::Durations, Unit::Named(unit)) | (Unit::Named(unit), Unit::Durations) => {
            unit == TimeUnit::Seconds
        }
        (Unit::Unstated, Unit::Named(_)) | (Unit::Named(_), Unit::Unstated) => true,
        _ => a == b,
    }
}

fn describe(unit: Unit) -> String {
    match unit {
        Unit::Unstated => "bare numbers".to_owned(),
        Unit::Named(unit) => format!("in {} by the header", unit.plural()),
        Unit::Durations => "durations".to_owned(),
    }
}
