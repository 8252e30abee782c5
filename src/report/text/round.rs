//! Plans, outcomes and schedules.

use std::fmt::{self, Display, Formatter};

use super::{Columns, bar, or_dash, say, say_apart};
use crate::outcome::{AwardedJob, Explanation, Outcome, ScoredBid, Statement};
use crate::plan::Plan;
use crate::report::words::{costs, paid};
use crate::solver::Solution;
use crate::text::{counted, grouped, number, quoted, significant};

/// A longer list of jobs would push the result off the screen.
const MOST_JOBS_SHOWN: usize = 24;
const WHERE_THE_JOBS_ARE: &str =
    "There are too many jobs to list here. The CSV and the JSON have them all.";

/// Money in full, to the hundredth at least.
fn money(amount: f64) -> String {
    significant(amount, (amount.max(1.0).log10() as usize + 3).clamp(6, 15))
}

fn payment(job: &AwardedJob<'_>) -> String {
    job.payment.map_or_else(|| "unpriced".to_owned(), money)
}

fn guarantee(f: &mut Formatter<'_>, plan: &Plan) -> fmt::Result {
    say_apart(f, plan.choice())?;
    plan.promises().iter().try_for_each(|promise| say(f, promise))
}

impl Display for Plan {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let prediction = self.prediction();
        let totals = self.rule().totals(&prediction.times);
        say(
            f,
            format!(
                "A plan for {} on {}. If the bids equal the prediction, the batch ends at {} \
                 (lower bound {}) and {}.",
                counted(prediction.jobs.len(), "job"),
                counted(prediction.machines.len(), "machine"),
                number(totals.makespan),
                number(self.lower_bound()),
                costs(
                    money(totals.payment * self.0.rate),
                    prediction.jobs.len() - totals.unawarded,
                    totals.unpriced
                ),
            ),
        )?;
        let outlook = self.outlook();
        let no_forecast =
            "No job is predicted to take any time, so there is nothing to forecast from.";
        say(f, outlook.map_or_else(|| no_forecast.to_owned(), |outlook| outlook.usual()))?;
        if let Some(advice) = outlook.and_then(|outlook| outlook.advice()) {
            writeln!(f, "{advice}")?;
        }
        guarantee(f, self)?;
        say_apart(
            f,
            "Publish its digest before the bidding, to show later that the rule was not changed:",
        )?;
        writeln!(f, "{}", self.digest())
    }
}

impl Display for Outcome {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        say(f, self.headline())?;
        for (jobs, fate) in [
            (self.unawarded(), "went unawarded"),
            (self.unpriced(), "had no price, which the total leaves out"),
        ] {
            if !jobs.is_empty() {
                say(f, format!("{} {fate}.", counted(jobs.len(), "job")))?;
            }
        }
        let (machines, makespan) = (self.machines(), self.makespan());
        let rows = machines.iter().map(|it| {
            [
                it.machine.to_owned(),
                grouped(it.jobs),
                number(it.load),
                paid(money(it.payment), it.jobs, it.unpriced),
                bar(it.load, makespan),
            ]
        });
        Columns::new("<>>><", ["machine", "jobs", "load", "payment"]).with(rows).fmt(f)?;
        if self.jobs().nth(MOST_JOBS_SHOWN).is_some() {
            say_apart(f, WHERE_THE_JOBS_ARE)?;
        } else if self.awarded_count() > 0 {
            let rows = self.jobs().map(|job| {
                [job.job.to_owned(), job.machine.to_owned(), number(job.time), payment(&job)]
            });
            Columns::new("<<", ["job", "machine", "time", "payment"]).with(rows).fmt(f)?;
        }
        guarantee(f, self.plan())?;
        say(f, self.accuracy())?;
        writeln!(f, "Plan {}\nBids {}", self.plan().digest(), self.bids_digest())
    }
}

impl Display for Statement<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (jobs, load) = (counted(self.jobs.len(), "job"), number(self.load));
        let pay = match (money(self.payment), self.unpriced) {
            (sum, 0) => format!("is paid {sum}"),
            (_, all) if all == self.jobs.len() => "its payment is unpriced".to_owned(),
            (sum, some) => format!("is paid {sum} plus {}", counted(some, "unpriced job")),
        };
        say(f, format!("{} runs {jobs}, with a load of {load}, and {pay}.", self.machine))?;
        if self.unpriced > 0 {
            say(
                f,
                "An unpriced job had no other bid that counted. Its payment must be agreed \
                 separately.",
            )?;
        }
        if self.jobs.iter().any(|job| job.time == 0.0) {
            say(
                f,
                "A bid of 0 offers to run the job in no time. To decline a job, leave its cell \
                 blank.",
            )?;
        }
        if self.over_cap > 0 {
            say(
                f,
                format!(
                    "{} of its bids did not count, being over the cap.",
                    grouped(self.over_cap)
                ),
            )?;
        }
        if !self.jobs.is_empty() {
            let row = |job: &AwardedJob<'_>| {
                [job.job.to_owned(), number(job.time), money(job.time * self.rate), payment(job)]
            };
            let rows = self.jobs.iter().map(row);
            Columns::new("<", ["job", "time", "cost", "payment"]).with(rows).fmt(f)?;
        }
        say_apart(
            f,
            format!(
                "A cost is the bid time at a rate of {}. The mechanism is {}, under which no \
                 payment depends on the winner's own bid.",
                number(self.rate),
                self.mechanism
            ),
        )?;
        writeln!(f, "Plan {}", self.digest)
    }
}

