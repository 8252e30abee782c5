//! What the checks found.

use std::fmt::{self, Display, Formatter};

use super::{Columns, or_dash, say, say_apart};
use crate::check::{Audit, Lie, LowerBound, LowerBoundRow, Verification, WorstCase};
use crate::report::words::{best_possible, delay, factor};
use crate::text::{counted, grouped, printable, quoted, some_of};
use crate::tolerance::ACCURACY;
use crate::units::Units;

/// A step of a lower bound shows no more rows than this.
const MOST_ROWS_SHOWN: usize = 16;

impl Display for Verification {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (self.faults.len(), self.unchecked.len()) {
            (0, 0) => writeln!(f, "Verified: no fault was found.\n")?,
            (0, 1) => {
                writeln!(f, "Verified only in part: 1 point is unchecked, and the others hold.\n")?
            }
            (0, points) => writeln!(
                f,
                "Verified only in part: {points} points are unchecked, and the others hold.\n"
            )?,
            (faults, _) => writeln!(f, "Not verified: {}.\n", counted(faults, "fault"))?,
        }
        for (mark, lines) in
            [("FAULT", &self.faults), ("unchecked", &self.unchecked), ("holds", &self.checked)]
        {
            lines.iter().try_for_each(|line| writeln!(f, "  {mark:9}  {}", printable(line)))?;
        }
        if self.digest_matches.is_some() {
            return Ok(());
        }
        say_apart(
            f,
            "Compare the plan's digest with the one that was published before the bidding:",
        )?;
        writeln!(f, "{}", self.digest)
    }
}

fn told(lie: &Lie) -> String {
    let bid = |(index, (job, bid)): (usize, &(String, Option<f64>))| {
        let place =
            lie.machines.get(index).map_or_else(String::new, |machine| format!(" on {machine}"));
        match bid {
            Some(bid) => format!("bids {bid} for {}{place}", quoted(job)),
            None => format!("declines {}{place}", quoted(job)),
        }
    };
    format!(
        "{} {}",
        lie.owner.as_ref().unwrap_or(&lie.machine),
        some_of(lie.bids.iter().enumerate().map(bid))
    )
}

impl Display for Audit {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let tried = grouped(self.lies_tried as usize);
        match &self.best_lie {
            Some(lie) => say(
                f,
                format!(
                    "A lie pays: the best of {tried} gains {}. In it, {}.",
                    self.units.money(self.best_gain),
                    told(lie)
                ),
            )?,
            None => say(f, format!("No lie pays: the best gain of {tried} tried is 0."))?,
        }
        match &self.monotonicity_fault {
            Some(lie) => say(
                f,
                format!(
                    "The awards are not weakly monotone, so no payments can make them truthful. \
                     That shows when {}.",
                    told(lie)
                ),
            ),
            None => say(f, "The awards were weakly monotone under all of them."),
        }?;
        if self.passed() {
            say(
                f,
                "That is evidence, not proof. Each lie was one owner's, and unpriced jobs were \
                 left out.",
            )?;
        }
        Ok(())
    }
}

impl Display for WorstCase {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let ([makespan, optimum], ratio) = (
            [self.makespan, self.optimum].map(|it| self.units.time(it)),
            crate::units::decimal(self.ratio, 4),
        );
        let idle = if delay(&self.conditions.robustness).is_empty() {
            ""
        } else {
            " and with all machines idle"
        };
        let (machine, best) = (&self.machine, best_possible(&self.conditions.robustness));
        // The worst bids stay a hair short of their ties.
        let is_worst =
            self.robustness.is_some_and(|bound| self.ratio >= bound * (1.0 - 10.0 * ACCURACY));
        let worst = if is_worst { "the worst bids" } else { "the worst bids that were found" };
        say(
            f,
            format!(
                "On {worst}{idle}, the batch ends at {ratio}× the best: {machine} works for \
                 {makespan}, where {optimum} was possible."
            ),
        )?;
        match self.robustness {
            Some(robustness) => say(
                f,
                format!(
                    "The plan is certified to do no worse than {}× {best}.{}",
                    factor(robustness),
                    delay(&self.conditions.robustness)
                ),
            ),
            None => say(f, "This plan has no bound, so other bids do worse still."),
        }
    }
}

impl Display for LowerBound {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (ratio, consistency) = (Units::number(self.ratio), Units::number(self.consistency));
        let bound = self.bound.map_or_else(
            || "has no limit".to_owned(),
            |bound| format!("is {}", Units::number(bound)),
        );
        say(
            f,
            format!(
                "The construction reached a ratio of {ratio}. At consistency {consistency}, the \
                 theorem's bound {bound}."
            ),
        )?;
        if self.consistent {
            say(f, format!("The mechanism was {consistency}-consistent on the prediction."))?;
        } else {
            say(
                f,
                format!(
                    "The mechanism was not {consistency}-consistent on the prediction, so the \
                     bound does not bind it."
                ),
            )?;
        }
        if !self.growth.is_empty() {
            Columns::new("", ["K", "ratio"])
                .with(
                    self.growth.iter().map(|&(k, ratio)| [Units::number(k), Units::number(ratio)]),
                )
                .fmt(f)?;
        }
        for (step, count) in self.steps.iter().zip(1..) {
            say_apart(f, format!("Step {count}. {}", step.story))?;
            let header = ["job"]
                .into_iter()
                .chain(self.machines.iter().map(String::as_str))
                .chain(["winner"]);
            let row = |row: &LowerBoundRow| {
                let job = if row.copies == 1 {
                    row.job.clone()
                } else {
                    format!("{} and {} more", row.job, grouped(row.copies - 1))
                };
                let winner =
                    row.machine.clone().filter(|_| row.bids.iter().any(|&bid| bid != Some(0.0)));
                [job]
                    .into_iter()
                    .chain(row.bids.iter().copied().map(or_dash))
                    .chain([winner.unwrap_or_else(|| "-".to_owned())])
                    .collect::<Vec<_>>()
            };
            Columns::new("<", header)
                .with(step.rows.iter().take(MOST_ROWS_SHOWN).map(row))
                .fmt(f)?;
            if step.rows.len() > MOST_ROWS_SHOWN {
                writeln!(f, "  … the JSON has all {} rows", step.rows.len())?;
            }
            let [makespan, optimum, ratio] =
                [step.makespan, step.optimum, step.ratio].map(Units::number);
            writeln!(f, "\n  makespan {makespan}, optimum {optimum}, ratio {ratio}")?;
        }
        Ok(())
    }
}
