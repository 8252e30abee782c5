//! What an operator should know about the bids before paying.

use std::collections::BTreeSet;

use super::Outcome;
use crate::option::OptionName::Reserve;
use crate::table::{Aligned, EMPTY, Names, Table};
use crate::text::{counted, grouped, quoted, significant, some_names, some_of};
use crate::warning::{Warning, WarningKind};

/// A machine whose bids are typically off by more than this may be using another unit.
const SUSPECT_FACTOR: f64 = 20.0;
/// About how many of a machine's bids are looked at for that.
const SAMPLE: usize = 512;

pub(super) fn about(outcome: &Outcome, aligned: &Aligned) -> Vec<Warning> {
    let Table { jobs, machines, .. } = &**outcome.plan.prediction();
    let missing_machines = listing(
        WarningKind::MissingMachines,
        names_at(machines, &outcome.plan.invited_among(&aligned.missing_machines)),
        "machine",
        |count, names| {
            format!(
                "the bids lack {count} of the plan: {names}; that counts as declining every job"
            )
        },
    );
    let missing_jobs = listing(
        WarningKind::MissingJobs,
        names_at(jobs, &aligned.missing_jobs),
        "job",
        |count, names| format!("the bids lack {count} of the plan: {names}"),
    );
    let factors = typical_factors(outcome);
    [
        missing_machines,
        missing_jobs,
        unawarded(outcome),
        unpriced(outcome),
        over_cap(outcome),
        not_invited(outcome),
        zero_bids(outcome),
        blank_bids(outcome, aligned),
    ]
    .into_iter()
    .chain(machines.listed().map(|machine| suspect_unit(outcome, machine, factors[machine]?)))
    .chain([suspect_winners(outcome, &factors), equal_to_the_prediction(outcome)])
    .flatten()
    .collect()
}

/// A warning about `names`, if there are any. `sentence` gets their count, and the first few.
fn listing(
    kind: WarningKind,
    names: Vec<&str>,
    noun: &str,
    sentence: impl FnOnce(String, String) -> String,
) -> Option<Warning> {
    (!names.is_empty()).then(|| {
        Warning::new(kind, sentence(counted(names.len(), noun), some_names(&names))).about(names)
    })
}

/// A sheet that was never filled in looks just like one that declines every job.
fn blank_bids(outcome: &Outcome, aligned: &Aligned) -> Option<Warning> {
    let Table { jobs, machines, times, .. } = &**outcome.plan.prediction();
    if jobs.len() == 1 {
        return None;
    }
    let mut is_explained = aligned.times.filled_columns();
    aligned.missing_machines.iter().for_each(|&machine| is_explained[machine] = true);
    let mut blank: Vec<usize> = machines.listed().filter(|&it| !is_explained[it]).collect();
    if !blank.is_empty() {
        let is_expected = times.filled_columns();
        blank.retain(|&machine| is_expected[machine]);
    }
    let names = names_at(machines, &outcome.plan.invited_among(&blank));
    listing(WarningKind::BlankBids, names, "machine", |count, names| {
        format!("{count} left every bid blank: {names}; that counts as declining every job")
    })
}

fn unawarded(outcome: &Outcome) -> Option<Warning> {
    let cause = match outcome.plan.rule() {
        rule if rule.ignores_bids() => "no bid from the planned machine",
        _ if !outcome.withdrawn.pairs.is_empty() => "no bid that still counts",
        rule if rule.has_invitations() => "no bid that counts",
        rule if rule.terms.reserve.is_some() => "no bid, or none within the reserve",
        _ => "no bid",
    };
    listing(WarningKind::Unawarded, outcome.unawarded(), "job", |count, names| {
        format!("{count} drew {cause}, and went unawarded: {names}")
    })
}

fn unpriced(outcome: &Outcome) -> Option<Warning> {
    let advice = match outcome.plan.rule().terms.reserve {
        Some(_) => format!(
            "{Reserve} sets no cap where there is no estimate, so settle this outside the mechanism"
        ),
        None => format!("plan with {Reserve} to pay such a winner its cap"),
    };
    listing(WarningKind::Unpriced, outcome.unpriced(), "job", |count, names| {
        format!("{count} had a sole bidder, and so no price: {names}; {advice}")
    })
}

/// A warning about the machines with a count above 0. `sentence` gets the sum, and the first few
/// counts.
fn by_machine(
    outcome: &Outcome,
    kind: WarningKind,
    counts: &[usize],
    sentence: impl FnOnce(usize, String) -> String,
) -> Option<Warning> {
    let names = &outcome.plan.prediction().machines;
    let machines: Vec<usize> = names.listed().filter(|&machine| counts[machine] > 0).collect();
    let share = |&machine: &usize| {
        format!("{} from machine {}", grouped(counts[machine]), quoted(&names[machine]))
    };
    let message = || sentence(counts.iter().sum(), some_of(machines.iter().map(share)));
    (!machines.is_empty()).then(|| Warning::new(kind, message()).about(names_at(names, &machines)))
}

fn over_cap(outcome: &Outcome) -> Option<Warning> {
    let counts: Vec<usize> = outcome.tallies.iter().map(|tally| tally.over_cap).collect();
    by_machine(outcome, WarningKind::OverCap, &counts, |total, shares| {
        let fate = if total == 1 { "was over its cap" } else { "were over their caps" };
        format!(
            "{} {fate}, and did not count: {shares}; with all the bids, the batch might have \
             ended sooner",
            counted(total, "bid")
        )
    })
}

