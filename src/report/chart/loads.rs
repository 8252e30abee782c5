//! Each machine's jobs as a bar, against the lower bound.

use std::collections::HashMap;

use maud::Markup;

use super::{MARGIN, WIDE, draw_bound_line, heading};
use crate::report::svg::{Canvas, Font, Path, Pen, Scale, colour};
use crate::text::{counted, grouped, printable};
use crate::units::{TimeUnit, Units};

/// Up to this many machines each get a bar.
const MOST_BARS: usize = 32;
/// Of more, this many of the busiest do, and the others share a profile.
const BUSIEST_BARS: usize = 12;
const PROFILE_HEIGHT: f64 = 140.0;
/// A job of fewer pixels is not drawn on its own.
const THINNEST_JOB: f64 = 4.0;

pub struct Bar<'a> {
    machine: &'a str,
    /// When its machine is ready.
    start: f64,
    end: f64,
    /// The numbers to its right.
    cells: Vec<String>,
    /// The jobs that may be long enough to see, longest first.
    jobs: Vec<(&'a str, f64)>,
}

impl<'a> Bar<'a> {
    pub fn new(machine: &'a str, (start, end): (f64, f64), cells: Vec<String>) -> Self {
        Self { machine, start: start.min(end), end, cells, jobs: Vec::new() }
    }
}

pub struct Loads<'a> {
    columns: Vec<&'static str>,
    units: Units,
    bars: Vec<Bar<'a>>,
    /// The loads of the busy machines without a bar, greatest first.
    others: Vec<f64>,
    /// How many idle machines have no bar.
    idle: usize,
    makespan: f64,
    lower_bound: f64,
    /// The words that limit what the lower bound is about.
    scope: String,
}

impl<'a> Loads<'a> {
    /// `jobs` are machine, job and time.
    pub fn new(
        columns: Vec<&'static str>,
        units: Units,
        mut bars: Vec<Bar<'a>>,
        jobs: impl Iterator<Item = (&'a str, &'a str, f64)>,
        lower_bound: f64,
    ) -> Self {
        let makespan = bars.iter().map(|bar| bar.end).fold(0.0, f64::max);
        let (mut others, mut idle) = (Vec::new(), 0);
        if bars.len() > MOST_BARS {
            bars.sort_by(|a, b| b.end.total_cmp(&a.end));
            others = bars.drain(BUSIEST_BARS..).map(|bar| bar.end).collect();
            idle = others.extract_if(.., |load| *load == 0.0).count();
        }
        let mut by_name: HashMap<_, _> = bars.iter_mut().map(|bar| (bar.machine, bar)).collect();
        for (machine, job, time) in jobs.filter(|&(.., time)| time > makespan / WIDE) {
            if let Some(bar) = by_name.get_mut(machine) {
                bar.jobs.push((job, time));
            }
        }
        bars.iter_mut().for_each(|bar| bar.jobs.sort_by(|a, b| b.1.total_cmp(&a.1)));
        Self { columns, units, bars, others, idle, makespan, lower_bound, scope: String::new() }
    }

    pub fn limited_to(self, scope: String) -> Self {
        Self { scope, ..self }
    }

