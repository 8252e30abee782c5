//! Makes a plan again from what it records, and compares.

use super::ledger::Ledger;
use crate::error::{Error, Result};
use crate::mechanism::Reference;
use crate::monitor::Monitor;
use crate::plan::{PART, Plan, PlanOptions, ReferenceKind, VERSION};
use crate::table::{Schedule, Table};
use crate::text::{quoted, some_of};

/// Whether the plan came out the same; `None` if it cannot be made again.
pub(super) fn check(ledger: &mut Ledger, plan: &Plan, monitor: &Monitor) -> Result<Option<bool>> {
    let options = match recorded_options(plan) {
        Ok(options) => PlanOptions { monitor: monitor.clone(), ..options },
        Err(cause) => {
            ledger.leave(&[], format!("the plan cannot be made again here: {cause}"));
            return Ok(None);
        }
    };
    let fault = match Plan::new(plan.prediction(), &options) {
        Ok(again) if again.digest() == plan.digest() => None,
        Ok(again) => Some(format!(
            "replan: the options that the plan records give another plan. It differs in {}",
            differences(plan, &again)
        )),
        Err(Error::Interrupted) => return Err(Error::Interrupted),
        Err(error) => {
            Some(format!("replan: the options that the plan records give no plan: {error}"))
        }
    };
    let claim = format!(
        "made again from the options that it records, with seed {}, the plan is the same",
        options.seed
    );
    Ok(Some(ledger.check(&["plan.reason", "plan.origin"], &claim, fault)))
}

/// The options that should give `plan`, or why there are none.
fn recorded_options(plan: &Plan) -> Result<PlanOptions, String> {
    let origin = plan.0.origin.as_ref().ok_or(
        "another version made it, in format 1, which does not record the seed and the options",
    )?;
    if origin.version != VERSION {
        let version = quoted(&origin.version);
        return Err(format!(
            "version {version} of edgeskip made it, and this is version {VERSION}"
        ));
    }
    if origin.mechanism == PART {
        return Err("it is one part of a larger plan, whose prices it shares".to_owned());
    }
    let options = origin.options().ok_or_else(|| {
        format!("{} is no built-in mechanism, but the operator's own", quoted(&origin.mechanism))
    })?;
    let Table { jobs, machines, .. } = &**plan.prediction();
    let reference = match origin.reference {
        ReferenceKind::Search => Reference::Search,
        ReferenceKind::Lst => Reference::Lst,
        ReferenceKind::Exact => Reference::Exact,
        ReferenceKind::Given => Reference::Given(Schedule::new(
            plan.0.reference.pairs().map(|(job, machine)| (&jobs[job], &machines[machine])),
        )),
    };
    Ok(PlanOptions {
        reference: Some(reference),
        reserve: plan.rule().terms.reserve,
        rate: Some(plan.terms().rate),
        currency: plan.units().currency.clone(),
        fleet: plan.fleet(),
        ..options
    })
}

/// The fields, and the jobs, in which two plans of one prediction differ.
fn differences(plan: &Plan, other: &Plan) -> String {
    let [head, other_head] = [plan, other].map(Plan::specimen);
    let fields = head.as_object().into_iter().flatten();
    let fields = fields
        .filter(|(name, value)| {
            !["digest", "jobs"].contains(&name.as_str()) && other_head[name] != **value
        })
        .map(|(name, _)| quoted(name));
    let Table { jobs, machines, .. } = &**plan.prediction();
    let differs = |&job: &usize| {
        let placed = |plan: &Plan| (plan.0.reference.get(job), plan.rule().targets.get(job));
        let par = |plan: &Plan, machine| plan.rule().par_time(job, machine);
        placed(plan) != placed(other)
            || (0..machines.len()).any(|machine| par(plan, machine) != par(other, machine))
    };
    let jobs = jobs.listed().filter(differs).map(|job| format!("job {}", quoted(&jobs[job])));
    some_of(fields.chain(jobs).collect::<Vec<_>>().into_iter())
}
