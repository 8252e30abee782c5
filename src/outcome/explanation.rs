//! Why one job went where it did.

use serde::Serialize;

use super::rows::AwardedJob;
use super::{Outcome, find};
use crate::error::Result;
use crate::table::{EMPTY, Row, Table};
use crate::units::Units;

/// Every bid for one job, how it ranked, and what it would have had to be.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation<'a> {
    /// The job's name.
    pub job: &'a str,
    /// Who won it, and for what.
    pub award: Option<AwardedJob<'a>>,
    /// The winner's threshold, in units of time. Its payment is this at its rate.
    pub threshold: Option<f64>,
    /// Money for a unit of the winner's time.
    pub rate: f64,
    /// Under `parsimonious`, bids up to this outrank all others, which are ranked by size alone.
    pub bound: Option<f64>,
    /// The bids, best first, and then those that did not count.
    pub bids: Vec<ScoredBid<'a>>,
    #[serde(flatten)]
    pub(crate) units: &'a Units,
}

/// One machine's bid in an [`Explanation`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ScoredBid<'a> {
    /// The machine's name.
    pub machine: &'a str,
    /// Its predicted time, if there was an estimate.
    pub predicted: Option<f64>,
    /// Its bid, unless it declined.
    pub bid: Option<f64>,
    /// The highest bid that counts, under a reserve.
    pub cap: Option<f64>,
    /// The time that its bid is measured against.
    pub par: Option<f64>,
    /// The bid over the par time, if it counted and was ranked so. The lowest wins.
    pub score: Option<f64>,
    /// Whether there was a bid, from an invited machine and within its cap.
    pub counted: bool,
    /// Whether the plan invited this machine to the job.
    pub invited: bool,
    /// Whether its bid was withdrawn.
    pub withdrawn: bool,
}

impl Outcome {
    /// Explains one job's award. It shows every machine's bid, so it is for the operator.
    ///
    /// # Errors
    /// If the plan has no such job.
    pub fn explain(&self, job: &str) -> Result<Explanation<'_>> {
        let Table { jobs, machines, times, .. } = &**self.plan.prediction();
        let (job, rule) = (find(jobs, job, "job", "the explanation")?, self.plan.rule());
        let finite = |time: f64| (time != EMPTY).then_some(time);
        let bound = rule.bound();
        let all_bids = self.bids.full_row(job);
        let counted = rule.counted(job, Row::dense(&all_bids));
        let scored = |machine: usize| {
            let (bid, par) = (finite(self.bids.at(job, machine)), rule.par_time(job, machine));
            let score = finite(counted[machine])
                .filter(|&bid| bid <= bound.unwrap_or(EMPTY))
                .zip(par)
                .map(|(bid, par)| bid / par);
            ScoredBid {
                machine: &machines[machine],
                predicted: finite(times.at(job, machine)),
                bid,
                cap: finite(rule.cap(job, machine)),
                par,
                score,
                counted: counted[machine] != EMPTY,
                invited: rule.is_invited(job, machine),
                withdrawn: self.withdrawn.includes(job, machine),
            }
        };
        let mut bids: Vec<ScoredBid<'_>> = (0..machines.len()).map(scored).collect();
        let award = self.job(job);
        bids.sort_by_key(|scored| {
            let lost = award.is_none_or(|award| award.machine != scored.machine);
            (
                lost,
                !scored.counted,
                scored.score.is_none(),
                scored.score.or(scored.bid).map(f64::to_bits),
            )
        });
        let threshold = self.awards[job].and_then(|award| award.payment);
        let rate =
            self.awards[job].map_or(rule.terms.rate, |award| rule.terms.rate_of(award.machine));
        Ok(Explanation {
            job: &jobs[job],
            award,
            threshold,
            rate,
            bound,
            bids,
            units: self.plan.units(),
        })
    }
}
