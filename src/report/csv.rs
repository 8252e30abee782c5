//! Results as CSV.

use std::collections::HashMap;
use std::io::{self, Write};

use crate::files::CsvWriter;
use crate::outcome::{AwardedJob, Outcome, Statement};
use crate::solver::Solution;
use crate::study::{Comparison, Frontier};

fn begin<'a>(out: &'a mut dyn Write, header: &[&str]) -> io::Result<CsvWriter<'a>> {
    let mut csv = CsvWriter::new(out);
    header.iter().try_for_each(|title| csv.text(title))?;
    csv.end_row()?;
    Ok(csv)
}

/// Each machine runs its jobs in the order in which they are listed.
#[derive(Default)]
struct Clocks<'a>(HashMap<&'a str, f64>);

impl<'a> Clocks<'a> {
    fn end_row(&mut self, csv: &mut CsvWriter<'_>, machine: &'a str, time: f64) -> io::Result<()> {
        let clock = self.0.entry(machine).or_default();
        csv.number(Some(*clock))?;
        *clock += time;
        csv.number(Some(*clock))?;
        csv.end_row()
    }
}

fn write_awards<'a>(
    jobs: impl Iterator<Item = AwardedJob<'a>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut csv = begin(out, &["job", "machine", "time", "payment", "target", "start", "end"])?;
    let mut clocks = Clocks::default();
    for job in jobs {
        csv.text(job.job)?;
        csv.text(job.machine)?;
        csv.number(Some(job.time))?;
        csv.number(job.payment)?;
        csv.text(job.target.unwrap_or_default())?;
        clocks.end_row(&mut csv, job.machine, job.time)?;
    }
    csv.finish()
}

impl Outcome {
    /// Writes a row for each awarded job: `job,machine,time,payment,target,start,end`.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        write_awards(self.jobs(), out)
    }
}

impl Statement<'_> {
    /// Writes this machine's rows of [`Outcome::write_csv`].
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        write_awards(self.jobs.iter().copied(), out)
    }
}

impl Solution {
    /// Writes a row for each job: `job,machine,time,start,end`. The relaxation has no schedule, so
    /// it writes a row for each machine: `machine,load,price`.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.makespan().is_none() {
            let mut csv = begin(out, &["machine", "load", "price"])?;
            for machine in self.machines() {
                write_row(
                    &mut csv,
                    &[machine.machine],
                    &[Some(machine.load), Some(machine.price)],
                )?;
            }
            return csv.finish();
        }
        let mut csv = begin(out, &["job", "machine", "time", "start", "end"])?;
        let mut clocks = Clocks::default();
        for job in self.jobs() {
            csv.text(job.job)?;
            csv.text(job.machine)?;
            csv.number(Some(job.time))?;
            clocks.end_row(&mut csv, job.machine, job.time)?;
        }
        csv.finish()
    }
}

impl Comparison {
    /// Writes a row for each mechanism.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let header = [
            "mechanism",
            "chosen",
            "makespan",
            "lower_bound",
            "total_payment",
            "unawarded",
            "consistency",
            "robustness",
        ];
        let mut csv = begin(out, &header)?;
        for row in &self.rows {
            let certain = [
                row.makespan,
                self.lower_bound,
                row.total_payment,
                row.unawarded as f64,
                row.guarantee.consistency,
            ];
            let numbers: Vec<_> =
                certain.map(Some).into_iter().chain([row.guarantee.robustness]).collect();
            write_row(&mut csv, &[&row.mechanism, &row.chosen], &numbers)?;
        }
        csv.finish()
    }
}

impl Frontier {
    /// Writes a row for each point of a curve, and for each plan.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = begin(
            out,
            &["kind", "name", "consistency", "robustness", "makespan", "total_payment"],
        )?;
        for plan in &self.plans {
            let numbers = [
                Some(plan.guarantee.consistency),
                plan.guarantee.robustness,
                Some(plan.makespan),
                Some(plan.total_payment),
            ];
            write_row(&mut csv, &["plan", &plan.mechanism], &numbers)?;
        }
        for curve in &self.curves {
            let kind = if curve.is_lower_bound() { "lower bound" } else { "theorem" };
            for (consistency, robustness) in
                curve.points().filter(|(_, robustness)| robustness.is_some())
            {
                write_row(
                    &mut csv,
                    &[kind, curve.name()],
                    &[Some(consistency), robustness, None, None],
                )?;
            }
        }
        csv.finish()
    }
}

fn write_row(csv: &mut CsvWriter<'_>, texts: &[&str], numbers: &[Option<f64>]) -> io::Result<()> {
    texts.iter().try_for_each(|text| csv.text(text))?;
    numbers.iter().try_for_each(|&number| csv.number(number))?;
    csv.end_row()
}
