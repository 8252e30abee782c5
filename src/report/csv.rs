//! Results as rows, for CSV and workbooks.

use std::io::{self, Write};

use crate::files::RowWriter;
use crate::outcome::{AwardedJob, Outcome, OwnerStatement, Statement};
use crate::solver::Solution;
use crate::study::{Comparison, Frontier};

fn begin<'a>(out: RowWriter<'a>, header: &[&str]) -> io::Result<RowWriter<'a>> {
    let mut csv = out;
    header.iter().try_for_each(|title| csv.text(title))?;
    csv.end_row()?;
    Ok(csv)
}

/// With a fleet, the slot is a last column.
fn begin_timetable<'a>(
    out: RowWriter<'a>,
    header: &[&str],
    has_fleet: bool,
) -> io::Result<RowWriter<'a>> {
    begin(
        out,
        &[header, if has_fleet { &["start", "end", "slot"] } else { &["start", "end"] }].concat(),
    )
}

fn end_timetable_row(
    csv: &mut RowWriter<'_>,
    span: [Option<f64>; 2],
    slot: Option<usize>,
) -> io::Result<()> {
    span.into_iter()
        .chain(slot.map(|slot| Some(slot as f64)))
        .try_for_each(|number| csv.number(number))?;
    csv.end_row()
}

fn write_awards<'a>(
    jobs: impl Iterator<Item = AwardedJob<'a>>,
    has_fleet: bool,
    out: RowWriter<'_>,
) -> io::Result<()> {
    let mut csv =
        begin_timetable(out, &["job", "machine", "time", "payment", "target"], has_fleet)?;
    for job in jobs {
        csv.text(job.job)?;
        csv.text(job.machine)?;
        csv.number(Some(job.time))?;
        csv.number(job.payment)?;
        csv.text(job.target.unwrap_or_default())?;
        end_timetable_row(&mut csv, [job.start, job.end], job.slot)?;
    }
    csv.finish()
}

impl Outcome {
    /// Writes a row for each awarded job: `job,machine,time,payment,target,start,end`, and with a
    /// fleet `slot`.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_rows(RowWriter::new(out))
    }

    pub(super) fn write_rows(&self, out: RowWriter<'_>) -> io::Result<()> {
        write_awards(self.jobs(), self.plan.terms().fleet.is_some(), out)
    }
}

impl Statement<'_> {
    /// Writes this machine's rows of [`Outcome::write_csv`].
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_rows(RowWriter::new(out))
    }

    pub(super) fn write_rows(&self, out: RowWriter<'_>) -> io::Result<()> {
        OwnerStatement::from(self).write_rows(out)
    }
}

impl OwnerStatement<'_> {
    /// Writes this owner's rows of [`Outcome::write_csv`].
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_rows(RowWriter::new(out))
    }

    pub(super) fn write_rows(&self, out: RowWriter<'_>) -> io::Result<()> {
        write_awards(self.jobs.iter().copied(), self.machines[0].count.is_some(), out)
    }
}

impl Solution {
    /// Writes a row for each job: `job,machine,time,start,end`, and with a fleet `slot`. The
    /// relaxation has no schedule, so it writes a row for each machine: `machine,load,price`.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_rows(RowWriter::new(out))
    }

    pub(super) fn write_rows(&self, out: RowWriter<'_>) -> io::Result<()> {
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
        let mut csv = begin_timetable(out, &["job", "machine", "time"], self.fleet.is_some())?;
        for job in self.jobs() {
            csv.text(job.job)?;
            csv.text(job.machine)?;
            csv.number(Some(job.time))?;
            end_timetable_row(&mut csv, [Some(job.start), Some(job.end)], job.slot)?;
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
        self.write_rows(RowWriter::new(out))
    }

    pub(super) fn write_rows(&self, out: RowWriter<'_>) -> io::Result<()> {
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
        self.write_rows(RowWriter::new(out))
    }

    pub(super) fn write_rows(&self, out: RowWriter<'_>) -> io::Result<()> {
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

fn write_row(csv: &mut RowWriter<'_>, texts: &[&str], numbers: &[Option<f64>]) -> io::Result<()> {
    texts.iter().try_for_each(|text| csv.text(text))?;
    numbers.iter().try_for_each(|&number| csv.number(number))?;
    csv.end_row()
}
