//! The sentences that the terminal and the page share.

use crate::guarantee::Condition;
use crate::option::OptionName::{Effort, Robustness, TimeLimit};
use crate::outcome::Outcome;
use crate::plan::{Outlook, Plan, UsualRange};
use crate::solver::{Solution, Stop, ratio};
use crate::text::{counted, grouped, number, significant};
use crate::tolerance::ACCURACY;

/// With these names in full, the experiment's table would fit neither a terminal nor a page.
pub(super) const SHORT_NAMES: [(&str, &str); 7] = [
    ("edge-skip", "ES"),
    ("scaled-greedy", "SG"),
    ("tolerant-edge-skip", "TES"),
    ("error-tolerant-scaled-greedy", "ET-SG"),
    ("error-tolerant-scaled-greedy-unmoved", "ET-SG-U"),
    ("simple-scaled-greedy", "SSG"),
    ("prediction-only", "PO"),
];

pub(super) const NOTHING_AWARDED: &str = "Nothing was awarded. No job drew a bid that counted.";

/// A bound to three digits, rounded up so that what is shown still holds.
pub(super) fn factor(bound: f64) -> String {
    let scale = 10f64.powi(2 - (bound.max(1.0).log10().floor() as i32).min(2));
    significant((bound * (1.0 - ACCURACY) * scale).ceil() / scale, 3)
}

/// As [`factor`], for a bound that may not exist.
pub(super) fn bound(bound: Option<f64>) -> String {
    bound.map_or_else(|| "unbounded".to_owned(), factor)
}

/// What a makespan is compared with, under these conditions.
pub(super) fn best_possible(conditions: &[Condition]) -> String {
    format!("the best possible{}", scope(conditions))
}

/// The words that limit a claim about schedules, each with a space before it.
pub(super) fn scope(conditions: &[Condition]) -> String {
    let words = |condition: &Condition| match condition {
        Condition::AwardedJobs => " for the awarded jobs",
        Condition::BidsThatCount => " with the bids that counted",
        _ => "",
    };
    conditions.iter().map(words).collect()
}

/// A sum of payments for so many jobs, of which some may be unpriced.
pub(super) fn paid(sum: String, jobs: usize, unpriced: usize) -> String {
    match unpriced {
        0 => sum,
        _ if unpriced == jobs => "unpriced".to_owned(),
        _ => format!("{sum} + {} unpriced", grouped(unpriced)),
    }
}

/// As [`paid`], in a sentence about the batch.
pub(super) fn costs(sum: String, jobs: usize, unpriced: usize) -> String {
    match unpriced {
        0 => format!("costs {sum}"),
        _ if unpriced == jobs => "is unpriced".to_owned(),
        _ => format!("costs {sum} plus {}", counted(unpriced, "unpriced job")),
    }
}

impl Outcome {
    pub(super) fn awarded_count(&self) -> usize {
        self.awards.iter().flatten().count()
    }

    /// When the batch ends and what it costs, without a full stop.
    pub(super) fn result(&self, written: impl Fn(f64) -> String) -> String {
        match self.awarded_count() {
            0 => "Nothing was awarded".to_owned(),
            jobs => format!(
                "The batch ends at {} and {}",
                written(self.makespan()),
                costs(written(self.total_payment()), jobs, self.unpriced().len())
            ),
        }
    }

    /// The words that limit what its lower bound is about.
    pub(super) fn scope(&self) -> String {
        scope(&self.conditions().lower_bound.unwrap_or_default())
    }

    /// The result in a sentence or two.
    pub(super) fn headline(&self) -> String {
        let (result, scope) = (self.result(number), self.scope());
        if self.awarded_count() == 0 {
            return NOTHING_AWARDED.to_owned();
        }
        let quality = match ratio(self.makespan(), self.lower_bound()) {
            1.0 => format!("No schedule{scope} ends sooner"),
            f64::INFINITY => "The lower bound is 0".to_owned(),
            over => format!(
                "That is at most {}× the best possible{scope} (lower bound {})",
                factor(over),
                number(self.lower_bound())
            ),
        };
        let busy = self.machines().iter().filter(|machine| machine.jobs > 0).count();
        let (jobs, machines) = (counted(self.awarded_count(), "job"), counted(busy, "machine"));
        format!("{result}, with {jobs} on {machines}. {quality}.")
    }

    /// How wrong the prediction was, and what follows from that.
    pub(super) fn accuracy(&self) -> String {
        let error = self.prediction_error();
        let mut sentence = match error.eta {
            1.0 if error.unbounded_pairs > 0 => {
                "No bid that could be compared strayed from its predicted time".to_owned()
            }
            1.0 => "The bids equal the prediction".to_owned(),
            eta => format!("The prediction was off by up to {}×", factor(eta)),
        };
        if error.unbounded_pairs > 0 {
            sentence += &format!(
                ". {} could not be compared, because the bid or the estimate is missing or 0",
                counted(error.unbounded_pairs, "pair")
            );
        }
        match error.tolerant_bound {
            Some(bound) => format!(
                "{sentence}. That is within the tolerance, so the theorem promises at most {}× \
                 the best.",
                factor(bound)
            ),
            None => sentence + ".",
        }
    }
}

