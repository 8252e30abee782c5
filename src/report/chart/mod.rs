//! Charts as SVG: a file for each kind.

mod comparison;
mod figures;
mod frontier;
mod loads;
mod scatter;
mod schedule;
mod tradeoff;

pub(super) use scatter::Scatter;

use super::svg::{Canvas, Font, Pen, colour};

/// The width of a chart on its own, which suits a README.
pub(super) const WIDE: f64 = 800.0;
/// The width at which a chart's text is still legible on a phone.
pub(super) const NARROW: f64 = 380.0;
const MARGIN: f64 = 20.0;

/// The lower bound's dashed line. Its gaps are white, so that it shows on a dark bar.
fn draw_bound_line(canvas: &mut Canvas, x: f64, top: f64, bottom: f64) {
    canvas.line((x, top), (x, bottom), Pen::new(colour::PAPER, 1.6));
    canvas.line((x, top), (x, bottom), Pen::BOUND);
}

/// Writes a chart's title and the line below it, and returns the height at which they end.
fn heading(canvas: &mut Canvas, title: &str, subtitle: &str) -> f64 {
    let room = canvas.width - 2.0 * MARGIN;
    let below = canvas.paragraph((MARGIN, MARGIN + 8.0), room, title, Font::TITLE);
    canvas.paragraph((MARGIN, below - 1.0), room, subtitle, Font::NOTE.sized(13.0))
}
