//! Any mechanism at all, seen from outside.

use crate::error::{Error, Result};
use crate::outcome::AwardedJob;
use crate::plan::{Plan, PlanOptions};
use crate::rule::Award;
use crate::table::{Bids, EMPTY, Prediction};
use crate::text::quoted;

/// A mechanism of any kind, for [`audit`](crate::check::audit) and
/// [`general_lower_bound`](crate::check::general_lower_bound).
///
/// Closures implement it, and so do [`PlanOptions`], which plan and then award.
pub trait Mechanism {
    /// The award of each job, in the order of the rows of `bids`; `None` leaves a job unawarded.
    ///
    /// The checks pass both tables with the same rows and columns.
    ///
    /// # Errors
    /// Any error ends the check that asked. [`Error::Custom`] can hold one of your own.
    fn award(&self, prediction: &Prediction, bids: &Bids) -> Result<Vec<Option<Award>>>;
}

impl<F: Fn(&Prediction, &Bids) -> Result<Vec<Option<Award>>>> Mechanism for F {
    fn award(&self, prediction: &Prediction, bids: &Bids) -> Result<Vec<Option<Award>>> {
        self(prediction, bids)
    }
}

impl Mechanism for PlanOptions {
    fn award(&self, prediction: &Prediction, bids: &Bids) -> Result<Vec<Option<Award>>> {
        listed_awards(&Plan::new(prediction, self)?, bids)
    }
}

/// A plan's awards, as a [`Mechanism`] returns them.
pub(super) fn listed_awards(plan: &Plan, bids: &Bids) -> Result<Vec<Option<Award>>> {
    let known = &plan.prediction().machines;
    let mut columns = vec![None; known.len()];
    for (column, machine) in known
        .match_all(&bids.machines().collect(), "machine", &bids.source, "the plan")?
        .into_iter()
        .enumerate()
    {
        columns[machine] = Some(column);
    }
    let listed = |job: AwardedJob<'_>| {
        let machine = known.find(job.machine)?;
        Some(Award::new(
            columns[machine]?,
            job.payment.map(|payment| payment / plan.terms().rate_of(machine)),
        ))
    };
    Ok(plan.award_part(bids)?.into_iter().map(|job| listed(job?)).collect())
}

/// Asks `mechanism`, checks that its answer makes sense, and puts it in name order.
pub(super) fn ask(
    mechanism: &dyn Mechanism,
    prediction: &Prediction,
    bids: &Bids,
) -> Result<Vec<Option<Award>>> {
    let listed = mechanism.award(prediction, bids)?;
    let (jobs, machines) = (bids.jobs.len(), bids.machines.len());
    if listed.len() != jobs {
        return Err(Error::input(
            "the mechanism",
            format!("it returned {} awards for {jobs} jobs", listed.len()),
        ));
    }
    let mut awards = vec![None; jobs];
    for (job, award) in bids.jobs.listed().zip(listed) {
        let Some(Award { machine, payment }) = award else { continue };
        let refuse = |cause: String| {
            Err(Error::input(format!("the mechanism, job {}", quoted(&bids.jobs[job])), cause))
        };
        if machine >= machines {
            return refuse(format!(
                "the winner is column {machine}, but the columns are 0 to {}",
                machines - 1
            ));
        }
        let machine = bids.machines.index_at(machine);
        if bids.times.at(job, machine) == EMPTY {
            return refuse(format!("the winner {} declined it", quoted(&bids.machines[machine])));
        }
        if let Some(payment) = payment.filter(|payment| !payment.is_finite()) {
            return refuse(format!("the payment is {payment}"));
        }
        awards[job] = Some(Award::new(machine, payment));
    }
    Ok(awards)
}