impl Display for Explanation<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let job = quoted(self.job);
        match self.award {
            Some(award) if award.payment.is_none() => {
                say(f, format!("Job {job} goes to {}, unpriced.", award.machine))?
            }
            Some(award) => say(
                f,
                format!("Job {job} goes to {}, which is paid {}.", award.machine, payment(&award)),
            )?,
            None => say(
                f,
                format!(
                    "Job {job} stays unawarded: no machine that the plan could give it to has a \
                     bid that counts."
                ),
            )?,
        }
        let row = |bid: &ScoredBid<'_>| {
            let remarks = [
                ("wins", self.award.is_some_and(|award| award.machine == bid.machine)),
                ("the target", self.award.is_some_and(|award| award.target == Some(bid.machine))),
                ("declined", bid.bid.is_none()),
                ("over its cap", bid.bid.is_some() && !bid.counted),
                ("above the bound", bid.counted && self.bound.is_some() && bid.score.is_none()),
            ];
            let remarks: Vec<&str> = remarks
                .into_iter()
                .filter_map(|(remark, applies)| applies.then_some(remark))
                .collect();
            let numbers = [bid.predicted, bid.bid, bid.cap, bid.par, bid.score].map(or_dash);
            [bid.machine.to_owned()].into_iter().chain(numbers).chain([remarks.join(", ")])
        };
        Columns::new("<>>>>><", ["machine", "predicted", "bid", "cap", "par time", "score"])
            .with(self.bids.iter().map(row))
            .fmt(f)?;
        match self.bids.first().filter(|_| self.award.is_some()) {
            Some(winner) => say_apart(f, self.reasoning(winner)),
            None => Ok(()),
        }
    }
}

impl Explanation<'_> {
    fn reasoning(&self, winner: &ScoredBid<'_>) -> String {
        let Some(par) = winner.par else {
            return "This plan ignores the bids: the job goes to its target, for the \
                    predicted time."
                .to_owned();
        };
        let mut rule = "A score is a bid over its par time. The lowest wins; a tie goes to \
                        the target, and then by name."
            .to_owned();
        if let Some(bound) = self.bound {
            rule += &format!(
                " Bids above the bound of {} come after all others, the lowest first.",
                number(bound)
            );
        }
        let Some(threshold) = self.threshold else {
            return format!(
                "{rule} No other bid counted, so there is no threshold to pay. Under a reserve, \
                 such a job is paid its cap, if it has an estimate."
            );
        };
        let source = match self.bids.get(1).filter(|rival| rival.counted) {
            _ if winner.cap == Some(threshold) => "its cap".to_owned(),
            Some(ScoredBid { score: Some(_), .. }) if self.bound == Some(threshold) => {
                "the bound".to_owned()
            }
            Some(ScoredBid { score: Some(score), machine, .. }) => {
                format!(
                    "its par time {} times the next best score, {} of {machine}",
                    number(par),
                    number(*score)
                )
            }
            _ => "the next lowest bid".to_owned(),
        };
        let rate = if self.rate == 1.0 {
            String::new()
        } else {
            format!(", at {} for a unit of time", number(self.rate))
        };
        format!(
            "{rule} {} would have won with any bid below {}: {source}. It is paid that \
             threshold{rate}, whatever it bid itself.",
            winner.machine,
            number(threshold),
        )
    }
}

impl Display for Solution {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        say(f, self.headline())?;
        let machines = self.machines();
        let Some(makespan) = self.makespan() else {
            let rows = machines
                .iter()
                .map(|it| [it.machine.to_owned(), number(it.load), format!("{:.6}", it.price)]);
            return Columns::new("<", ["machine", "load", "price"]).with(rows).fmt(f);
        };
        let rows = machines.iter().map(|it| {
            [it.machine.to_owned(), grouped(it.jobs), number(it.load), bar(it.load, makespan)]
        });
        Columns::new("<>><", ["machine", "jobs", "load"]).with(rows).fmt(f)?;
        if self.jobs().nth(MOST_JOBS_SHOWN).is_some() {
            return say_apart(f, WHERE_THE_JOBS_ARE);
        }
        let rows =
            self.jobs().map(|job| [job.job.to_owned(), job.machine.to_owned(), number(job.time)]);
        Columns::new("<<", ["job", "machine", "time"]).with(rows).fmt(f)
    }
}
