//! Makespan and payment side by side, so that no gain is shown without its price.

use super::{MARGIN, WIDE, draw_bound_line};
use crate::report::svg::{Canvas, Font, Pen, Scale, colour};
use crate::units::Units;

const PITCH: f64 = 25.0;
const BAR_HEIGHT: f64 = 17.0;

pub struct Tradeoff<'a> {
    pub units: &'a Units,
    pub rows: Vec<Row>,
    pub lower_bound: f64,
    /// What to call it.
    pub bound_name: &'static str,
}

pub struct Row {
    pub name: String,
    pub makespan: f64,
    pub payment: f64,
    /// Whether its numbers are not like the others'. Its bars are grey.
    pub is_apart: bool,
}

/// One of the two sets of bars.
struct Measure {
    title: &'static str,
    colour: &'static str,
    value: fn(&Row) -> f64,
    written: fn(&Units, f64) -> String,
    lower_bound: Option<f64>,
}

impl Tradeoff<'_> {
    /// Draws from the height `top` on, and returns the height at which it ends.
    pub fn draw(&self, canvas: &mut Canvas, top: f64) -> f64 {
        let makespan = Measure {
            title: "Makespan",
            colour: colour::BLUE,
            value: |row| row.makespan,
            written: Units::time,
            lower_bound: Some(self.lower_bound),
        };
        let payment = Measure {
            title: "Total payment",
            colour: colour::ORANGE,
            value: |row| row.payment,
            written: Units::money,
            lower_bound: None,
        };
        let is_wide = canvas.width >= WIDE;
        let font = Font::LABEL.sized(if is_wide { 13.0 } else { 12.0 });
        let room = font.widest(self.rows.iter().map(|row| &row.name));
        let room = room.min(if is_wide { 290.0 } else { 150.0 });
        let (left, right) = (MARGIN + room + 10.0, canvas.width - MARGIN);
        let draw_names = |canvas: &mut Canvas, top: f64| {
            for (index, row) in self.rows.iter().enumerate() {
                canvas.text((MARGIN, middle(top, index)), &font.fit(&row.name, room), font);
            }
        };
        draw_names(canvas, top);
        if is_wide {
            let split = (left + right) / 2.0;
            self.draw_bars(canvas, &payment, (split + 10.0, right), top);
            return self.draw_bars(canvas, &makespan, (left, split - 10.0), top);
        }
        let below = self.draw_bars(canvas, &makespan, (left, right), top) + 8.0;
        draw_names(canvas, below);
        self.draw_bars(canvas, &payment, (left, right), below)
    }

    fn draw_bars(&self, canvas: &mut Canvas, measure: &Measure, span: (f64, f64), top: f64) -> f64 {
        let (left, right) = span;
        let values = self.rows.iter().map(measure.value);
        let labels: Vec<String> =
            values.clone().map(|value| (measure.written)(self.units, value)).collect();
        let most = values.clone().chain(measure.lower_bound).fold(0.0, f64::max);
        let scale = Scale::linear((0.0, most), (left, right - Font::LABEL.widest(&labels) - 8.0));
        canvas.text((left, top + 8.0), measure.title, Font::LABEL.bold());
        for (index, (value, label)) in values.zip(&labels).enumerate() {
            let (y, length) = (middle(top, index), scale.at(value) - left);
            let fill = if self.rows[index].is_apart { colour::SILVER } else { measure.colour };
            canvas.rectangle((left, y - BAR_HEIGHT / 2.0), length, BAR_HEIGHT, fill);
            let end = scale.at(value.max(measure.lower_bound.unwrap_or(0.0)));
            canvas.text((end + 6.0, y), label, Font::LABEL);
        }
        let (first, last) = (top + 20.0, middle(top, self.rows.len()) - PITCH / 2.0 + 2.0);
        canvas.line((left, first), (left, last), Pen::AXIS);
        let Some(bound) = measure.lower_bound else { return last };
        let (x, label) =
            (scale.at(bound), format!("{} {}", self.bound_name, self.units.bound(bound)));
        draw_bound_line(canvas, x, first, last);
        let centre = x.min(right - Font::NOTE.width(&label) / 2.0);
        canvas.text((centre, last + 11.0), &label, Font::NOTE.coloured(colour::INK).centred());
        last + 20.0
    }
}

fn middle(top: f64, row: usize) -> f64 {
    top + 22.0 + (row as f64 + 0.5) * PITCH
}
