//! What an operator should know about the bids before paying.

use super::Outcome;
use crate::rule::Scoring;
use crate::table::{Aligned, EMPTY, Names};
use crate::text::{counted, grouped, quoted, significant, some_of};
use crate::{Table, Warning};

/// A machine whose bids are typically off by more than this may be using another unit.
const SUSPECT_FACTOR: f64 = 20.0;
/// How many of the jobs are looked at for that.
const SAMPLE: usize = 512;

pub(super) fn about(outcome: &Outcome, aligned: &Aligned) -> Vec<Warning> {
    let Table { jobs, machines, .. } = &**outcome.plan.prediction();
    let rule = outcome.plan.rule();
    let mut messages = Vec::new();
    let mut name =
        |kind: &str, names: Vec<&str>, sentence: &dyn Fn(String) -> String, advice: &str| {
            if !names.is_empty() {
                let some = some_of(names.iter().map(|name| quoted(name)));
                messages.push(format!("{}: {some}{advice}", sentence(counted(names.len(), kind))));
            }
        };
    let lacking = |count| format!("the bids lack {count} of the plan");
    name(
        "machine",
        names_at(machines, &aligned.missing_machines),
        &lacking,
        "; that counts as declining every job",
    );
    name("job", names_at(jobs, &aligned.missing_jobs), &lacking, "");
    let cause = match (&rule.scoring, rule.reserve) {
        (Scoring::Fixed, _) => "no bid from the planned machine",
        (_, Some(_)) => "no bid, or none within the reserve",
        (_, None) => "no bid",
    };
    name(
        "job",
        outcome.unawarded(),
        &|count| format!("{count} drew {cause}, and went unawarded"),
        "",
    );
    let advice = match rule.reserve {
        Some(_) => {
            "; --reserve sets no cap where there is no estimate, so settle this outside the \
             mechanism"
        }
        None => "; plan with --reserve to pay such a winner its cap",
    };
    name(
        "job",
        outcome.unpriced(),
        &|count| format!("{count} had a sole bidder, and so no price"),
        advice,
    );

    messages.extend(over_cap(outcome));
    messages.extend(zero_bids(outcome));
    for machine in machines.listed() {
        let Some(factor) = typical_factor(outcome, machine) else { continue };
        if factor.max(1.0 / factor) > SUSPECT_FACTOR {
            let size = if factor > 1.0 {
                format!("{} times", significant(factor, 2))
            } else {
                format!("1/{} of", significant(1.0 / factor, 2))
            };
            let bids = outcome.bids.rows().filter(|row| row[machine] != EMPTY).count();
            let fate = match outcome.tallies[machine].over_cap {
                0 => "It was awarded as bid".to_owned(),
                all if all == bids => {
                    "Its bids were all over their caps, and did not count".to_owned()
                }
                some => format!("Of its {}, {} did not count", counted(bids, "bid"), grouped(some)),
            };
            let machine = quoted(&machines[machine]);
            messages.push(format!(
                "machine {machine} bids about {size} its predicted times; is it using \
                 another unit? {fate}"
            ));
        }
    }
    let error = outcome.prediction_error;
    if error.eta == 1.0 && error.unbounded_pairs == 0 {
        messages.push(
            "the bids equal the prediction; truth pays only if the prediction \
             does not come from the bids"
                .to_owned(),
        );
    }
    messages.into_iter().map(Warning::new).collect()
}

/// The machines with a count above 0, and their counts.
fn by_machine(outcome: &Outcome, count: impl Fn(usize) -> usize) -> String {
    let names = &outcome.plan.prediction().machines;
    let machines: Vec<usize> = names.listed().filter(|&machine| count(machine) > 0).collect();
    let share = |&machine: &usize| {
        format!("{} from machine {}", grouped(count(machine)), quoted(&names[machine]))
    };
    some_of(machines.iter().map(share))
}

fn over_cap(outcome: &Outcome) -> Option<String> {
    let fate = match outcome.over_cap() {
        0 => return None,
        1 => "1 bid was over its cap".to_owned(),
        count => format!("{} were over their caps", counted(count, "bid")),
    };
    Some(format!(
        "{fate}, and did not count: {}; with all the bids, the batch might have ended sooner",
        by_machine(outcome, |machine| outcome.tallies[machine].over_cap)
    ))
}

/// Some owners type 0 for a job that they cannot run, and that wins it.
fn zero_bids(outcome: &Outcome) -> Option<String> {
    let (bids, predicted) = (&outcome.bids, &outcome.plan.rule().predicted);
    let mut counts = vec![0; bids.machines()];
    for (job, award) in outcome.awards.iter().enumerate() {
        if award.is_some_and(|award| bids.at(job, award.machine) == 0.0) {
            for ((count, &bid), &time) in
                counts.iter_mut().zip(bids.row(job)).zip(predicted.row(job))
            {
                *count += usize::from(bid == 0.0 && time != 0.0);
            }
        }
    }
    let total: usize = counts.iter().sum();
    (total > 0).then(|| {
        format!(
            "{} of 0 where the prediction is not 0: {}; a 0 offers to run the job in no time, and \
             was taken as bid. To decline a job, leave its cell blank",
            counted(total, "bid"),
            by_machine(outcome, |machine| counts[machine])
        )
    })
}

fn names_at<'a>(names: &'a Names, indices: &[usize]) -> Vec<&'a str> {
    indices.iter().map(|&index| &names[index]).collect()
}

/// The median of a machine's bids over its predicted times.
fn typical_factor(outcome: &Outcome, machine: usize) -> Option<f64> {
    let (bids, predicted) = (&outcome.bids, &outcome.plan.rule().predicted);
    let sample = (0..bids.jobs()).step_by(bids.jobs().div_ceil(SAMPLE));
    let factors = sample.map(|job| bids.at(job, machine) / predicted.at(job, machine));
    let mut factors: Vec<f64> = factors.filter(|&factor| factor > 0.0 && factor != EMPTY).collect();
    let middle = factors.len().checked_sub(1)? / 2;
    Some(*factors.select_nth_unstable_by(middle, f64::total_cmp).1)
}
