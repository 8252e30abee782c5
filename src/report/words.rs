//! The sentences that the terminal and the page share.

use crate::fleet::Terms;
use crate::guarantee::Condition;
use crate::option::OptionName::{Effort, Robustness, TimeLimit};
use crate::outcome::{Change, Outcome, OwnerStatement};
use crate::plan::{Outlook, Plan, UsualRange};
use crate::solver::{Solution, Stop, ratio};
use crate::table::Withdrawal;
use crate::text::{counted, grouped, number, significant, some_of};
use crate::tolerance::ACCURACY;
use crate::units::{Units, decimal};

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

pub(super) const NO_THEOREMS: &str = "The paper's curves are not shown: they do not cover slots, ready times, or owners of several machines.";

/// A bound to three digits, rounded up so that what is shown still holds.
pub(super) fn factor(bound: f64) -> String {
    let scale = 10f64.powi(2 - (bound.max(1.0).log10().floor() as i32).min(2));
    decimal((bound * (1.0 - ACCURACY) * scale).ceil() / scale, 3)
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
        Condition::IdleMachines => " if all machines were idle",
        _ => "",
    };
    conditions.iter().map(words).collect()
}

/// What ready times add to a bound on the makespan, as a sentence with a space before it.
pub(super) fn delay(conditions: &[Condition]) -> &'static str {
    match conditions.contains(&Condition::IdleMachines) {
        true => " That counts from the latest ready time of a winner.",
        false => "",
    }
}