    /// `titles` are a title and the line below it.
    pub fn draw(&self, width: f64, titles: Option<(&str, &str)>) -> Markup {
        let mut canvas = Canvas::new(width);
        let top = 26.0 + titles.map_or(10.0, |(title, line)| heading(&mut canvas, title, line));
        let pitch = if self.bars.len() > BUSIEST_BARS { 22.0 } else { 30.0 };
        let middle = |row: usize| top + (row as f64 + 0.5) * pitch;
        let bars_end = top + pitch * self.bars.len() as f64;
        let bottom = bars_end + self.profile_height() + 6.0;

        let others = format!("{} more", grouped(self.others.len()));
        let names = self.bars.iter().map(|bar| bar.machine);
        let names = names.chain((!self.others.is_empty()).then_some(&*others));
        let name_room = Font::LABEL.widest(names).min(0.26 * width);
        let right =
            if width < WIDE { width - MARGIN } else { self.draw_columns(&mut canvas, top, middle) };
        let pixels = (MARGIN + name_room + 10.0, right);
        let time = Scale::linear((0.0, self.makespan.max(self.lower_bound)), pixels);
        draw_time_axis(&mut canvas, time, self.units.unit, top, bottom);

        let name_at = |y| (time.start - 10.0, y);
        for (row, bar) in self.bars.iter().enumerate() {
            let name = Font::LABEL.fit(bar.machine, name_room);
            canvas.text(name_at(middle(row)), &name, Font::LABEL.flush_right());
            self.draw_bar(&mut canvas, bar, time, middle(row), pitch - 7.0);
        }
        if !self.others.is_empty() {
            let font = Font::LABEL.coloured(colour::MUTED).flush_right();
            canvas.text(name_at(bars_end + 4.0 + self.profile_height() / 2.0), &others, font);
            canvas.fill(&self.profile(time, bars_end + 4.0), colour::BLUE);
        }
        self.draw_bound(&mut canvas, time, top, bottom);

        let room = width - 2.0 * MARGIN;
        let end = canvas.paragraph((MARGIN, bottom + 38.0), room, &self.legend(time), Font::NOTE);
        let description = format!(
            "Each machine's jobs as a bar. The longest ends at {}, and the lower bound is {}.",
            self.units.time(self.makespan),
            self.units.bound(self.lower_bound)
        );
        canvas.finish(end + 6.0, &description)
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
        let (top, start, end) = (middle - height / 2.0, time.at(bar.start), time.at(bar.end));
        let font = Font::NOTE.sized(11.0).coloured(colour::PAPER).centred();
        let fill = if bar.end == self.makespan { colour::NAVY } else { colour::BLUE };
        if bar.end > 0.0 {
            canvas.rectangle((start, top), (end - start).max(1.0), height, fill);
        }
        let (mut seams, mut left) = (Path::default(), start);
        for (job, length) in visible_jobs(bar, time) {
            let name = font.fit(job, length - 8.0);
            let is_crossed = (time.at(self.lower_bound) - left - length / 2.0).abs()
                < font.width(&name) / 2.0 + 2.0;
            if (name == printable(job) || name.chars().count() >= 9) && !is_crossed {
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

    fn profile_height(&self) -> f64 {
        if self.others.is_empty() {
            return 0.0;
        }
        (4.0 * self.others.len() as f64).clamp(14.0, PROFILE_HEIGHT)
    }

    /// The other machines as thin bars that touch. Where several share a pixel, the busiest shows.
    fn profile(&self, time: Scale, top: f64) -> Path {
        let steps = self.others.len().min(PROFILE_HEIGHT as usize);
        let y = |step: usize| top + self.profile_height() * step as f64 / steps as f64;
        let edge = (0..steps).flat_map(|step| {
            let x = time.at(self.others[step * self.others.len() / steps]);
            [(x, y(step)), (x, y(step + 1))]
        });
        Path::polygon(edge.chain([(time.start, y(steps)), (time.start, top)]))
    }

    fn draw_bound(&self, canvas: &mut Canvas, time: Scale, top: f64, bottom: f64) {
        let (x, font) = (time.at(self.lower_bound), Font::NOTE.coloured(colour::INK).bold());
        draw_bound_line(canvas, x, top - 3.0, bottom);
        let label = format!("lower bound {}", self.units.bound(self.lower_bound));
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
            time.at(bar.start) + drawn < time.at(bar.end) - 0.5
        };
        let blocks = match (self.shows_jobs(time), self.bars.iter().any(has_rest)) {
            (false, _) => "A bar shows how long a machine works.",
            (true, false) => "A block is a job, as long as its time.",
            (true, true) => {
                "A block is a job, as long as its time; the pale end holds the shortest."
            }
        };
        let mut legend = format!("{blocks} No schedule{} ends before the dashed line.", self.scope);
        if self.columns.contains(&"slots") {
            legend += " A bar starts when its machine is ready, and shows the slot that ends last.";
        }
        if !self.others.is_empty() {
            legend += " The busiest machines come first.";
        }
        if self.idle > 0 {
            legend += &format!(" Not shown: {} without load.", counted(self.idle, "machine"));
        }
        legend
    }
}

/// The jobs that are drawn on their own, with their lengths in pixels.
fn visible_jobs<'a>(bar: &Bar<'a>, time: Scale) -> impl Iterator<Item = (&'a str, f64)> {
    let lengths = bar.jobs.iter().map(move |&(job, length)| (job, time.at(length) - time.start));
    lengths.take_while(|&(_, length)| length >= THINNEST_JOB)
}

fn draw_time_axis(canvas: &mut Canvas, time: Scale, unit: Option<TimeUnit>, top: f64, bottom: f64) {
    // The ticks are round in the largest unit of which the axis has a few.
    let seconds = unit.map_or(1.0, TimeUnit::seconds);
    let units = [TimeUnit::Hours, TimeUnit::Minutes, TimeUnit::Seconds];
    let shown = unit.map(|own| {
        units.into_iter().find(|it| time.most * seconds >= 4.0 * it.seconds()).unwrap_or(own)
    });
    let size = shown.map_or(1.0, TimeUnit::seconds) / seconds;
    let mut grid = Path::default();
    for (tick, label) in Scale::linear((0.0, time.most / size), (time.start, time.end)).ticks(70.0)
    {
        let (value, label) =
            (tick * size, shown.map_or(label.clone(), |unit| format!("{label} {unit}")));
        grid.line([(time.at(value), top), (time.at(value), bottom + 3.0)]);
        canvas.text((time.at(value), bottom + 13.0), &label, Font::NOTE.centred());
    }
    canvas.stroke(&grid, Pen::GRID);
    canvas.line((time.start, bottom), (time.end, bottom), Pen::AXIS);
}
