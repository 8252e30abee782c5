//! Comparisons, frontiers and the experiment's table.

use std::fmt::{self, Display, Formatter};

use super::{Columns, say, say_apart};
use crate::guarantee::Conditions;
use crate::report::words::{
    NO_THEOREMS, NOTHING_AWARDED, SHORT_NAMES, bound, delay, factor, paid, scope,
};
use crate::solver::ratio;
use crate::study::{
    Comparison, ComparisonRow, ExperimentResults, ExperimentRow, Frontier, FrontierPlan,
};
use crate::text::{counted, grouped};
use crate::units::Units;

/// The pairs that the paper compares.
const DUELS: [(&str, &str); 3] = [
    ("edge-skip", "scaled-greedy"),
    ("tolerant-edge-skip", "error-tolerant-scaled-greedy-unmoved"),
    ("tolerant-edge-skip", "error-tolerant-scaled-greedy"),
];

impl Display for Comparison {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.is_void() {
            return say(f, NOTHING_AWARDED);
        }
        let scope = scope(self.conditions.lower_bound.as_deref().unwrap_or_default());
        say(
            f,
            format!(
                "On these bids, no schedule{scope} ends before {}.",
                self.units.bound(self.lower_bound)
            ),
        )?;
        let row = |row: &ComparisonRow| {
            [
                if row.chosen == row.mechanism {
                    row.mechanism.clone()
                } else {
                    format!("{} ({})", row.mechanism, row.chosen)
                },
                self.units.time(row.makespan),
                // The bound is for all the jobs that drew a bid.
                match self.rows.iter().all(|other| row.unawarded <= other.unawarded) {
                    true => format!("{:.2}×", ratio(row.makespan, self.lower_bound)),
                    false => "-".to_owned(),
                },
                paid(self.units.money(row.total_payment), self.jobs - row.unawarded, row.unpriced),
                factor(row.guarantee.consistency),
                bound(row.guarantee.robustness),
                row.left_out(),
            ]
        };
        let header =
            ["mechanism", "makespan", "over bound", "payment", "consistency", "robustness"];
        Columns::new("<", header).with(self.rows.iter().map(row)).fmt(f)?;
        qualify_robustness(f, &self.conditions)
    }
}

/// Says what a table's robustness compares with, unless that is simply the best schedule.
fn qualify_robustness(f: &mut Formatter<'_>, conditions: &Conditions) -> fmt::Result {
    match scope(&conditions.robustness).as_str() {
        "" => Ok(()),
        scope => say(
            f,
            format!(
                "Robustness compares with the best schedule{scope}.{}",
                delay(&conditions.robustness)
            ),
        ),
    }
}

impl Display for Frontier {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some((lower_bound, error)) = self.lower_bound.zip(self.expected_error) {
            say(
                f,
                format!(
                    "What robustness buys for this prediction, whose lower bound is {}. Makespan \
                     and payment are means over bids that are off by up to {}×.",
                    self.units.bound(lower_bound),
                    Units::number(error),
                ),
            )?;
            let row = |plan: &FrontierPlan| {
                let (consistency, robustness) =
                    (factor(plan.guarantee.consistency), bound(plan.guarantee.robustness));
                [
                    Units::number(plan.robustness),
                    plan.mechanism.clone(),
                    robustness,
                    consistency,
                    self.units.time(plan.makespan),
                    self.units.money(plan.total_payment),
                ]
            };
            let header =
                ["asked for", "auto takes", "robustness", "consistency", "makespan", "payment"];
            Columns::new("><", header).with(self.plans.iter().map(row)).fmt(f)?;
            self.plans.first().map_or(Ok(()), |plan| qualify_robustness(f, &plan.conditions))?;
            writeln!(f)?;
        }
        if self.curves.is_empty() {
            return say(f, NO_THEOREMS);
        }
        say(
            f,
            format!(
                "The theorems' robustness on {}, at each consistency:",
                counted(self.machines, "machine")
            ),
        )?;
        let consistencies = self
            .curves
            .iter()
            .take(1)
            .flat_map(|curve| curve.points())
            .map(|(consistency, _)| Units::number(consistency));
        let rows = self.curves.iter().map(|curve| {
            let cells = curve.points().map(|(_, robustness)| {
                robustness.map_or_else(|| "-".to_owned(), |value| crate::units::decimal(value, 3))
            });
            [curve.name().to_owned()].into_iter().chain(cells)
        });
        Columns::new("<", ["consistency".to_owned()].into_iter().chain(consistencies))
            .with(rows)
            .fmt(f)
    }
}

impl Display for ExperimentResults {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let source = if self.generated { "generated Braun-style instance" } else { "instance" };
        let base = if self.optima_proved == self.batches {
            "the optimum"
        } else {
            "the optimum, or a lower bound"
        };
        say(
            f,
            format!(
                "Mean makespan over {base}: {} for each mechanism, on {} batches of {}, with {} \
                 optima proven.",
                counted(self.trials, "trial"),
                grouped(self.batches),
                counted(self.instances.len(), source),
                grouped(self.optima_proved),
            ),
        )?;
        let short = |name: &String| {
            SHORT_NAMES.iter().find(|(long, _)| long == name).map(|(_, short)| *short)
        };
        let titles = self.mechanisms.iter().map(|name| short(name).unwrap_or(name));
        let mut table = Columns::new("<", ["noise", "η"].into_iter().chain(titles));
        let conditions = || self.rows.chunks(self.mechanisms.len());
        for cells in conditions() {
            let means = cells.iter().map(|cell| format!("{:.4}", cell.mean));
            table.push(
                [cells[0].noise.to_owned(), Units::number(cells[0].eta)].into_iter().chain(means),
            );
        }
        table.push([""]);
        type Measure = fn(&ExperimentRow) -> f64;
        let totals: [(&str, Measure); 2] =
            [("mean of rows", |cell| cell.mean), ("pay over greedy", |cell| cell.payment)];
        for (title, value) in totals {
            let mean = |column: usize| {
                conditions().map(|cells| value(&cells[column])).sum::<f64>()
                    / conditions().len() as f64
            };
            table.push(
                [title.to_owned(), String::new()]
                    .into_iter()
                    .chain((0..self.mechanisms.len()).map(|column| format!("{:.4}", mean(column)))),
            );
        }
        table.fmt(f)?;
        let legend: Vec<String> = self
            .mechanisms
            .iter()
            .filter_map(|name| Some(format!("{}: {name}", short(name)?)))
            .collect();
        if !legend.is_empty() {
            say_apart(f, legend.join(", ") + ".")?;
        }
        let column = |name: &str| self.mechanisms.iter().position(|mechanism| mechanism == name);
        for (ours, theirs) in DUELS {
            let Some((first, second)) = column(ours).zip(column(theirs)) else { continue };
            let score = |keep: fn(&str) -> bool| {
                let kept = || conditions().filter(move |cells| keep(cells[0].noise));
                format!(
                    "{} of {}",
                    kept().filter(|cells| cells[first].mean < cells[second].mean).count(),
                    kept().count()
                )
            };
            let (noisy, sparse) =
                (score(|noise| noise != "perfect"), score(|noise| noise == "sparse"));
            writeln!(f, "{ours} beats {theirs} in {noisy} noisy settings, and {sparse} sparse.")?;
        }
        Ok(())
    }
}
