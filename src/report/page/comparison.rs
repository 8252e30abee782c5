//! The page of a comparison.

use maud::{Markup, html};

use super::listing::Listing;
use super::{page, responsive, warnings};
use crate::report::words::factor;
use crate::text::{counted, number};
use crate::{Comparison, ComparisonRow, Warning};

impl Comparison {
    /// One self-contained HTML page: each mechanism's makespan, payment and guarantee.
    pub fn to_html(&self) -> String {
        let warning = Warning::new(
            "picking a mechanism after seeing the bids ends truthfulness; compare past rounds only",
        );
        let content = html! {
            (warnings(&[warning]))
            (responsive(|width| self.chart(width)))
            section {
                h2 { "Results and guarantees" }
                p {
                    "If the prediction is right, the batch ends within the consistency times the \
                     best possible. However wrong it is, within the robustness; a dash is no bound. \
                     Both are certified for this prediction."
                }
                (self.listing())
            }
        };
        page("Comparison", &self.page_headline(), content)
    }

    /// The soonest and the cheapest, each with its other side.
    fn page_headline(&self) -> String {
        let least = |key: fn(&ComparisonRow) -> (f64, f64)| {
            let rows = self.rows.iter().filter(|row| self.is_comparable(row));
            rows.reduce(|best, row| if key(row) < key(best) { row } else { best })
        };
        let soonest = least(|row| (row.makespan, row.total_payment));
        let cheapest = least(|row| (row.total_payment, row.makespan));
        let Some((soonest, cheapest)) = soonest.zip(cheapest) else {
            return format!("The same bids under {}.", counted(self.rows.len(), "mechanism"));
        };
        let other = if soonest == cheapest {
            "None that covers its winners' costs pays less.".to_owned()
        } else {
            format!(
                "Of those that cover their winners' costs it is the soonest; {} is the cheapest, at {}, and ends at {}.",
                cheapest.mechanism,
                number(cheapest.total_payment),
                number(cheapest.makespan)
            )
        };
        format!(
            "Under {}, the batch ends at {} and costs {}. {other}",
            soonest.mechanism,
            number(soonest.makespan),
            number(soonest.total_payment)
        )
    }

    fn listing(&self) -> Markup {
        let (rows, labels) = (self.rows.iter(), self.rows.iter().map(ComparisonRow::label));
        let labels: Vec<String> = labels.collect();
        let rounded_up = |bound: f64| factor(bound).parse().ok();
        let guarantees = rows.clone().map(|row| row.guarantee);
        let mut listing =
            Listing::new("mechanisms", "Mechanism", labels.iter().map(String::as_str).collect())
                .numbers("Makespan", rows.clone().map(|row| Some(row.makespan)))
                .numbers("Payment", rows.clone().map(|row| Some(row.total_payment)))
                .numbers("Consistency", guarantees.clone().map(|of| rounded_up(of.consistency)))
                .numbers("Robustness", guarantees.map(|of| rounded_up(of.robustness?)));
        if rows.clone().any(|row| row.unawarded > 0) {
            listing = listing.numbers("Unawarded", rows.map(|row| Some(row.unawarded as f64)));
        }
        listing.render()
    }
}
