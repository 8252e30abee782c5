//! The assignment formulation of the integer program, in the formats that general solvers read. It
//! is that of Potts, "Analysis of a linear programming heuristic for scheduling unrelated parallel
//! machines" (1985).
//!
//! The user's names appear only in comments, since the formats allow few characters.

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::problem::Problem;
use crate::fleet::{Fleet, Slots};
use crate::table::{EMPTY, Table};
use crate::text::{printable, quoted};
use crate::units::TimeUnit;
use crate::warning::{Warning, WarningKind};

/// A model with a variable for each job and slot is written up to this many of them.
const MOST_SLOT_VARIABLES: usize = 2_000_000;

/// Solvers have absolute tolerances. If the makespan is about this size, the times stay as they
/// are.
const EASY_SIZES: RangeInclusive<f64> = 0.1..=1e7;
/// Otherwise they are scaled by a power of ten, so that it has this many digits.
const SCALED_DIGITS: i32 = 4;
/// A pair that takes this many times as long as a whole schedule is left out. Solvers refuse huge
/// numbers.
const HOPELESS: f64 = 1e3;

/// A file format for mixed-integer programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelFormat {
    /// Free MPS.
    Mps,
    /// CPLEX LP.
    Lp,
}

/// Writes the program that minimises the makespan. Jobs that no machine can run are left out.
///
/// # Errors
/// If `out` fails.
pub fn write_model(table: &Table, format: ModelFormat, out: &mut dyn Write) -> io::Result<()> {
    write_model_with(table, None, format, out).map(drop)
}

/// As [`write_model`], for the slots and the ready times of a fleet if there is one. It returns
/// warnings if the program's times are scaled, or its optimum is only a lower bound.
///
/// There is a variable for each job and slot. Past two million of those, each machine's slots are
/// pooled.
///
/// # Errors
/// If `out` fails, or the fleet does not fit the table.
pub fn write_model_with(
    table: &Table,
    fleet: Option<&Fleet>,
    format: ModelFormat,
    out: &mut dyn Write,
) -> io::Result<Vec<Warning>> {
    let (table, slots) = match fleet
        .map(|fleet| fleet.aligned_for_solving(table))
        .transpose()
        .map_err(io::Error::other)?
    {
        Some((table, fleet)) => (table, fleet.slots),
        None => (table.clone(), Slots::plain(table.machines.len()).into()),
    };
    let model = Model::new(&table, &slots);
    model.write(format, out)?;
    Ok(model.caveats().map(|caveat| Warning::new(WarningKind::AlteredModel, caveat)).collect())
}

/// What has a load in the model: a machine, or one of its slots.
struct Resource {
    /// What its variables and rows end in: `M` or `M_S`, counted from 1.
    name: String,
    /// Its machine's column, as listed.
    column: usize,
    /// How many jobs it runs at once.
    width: f64,
    ready: f64,
}

struct Model<'a> {
    table: &'a Table,
    resources: Vec<Resource>,
    is_pooled: bool,
    /// Times are multiplied by 10 to this power.
    exponent: i32,
    longest_pair: f64,
}

impl<'a> Model<'a> {
    fn new(table: &'a Table, slots: &Arc<Slots>) -> Self {
        let jobs = table.jobs.len();
        let needed = |machine: usize| slots.counts[machine].min(jobs);
        let variables = jobs * (0..slots.counts.len()).map(needed).sum::<usize>();
        let is_pooled = slots.is_pooled() && variables > MOST_SLOT_VARIABLES;
        let problem = Problem::on_slots(table.times.clone(), Some(slots));
        let work: f64 = problem.shortest_times.iter().filter(|&&time| time != EMPTY).sum();
        let size = problem.longest_job().max(work / slots.total() as f64);
        let is_easy = size == 0.0 || EASY_SIZES.contains(&size);
        let exponent = if is_easy { 0 } else { SCALED_DIGITS - 1 - size.log10().floor() as i32 };
        let longest_pair = HOPELESS * (work + size) * table.machines.len() as f64;
        let mut resources = Vec::new();
        for (column, machine) in table.machines.listed().enumerate() {
            let resource = |name, width| Resource {
                name,
                column,
                width,
                ready: scaled(slots.ready[machine], exponent),
            };
            match slots.counts[machine] {
                count if count == 1 || is_pooled => {
                    resources.push(resource((column + 1).to_string(), count as f64))
                }
                _ => resources.extend(
                    (1..=needed(machine))
                        .map(|slot| resource(format!("{}_{slot}", column + 1), 1.0)),
                ),
            }
        }
        Self { table, resources, is_pooled, exponent, longest_pair }
    }

    /// How its optimum differs from the makespan.
    fn caveats(&self) -> impl Iterator<Item = String> {
        let (up, down) = (self.exponent, -self.exponent);
        let scaled =
            format!("the model's times are scaled by 1e{up}, so multiply its optimum by 1e{down}");
        let pooled = "the model pools each machine's slots to stay small, so its optimum is only a lower bound";
        (up != 0).then_some(scaled).into_iter().chain(self.is_pooled.then(|| pooled.to_owned()))
    }

