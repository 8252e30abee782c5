//! Which machines may bid for a job.
//!
//! An owner with two bids for a job gains by lying, since its second bid can set the price of its
//! first. So a plan *invites* just one machine of each owner to each job, and other bids do not
//! count.

use super::input::MechanismInput;
use crate::error::{Error, Result};
use crate::fleet::AlignedFleet;
use crate::rule::ParTimes;
use crate::simd::least;
use crate::table::{EMPTY, Row};
use crate::tolerance::ACCURACY;

/// The fractional parts of the multiples of this number cover 0 to 1 evenly, from the first few on.
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

/// A number from 0 to 1 for each job, which spreads a role evenly over any run of jobs.
#[inline(always)]
pub(super) fn turn_of(job: usize) -> f64 {
    (job as f64 * GOLDEN_RATIO).fract()
}

pub(super) struct Invitations<'a> {
    pub fleet: &'a AlignedFleet,
    /// A machine takes no part if the reference schedule has no job for it, and ends before it is
    /// ready.
    pub takes_part: Vec<bool>,
}

impl<'a> Invitations<'a> {
    /// `None` if every machine is invited to every job.
    pub fn of(input: MechanismInput<'a>) -> Option<Self> {
        let fleet = input.fleet?;
        let (ready, makespan) = (&fleet.slots.ready, input.problem.makespan(input.reference));
        let earliest = least(ready.iter().copied());
        let mut takes_part: Vec<bool> =
            ready.iter().map(|&ready| ready < makespan || ready == earliest).collect();
        input.reference.pairs().for_each(|(_, machine)| takes_part[machine] = true);
        (fleet.has_shared_owners() || takes_part.contains(&false))
            .then_some(Self { fleet, takes_part })
    }

    /// Marks the machines that are invited to a job. The target is its owner's. Any other owner's
    /// is the one with the least weight × predicted time, and ties are spread in proportion to
    /// slots × weight.
    pub fn choose(
        &self,
        job: usize,
        predicted: &[f64],
        weight: impl Fn(usize) -> f64,
        target: Option<usize>,
        is_invited: &mut [bool],
    ) {
        is_invited.fill(false);
        for machines in &self.fleet.holdings {
            if let Some(target) = target.filter(|target| machines.contains(target)) {
                is_invited[target] = true;
                continue;
            }
            let machines = machines.iter().copied().filter(|&machine| self.takes_part[machine]);
            let cost = |machine: usize| weight(machine) * predicted[machine];
            let dearest = least(machines.clone().map(cost)) * (1.0 + ACCURACY);
            let mut tied = machines.filter(|&machine| cost(machine) <= dearest);
            let share = |machine: usize| self.fleet.slots.counts[machine] as f64 * weight(machine);
            let mut left = turn_of(job) * tied.clone().map(share).sum::<f64>();
            let has_the_turn = |&machine: &usize| {
                left -= share(machine);
                left < 0.0
            };
            if let Some(machine) = tied.clone().find(has_the_turn).or(tied.next_back()) {
                is_invited[machine] = true;
            }
        }
    }

    /// For a rule without targets: its par times, with those of the uninvited made empty.
    pub fn applied(input: MechanismInput<'_>, par_times: ParTimes) -> Result<ParTimes> {
        let Some(invitations) = Invitations::of(input) else { return Ok(par_times) };
        let refuse = |cause| Error::input(&input.prediction.source, cause);
        let par_times = par_times.dense().map_err(refuse)?;
        let invited = par_times.derive_with(
            || vec![false; par_times.machines()],
            |is_invited, job, Row { cells: par_times, .. }, row| {
                invitations.choose(
                    job,
                    &input.times().full_row(job),
                    |machine| 1.0 / par_times[machine],
                    None,
                    is_invited,
                );
                for ((cell, &par_time), &is_invited) in
                    row.iter_mut().zip(par_times).zip(&*is_invited)
                {
                    *cell = if is_invited { par_time } else { EMPTY };
                }
            },
        );
        Ok(invited.into())
    }
}
