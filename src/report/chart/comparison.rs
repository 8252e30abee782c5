//! Every mechanism's makespan beside its payment.

use maud::Markup;

use super::tradeoff::{Row, Tradeoff};
use super::{MARGIN, WIDE, heading};
use crate::report::svg::{Canvas, Font};
use crate::report::words::scope;
use crate::study::{Comparison, ComparisonRow};
use crate::text::counted;

impl Comparison {
    /// A chart of each mechanism's makespan beside its total payment, as a standalone SVG file.
    pub fn to_svg(&self) -> String {
        self.chart(WIDE).0
    }

    pub(in crate::report) fn chart(&self, width: f64) -> Markup {
        const TITLE: &str = "The same bids under each mechanism";
        let mut canvas = Canvas::new(width);
        let top = heading(&mut canvas, TITLE, "Shorter is better in both. For past rounds only.");
        let row = |row: &ComparisonRow| Row {
            name: row.label(),
            makespan: row.makespan,
            payment: row.total_payment,
            is_apart: !self.is_comparable(row),
        };
        let rows = self.rows.iter().map(row).collect();
        let bars = Tradeoff {
            units: &self.units,
            rows,
            lower_bound: self.lower_bound,
            bound_name: "lower bound",
        };
        let mut end = bars.draw(&mut canvas, top + 6.0);
        if !self.rows.iter().all(|row| self.is_comparable(row)) {
            let note = "Grey is not like for like: it ignores the bids, and so may pay less than \
                        cost, or it leaves more jobs unawarded.";
            end = canvas.paragraph((MARGIN, end + 16.0), width - 2.0 * MARGIN, note, Font::NOTE);
        }
        let scope = scope(self.conditions.lower_bound.as_deref().unwrap_or_default());
        let has_unpriced = self.rows.iter().any(|row| row.unpriced > 0);
        for note in [
            (!scope.is_empty()).then(|| format!("The lower bound is that of a schedule{scope}.")),
            has_unpriced.then(|| "The payments leave out unpriced jobs.".to_owned()),
        ]
        .into_iter()
        .flatten()
        {
            end = canvas.paragraph((MARGIN, end + 16.0), width - 2.0 * MARGIN, &note, Font::NOTE);
        }
        canvas.finish(end + 8.0, TITLE)
    }

    /// Whether no mechanism awards any job.
    pub(in crate::report) fn is_void(&self) -> bool {
        self.rows.iter().all(|row| row.unawarded == self.jobs)
    }

    /// Whether a row covers its winners' costs, for as many jobs as any other.
    pub(in crate::report) fn is_comparable(&self, row: &ComparisonRow) -> bool {
        row.guarantee.robustness.is_some()
            && self.rows.iter().all(|other| row.unawarded <= other.unawarded)
    }
}

impl ComparisonRow {
    /// The jobs that its figures leave out, if any.
    pub(in crate::report) fn left_out(&self) -> String {
        let counts = [(self.unawarded, "unawarded"), (self.unpriced, "unpriced")];
        let counts = counts.iter().filter(|(jobs, _)| *jobs > 0);
        counts
            .map(|(jobs, fate)| format!("{} {fate}", counted(*jobs, "job")))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// The name that was asked for, and what `auto` chose.
    pub(in crate::report) fn label(&self) -> String {
        if self.mechanism == self.chosen {
            self.mechanism.clone()
        } else {
            format!("{} ({})", self.mechanism, self.chosen)
        }
    }
}