/// A bid on another machine does not stand in for the invited one. An owner could otherwise decline
/// in order to switch.
fn not_invited(outcome: &Outcome) -> Option<Warning> {
    let rule = outcome.plan.rule();
    let fleet = rule
        .terms
        .fleet
        .as_ref()
        .filter(|_| rule.has_invitations() && outcome.withdrawn.pairs.is_empty())?;
    let mut counts = vec![0; fleet.owners.len()];
    for (job, bids) in outcome.bids.rows().enumerate() {
        for machines in &fleet.holdings {
            let has_declined =
                |&machine: &usize| rule.is_invited(job, machine) && bids.at(machine) == EMPTY;
            if machines.iter().any(has_declined) {
                machines
                    .iter()
                    .for_each(|&machine| counts[machine] += usize::from(bids.at(machine) != EMPTY));
            }
        }
    }
    by_machine(outcome, WarningKind::NotInvited, &counts, |total, shares| {
        format!(
            "{} did not count, since the plan invited another machine of the same owner, which \
             declined: {shares}",
            counted(total, "bid")
        )
    })
}

/// Some owners type 0 for a job that they cannot run, and that wins it.
fn zero_bids(outcome: &Outcome) -> Option<Warning> {
    let (bids, predicted) = (&outcome.bids, &outcome.plan.rule().predicted);
    let mut counts = vec![0; bids.machines()];
    for (job, award) in outcome.awards.iter().enumerate() {
        if award.is_some_and(|award| bids.at(job, award.machine) == 0.0) {
            for (machine, bid) in bids.row(job).pairs() {
                counts[machine] += usize::from(bid == 0.0 && predicted.at(job, machine) != 0.0);
            }
        }
    }
    by_machine(outcome, WarningKind::ZeroBids, &counts, |total, shares| {
        format!(
            "{} of 0 where the prediction is not 0: {shares}; a 0 offers to run the job in no \
             time, and was taken as bid. To decline a job, leave its cell blank",
            counted(total, "bid"),
        )
    })
}

fn suspect_unit(outcome: &Outcome, machine: usize, typical_factor: f64) -> Option<Warning> {
    let size = match typical_factor {
        factor if factor > SUSPECT_FACTOR => format!("{} times", significant(factor, 2)),
        factor if 1.0 / factor > SUSPECT_FACTOR => format!("1/{} of", significant(1.0 / factor, 2)),
        _ => return None,
    };
    let bids = outcome.bids.rows().filter(|row| row.at(machine) != EMPTY).count();
    let fate = match outcome.tallies[machine].over_cap {
        0 => "It was awarded as bid".to_owned(),
        all if all == bids => "Its bids were all over their caps, and did not count".to_owned(),
        some => format!("Of its {}, {} did not count", counted(bids, "bid"), grouped(some)),
    };
    let name = &outcome.plan.prediction().machines[machine];
    let message = format!(
        "machine {} bids about {size} its predicted times; is it using another unit? {fate}",
        quoted(name)
    );
    Some(Warning::new(WarningKind::SuspectUnit, message).about([name]))
}

/// One bid in hours among bids in minutes wins its job, and leaves the machine's median as it was.
fn suspect_winners(outcome: &Outcome, typical_factors: &[Option<f64>]) -> Option<Warning> {
    let Table { jobs, machines, .. } = &**outcome.plan.prediction();
    let is_low = |factor: f64| factor > 0.0 && factor < 1.0 / SUSPECT_FACTOR;
    let suspects: Vec<(usize, usize)> = jobs
        .listed()
        .filter_map(|job| Some((job, outcome.awards[job]?.machine)))
        .filter(|&(job, machine)| {
            is_low(outcome.bids.at(job, machine) / outcome.plan.rule().predicted.at(job, machine))
                && !typical_factors[machine].is_some_and(is_low)
        })
        .collect();
    let pair = |&(job, machine): &(usize, usize)| {
        format!("{} on {}", quoted(&jobs[job]), quoted(&machines[machine]))
    };
    (!suspects.is_empty()).then(|| {
        let message = format!(
            "{} won with less than 1/{SUSPECT_FACTOR} of the predicted time, perhaps in another \
             unit: {}",
            counted(suspects.len(), "bid"),
            some_of(suspects.iter().map(pair))
        );
        let bidders: BTreeSet<&str> = suspects.iter().map(|&(_, it)| &machines[it]).collect();
        Warning::new(WarningKind::SuspectUnit, message).about(bidders)
    })
}

fn equal_to_the_prediction(outcome: &Outcome) -> Option<Warning> {
    let error = outcome.prediction_error;
    let message = "the bids equal the prediction; truth pays only if the prediction does not come from the bids";
    (error.eta == 1.0 && error.unbounded_pairs == 0)
        .then(|| Warning::new(WarningKind::BidsEqualPrediction, message))
}

fn names_at<'a>(names: &'a Names, indices: &[usize]) -> Vec<&'a str> {
    indices.iter().map(|&index| &names[index]).collect()
}

/// The median of each machine's bids over its predicted times.
fn typical_factors(outcome: &Outcome) -> Vec<Option<f64>> {
    let (bids, predicted) = (&outcome.bids, &outcome.plan.rule().predicted);
    let mut factors = vec![Vec::new(); bids.machines()];
    for job in
        (0..bids.jobs()).step_by(bids.cells().len().div_ceil(SAMPLE * bids.machines()).max(1))
    {
        for (machine, bid) in bids.row(job).pairs() {
            let factor = bid / predicted.at(job, machine);
            factors[machine].extend(Some(factor).filter(|&factor| factor > 0.0 && factor != EMPTY));
        }
    }
    let median = |mut factors: Vec<f64>| {
        let middle = factors.len().checked_sub(1)? / 2;
        Some(*factors.select_nth_unstable_by(middle, f64::total_cmp).1)
    };
    factors.into_iter().map(median).collect()
}
