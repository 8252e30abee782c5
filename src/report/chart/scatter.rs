//! One time against another on logarithmic axes, with the line where they are equal.

use std::collections::BTreeMap;

use maud::Markup;

use super::NARROW;
use crate::report::svg::{Canvas, Font, Panel, Path, Pen, Point, Scale, colour, extent};

const HEIGHT: f64 = 340.0;
/// More points than this are gathered on a grid, so that the picture stays small.
const FEW: usize = 200;
const CELL: f64 = 3.0;

pub struct Scatter<'a> {
    pub x_title: &'a str,
    pub y_title: &'a str,
    pub points: Vec<Point>,
    /// Drawn behind, in grey.
    pub context: Vec<Point>,
}

impl Scatter<'_> {
    /// Leaves out the points with a 0. If none is left, there is no chart.
    pub fn draw(mut self) -> Option<Markup> {
        for points in [&mut self.points, &mut self.context] {
            points.retain(|&(x, y)| x > 0.0 && y > 0.0);
        }
        let range = extent(self.points.iter().chain(&self.context).flat_map(|&(x, y)| [x, y]))?;
        let scale = |pixels| Scale::logarithmic(range, pixels).padded(0.04);
        let y = scale((HEIGHT - 48.0, 14.0));
        let labels = y.ticks(Panel::Y_SPACING).into_iter().map(|(_, label)| label);
        let panel = Panel { x: scale((38.0 + Font::NOTE.widest(labels), NARROW - 16.0)), y };

        let mut canvas = Canvas::new(NARROW);
        panel.draw_axes(&mut canvas, &panel.x.ticks(44.0), Font::NOTE);
        panel.label_y_ticks(&mut canvas, Font::NOTE);
        canvas.text((panel.centre().0, HEIGHT - 13.0), self.x_title, Font::LABEL.centred());
        canvas.text((16.0, panel.centre().1), self.y_title, Font::LABEL.turned());
        draw_dots(&mut canvas, panel, &self.context, colour::SILVER);
        draw_dots(&mut canvas, panel, &self.points, colour::BLUE);
        canvas.line((panel.x.start, y.start), (panel.x.end, y.end), Pen::BOUND.thin());
        Some(canvas.finish(HEIGHT, &format!("{} against {}", self.y_title, self.x_title)))
    }
}

/// A dot is darker where more points share it.
fn draw_dots(canvas: &mut Canvas, panel: Panel, points: &[Point], colour: &'static str) {
    const OPACITIES: [f64; 4] = [0.55, 0.7, 0.85, 1.0];
    let (cell, size, first) = if points.len() > FEW { (CELL, 3.6, 0) } else { (1.0, 7.0, 2) };
    let mut counts = BTreeMap::new();
    for &point in points {
        let (x, y) = panel.at(point);
        *counts.entry([x, y].map(|pixel| (pixel / cell).round() as u32)).or_insert(0usize) += 1;
    }
    let most = counts.values().max().map_or(0, |count| count.ilog2() as usize);
    let mut layers: [Path; 4] = Default::default();
    for ([x, y], count) in counts {
        let layer = (first + 4 * count.ilog2() as usize / (most + 1)).min(3);
        layers[layer].dot((f64::from(x) * cell, f64::from(y) * cell));
    }
    for (dots, opacity) in layers.iter().zip(OPACITIES) {
        canvas.stroke(dots, Pen::new(colour, size).round().faded(opacity));
    }
}
