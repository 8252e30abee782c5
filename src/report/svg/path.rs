//! Outlines. Many shapes in one path keep a picture small.

use std::fmt::{self, Display};

/// Pixels to the right, and down.
pub type Point = (f64, f64);

/// A coordinate, to a tenth of a pixel.
pub(super) struct Px(pub f64);

impl Display for Px {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        ((self.0 * 10.0).round() / 10.0 + 0.0).fmt(out)
    }
}

#[derive(Default)]
pub struct Path(pub(super) String);

impl Path {
    pub fn through(points: impl IntoIterator<Item = Point>) -> Self {
        let mut path = Self::default();
        path.line(points);
        path
    }

    pub fn polygon(corners: impl IntoIterator<Item = Point>) -> Self {
        let Self(outline) = Self::through(corners);
        Self(if outline.is_empty() { outline } else { outline + "z" })
    }

    pub fn circle((x, y): Point, radius: f64) -> Self {
        let (r, across) = (Px(radius), Px(2.0 * radius));
        let start = format!("M{} {}", Px(x - radius), Px(y));
        Self(format!("{start}a{r} {r} 0 1 0 {across} 0a{r} {r} 0 1 0-{across} 0z"))
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = Point>) {
        for (index, (x, y)) in points.into_iter().enumerate() {
            self.0 += &format!("{}{} {}", if index == 0 { 'M' } else { 'L' }, Px(x), Px(y));
        }
    }

    pub fn rectangle(&mut self, (x, y): Point, width: f64, height: f64) {
        self.0 += &format!("M{} {}h{}v{}H{}z", Px(x), Px(y), Px(width), Px(height), Px(x));
    }

    /// A line of no length, which a round pen draws as a dot.
    pub fn dot(&mut self, (x, y): Point) {
        self.0 += &format!("M{} {}h0", Px(x), Px(y));
    }
}
