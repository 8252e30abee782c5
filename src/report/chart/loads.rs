//! Each machine's jobs as a bar, against the lower bound.

use std::collections::HashMap;

use maud::Markup;

use super::{MARGIN, WIDE, heading};
use crate::report::svg::{Canvas, Font, Path, Pen, Scale, colour};
use crate::report::words::factor;
use crate::solver::ratio;
use crate::text::{counted, grouped, number, significant};
use crate::{Outcome, Solution};

/// Up to this many machines each get a bar.
const MOST_BARS: usize = 32;
/// Of more, this many of the busiest do, and the others share a profile.
const BUSIEST_BARS: usize = 12;
const PROFILE_HEIGHT: f64 = 140.0;
/// A job of fewer pixels is not drawn on its own.
const THINNEST_JOB: f64 = 4.0;

impl Outcome {
    /// A chart of each machine's jobs against the lower bound, as a standalone SVG file.
    pub fn to_svg(&self) -> String {
        self.chart(WIDE).0
    }

    pub(in crate::report) fn chart(&self, width: f64) -> Markup {
        let machines = self.machines();
        let bar = |total: &crate::MachineTotal<'_>| {
            [grouped(total.jobs), significant(total.load, 4), significant(total.payment, 4)]
        };
        let title = format!(
            "The batch ends at {} and costs {}",
            number(self.makespan()),
            number(self.total_payment())
        );
        let mut subtitle = format!(
            "{} awarded by {}, {}",
            counted(machines.iter().map(|total| total.jobs).sum(), "job"),
            self.plan().mechanism(),
            quality(self.makespan(), self.lower_bound())
        );
        subtitle += &left_out(self.unawarded().len(), "unawarded");
        subtitle += &left_out(self.unpriced().len(), "unpriced");
        let bars = machines.iter().map(|total| Bar::new(total.machine, total.load, &bar(total)));
        let jobs = self.jobs().map(|job| (job.machine, job.job, job.time));
        Loads::new(&["jobs", "load", "payment"], bars.collect(), jobs, self.lower_bound())
            .draw(width, &title, &subtitle)
    }
}

impl Solution {
    /// A chart of each machine's jobs against the lower bound, as a standalone SVG file.
    /// For the relaxation, which has no schedule, it shows the machines' loads and prices.
    pub fn to_svg(&self) -> String {
        self.chart(WIDE).0
    }

    pub(in crate::report) fn chart(&self, width: f64) -> Markup {
        let (machines, bound) = (self.machines(), self.lower_bound());
        let (title, subtitle, column) = match self.makespan() {
            Some(makespan) => {
                let jobs = counted(machines.iter().map(|machine| machine.jobs).sum(), "job");
                let gap = significant(100.0 * (ratio(makespan, bound) - 1.0), 3);
                let quality = match self.is_optimal() {
                    true => "proven optimal".to_owned(),
                    false => format!("{gap}% above the lower bound"),
                };
                let title = format!("The batch ends at {}", number(makespan));
                (title, format!("{jobs}, {quality}"), "jobs")
            }
            None => (
                format!("No schedule ends before {}", number(bound)),
                "The loads of the linear relaxation, which may split a job".to_owned(),
                "price",
            ),
        };
        let bars = machines.iter().map(|machine| {
            let first = match self.makespan() {
                Some(_) => grouped(machine.jobs),
                None => significant(machine.price, 3),
            };
            Bar::new(machine.machine, machine.load, &[first, significant(machine.load, 4)])
        });
        let jobs = self.jobs().map(|job| (job.machine, job.job, job.time));
        let subtitle = subtitle + &left_out(self.unawarded().len(), "that no machine can run");
        Loads::new(&[column, "load"], bars.collect(), jobs, bound).draw(width, &title, &subtitle)
    }
}

fn quality(makespan: f64, lower_bound: f64) -> String {
    match ratio(makespan, lower_bound) {
        1.0 => "and no schedule ends sooner".to_owned(),
        over => format!("at most {}× the best possible makespan", factor(over)),
    }
}

fn left_out(jobs: usize, why: &str) -> String {
    if jobs == 0 { String::new() } else { format!("; {} {why}", counted(jobs, "job")) }
}

struct Bar<'a> {
    machine: &'a str,
    load: f64,
    /// The numbers to its right.
    cells: Vec<String>,
    /// The jobs that may be long enough to see, longest first.
    jobs: Vec<(&'a str, f64)>,
}

