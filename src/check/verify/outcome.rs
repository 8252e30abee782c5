//! Checks a published outcome against the one that follows from the plan and the bids.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::Value;

use super::{Verification, agree};
use crate::files::Document;
use crate::guarantee::within;
use crate::solver::PricedBound;
use crate::text::quoted;
use crate::{Bids, Error, Plan, Result};

#[derive(Deserialize)]
struct Claimed {
    jobs: Vec<Value>,
    machines: Vec<Value>,
    #[serde(flatten)]
    totals: serde_json::Map<String, Value>,
}

#[derive(Deserialize)]
struct Certificate {
    bound: f64,
    prices: HashMap<String, f64>,
}

pub(super) fn check(
    report: &mut Verification,
    plan: &Plan,
    bids: &Bids,
    document: &Document,
) -> Result<()> {
    let claimed: Claimed = serde_json::from_str(&document.text).map_err(|error| {
        Error::input(
            &document.source,
            format!(
                "this is not a whole outcome, as award writes it without --machine or \
                 --explain: {error}"
            ),
        )
    })?;
    let total = |name: &str| claimed.totals.get(name).unwrap_or(&Value::Null);
    let certificate = Certificate::deserialize(total("certificate")).ok().and_then(|certificate| {
        let price = |machine: &str| {
            certificate
                .prices
                .get(machine)
                .copied()
                .filter(|price| (1e-100..=1e100).contains(price))
        };
        let prices =
            plan.prediction().machines.sorted().iter().map(price).collect::<Option<_>>()?;
        Some(PricedBound { value: certificate.bound, prices })
    });
    let nothing = PricedBound { value: 0.0, prices: vec![1.0; plan.prediction().machines.len()] };
    let outcome = plan.award_with(bids, |times| {
        certificate.filter(|bound| bound.value > 0.0 && bound.holds(times)).unwrap_or(nothing)
    })?;

    let other_plan =
        format!("digest: the outcome names the plan {}, not this one", total("digest"));
    report.record(
        "the outcome names this plan's digest",
        (total("digest") != plan.digest()).then_some(other_plan),
    );
    report.record(
        "every winner and payment follows from the bids",
        row_faults("job", outcome.jobs().map(json), &claimed.jobs),
    );
    let names = |mut names: Vec<&str>| {
        names.sort_unstable();
        json(names)
    };
    let totals = [
        ("mechanism", json(plan.mechanism())),
        ("guarantee", json(plan.guarantee())),
        ("makespan", json(outcome.makespan())),
        ("total_payment", json(outcome.total_payment())),
        ("prediction_error", json(outcome.prediction_error())),
        ("unawarded", names(outcome.unawarded())),
        ("unpriced", names(outcome.unpriced())),
    ];
    let totals = totals.into_iter().filter_map(|(name, due)| {
        let stated =
            Vec::<&str>::deserialize(total(name)).map_or_else(|_| total(name).clone(), names);
        difference(name, &due, &stated)
    });
    let machines = row_faults("machine", outcome.machines().iter().map(json), &claimed.machines);
    report.record("its totals and its guarantee are right", machines.into_iter().chain(totals));
    let is_proven = total("lower_bound")
        .as_f64()
        .is_some_and(|stated| stated >= 0.0 && within(stated, outcome.lower_bound()));
    let unproven = format!(
        "lower_bound: the outcome claims {}, but its prices prove only {}",
        total("lower_bound"),
        outcome.lower_bound()
    );
    report.record("its prices prove its lower bound on the bids", (!is_proven).then_some(unproven));
    Ok(())
}

fn json(value: impl serde::Serialize) -> Value {
    serde_json::to_value(value).unwrap_or_default()
}

/// Compares rows that are named by their field `kind`, in any order.
fn row_faults(kind: &str, due: impl Iterator<Item = Value>, stated: &[Value]) -> Vec<String> {
    let place = |row: &Value| format!("{kind} {}", quoted(row[kind].as_str().unwrap_or_default()));
    let mut faults = Vec::new();
    let mut unmatched = HashMap::new();
    for row in stated {
        faults.extend(
            unmatched
                .insert(row[kind].to_string(), row)
                .map(|_| format!("{}: the outcome lists it twice", place(row))),
        );
    }
    for row in due {
        faults.extend(match unmatched.remove(&row[kind].to_string()) {
            Some(stated) => difference(&place(&row), &row, stated),
            None => Some(format!("{}: the outcome leaves it out", place(&row))),
        });
    }
    let strays = stated.iter().filter(|row| unmatched.contains_key(&row[kind].to_string()));
    faults.extend(
        strays.map(|row| format!("{}: the outcome lists it, but it has no award", place(row))),
    );
    faults
}

/// The first place where `stated` is not `due`, but for rounding.
fn difference(place: &str, due: &Value, stated: &Value) -> Option<String> {
    if let Value::Object(fields) = due {
        return fields
            .iter()
            .find_map(|(name, due)| difference(&format!("{place}, {name}"), due, &stated[name]));
    }
    let is_same = due == stated || (due.is_number() && agree(due.as_f64(), stated.as_f64()));
    (!is_same).then(|| format!("{place}: the outcome says {stated}, but it is {due}"))
}
