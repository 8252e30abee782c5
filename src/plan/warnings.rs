//! What an operator should know about a plan before the bidding.

use super::Plan;
use crate::mechanism::{CONSISTENCY, TOLERANCE};
use crate::option::OptionName::{Rate, Reserve, Tolerance};
use crate::table::Table;
use crate::text::{counted, significant, some_names};
use crate::tolerance::within;
use crate::warning::{Warning, WarningKind};

impl Plan {
    /// What the user should be told before the bidding.
    pub fn warnings(&self) -> Vec<Warning> {
        let ignores_bids = self.rule().ignores_bids().then(|| {
            Warning::new(
                WarningKind::IgnoresBids,
                "prediction-only is a baseline that ignores the bids: its robustness is \
                 unbounded, a payment may fall below the bid, so declining can pay, and a job \
                 that its machine declines stays unawarded",
            )
        });
        let breaks_theorem = self.guarantee().breaks_theorem().then(|| {
            Warning::new(
                WarningKind::BrokenTheorem,
                "this plan's certified guarantee is worse than its theorem allows; please report \
                 this fault",
            )
        });
        [
            self.jobs_without_estimates(),
            self.machines_without_estimates(),
            self.machines_that_take_no_time(),
            ignores_bids,
            self.reserve_below_tolerance(),
            self.unitless_rate(),
            self.unitless_terms(),
            self.missing_rates(),
            self.machines_too_late(),
            self.missed_consistency(),
            breaks_theorem,
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    fn unitless_rate(&self) -> Option<Warning> {
        self.terms().is_rate_in_doubt.then(|| {
            let rate = self.units().rate(self.terms().rate);
            let message = format!(
                "{Rate} does not say what time it pays for, and was read as {rate}; if it is for an \
                 hour, end it with /h"
            );
            Warning::new(WarningKind::UnitlessTerms, message)
        })
    }

    fn missing_rates(&self) -> Option<Warning> {
        let (fleet, machines) = (self.terms().fleet.as_ref()?, &self.prediction().machines);
        let rate = self.units().rate(fleet.rates[*fleet.unrated.first()?]);
        let names: Vec<&str> = fleet.unrated.iter().map(|&machine| &machines[machine]).collect();
        let message = format!(
            "the fleet has no rate for {}, so the plan pays {rate} there; add the rate to the \
             fleet, or give {Rate}",
            some_names(&names)
        );
        Some(Warning::new(WarningKind::MissingRates, message).about(names))
    }

    fn unitless_terms(&self) -> Option<Warning> {
        let (fleet, machines) = (self.terms().fleet.as_ref()?, &self.prediction().machines);
        let (&first, unit) = (fleet.unitless.first()?, self.unit()?);
        let names: Vec<&str> = fleet.unitless.iter().map(|&machine| &machines[machine]).collect();
        let (terms, wait, example) = match fleet.slots.ready[first] {
            0.0 => ("the rate", String::new(), ""),
            ready => {
                let wait = format!(" and is ready after {}", self.units().time(ready));
                ("the rate or the ready time", wait, " and 30 min")
            }
        };
        let message = format!(
            "{terms} of {} names no unit, and is read in the plan's unit, {}. So {} is paid \
             {}{wait}. If you meant another unit, write it, as in $2/h{example}",
            some_names(&names),
            unit.plural(),
            names[0],
            self.units().rate(fleet.rates[first]),
        );
        Some(Warning::new(WarningKind::UnitlessTerms, message).about(names))
    }

    fn jobs_without_estimates(&self) -> Option<Warning> {
        let Table { jobs, times, .. } = &**self.prediction();
        let is_unknown =
            |&job: &usize| self.0.reference.get(job).is_none() && times.row(job).is_blank();
        let unknown: Vec<usize> = jobs.listed().filter(is_unknown).collect();
        let fate = match self.rule().targets.get(*unknown.first()?) {
            _ if self.rule().ignores_bids() => "will stay unawarded",
            Some(_) => "will be spread over the machines, as far as the bids allow",
            None => "will go by the bids alone",
        };
        let names: Vec<&str> = unknown.iter().map(|&job| &jobs[job]).collect();
        let message = format!(
            "{} with no estimate {fate}: {}",
            counted(names.len(), "job"),
            some_names(&names)
        );
        Some(Warning::new(WarningKind::JobsWithoutEstimates, message).about(names))
    }

    fn machines_without_estimates(&self) -> Option<Warning> {
        let is_known = self.prediction().times.filled_columns();
        let names = self.some_machines(|machine| !is_known[machine])?;
        let message = format!(
            "the prediction has no estimates for {}: {}; the plan cannot count on such a machine, \
             so even a rough guess would put it to better use",
            counted(names.len(), "machine"),
            some_names(&names),
        );
        Some(Warning::new(WarningKind::MachinesWithoutEstimates, message).about(names))
    }

    fn machines_that_take_no_time(&self) -> Option<Warning> {
        let times = &self.prediction().times;
        let names = self.some_machines(|machine| times.rows().all(|row| row.at(machine) == 0.0))?;
        let message = format!(
            "the prediction is 0 for every job on {}: {}; if there are no estimates, leave the \
             cells empty",
            counted(names.len(), "machine"),
            some_names(&names),
        );
        Some(Warning::new(WarningKind::ZeroEstimates, message).about(names))
    }

    /// The machines that `stand_out`, unless none does or all do.
    fn some_machines(&self, stand_out: impl Fn(usize) -> bool) -> Option<Vec<&str>> {
        let machines = &self.prediction().machines;
        let names: Vec<&str> =
            machines.listed().filter(|&it| stand_out(it)).map(|it| &machines[it]).collect();
        (1..machines.len()).contains(&names.len()).then_some(names)
    }

    fn machines_too_late(&self) -> Option<Warning> {
        let slots = self.terms().slots().filter(|_| self.rule().has_invitations())?;
        let is_left_out = |machine| {
            slots.ready[machine] >= self.lower_bound().max(f64::MIN_POSITIVE)
                && self.invited_among(&[machine]).is_empty()
        };
        let names = self.some_machines(is_left_out)?;
        let message = format!(
            "{} will not be ready in time to help, and so no bid is invited from: {}",
            counted(names.len(), "machine"),
            some_names(&names)
        );
        Some(Warning::new(WarningKind::ReadyTooLate, message).about(names))
    }

    fn missed_consistency(&self) -> Option<Warning> {
        let (asked, found) =
            (self.0.origin.as_ref()?.settings.get(&CONSISTENCY), self.guarantee().consistency);
        let message = format!(
            "no candidate has the default consistency of {asked} on this fleet, so the best one \
             was taken; its consistency is {}",
            significant(found, 4)
        );
        (self.reason().is_some() && !within(found, asked))
            .then(|| Warning::new(WarningKind::MissedConsistency, message))
    }

    fn reserve_below_tolerance(&self) -> Option<Warning> {
        let (reserve, tolerance) =
            self.rule().terms.reserve.zip(self.0.certified.settings.given(&TOLERANCE))?;
        let message = format!(
            "{} refuses bids that {} allows, so the bound for errors within the tolerance holds \
             only up to the reserve",
            Reserve.set_to(reserve),
            Tolerance.set_to(tolerance),
        );
        (reserve < tolerance).then(|| Warning::new(WarningKind::ReserveBelowTolerance, message))
    }
}
