//! The assignment formulation of the integer program, in the formats that general solvers read. It
//! is that of Potts, "Analysis of a linear programming heuristic for scheduling unrelated parallel
//! machines" (1985).
//!
//! `x_J_M` is 1 if the job in row J runs on the machine in column M. The
//! user's names appear only in comments, since the formats allow few characters.

use std::io::{self, Write};

use crate::table::Table;
use crate::text::{printable, quoted};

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
    let model = Model(table);
    let comment = if format == ModelFormat::Mps { '*' } else { '\\' };
    writeln!(out, "{comment} Minimise the makespan. x_J_M is 1 if job_J runs on machine_M.")?;
    let machines = table.machines().zip(1..).map(|(name, number)| ("machine", number, name));
    for (kind, number, name) in
        machines.chain(table.jobs().zip(1..).map(|(name, number)| ("job", number, name)))
    {
        // Some readers take only ASCII, and short lines.
        let name: String = printable(&quoted(name))
            .chars()
            .map(|c| if c.is_ascii() { c } else { '?' })
            .take(200)
            .collect();
        writeln!(out, "{comment} {kind}_{number} is {name}")?;
    }
    match format {
        ModelFormat::Mps => model.write_mps(out),
        ModelFormat::Lp => model.write_lp(out),
    }
}

/// Jobs and machines count from 1, as listed.
struct Model<'a>(&'a Table);

impl Model<'_> {
    fn machines(&self) -> impl Iterator<Item = usize> + use<> {
        1..=self.0.machines.len()
    }

    fn jobs(&self) -> impl Iterator<Item = usize> {
        (1..=self.0.jobs.len()).filter(|&job| self.pairs_of(job).next().is_some())
    }

    fn pairs_of(&self, job: usize) -> impl Iterator<Item = (usize, usize, f64)> {
        self.machines()
            .filter_map(move |machine| Some((job, machine, self.0.time(job - 1, machine - 1)?)))
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.jobs().flat_map(|job| self.pairs_of(job))
    }

    fn write_mps(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "NAME edgeskip\nROWS\n N objective")?;
        self.jobs().try_for_each(|job| writeln!(out, " E job_{job}"))?;
        self.machines().try_for_each(|machine| writeln!(out, " L machine_{machine}"))?;
        writeln!(out, "COLUMNS\n makespan objective 1")?;
        self.machines().try_for_each(|machine| writeln!(out, " makespan machine_{machine} -1"))?;
        writeln!(out, " MARKER 'MARKER' 'INTORG'")?;
        self.pairs().try_for_each(|(job, machine, time)| {
            writeln!(out, " x_{job}_{machine} job_{job} 1 machine_{machine} {time:?}")
        })?;
        writeln!(out, " MARKER 'MARKER' 'INTEND'\nRHS")?;
        self.jobs().try_for_each(|job| writeln!(out, " RHS job_{job} 1"))?;
        writeln!(out, "BOUNDS")?;
        self.pairs()
            .try_for_each(|(job, machine, _)| writeln!(out, " UP BOUND x_{job}_{machine} 1"))?;
        writeln!(out, "ENDATA")
    }

    /// A term a line, since readers limit a line's length.
    fn write_lp(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "Minimize\n objective: makespan\nSubject To")?;
        for job in self.jobs() {
            writeln!(out, " job_{job}:")?;
            self.pairs_of(job)
                .try_for_each(|(job, machine, _)| writeln!(out, "  + x_{job}_{machine}"))?;
            writeln!(out, "  = 1")?;
        }
        for machine in self.machines() {
            writeln!(out, " machine_{machine}:")?;
            for job in 1..=self.0.jobs.len() {
                if let Some(time) = self.0.time(job - 1, machine - 1) {
                    writeln!(out, "  + {time:?} x_{job}_{machine}")?;
                }
            }
            writeln!(out, "  - makespan <= 0")?;
        }
        writeln!(out, "Binary")?;
        self.pairs().try_for_each(|(job, machine, _)| writeln!(out, " x_{job}_{machine}"))?;
        writeln!(out, "End")
    }
}
