//! Theorem 4 and the repeated-ratios lemma of the paper.
//!
//! Each leaf machine has many copies of a job that the root runs K times as
//! fast. Consistency keeps some copies on their leaf, which takes a weight
//! ratio of at least K on each, and the lemma turns those ratios into bids.

use super::{Construction, LowerBound, LowerBoundStep, optimum};
use crate::check::worst_case::bids_against;
use crate::error::{Error, Result};
use crate::guarantee::{Edge, heaviest};
use crate::mechanism::Reference;
use crate::option::OptionName::{Consistency, Machines};
use crate::plan::Plan;
use crate::table::{Prediction, Schedule, Table};

/// The prediction has about n³ cells over the slack, so this keeps it within memory.
const MOST_MACHINES: usize = 128;

pub(super) fn play(
    plan: &dyn Fn(&Prediction, Reference) -> Result<Plan>,
    machines: usize,
    consistency: f64,
) -> Result<LowerBound> {
    let n = machines as f64;
    if consistency >= n || machines > MOST_MACHINES {
        return Err(Error::request(format!(
            "the weighted construction needs {Consistency} below {Machines}, and at most \
             {MOST_MACHINES} machines; from n on, the bound is just n"
        )));
    }
    // The paper's 1/c, short of its limit by a slack that the number of copies must make up for.
    let limit = (n - 1.0) / (consistency - 1.0);
    let allowed = (limit * (1.0 - (n * n * n / 1e7).max(0.01))).max(limit.midpoint(1.0));
    LowerBound::play(Construction::Weighted, consistency, limit + n - 1.0, allowed, |k| {
        let copies = ((n - 2.0) / (1.0 - k / limit)).floor() + 1.0;
        if copies * n * n > 5e7 {
            return Err(Error::request(format!(
                "the weighted construction is too large with {Consistency} this near to {Machines}"
            )));
        }
        let copies = (copies as usize).max(machines - 1);
        let (prediction, reference) = replicated(machines, copies, k, consistency)?;
        let plan = plan(&prediction, Reference::Given(reference))?;
        let awards = plan.rule().award_all(&prediction.times);
        let story = format!(
            "The bids equal the prediction. The root can take only so many of the leaves' jobs \
             within the consistency, so some leaf keeps {} of its own.",
            machines - 1
        );
        let first = LowerBoundStep::new(&story, &prediction, &awards, 1.0);

        // Of the leaf that keeps the most, the jobs that it keeps come first.
        let jobs_of = |leaf: usize| {
            (0..copies)
                .map(move |copy| 1 + (leaf - 1) * copies + copy)
                .map(|row| prediction.jobs.index_at(row))
        };
        let is_kept = |leaf: usize, job: usize| {
            awards[job].is_some_and(|award| award.machine == prediction.machines.index_at(leaf))
        };
        let leaf = (1..machines)
            .max_by_key(|&leaf| jobs_of(leaf).filter(|&job| is_kept(leaf, job)).count())
            .unwrap_or(1);
        let mut jobs: Vec<usize> = jobs_of(leaf).collect();
        jobs.sort_by_key(|&job| !is_kept(leaf, job));
        jobs.truncate(machines - 1);

        let bids = repeated_ratio_bids(&plan, &jobs)?;
        let story = "Each of those jobs now has two bidders. The machine with the least \
                     weights just wins them all, and the anchor too, where every machine \
                     could have run one job.";
        let second =
            LowerBoundStep::new(story, &bids, &plan.rule().award_all(&bids.times), optimum(&bids)?);
        Ok((Table::clone(&prediction), vec![first, second]))
    })
}

/// The prediction, with the anchor in its first row, and its optimal schedule, which ends at 1.
fn replicated(
    machines: usize,
    copies: usize,
    k: f64,
    consistency: f64,
) -> Result<(Prediction, Schedule)> {
    let names: Vec<String> = (0..machines)
        .map(|leaf| if leaf == 0 { "root".to_owned() } else { format!("leaf{leaf}") })
        .collect();
    let huge = (2.0 * consistency).ceil();
    let mut homes = vec![("anchor".to_owned(), &names[0])];
    let mut times: Vec<f64> =
        (0..machines).map(|machine| if machine == 0 { 1.0 } else { huge }).collect();
    for (leaf, name) in names.iter().enumerate().skip(1) {
        let time = |machine| {
            if machine == 0 {
                1.0 / k / copies as f64
            } else if machine == leaf {
                1.0 / copies as f64
            } else {
                huge
            }
        };
        for copy in 1..=copies {
            homes.push((
                format!("j{leaf}.{copy:0digits$}", digits = copies.ilog10() as usize + 1),
                name,
            ));
            times.extend((0..machines).map(time));
        }
    }
    Ok((Table::new(homes.iter().map(|(job, _)| job), &names, times)?.into(), Schedule::new(homes)))
}

/// The lemma's bids, from n − 1 jobs and the anchor.
fn repeated_ratio_bids(plan: &Plan, jobs: &[usize]) -> Result<Table> {
    let Some(par) = plan.rule().par_times() else {
        return Err(Error::request(format!(
            "{} is not job-wise weighted; play the general construction against it",
            plan.mechanism()
        )));
    };
    let log_par =
        |machine: usize| jobs.iter().map(|&job| libm::log(par.at(job, machine))).sum::<f64>();
    let victim =
        (0..par.machines()).max_by(|&a, &b| log_par(a).total_cmp(&log_par(b))).unwrap_or(0);
    let edges_of = |machine: usize| {
        let edge = |(index, &job): (usize, &usize)| Edge {
            job: index,
            weight: par.at(job, victim) / par.at(job, machine),
        };
        let mut edges: Vec<Edge> =
            jobs.iter().enumerate().map(edge).filter(|_| machine != victim).collect();
        edges.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        edges
    };
    let matching = heaviest(&(0..par.machines()).map(edges_of).collect::<Vec<_>>(), jobs.len());
    let matched = matching
        .into_iter()
        .enumerate()
        .filter_map(|(machine, edge)| Some((jobs[edge?.job], machine)));
    let pairs: Vec<_> = matched.chain([(plan.prediction().jobs.index_at(0), victim)]).collect();
    Ok(plan.prediction().with_times(bids_against(plan.rule(), victim, &pairs)?.0))
}
