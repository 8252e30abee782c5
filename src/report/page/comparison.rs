//! The page of a comparison.

use maud::{Markup, html};

use super::{page, responsive, warnings};
use crate::report::tables::Grid;
use crate::report::words::{NOTHING_AWARDED, best_possible, bound, costs, delay, factor, paid};
use crate::study::{Comparison, ComparisonRow};
use crate::text::counted;

impl Comparison {
    /// One self-contained HTML page: each mechanism's makespan, payment and guarantee.
    pub fn to_html(&self) -> String {
        let content = html! {
            (warnings(&self.warnings))
            (responsive(|width| self.chart(width)))
            section {
                h2 { "Results and guarantees" }
                p {
                    "If the prediction is right, the batch ends within the consistency times the \
                     best possible. However wrong it is, it ends within the robustness times "
                    (best_possible(&self.conditions.robustness))
                    "." (delay(&self.conditions.robustness))
                    " Both are certified for this prediction."
                }
                (self.listing())
            }
        };
        page("Comparison", &self.page_headline(), content)
    }

    /// The soonest and the cheapest, each with its other side.
    fn page_headline(&self) -> String {
        if self.is_void() {
            return NOTHING_AWARDED.to_owned();
        }
        let least = |key: fn(&ComparisonRow) -> (f64, f64)| {
            let rows = self.rows.iter().filter(|row| self.is_comparable(row));
            rows.reduce(|best, row| if key(row) < key(best) { row } else { best })
        };
        let soonest = least(|row| (row.makespan, row.total_payment));
        let cheapest = least(|row| (row.total_payment, row.makespan));
        let Some((soonest, cheapest)) = soonest.zip(cheapest) else {
            return format!("The same bids under {}.", counted(self.rows.len(), "mechanism"));
        };
        let result = |row: &ComparisonRow| {
            let (makespan, payment) =
                (self.units.ends(row.makespan), self.units.money(row.total_payment));
            let costs = costs(payment, self.jobs - row.unawarded, row.unpriced);
            format!("{}, which {makespan} and {costs}", row.mechanism)
        };
        let price = if cheapest.unpriced > 0 {
            "Unpriced jobs leave open which is the cheapest".to_owned()
        } else if soonest == cheapest {
            "It is also the cheapest".to_owned()
        } else {
            format!("The cheapest is {}", result(cheapest))
        };
        let is_all = self.rows.iter().all(|row| self.is_comparable(row));
        let caveat = if is_all { "" } else { " That leaves aside the chart's grey bars." };
        format!("The soonest is {}. {price}.{caveat}", result(soonest))
    }

    fn listing(&self) -> Markup {
        let rows = self.rows.iter();
        let label = |row: &ComparisonRow| match row.left_out().as_str() {
            "" => row.label(),
            left_out => format!("{} ({left_out})", row.label()),
        };
        let payment = |row: &ComparisonRow| {
            paid(self.units.money(row.total_payment), self.jobs - row.unawarded, row.unpriced)
        };
        Grid::new("mechanisms")
            .names("mechanism", rows.clone().map(label))
            .numbers("makespan", rows.clone().map(|row| self.units.time(row.makespan)))
            .numbers("payment", rows.clone().map(payment))
            .numbers("consistency", rows.clone().map(|row| factor(row.guarantee.consistency)))
            .numbers("robustness", rows.map(|row| bound(row.guarantee.robustness)))
            .listing(self.rows.len())
    }
}
