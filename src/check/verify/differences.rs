//! Where a published plan differs from what it should be made of.

use crate::plan::{Contents, Plan};
use crate::rule::Rule;
use crate::table::{EMPTY, Prediction, Table};
use crate::text::quoted;

pub(super) fn prediction_faults(plan: &Plan, prediction: &Prediction) -> Vec<String> {
    let Table { jobs, machines, times, .. } = &**plan.prediction();
    let aligned = match prediction.aligned_to(plan.prediction(), "the plan") {
        Ok(aligned) => aligned,
        Err(error) => return vec![format!("prediction: {error}")],
    };
    let shown = |time: f64| if time == EMPTY { "no estimate".to_owned() } else { time.to_string() };
    let changed = jobs.listed().filter_map(|job| {
        let rows = [times.row(job), aligned.times.row(job)];
        let stored = rows.into_iter().flat_map(|row| row.pairs().map(|(machine, _)| machine));
        let machine = stored.filter(|&machine| rows[0].at(machine) != rows[1].at(machine)).min()?;
        let (planned, given) =
            (shown(times.at(job, machine)), shown(aligned.times.at(job, machine)));
        let (job, machine) = (quoted(&jobs[job]), quoted(&machines[machine]));
        Some(format!(
            "prediction: job {job} on machine {machine} has {given}, but the plan \
             was made with {planned}"
        ))
    });
    let missing = aligned.missing_machines.iter().map(|&machine| ("machine", &machines[machine]));
    let missing = missing.chain(aligned.missing_jobs.iter().map(|&job| ("job", &jobs[job])));
    missing
        .map(|(kind, name)| format!("prediction: it lacks the plan's {kind} {}", quoted(name)))
        .chain(changed)
        .collect()
}

pub(super) fn rule_faults(plan: &Contents, rebuilt: &Rule) -> Vec<String> {
    let (Table { jobs, machines, .. }, rule) = (&*plan.prediction, &plan.certified.rule);
    if rule.kind() != rebuilt.kind() || rule.machine_weights() != rebuilt.machine_weights() {
        return vec![format!(
            "rule: it is not of the kind that {} makes",
            plan.certified.mechanism
        )];
    }
    let fault = |job: usize| {
        let is_dealt_anew = plan.format() == 1 && is_undealt(plan, job);
        // A tiered rule's par times move with the target.
        let is_alike = match rule.par_times().zip(rebuilt.par_times()) {
            Some((published, rebuilt)) => published.stores_alike(rebuilt, job),
            None => is_dealt_anew || rule.targets.get(job) == rebuilt.targets.get(job),
        };
        let compared = if is_alike { 0 } else { machines.len() };
        let par = (0..compared)
            .find(|&machine| rule.par_time(job, machine) != rebuilt.par_time(job, machine));
        let part = match par {
            Some(machine) => format!("par time on machine {}", quoted(&machines[machine])),
            None => {
                let target = rule.targets.get(job);
                (target != rebuilt.targets.get(job) && !is_dealt_anew)
                    .then(|| "target".to_owned())?
            }
        };
        Some(format!(
            "job {}: its {part} is not the one that {} sets",
            quoted(&jobs[job]),
            plan.certified.mechanism
        ))
    };
    jobs.listed().filter_map(fault).collect()
}

/// Whether a job with no estimate, or with a predicted 0, has the target that format 1 gave it:
/// none, or a machine on which it is 0.
fn is_undealt(plan: &Contents, job: usize) -> bool {
    let (predicted, target) =
        (plan.prediction.times.row(job), plan.certified.rule.targets.get(job));
    match target {
        Some(target) => predicted.at(target) == 0.0,
        None => predicted.is_blank(),
    }
}
