//! Drawing: shapes and text on a canvas, scales, and panels with axes.
//!
//! A picture has no ids, classes or style sheet, so any number of them can share a page.

mod canvas;
mod font;
mod panel;
mod path;
mod scale;
mod series;
mod style;

pub(super) use canvas::Canvas;
pub(super) use font::Font;
pub(super) use panel::Panel;
pub(super) use path::{Path, Point};
pub(super) use scale::{Scale, extent};
pub(super) use series::Series;
pub(super) use style::{Marker, Pen, colour};
