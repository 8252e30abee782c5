//! Checks a published outcome against the one that follows from the plan and the bids.
//!
//! The two are compared as JSON, field by field, so a field that outcomes gain is checked too.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::json::{self, Comparer};
use super::ledger::{FieldStatus, Ledger};
use crate::error::{Error, Result};
use crate::files::Document;
use crate::mechanism::TOLERANCE;
use crate::plan::Plan;
use crate::solver::DualBound;
use crate::table::{Bids, Names, Withdrawal};
use crate::text::{counted, json_fault, quoted, some_of};
use crate::tolerance::within;

/// The fields that came with format 2. The outcome of an older plan may be older too, and lack
/// them.
const NEWER_FIELDS: [&str; 7] = [
    "outcome.jobs.start",
    "outcome.jobs.end",
    "outcome.bids_digest",
    "outcome.conditions",
    "outcome.over_cap",
    "outcome.machines.unpriced",
    "outcome.machines.over_cap",
];
/// The fields that repeat the plan's, and so are only as good as those.
const FROM_THE_PLAN: [&str; 3] = ["mechanism", "reason", "guarantee"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Certificate {
    bound: f64,
    prices: HashMap<String, f64>,
}

pub(super) fn check(
    ledger: &mut Ledger,
    plan: &Plan,
    bids: &Bids,
    document: &Document,
) -> Result<()> {
    let stated = read(document)?;
    let certificate = certificate(stated.get("certificate"), &plan.prediction().machines);
    let nothing = DualBound { value: 0.0, duals: vec![1.0; plan.prediction().machines.len()] };
    let mut is_certified = false;
    let withdrawn = stated.get("withdrawn").map(Vec::<Withdrawal>::deserialize).transpose();
    let withdrawn = withdrawn
        .map_err(|error| {
            Error::input(
                &document.source,
                format!("\"withdrawn\" is damaged: {}", json_fault(&error)),
            )
        })?
        .unwrap_or_default();
    let outcome = plan.award_with(bids, &withdrawn, |problem| {
        let sound = certificate.filter(|certificate| certificate.holds(problem));
        is_certified = sound.is_some();
        sound.unwrap_or(nothing)
    })?;
    let Ok(Value::Object(mut expected)) = serde_json::to_value(&outcome) else {
        return Err(Error::input(&document.source, "the outcome cannot be worked out again"));
    };
    let mut comparer = Comparer {
        optional: if plan.0.format() == 1 { &NEWER_FIELDS } else { &[] },
        unknown: stated
            .keys()
            .filter(|name| !expected.contains_key(*name))
            .map(|name| format!("outcome.{name}"))
            .collect(),
    };
    // Each check takes its fields out of `expected`, and the last takes all that are left.
    let mut take = |name: &str| expected.remove(name).unwrap_or_default();

    let (named, digest) = (stated.get("digest").unwrap_or(&Value::Null), take("digest"));
    let other_plan = format!("digest: the outcome names the plan {named}, not this one");
    ledger.check(
        &["outcome.digest"],
        "the outcome names this plan's digest",
        (*named != digest).then_some(other_plan),
    );

    let gaps = gaps(plan, bids)?;
    let digest = take("bids_digest");
    match stated.get("bids_digest") {
        None if plan.0.format() == 1 => {}
        named => {
            let named = named.unwrap_or(&Value::Null);
            let cause = match gaps.first() {
                Some(gap) => format!("every owner's bids are needed, and {gap}"),
                None => "these are not the bids that were awarded".to_owned(),
            };
            let other_bids = format!(
                "bids_digest: {cause}. The outcome names the bids {named}, but these are {digest}"
            );
            let are_the_same = ledger.check(
                &["outcome.bids_digest"],
                "it names the digest of these bids",
                (*named != digest).then_some(other_bids),
            );
            // With part of the bids, every other check would fail too, and seem to show cheating.
            if !are_the_same && !gaps.is_empty() {
                let checked = ["digest", "bids_digest"];
                let rest = stated.keys().filter(|name| !checked.contains(&name.as_str()));
                let paths: Vec<String> = rest.map(|name| format!("outcome.{name}")).collect();
                let paths: Vec<&str> = paths.iter().map(String::as_str).collect();
                ledger
                    .leave(&paths, "the winners and payments, which need all the bids".to_owned());
                ledger.account_for("outcome", &Value::Object(stated));
                return Ok(());
            }
        }
    }

    for (list, kind, claim) in [
        ("jobs", "job", "every winner and payment follows from the bids"),
        ("machines", "machine", "each machine's totals are right"),
        ("owners", "owner", "each owner's totals are right"),
        ("changes", "job", "it lists what the withdrawals changed"),
    ] {
        let (path, expected) = (format!("outcome.{list}"), take(list));
        if expected.is_null() {
            continue;
        }
        let [expected, stated] = [Some(&expected), stated.get(list)]
            .map(|rows| rows.and_then(Value::as_array).map_or(&[][..], Vec::as_slice));
        ledger.check(&[&path], claim, comparer.row_differences(&path, kind, expected, stated));
    }

    // Any sound proof will do, so these two need not be the ones that the solver would find.
    let (bound, proven) = (stated.get("lower_bound").unwrap_or(&Value::Null), take("lower_bound"));
    take("certificate");
    let is_proven =
        bound.as_f64().is_some_and(|bound| bound >= 0.0 && within(bound, outcome.lower_bound()));
    let faults = [
        (!is_proven).then(|| format!("lower_bound: the outcome claims {bound}, but its prices prove {proven}")),
        (!is_certified).then(|| "certificate: it lacks a positive price for just the plan's machines, or they do not prove its bound".to_owned()),
    ];
    ledger.check(
        &["outcome.lower_bound", "outcome.certificate"],
        "its prices prove its lower bound for the awarded jobs, on the bids that counted",
        faults.into_iter().flatten(),
    );

    let mut faults = Vec::new();
    for (name, expected) in &expected {
        let path = format!("outcome.{name}");
        let fault = comparer.difference(&path, name, expected, stated.get(name));
        let status = match fault {
            Some(_) => FieldStatus::Fault,
            None if FROM_THE_PLAN.contains(&name.as_str()) => {
                ledger.status(&format!("plan.{name}"))
            }
            None => FieldStatus::Holds,
        };
        ledger.mark(&[&path], status);
        faults.extend(fault);
    }
    ledger.check(&[], "its totals are right, and it repeats the plan's guarantee", faults);

    let has_edge =
        plan.rule().terms.reserve.or(plan.0.certified.settings.given(&TOLERANCE)).is_some();
    if has_edge && !stated.contains_key("bids_digest") && !ledger.faults.is_empty() {
        let cause = "version 0.1 may have made this outcome. It could refuse a bid exactly at its cap, or \
                     move a job at exactly the tolerance, which may explain the faults";
        ledger.leave(&[], cause.to_owned());
    }
    if !withdrawn.is_empty() {
        let bid = |it: &Withdrawal| match &it.job {
            Some(job) => format!("{} from {}", quoted(&it.machine), quoted(job)),
            None => quoted(&it.machine),
        };
        let what = format!(
            "there is only the operator's word that these withdrew: {}",
            some_of(withdrawn.iter().map(bid))
        );
        ledger.leave(&["outcome.withdrawn"], what);
    }
    for gap in gaps {
        let doubt = "That was taken as declining, but bids may have been left out";
        ledger.leave(&[], format!("{gap}. {doubt}"));
    }
    if !comparer.unknown.is_empty() {
        let paths: Vec<&str> = comparer.unknown.iter().map(String::as_str).collect();
        let names = some_of(paths.iter().map(|path| quoted(path.trim_start_matches("outcome."))));
        ledger
            .leave(&paths, format!("the outcome has fields that edgeskip does not write: {names}"));
        paths.iter().for_each(|path| ledger.account_for(path, &Value::Null));
    }
    ledger.account_for("outcome", &Value::Object(stated));
    Ok(())
}

fn read(document: &Document) -> Result<Map<String, Value>> {
    let is_whole = |fields: &Map<String, Value>| {
        ["jobs", "machines"].iter().all(|list| fields.get(*list).is_some_and(Value::is_array))
    };
    let cause = match json::parse(&document.text) {
        Ok(Value::Object(fields)) if is_whole(&fields) => return Ok(fields),
        Ok(_) => {
            "it lacks the list of jobs or of machines, as one owner's statement does".to_owned()
        }
        Err(error) => {
            format!("it must be the .json file that award writes: {}", json_fault(&error))
        }
    };
    Err(Error::input(&document.source, format!("this is not a whole outcome: {cause}")))
}

/// The stated certificate, if it is well formed.
fn certificate(stated: Option<&Value>, machines: &Names) -> Option<DualBound> {
    let Certificate { bound, prices } = Certificate::deserialize(stated?).ok()?;
    let price =
        |machine| prices.get(machine).copied().filter(|price| (1e-100..=1e100).contains(price));
    let by_name = machines.sorted().iter().map(price).collect::<Option<_>>()?;
    (bound.is_sign_positive() && prices.len() == machines.len())
        .then_some(DualBound { value: bound, duals: by_name })
}

/// What the bids lack. An operator who withheld a sheet would leave just such a gap.
fn gaps(plan: &Plan, bids: &Bids) -> Result<Vec<String>> {
    let known = plan.prediction();
    let aligned = bids.aligned_to(known, "the plan")?;
    let lacking = [
        ("machine", &known.machines, plan.invited_among(&aligned.missing_machines)),
        ("job", &known.jobs, aligned.missing_jobs),
    ];
    let gaps = lacking.into_iter().filter(|(.., missing)| !missing.is_empty());
    let worded = gaps.map(|(kind, names, missing)| {
        let some = some_of(missing.iter().map(|&index| quoted(&names[index])));
        format!("the bids lack {} of the plan: {some}", counted(missing.len(), kind))
    });
    Ok(worded.collect())
}
