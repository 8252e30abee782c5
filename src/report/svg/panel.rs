//! A rectangle with two axes.

use super::canvas::Canvas;
use super::font::Font;
use super::path::{Path, Point};
use super::scale::Scale;
use super::style::Pen;

#[derive(Clone, Copy)]
pub struct Panel {
    pub x: Scale,
    pub y: Scale,
}

impl Panel {
    /// The least distance between the lines of the grid.
    pub const Y_SPACING: f64 = 36.0;

    pub fn at(self, (x, y): Point) -> Point {
        (self.x.at(x), self.y.at(y))
    }

    pub fn centre(self) -> Point {
        ((self.x.start + self.x.end) / 2.0, (self.y.start + self.y.end) / 2.0)
    }

    /// Draws the axes and a grid. Labels that would run into the one before are left out.
    pub fn draw_axes(self, canvas: &mut Canvas, x_ticks: &[(f64, String)], font: Font) {
        let Self { x, y } = self;
        let (mut grid, mut axes) = (Path::default(), Path::default());
        let mut taken = f64::MIN;
        for (value, label) in x_ticks {
            let (at, half) = (x.at(*value), font.width(label) / 2.0);
            axes.line([(at, y.start), (at, y.start + 4.0)]);
            if at - half >= taken + 4.0 && at + half <= canvas.width {
                grid.line([(at, y.start), (at, y.end)]);
                canvas.text((at, y.start + 14.0), label, font.centred());
                taken = at + half;
            }
        }
        for (value, _) in self.y_ticks() {
            grid.line([(x.start, y.at(value)), (x.end, y.at(value))]);
            axes.line([(x.start, y.at(value)), (x.start - 4.0, y.at(value))]);
        }
        axes.line([(x.start, y.end), (x.start, y.start), (x.end, y.start)]);
        canvas.stroke(&grid, Pen::GRID);
        canvas.stroke(&axes, Pen::AXIS);
    }

    pub fn label_y_ticks(self, canvas: &mut Canvas, font: Font) {
        for (value, label) in self.y_ticks() {
            canvas.text((self.x.start - 7.0, self.y.at(value)), &label, font.flush_right());
        }
    }

    fn y_ticks(self) -> Vec<(f64, String)> {
        self.y.ticks(Self::Y_SPACING)
    }
}