/// A job's payment, which may be unpriced.
pub(super) fn payment(units: &Units, payment: Option<f64>) -> String {
    payment.map_or_else(|| "unpriced".to_owned(), |payment| units.money(payment))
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
    pub(super) fn result(&self) -> String {
        let units = self.plan.units();
        match self.awarded_count() {
            0 => "Nothing was awarded".to_owned(),
            jobs => format!(
                "The batch {} and {}",
                units.ends(self.makespan()),
                costs(units.money(self.shown_payment()), jobs, self.unpriced().len())
            ),
        }
    }

    /// The words that limit what its lower bound is about.
    pub(super) fn scope(&self) -> String {
        scope(&self.conditions().lower_bound.unwrap_or_default())
    }

    /// The result in a sentence or two.
    pub(super) fn headline(&self) -> String {
        let (result, scope) = (self.result(), self.scope());
        if self.awarded_count() == 0 {
            return NOTHING_AWARDED.to_owned();
        }
        let quality = match ratio(self.makespan(), self.lower_bound()) {
            1.0 => format!("No schedule{scope} ends sooner"),
            f64::INFINITY => "The lower bound is 0".to_owned(),
            over => format!(
                "That is at most {}× the best possible{scope} (lower bound {})",
                factor(over),
                self.plan.units().bound(self.lower_bound())
            ),
        };
        let busy = self.machines().iter().filter(|machine| machine.jobs > 0).count();
        let (jobs, machines) = (counted(self.awarded_count(), "job"), counted(busy, "machine"));
        format!("{result}, with {jobs} on {machines}. {quality}.")
    }

    /// What was withdrawn, and what that changed. `None` if nothing was.
    pub(super) fn withdrawals(&self, changes: &[Change<'_>]) -> Option<String> {
        let withdrawn = self.withdrawn();
        let bid = |it: &Withdrawal| {
            it.job.as_ref().map_or(it.machine.clone(), |job| format!("{} from {job}", it.machine))
        };
        let moved = changes
            .iter()
            .filter(|it| it.machine != it.machine_before && it.machine.is_some())
            .count();
        let lost = changes.iter().filter(|it| it.machine.is_none()).count();
        (!withdrawn.is_empty()).then(|| {
            format!(
                "Withdrawn: {}. That moved {}, left {} without a bid, and changed the pay of {} \
                 more.",
                some_of(withdrawn.iter().map(bid)),
                counted(moved, "job"),
                grouped(lost),
                grouped(changes.len() - moved - lost),
            )
        })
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

impl OwnerStatement<'_> {
    /// What the owner runs and is paid.
    pub(super) fn headline(&self) -> String {
        let pay = match (self.units.money(self.shown_payment), self.unpriced) {
            (sum, 0) => format!("is paid {sum}"),
            (_, all) if all == self.jobs.len() => "its payment is unpriced".to_owned(),
            (sum, some) => format!("is paid {sum} plus {}", counted(some, "unpriced job")),
        };
        let load = self.units.time(self.machines.iter().map(|machine| machine.load).sum());
        format!(
            "{} runs {}, with a load of {load}, and {pay}.",
            self.owner,
            counted(self.jobs.len(), "job")
        )
    }

    /// What the owner may need to act on.
    pub(super) fn remarks(&self) -> Vec<String> {
        let over_cap: usize = self.machines.iter().map(|machine| machine.over_cap).sum();
        let remarks = [
            (
                self.is_after_withdrawals,
                "Some bids were withdrawn, and the jobs were awarded again. This replaces any \
                 earlier statement of the round.",
            ),
            (
                self.unpriced > 0,
                "An unpriced job had no other bid that counted. Its payment must be agreed \
                 separately.",
            ),
            (
                self.jobs.iter().any(|job| job.time == 0.0),
                "A bid of 0 offers to run the job in no time. To decline a job, leave its cell \
                 blank.",
            ),
            (
                over_cap > 0,
                &format!("{} of its bids did not count, being over the cap.", grouped(over_cap)),
            ),
        ];
        remarks
            .into_iter()
            .filter(|(applies, _)| *applies)
            .map(|(_, remark)| remark.to_owned())
            .collect()
    }

    /// Where its costs and payments come from.
    pub(super) fn basis(&self) -> String {
        let rate = match &self.machines[..] {
            [only] => format!("a rate of {}", self.units.rate(only.rate)),
            _ => "its machine's rate".to_owned(),
        };
        let rounding = match self.units.counts_cents() {
            true => " Each payment is rounded up or down to a cent, so that they add up.",
            false => "",
        };
        format!(
            "A cost is the bid time at {rate}, and is only for comparison. Under the mechanism \
             \"{}\", no payment depends on the winner's own bid.{rounding}",
            self.mechanism
        )
    }
}

impl Plan {
    /// Which mechanism it is, and why.
    pub(super) fn choice(&self) -> String {
        let Terms { reserve, rate, units, .. } = self.terms();
        let worded = |(name, value): (&str, f64)| {
            format!("{} {}", name.replace('_', " "), Units::number(value))
        };
        let settings = self
            .0
            .certified
            .settings
            .iter()
            .chain(reserve.map(|reserve| ("reserve", reserve)))
            .map(worded);
        let settings: Vec<String> =
            settings.chain((*rate != 1.0).then(|| format!("rate {}", units.rate(*rate)))).collect();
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
            "If the prediction is right, the batch takes at most {}× as long as the best \
             possible (consistency{}).",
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
        let (reserve, conditions) = (self.terms().reserve, self.conditions().robustness);
        let robustness = format!(
            "However wrong the prediction is, it takes at most {}× as long as {} ({}{}).{}{}{}",
            factor(robustness),
            best_possible(&conditions),
            if guarantee.robustness_exact { "exact robustness" } else { "a bound on robustness" },
            theorem(guarantee.theorem.robustness),
            delay(&conditions),
            if self.rule().has_invitations() {
                " Only the machines that the plan invites to a job may bid for it."
            } else {
                ""
            },
            reserve.map_or_else(String::new, |reserve| {
                format!(" A bid above {}× its predicted time does not count.", number(reserve))
            }),
        );
        let owner = if self.terms().fleet.is_some() {
            "owner that the fleet lists"
        } else {
            "owner of one machine"
        };
        let truth = format!(
            "No {owner} gains by lying, and every payment covers its bid. That holds in one \
             round, without collusion. It does not cover an unpriced job, which has a sole bidder \
             and no cap."
        );
        [consistency, robustness, truth]
    }
}

impl Outlook {
    /// What the trials showed.
    pub(crate) fn usual(&self, units: &Units) -> String {
        let range =
            |range: UsualRange, written: fn(&Units, f64) -> String| match [range.low, range.high]
                .map(|it| written(units, rough(it)))
            {
                [low, high] if low == high => low,
                [low, high] => format!("{low} to {high}"),
            };
        let ended = if units.unit.is_some() { "took" } else { "ended at" };
        format!(
            "In {} with times off by up to {}×, it usually {ended} {} and cost {}. With \
             surprises, such as a machine twice as fast as predicted, the worst trial {ended} {}.",
            counted(self.trials, "trial"),
            significant(self.expected_error, 4),
            range(self.makespan, Units::time),
            range(self.total_payment, Units::money),
            units.time(rough(self.worst_makespan)),
        )
    }

    /// What a looser robustness would buy, in one line.
    pub(crate) fn advice(&self, units: &Units) -> Option<String> {
        let looser = self.looser?;
        Some(format!(
            "With {}, it would likely {} {} instead of {}, and cost {} instead of {}.",
            Robustness.set_to(number(looser.robustness)),
            if units.unit.is_some() { "take" } else { "end at" },
            units.time(rough(looser.makespan)),
            units.time(rough(self.makespan.mean)),
            units.money(rough(looser.total_payment)),
            units.money(rough(self.total_payment.mean)),
        ))
    }
}

/// A figure from trials, which has few digits that mean anything.
fn rough(value: f64) -> f64 {
    significant(value, 3).parse().unwrap_or(value)
}

impl Solution {
    pub(super) fn units(&self) -> Units {
        Units::of_time(self.unit())
    }

    /// The result in a sentence or two.
    pub(super) fn headline(&self) -> String {
        let (units, bound) = (self.units(), self.units().bound(self.lower_bound()));
        let (Some(makespan), Some(gap)) = (self.makespan(), self.gap()) else {
            return match self.stop() {
                Stop::Done => format!(
                    "No schedule ends before {bound}, the optimum of the linear relaxation."
                ),
                _ => format!(
                    "No schedule ends before {bound}. The linear relaxation was cut short, and its optimum may be higher."
                ),
            };
        };
        if self.is_optimal() {
            return format!("The batch {}, which is proven optimal.", units.ends(makespan));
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
            "The batch {}, {}% above the lower bound of {bound}.{why}",
            units.ends(makespan),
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
            ["1", "1.01", "1.27", "14", "1,235"]
        );
    }
}