impl Plan {
    /// Which mechanism it is, and why.
    pub(super) fn choice(&self) -> String {
        let terms = [
            ("reserve", self.rule().reserve),
            ("rate", Some(self.0.rate).filter(|&rate| rate != 1.0)),
        ];
        let terms = terms.into_iter().filter_map(|(name, value)| Some((name, value?)));
        let worded =
            |(name, value): (&str, f64)| format!("{} {}", name.replace('_', " "), number(value));
        let settings: Vec<String> =
            self.0.certified.settings.iter().chain(terms).map(worded).collect();
        let name = if settings.is_empty() {
            self.mechanism().to_owned()
        } else {
            format!("{} ({})", self.mechanism(), settings.join(", "))
        };
        match self.reason() {
            Some(reason) => format!("The mechanism is {name}, chosen automatically: {reason}."),
            None => format!("The mechanism is {name}."),
        }
    }

    /// The guarantee in plain words, a sentence for each part.
    pub(super) fn promises(&self) -> [String; 3] {
        let guarantee = self.guarantee();
        let theorem = |bound: Option<f64>| {
            bound.map_or_else(String::new, |bound| format!("; the theorem says {}", factor(bound)))
        };
        let consistency = format!(
            "If the prediction is right, the batch ends within {}× the best possible \
             (consistency{}).",
            factor(guarantee.consistency),
            theorem(guarantee.theorem.consistency),
        );
        let Some(robustness) = guarantee.robustness else {
            let truth = "Bids are ignored, so a payment may fall below a machine's cost, and \
                         declining can pay.";
            return [
                consistency,
                "If it is wrong, there is no bound (robustness).".to_owned(),
                truth.to_owned(),
            ];
        };
        let reserve = self.rule().reserve;
        let robustness = format!(
            "However wrong it is, within {}×{} ({}{}).{}",
            factor(robustness),
            reserve.map_or("", |_| " the best possible with the bids that counted"),
            if guarantee.robustness_exact { "exact robustness" } else { "a bound on robustness" },
            theorem(guarantee.theorem.robustness),
            reserve.map_or_else(String::new, |reserve| {
                format!(" A bid above {}× its predicted time does not count.", number(reserve))
            }),
        );
        [
            consistency,
            robustness,
            "No owner of one machine gains by lying, and every payment covers its bid. That holds \
             in one round, without collusion, and for the jobs that have a price."
                .to_owned(),
        ]
    }
}

impl Outlook {
    /// What the trials showed.
    pub(crate) fn usual(&self) -> String {
        let range = |range: UsualRange| match [range.low, range.high].map(estimate) {
            [low, high] if low == high => low,
            [low, high] => format!("{low} to {high}"),
        };
        format!(
            "In {} with times off by up to {}×, it usually ended at {} and cost {}. With \
             surprises, such as a machine twice as fast as predicted, the worst trial ended at {}.",
            counted(self.trials, "trial"),
            significant(self.expected_error, 4),
            range(self.makespan),
            range(self.total_payment),
            estimate(self.worst_makespan),
        )
    }

    /// What a looser robustness would buy, in one line.
    pub(crate) fn advice(&self) -> Option<String> {
        let looser = self.looser?;
        Some(format!(
            "With {}, it would likely end at {} instead of {}, and cost {} instead of {}.",
            Robustness.set_to(number(looser.robustness)),
            estimate(looser.makespan),
            estimate(self.makespan.mean),
            estimate(looser.total_payment),
            estimate(self.total_payment.mean),
        ))
    }
}

/// A figure from trials, which has few digits that mean anything.
fn estimate(value: f64) -> String {
    significant(value, 3)
}

impl Solution {
    /// The result in a sentence or two.
    pub(super) fn headline(&self) -> String {
        let bound = number(self.lower_bound());
        let (Some(makespan), Some(gap)) = (self.makespan(), self.gap()) else {
            return format!(
                "No schedule ends before {bound}, the optimum of the linear relaxation."
            );
        };
        if self.is_optimal() {
            return format!("The batch ends at {}, which is proven optimal.", number(makespan));
        }
        let why = match self.stop() {
            Stop::Gap => " The search stopped at the gap asked for.",
            Stop::Effort => {
                &format!(" The search spent its effort; {TimeLimit} or {Effort} allows more.")
            }
            Stop::TimeLimit => " The search stopped at the time limit.",
            Stop::Interrupted => " The search was interrupted.",
            Stop::Optimal | Stop::Done => "",
        };
        format!(
            "The batch ends at {}, {}% above the lower bound of {bound}.{why}",
            number(makespan),
            significant(100.0 * gap, 3)
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_is_never_shown_smaller_than_it_is() {
        assert_eq!(
            [1.0, 1.0004, 1.27, 14.000000000001, 1234.5].map(factor),
            ["1", "1.01", "1.27", "14", "1235"]
        );
    }
}