impl<'a> Bar<'a> {
    fn new(machine: &'a str, load: f64, cells: &[String]) -> Self {
        Self { machine, load, cells: cells.to_vec(), jobs: Vec::new() }
    }
}

struct Loads<'a> {
    columns: &'a [&'a str],
    bars: Vec<Bar<'a>>,
    /// The loads of the machines without a bar, greatest first.
    others: Vec<f64>,
    makespan: f64,
    lower_bound: f64,
}

impl<'a> Loads<'a> {
    /// `jobs` are machine, job and time.
    fn new(
        columns: &'a [&'a str],
        mut bars: Vec<Bar<'a>>,
        jobs: impl Iterator<Item = (&'a str, &'a str, f64)>,
        lower_bound: f64,
    ) -> Self {
        let makespan = bars.iter().map(|bar| bar.load).fold(0.0, f64::max);
        let mut others = Vec::new();
        if bars.len() > MOST_BARS {
            bars.sort_by(|a, b| b.load.total_cmp(&a.load));
            others = bars.drain(BUSIEST_BARS..).map(|bar| bar.load).collect();
        }
        let mut by_name: HashMap<_, _> = bars.iter_mut().map(|bar| (bar.machine, bar)).collect();
        for (machine, job, time) in jobs.filter(|&(.., time)| time > makespan / WIDE) {
            if let Some(bar) = by_name.get_mut(machine) {
                bar.jobs.push((job, time));
            }
        }
        bars.iter_mut().for_each(|bar| bar.jobs.sort_by(|a, b| b.1.total_cmp(&a.1)));
        Self { columns, bars, others, makespan, lower_bound }
    }

    fn draw(&self, width: f64, title: &str, subtitle: &str) -> Markup {
        let mut canvas = Canvas::new(width);
        let top = heading(&mut canvas, title, subtitle) + 26.0;
        let pitch = if self.bars.len() > BUSIEST_BARS { 22.0 } else { 30.0 };
        let middle = |row: usize| top + (row as f64 + 0.5) * pitch;
        let bars_end = top + pitch * self.bars.len() as f64;
        let bottom = bars_end + if self.others.is_empty() { 4.0 } else { PROFILE_HEIGHT + 8.0 };

        let others = format!("{} more", grouped(self.others.len()));
        let names = self.bars.iter().map(|bar| bar.machine);
        let names = names.chain((!self.others.is_empty()).then_some(&*others));
        let name_room = Font::LABEL.widest(names).min(0.26 * width);
        let right = match width < WIDE {
            true => width - MARGIN,
            false => self.draw_columns(&mut canvas, top, middle),
        };
        let pixels = (MARGIN + name_room + 10.0, right);
        let time = Scale::linear((0.0, self.makespan.max(self.lower_bound)), pixels);
        draw_time_axis(&mut canvas, time, top, bottom);

        let name_at = |y| (time.start - 10.0, y);
        for (row, bar) in self.bars.iter().enumerate() {
            let name = Font::LABEL.fit(bar.machine, name_room);
            canvas.text(name_at(middle(row)), &name, Font::LABEL.flush_right());
            self.draw_bar(&mut canvas, bar, time, middle(row), pitch - 7.0);
        }
        if !self.others.is_empty() {
            let font = Font::LABEL.coloured(colour::MUTED).flush_right();
            canvas.text(name_at(bars_end + PROFILE_HEIGHT / 2.0), &others, font);
            canvas.fill(&self.profile(time, bars_end + 4.0), colour::BLUE);
        }
        self.draw_bound(&mut canvas, time, top, bottom);

        let room = width - 2.0 * MARGIN;
        let end = canvas.paragraph((MARGIN, bottom + 38.0), room, &self.legend(time), Font::NOTE);
        canvas.finish(end + 6.0, &format!("{title}. {subtitle}."))
    }

    /// Writes the numbers at the right edge, and returns where the bars must end.
    fn draw_columns(&self, canvas: &mut Canvas, top: f64, middle: impl Fn(usize) -> f64) -> f64 {
        let mut right = canvas.width - MARGIN;
        for (column, title) in self.columns.iter().enumerate().rev() {
            let cells = self.bars.iter().map(|bar| bar.cells[column].as_str());
            canvas.text((right, top - 12.0), title, Font::NOTE.flush_right());
            for (row, cell) in cells.clone().enumerate() {
                canvas.text((right, middle(row)), cell, Font::LABEL.flush_right());
            }
            right -= Font::LABEL.widest(cells).max(Font::NOTE.width(title)) + 16.0;
        }
        right - 4.0
    }

    fn draw_bar(&self, canvas: &mut Canvas, bar: &Bar<'_>, time: Scale, middle: f64, height: f64) {
        let (top, end) = (middle - height / 2.0, time.at(bar.load));
        let font = Font::NOTE.sized(11.0).coloured(colour::PAPER).centred();
        let fill = if bar.load == self.makespan { colour::NAVY } else { colour::BLUE };
        if bar.load > 0.0 {
            canvas.rectangle((time.start, top), (end - time.start).max(1.0), height, fill);
        }
        let (mut seams, mut left) = (Path::default(), time.start);
        for (job, length) in visible_jobs(bar, time) {
            let name = font.fit(job, length - 8.0);
            let is_crossed = (time.at(self.lower_bound) - left - length / 2.0).abs()
                < font.width(&name) / 2.0 + 2.0;
            if (name == job || name.chars().count() >= 9) && !is_crossed {
                canvas.text((left + length / 2.0, middle), &name, font);
            }
            left += length;
            if left < end - 0.5 {
                seams.line([(left, top), (left, top + height)]);
            }
        }
        // Unless it is paler, a run of short jobs looks like one long job.
        if left < end - 0.5 && self.shows_jobs(time) {
            canvas.rectangle((left, top), end - left, height, colour::SKY);
        }
        canvas.stroke(&seams, Pen::new(colour::PAPER, 1.0));
    }

    /// The other machines as thin bars that touch. Where several share a pixel, the busiest shows.
    fn profile(&self, time: Scale, top: f64) -> Path {
        let steps = self.others.len().min(PROFILE_HEIGHT as usize);
        let y = |step: usize| top + PROFILE_HEIGHT * step as f64 / steps as f64;
        let edge = (0..steps).flat_map(|step| {
            let x = time.at(self.others[step * self.others.len() / steps]);
            [(x, y(step)), (x, y(step + 1))]
        });
        Path::polygon(edge.chain([(time.start, y(steps)), (time.start, top)]))
    }

    fn draw_bound(&self, canvas: &mut Canvas, time: Scale, top: f64, bottom: f64) {
        let (x, font) = (time.at(self.lower_bound), Font::NOTE.coloured(colour::INK).bold());
        canvas.line((x, top - 3.0), (x, bottom), Pen::new(colour::PAPER, 3.0).faded(0.85));
        canvas.line((x, top - 3.0), (x, bottom), Pen::BOUND);
        let label = format!("lower bound {}", number(self.lower_bound));
        let half = font.width(&label) / 2.0;
        let centre = x.min(time.end + 6.0 - half).max(MARGIN + half);
        canvas.text((centre, top - 12.0), &label, font.centred());
    }

    fn shows_jobs(&self, time: Scale) -> bool {
        self.bars.iter().any(|bar| visible_jobs(bar, time).next().is_some())
    }

    fn legend(&self, time: Scale) -> String {
        let has_rest = |bar: &Bar<'_>| {
            let drawn: f64 = visible_jobs(bar, time).map(|(_, length)| length).sum();
            time.start + drawn < time.at(bar.load) - 0.5
        };
        let blocks = match (self.shows_jobs(time), self.bars.iter().any(has_rest)) {
            (false, _) => "A bar is a machine's load, in units of time.",
            (true, false) => "A block is a job, as long as its time.",
            (true, true) => {
                "A block is a job, as long as its time; the pale end holds the shortest."
            }
        };
        let order = if self.others.is_empty() { "" } else { " Machines are sorted by load." };
        format!("{blocks} No schedule ends before the dashed line.{order}")
    }
}

/// The jobs that are drawn on their own, with their lengths in pixels.
fn visible_jobs<'a>(bar: &Bar<'a>, time: Scale) -> impl Iterator<Item = (&'a str, f64)> {
    let lengths = bar.jobs.iter().map(move |&(job, length)| (job, time.at(length) - time.start));
    lengths.take_while(|&(_, length)| length >= THINNEST_JOB)
}

fn draw_time_axis(canvas: &mut Canvas, time: Scale, top: f64, bottom: f64) {
    let mut grid = Path::default();
    for (value, label) in time.ticks(70.0) {
        grid.line([(time.at(value), top), (time.at(value), bottom + 3.0)]);
        canvas.text((time.at(value), bottom + 13.0), &label, Font::NOTE.centred());
    }
    canvas.stroke(&grid, Pen::GRID);
    canvas.line((time.start, bottom), (time.end, bottom), Pen::AXIS);
}
