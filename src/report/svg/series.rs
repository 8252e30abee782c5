//! A series of points, and its key in a legend.

use super::canvas::Canvas;
use super::font::Font;
use super::path::{Path, Point};
use super::style::{Marker, Pen, colour};

/// How one line of a plot looks. Its dashes and marker tell it apart without its colour.
#[derive(Clone, Copy)]
pub struct Series {
    pub pen: Pen,
    pub marker: Option<Marker>,
    pub is_hollow: bool,
}

impl Series {
    /// The width of a legend's entry before its name.
    pub const KEY_WIDTH: f64 = 42.0;

    pub fn draw(self, canvas: &mut Canvas, points: &[Point]) {
        canvas.stroke(&Path::through(points.iter().copied()), self.pen);
        points.iter().for_each(|&point| self.mark(canvas, point));
    }

    pub fn mark(self, canvas: &mut Canvas, point: Point) {
        if let Some(marker) = self.marker {
            let fill = if self.is_hollow { colour::PAPER } else { self.pen.colour };
            canvas.outline(&marker.at(point), fill, Pen::new(self.pen.colour, 1.2));
        }
    }

    /// Draws its entry in a legend.
    pub fn key(self, canvas: &mut Canvas, (x, y): Point, name: &str, font: Font) {
        canvas.line((x, y), (x + 35.0, y), self.pen);
        self.mark(canvas, (x + 17.5, y));
        canvas.text((x + Self::KEY_WIDTH, y), name, font);
    }
}