    fn write(&self, format: ModelFormat, out: &mut dyn Write) -> io::Result<()> {
        let comment = if format == ModelFormat::Mps { '*' } else { '\\' };
        let notes = [
            (true, "Minimise the makespan. x_J_M is 1 if job_J runs on machine_M."),
            (
                self.resources.iter().any(|it| it.name.contains('_')),
                "x_J_M_S is 1 if it runs in slot S of that machine.",
            ),
            (
                self.late().next().is_some(),
                "used_M is 1 if a machine that is ready late gets any job.",
            ),
        ];
        for (_, note) in notes.into_iter().filter(|(applies, _)| *applies) {
            writeln!(out, "{comment} {note}")?;
        }
        self.caveats().try_for_each(|caveat| writeln!(out, "{comment} Note: {caveat}."))?;
        let machines =
            self.table.machines().zip(1..).map(|(name, number)| ("machine", number, name));
        let jobs = self.table.jobs().zip(1..).map(|(name, number)| ("job", number, name));
        for (kind, number, name) in machines.chain(jobs) {
            // Some readers take only ASCII, and short lines.
            let ascii = |c: char| if c.is_ascii() { c } else { '?' };
            let name: String = printable(&quoted(name)).chars().map(ascii).take(200).collect();
            writeln!(out, "{comment} {kind}_{number} is {name}")?;
        }
        match format {
            ModelFormat::Mps => self.write_mps(out),
            ModelFormat::Lp => self.write_lp(out),
        }
    }

    /// A job's coefficient in a resource's load. Jobs count from 1.
    fn time(&self, job: usize, resource: &Resource) -> Option<f64> {
        let time =
            self.table.time(job - 1, resource.column).filter(|&time| time <= self.longest_pair)?;
        Some(scaled(time, self.exponent) / resource.width)
    }

    fn jobs(&self) -> impl Iterator<Item = usize> {
        (1..=self.table.jobs.len()).filter(|&job| self.pairs_of(job).next().is_some())
    }

    fn pairs_of(&self, job: usize) -> impl Iterator<Item = (usize, &Resource, f64)> {
        self.resources
            .iter()
            .filter_map(move |resource| Some((job, resource, self.time(job, resource)?)))
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, &Resource, f64)> {
        self.jobs().flat_map(|job| self.pairs_of(job))
    }

    fn late(&self) -> impl Iterator<Item = &Resource> {
        self.resources.iter().filter(|resource| resource.ready > 0.0)
    }

    fn write_mps(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "NAME edgeskip\nROWS\n N objective")?;
        self.jobs().try_for_each(|job| writeln!(out, " E job_{job}"))?;
        self.resources.iter().try_for_each(|it| writeln!(out, " L machine_{}", it.name))?;
        self.late().try_for_each(|it| writeln!(out, " L use_{}", it.name))?;

        writeln!(out, "COLUMNS\n makespan objective 1")?;
        self.resources
            .iter()
            .try_for_each(|it| writeln!(out, " makespan machine_{} -1", it.name))?;
        writeln!(out, " MARKER 'MARKER' 'INTORG'")?;
        for (job, Resource { name, ready, .. }, time) in self.pairs() {
            writeln!(out, " x_{job}_{name} job_{job} 1 machine_{name} {time:?}")?;
            if *ready > 0.0 {
                writeln!(out, " x_{job}_{name} use_{name} 1")?;
            }
        }
        for Resource { name, ready, .. } in self.late() {
            writeln!(
                out,
                " used_{name} machine_{name} {ready:?} use_{name} -{}",
                self.table.jobs.len()
            )?;
        }

        writeln!(out, " MARKER 'MARKER' 'INTEND'\nRHS")?;
        self.jobs().try_for_each(|job| writeln!(out, " RHS job_{job} 1"))?;
        writeln!(out, "BOUNDS")?;
        self.pairs()
            .try_for_each(|(job, it, _)| writeln!(out, " UP BOUND x_{job}_{} 1", it.name))?;
        self.late().try_for_each(|it| writeln!(out, " UP BOUND used_{} 1", it.name))?;
        writeln!(out, "ENDATA")
    }

    /// A term a line, since readers limit a line's length.
    fn write_lp(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "Minimize\n objective: makespan\nSubject To")?;
        for job in self.jobs() {
            writeln!(out, " job_{job}:")?;
            self.pairs_of(job)
                .try_for_each(|(job, it, _)| writeln!(out, "  + x_{job}_{}", it.name))?;
            writeln!(out, "  = 1")?;
        }
        for resource @ Resource { name, ready, .. } in &self.resources {
            let times = || {
                (1..=self.table.jobs.len()).filter_map(|job| Some((job, self.time(job, resource)?)))
            };
            writeln!(out, " machine_{name}:")?;
            times().try_for_each(|(job, time)| writeln!(out, "  + {time:?} x_{job}_{name}"))?;
            if *ready > 0.0 {
                writeln!(out, "  + {ready:?} used_{name}")?;
            }
            writeln!(out, "  - makespan <= 0")?;
            if *ready > 0.0 {
                writeln!(out, " use_{name}:")?;
                times().try_for_each(|(job, _)| writeln!(out, "  + x_{job}_{name}"))?;
                writeln!(out, "  - {} used_{name} <= 0", self.table.jobs.len())?;
            }
        }
        writeln!(out, "Binary")?;
        self.pairs().try_for_each(|(job, it, _)| writeln!(out, " x_{job}_{}", it.name))?;
        self.late().try_for_each(|it| writeln!(out, " used_{}", it.name))?;
        writeln!(out, "End")
    }
}

fn scaled(time: f64, exponent: i32) -> f64 {
    if exponent == 0 { time } else { TimeUnit::tidied(time * libm::exp10(exponent.into())) }
}
