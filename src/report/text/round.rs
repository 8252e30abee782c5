//! Plans, outcomes and schedules.

use std::fmt::{self, Display, Formatter};

use super::{Columns, bar, or_dash, say, say_apart};
use crate::outcome::{Explanation, Outcome, OwnerStatement, ScoredBid, Statement};
use crate::plan::Plan;
use crate::report::tables;
use crate::report::words::{costs, payment};
use crate::solver::Solution;
use crate::text::{counted, quoted};
use crate::units::Units;

/// A longer list of jobs would push the result off the screen.
const MOST_JOBS_SHOWN: usize = 24;
const WHERE_THE_JOBS_ARE: &str =
    "There are too many jobs to list here. The CSV and the JSON have them all.";

fn guarantee(f: &mut Formatter<'_>, plan: &Plan) -> fmt::Result {
    say_apart(f, plan.choice())?;
    plan.promises().iter().try_for_each(|promise| say(f, promise))
}

impl Display for Plan {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (prediction, units) = (self.prediction(), self.units());
        let slots = self
            .terms()
            .slots()
            .filter(|slots| slots.is_pooled())
            .map(|slots| format!(" with {}", counted(slots.total(), "slot")));
        let totals = self.rule().totals(&prediction.times);
        say(
            f,
            format!(
                "A plan for {} on {}{}. If the bids equal the prediction, the batch {} \
                 (lower bound {}) and {}.",
                counted(prediction.jobs.len(), "job"),
                counted(prediction.machines.len(), "machine"),
                slots.unwrap_or_default(),
                units.ends(totals.makespan),
                units.bound(self.lower_bound()),
                costs(
                    units.money(totals.payment),
                    prediction.jobs.len() - totals.unawarded,
                    totals.unpriced
                ),
            ),
        )?;
        let outlook = self.outlook();
        let no_forecast =
            "No job is predicted to take any time, so there is nothing to forecast from.";
        say(f, outlook.map_or_else(|| no_forecast.to_owned(), |outlook| outlook.usual(units)))?;
        if let Some(advice) = outlook.and_then(|outlook| outlook.advice(units)) {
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
        let (units, changes) = (self.plan.units(), self.changes());
        if let Some(withdrawals) = self.withdrawals(&changes) {
            say_apart(f, withdrawals)?;
            tables::changes(units, &changes[..changes.len().min(MOST_JOBS_SHOWN)]).fmt(f)?;
            if changes.len() > MOST_JOBS_SHOWN {
                writeln!(f, "  … the JSON and the page have them all")?;
            }
        }
        let (machines, owners) = (self.machines(), self.owners());
        let bars = machines.iter().map(|it| bar(it.load, it.end, self.makespan()));
        let grid = tables::paid_machines(units, &machines).names("", bars);
        if owners.iter().map(|it| it.owner).eq(machines.iter().map(|it| it.machine)) {
            grid.without("owner").fmt(f)?;
        } else {
            write!(f, "{}{grid}", tables::owners(units, &owners))?;
        }
        match self.jobs().take(MOST_JOBS_SHOWN + 1).collect::<Vec<_>>() {
            jobs if jobs.len() > MOST_JOBS_SHOWN => say_apart(f, WHERE_THE_JOBS_ARE)?,
            jobs => tables::paid_jobs(units, &jobs).fmt(f)?,
        }
        guarantee(f, self.plan())?;
        say(f, self.accuracy())?;
        writeln!(f, "Plan {}\nBids {}", self.plan().digest(), self.bids_digest())
    }
}

impl Display for Statement<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        OwnerStatement::from(self).fmt(f)
    }
}

impl Display for OwnerStatement<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        say(f, self.headline())?;
        self.remarks().iter().try_for_each(|remark| say(f, remark))?;
        let jobs = tables::paid_jobs(self.units, &self.jobs);
        match &self.machines[..] {
            [only] if only.machine == self.owner => jobs.without("machine").fmt(f)?,
            machines => {
                write!(f, "{}{jobs}", tables::paid_machines(self.units, machines).without("owner"))?
            }
        }
        say_apart(f, self.basis())?;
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
                format!(
                    "Job {job} goes to {}, which is paid {}.",
                    award.machine,
                    payment(self.units, award.shown_payment)
                ),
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
                ("not invited", !bid.invited),
                ("withdrawn", bid.invited && bid.withdrawn),
                ("declined", bid.invited && !bid.withdrawn && bid.bid.is_none()),
                ("over its cap", bid.invited && bid.bid.is_some() && !bid.counted),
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
        if let Some(unit) = self.units.unit {
            rule = format!("Times are in {}. {rule}", unit.plural());
        }
        if let Some(bound) = self.bound {
            rule += &format!(
                " Bids above the bound of {} come after all others, the lowest first.",
                Units::number(bound)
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
                    Units::number(par),
                    Units::number(*score)
                )
            }
            _ => "the next lowest bid".to_owned(),
        };
        let rate = if self.rate == 1.0 && !self.units.counts_cents() {
            String::new()
        } else {
            format!(", at a rate of {}", self.units.rate(self.rate))
        };
        format!(
            "{rule} {} would have won with any bid below {}: {source}. It is paid that \
             threshold{rate}, whatever it bid itself.",
            winner.machine,
            Units::number(threshold),
        )
    }
}

impl Display for Solution {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        say(f, self.headline())?;
        let (units, machines) = (&self.units(), self.machines());
        let grid = tables::loaded_machines(units, &machines, self.makespan().is_some());
        let Some(makespan) = self.makespan() else { return grid.fmt(f) };
        grid.without("price")
            .names("", machines.iter().map(|it| bar(it.load, it.end, makespan)))
            .fmt(f)?;
        match self.jobs().take(MOST_JOBS_SHOWN + 1).collect::<Vec<_>>() {
            jobs if jobs.len() > MOST_JOBS_SHOWN => say_apart(f, WHERE_THE_JOBS_ARE),
            jobs => tables::placements(units, &jobs).fmt(f),
        }
    }
}
