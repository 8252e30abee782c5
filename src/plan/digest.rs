//! A plan's digest. `docs/plan-file.md` specifies it, and it must never change for a format that was
//! released.
//!
//! Names go in by their code points, so the order of the user's files does not alter it.

use super::Contents;
use super::origin::Origin;
use crate::digest::Record;
use crate::fleet::Terms;
use crate::mechanism::Settings;

pub(super) fn of(plan: &Contents) -> String {
    let (certified, names) = (&plan.certified, &plan.prediction);
    let (rule, guarantee) = (&certified.rule, certified.guarantee);
    let mut head = Record::default();
    head.whole(plan.format());
    head.text(&certified.mechanism);
    head.text(certified.reason.as_deref().unwrap_or_default());
    record_settings(&mut head, &certified.settings);
    if let Some(Origin { version, mechanism, settings, reference, effort, seed }) = &plan.origin {
        head.text(version);
        head.text(mechanism);
        record_settings(&mut head, settings);
        head.text(reference.name());
        head.count(effort.is_some().into());
        head.whole(effort.unwrap_or(0));
        head.whole(*seed);
    }
    head.optional([
        rule.terms.reserve,
        Some(rule.terms.rate),
        Some(guarantee.consistency),
        guarantee.robustness,
        Some(guarantee.kappa),
    ]);
    head.optional([
        guarantee.theorem.consistency,
        guarantee.theorem.robustness,
        Some(plan.lower_bound),
    ]);
    head.count(guarantee.robustness_exact.into());
    head.count(plan.by_search.into());
    head.count(names.jobs.len());
    head.count(names.machines.len());
    names.machines.sorted().iter().for_each(|machine| head.text(machine));
    head.numbers(&[plan.certificate.value]);
    head.numbers(&plan.certificate.duals);
    head.text(rule.kind());
    head.numbers(rule.bound().as_slice());
    head.numbers(rule.machine_weights().unwrap_or_default());

    record_terms(&mut head, &rule.terms);

    head.jobs(names.jobs.len(), |job, record| {
        record.text(&names.jobs[job]);
        for machine in [plan.reference.get(job), rule.targets.get(job)] {
            record.count(machine.map_or(0, |machine| machine + 1));
        }
        let par = rule.par_times();
        for row in [rule.predicted.row(job)].into_iter().chain(par.map(|par| par.listed.row(job))) {
            match plan.format() {
                1 => record.numbers(&row.expanded(names.machines.len())),
                _ => record.cells(row, names.machines.len()),
            }
        }
        if let Some(others) = par.and_then(|par| par.others.get(job)) {
            record.optional([Some(others.par), others.least_weight]);
        }
    });
    head.finish()
}

/// Each part goes in only if the plan has it, so that format 1 keeps its digests.
fn record_terms(record: &mut Record, terms: &Terms) {
    let unit = terms.units.unit.map(|unit| unit.to_string());
    for (field, text) in [("unit", &unit), ("currency", &terms.units.currency)] {
        if let Some(text) = text {
            record.text(field);
            record.text(text);
        }
    }
    let Some(fleet) = &terms.fleet else { return };
    record.text("fleet");
    for (machine, &count) in fleet.slots.counts.iter().enumerate() {
        record.count(count);
        record.text(fleet.owner_of(machine));
        record.numbers(&[fleet.rates[machine], fleet.slots.ready[machine]]);
    }
}

/// Only those that are set, so that a setting added later changes no older plan's digest.
fn record_settings(record: &mut Record, settings: &Settings) {
    for (name, value) in settings.iter() {
        record.text(&name.replace('_', "-"));
        record.numbers(&[value]);
    }
    record.text("");
}
