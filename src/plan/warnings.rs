//! What an operator should know about a plan before the bidding.

use super::Plan;
use crate::rule::Scoring;
use crate::table::EMPTY;
use crate::text::{counted, quoted, some_of};
use crate::{Table, Warning};

impl Plan {
    /// What the user should be told before the bidding.
    pub fn warnings(&self) -> Vec<Warning> {
        let Table { jobs, machines, times, .. } = &*self.0.prediction;
        let mut warnings = Vec::new();
        let is_unknown = |&job: &usize| {
            self.0.reference.get(job).is_none() && times.row(job).iter().all(|&time| time == EMPTY)
        };
        let unknown: Vec<usize> = jobs.listed().filter(is_unknown).collect();
        let is_fixed = self.rule().scoring == Scoring::Fixed;
        if !unknown.is_empty() {
            let names = some_of(unknown.iter().map(|&job| quoted(&jobs[job])));
            let fate = match (is_fixed, self.rule().targets.get(unknown[0])) {
                (true, _) => "will stay unawarded",
                (_, Some(_)) => "will be spread over the machines, as far as the bids allow",
                (_, None) => "will go by the bids alone",
            };
            warnings.push(Warning::new(format!(
                "{} with no estimate {fate}: {names}",
                counted(unknown.len(), "job")
            )));
        }
        let is_known = times.filled_columns();
        let new: Vec<usize> = machines.listed().filter(|&machine| !is_known[machine]).collect();
        if !new.is_empty() && unknown.len() < jobs.len() {
            warnings.push(Warning::new(format!(
                "the prediction has no estimates for {}: {}; the plan cannot count on such a \
                 machine, so even a rough guess would put it to better use",
                counted(new.len(), "machine"),
                some_of(new.iter().map(|&machine| quoted(&machines[machine]))),
            )));
        }
        let is_free = |&machine: &usize| times.rows().all(|row| row[machine] == 0.0);
        let free: Vec<usize> = machines.listed().filter(is_free).collect();
        if !free.is_empty() && free.len() < machines.len() {
            warnings.push(Warning::new(format!(
                "the prediction is 0 for every job on {}: {}; if there are no estimates, leave \
                 the cells empty",
                counted(free.len(), "machine"),
                some_of(free.iter().map(|&machine| quoted(&machines[machine]))),
            )));
        }
        if is_fixed {
            warnings.push(Warning::new(
                "prediction-only is a baseline that ignores the bids: its robustness is \
                 unbounded, a payment may fall below the bid, so declining can pay, and a job \
                 that its machine declines stays unawarded",
            ));
        }
        if let Some((reserve, tolerance)) =
            self.rule().reserve.zip(self.0.certified.settings.tolerance)
            && reserve < tolerance
        {
            warnings.push(Warning::new(format!(
                "--reserve {reserve} refuses bids that --tolerance {tolerance} \
                 allows, so the bound for errors within the tolerance holds only up \
                 to the reserve"
            )));
        }
        if self.guarantee().breaks_theorem() {
            warnings.push(Warning::new(
                "this plan's certified guarantee is worse than its theorem allows; \
                 please report this fault",
            ));
        }
        warnings
    }
}
