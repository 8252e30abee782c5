//! No forgery that `verify` passes makes a claim that brute force refutes.

use std::cell::Cell;

use edgeskip::Plan;
use edgeskip::check::{FieldStatus, Verification, verify};
use edgeskip::files::Document;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::support::{self, *};

const HOSTILE: &str = r#"[0, -1, -0.0, 1, 0.5, 2, 5e-324, 1e-100, 1e12, 1e100, 1e308, null, true, false,
    "", "m1", "m2", "j1", "fixed", "weighted", "greedy", "two-machine", "edge-skip", "priced", "guarded", "mine", []]"#;

/// Changes one value: by a factor, or to a hostile one. Going down a level at a time reaches the
/// claims as often as the many cells.
fn tamper(value: &mut Value, random: &mut ChaCha8Rng) {
    let count =
        value.as_object().map(|it| it.len()).or(value.as_array().map(Vec::len)).unwrap_or(0);
    let index = random.random_range(0..count.max(1));
    match value {
        Value::Object(fields) if count > 0 => {
            tamper(fields.values_mut().nth(index).unwrap(), random)
        }
        Value::Array(items) if count > 0 => tamper(&mut items[index], random),
        Value::Number(number) if random.random_bool(0.6) => {
            *value = json!(
                number.as_f64().unwrap() * [0.5, 0.99, 1.01, 1.3, 40.0].choose(random).unwrap()
            )
        }
        _ => {
            *value =
                serde_json::from_str::<Vec<Value>>(HOSTILE).unwrap().choose(random).unwrap().clone()
        }
    }
}

/// Raises the lower bound, and makes all that follows from it look that much better.
fn flatter(plan: &mut Value, random: &mut ChaCha8Rng) {
    let factor = *[1.001, 1.02, 1.2, 2.0].choose(random).unwrap();
    plan["lower_bound"] = json!(plan["lower_bound"].as_f64().unwrap() * factor);
    plan["certificate"]["by_search"] = json!(true);
    for claim in ["consistency", "kappa"] {
        plan["guarantee"][claim] =
            json!((plan["guarantee"][claim].as_f64().unwrap() / factor).max(1.0));
    }
}

fn verified(case: &Case, plan: &Value, round: Option<(&Rows, &Value)>) -> Option<Verification> {
    let document = |value: &Value| Document::new("test", value.to_string());
    let round = round.map(|(bids, outcome)| (table(bids), document(outcome)));
    verify(&document(plan), &table(&case.predicted), round.as_ref().map(|(bids, it)| (bids, it)))
        .ok()
}

/// Mends the digest, and each claim of which `verify` tells the right value, as a forger would.
fn mend(case: &Case, plan: &mut Value) -> Option<Verification> {
    for fault in verified(case, plan, None)?.faults {
        let Some((claim, rest)) = fault.split_once(": the plan claims ") else { continue };
        let Some((_, value)) = rest.split_once(", but it is ") else { continue };
        if let Some(field) = plan.pointer_mut(&format!("/guarantee/{}", claim.replace('.', "/"))) {
            *field = json!(value.parse::<f64>().ok());
        }
    }
    plan["digest"] = json!(verified(case, plan, None)?.digest);
    verified(case, plan, None)
}

fn assert_true_claims(case: &Case, plan: &Plan, random: &mut ChaCha8Rng) {
    let (guarantee, optimum) = (plan.guarantee(), brute_force(&case.predicted));
    let file: Value = serde_json::from_str(&support::json(plan)).unwrap();
    let context = &file.to_string();
    assert!(plan.lower_bound() >= 0.0, "{context}");
    assert_at_most(plan.lower_bound(), optimum, context);
    assert_at_most(file["certificate"]["bound"].as_f64().unwrap(), optimum, context);
    let on_prediction = award(plan, &case.predicted);
    assert_eq!(on_prediction.unawarded(), award(&case.plan, &case.predicted).unawarded());
    for consistency in
        [Some(guarantee.consistency), guarantee.theorem.consistency].into_iter().flatten()
    {
        assert_at_most(on_prediction.makespan(), consistency * optimum, context);
    }
    let mut loads = vec![0.0; case.predicted[0].len()];
    for (job, row) in file["jobs"].as_array().unwrap().iter().zip(&case.predicted) {
        job["reference"]
            .as_str()
            .into_iter()
            .for_each(|name| loads[index(name)] += row[index(name)]);
    }
    assert_at_most(loads.into_iter().fold(0.0, f64::max), guarantee.kappa * optimum, context);

    let worst = plan.worst_case().ok().map(|worst| rows_of(&worst.bids));
    for bids in worst.into_iter().chain([case.random_bids(random)]) {
        let optimum = brute_force(&counted(&case.predicted, file["reserve"].as_f64(), &bids));
        for robustness in [guarantee.robustness, guarantee.theorem.robustness].into_iter().flatten()
        {
            assert_at_most(award(plan, &bids).makespan(), robustness * optimum, context);
        }
    }
}

#[test]
fn a_forged_plan_that_passes_claims_nothing_false() {
    let (passed, failed) = (Cell::new(0), Cell::new(0));
    Case::each(20, |case, random| {
        for _ in 0..30 {
            let mut forged: Value = serde_json::from_str(&support::json(&case.plan)).unwrap();
            if random.random_bool(0.3) {
                flatter(&mut forged, random);
            }
            (0..random.random_range(0..=3)).for_each(|_| tamper(&mut forged, random));
            let Some(verification) = mend(case, &mut forged) else { continue };
            let tally = if verification.passed { &passed } else { &failed };
            tally.set(tally.get() + 1);

            // Whatever opens can be used without a panic.
            let (plan, bids) =
                (Plan::from_json(&forged.to_string()).unwrap(), table(&case.predicted));
            let _ = (plan.award(&bids).map(|outcome| outcome.to_string()), plan.worst_case());
            if verification.passed && plan.digest() != case.plan.digest() {
                assert_true_claims(case, &plan, random);
            }
        }
    });
    assert!(passed.get() > 500 && failed.get() > 300, "{passed:?} {failed:?}");
}

#[test]
fn a_forged_outcome_that_passes_claims_nothing_false() {
    let passed = Cell::new(0);
    Case::each(15, |case, random| {
        let (bids, plan) =
            (case.random_bids(random), serde_json::from_str(&support::json(&case.plan)).unwrap());
        let outcome = award(&case.plan, &bids);
        let honest = serde_json::to_value(&outcome).unwrap();
        let counted = case.counted(&bids);
        let optimum =
            match outcome.jobs().map(|job| counted[index(job.job)].clone()).collect::<Rows>() {
                awarded if awarded.is_empty() => 0.0,
                awarded => brute_force(&awarded),
            };
        for _ in 0..30 {
            let mut forged = honest.clone();
            (0..random.random_range(1..=3)).for_each(|_| tamper(&mut forged, random));
            if !verified(case, &plan, Some((&bids, &forged))).is_some_and(|found| found.passed) {
                continue;
            }
            passed.set(passed.get() + 1);
            for bound in [&forged["lower_bound"], &forged["certificate"]["bound"]] {
                assert!(
                    (0.0..=optimum * (1.0 + 1e-9)).contains(&bound.as_f64().unwrap()),
                    "{forged}"
                );
            }
            (forged["lower_bound"], forged["certificate"]) =
                (honest["lower_bound"].clone(), honest["certificate"].clone());
            assert_eq!(as_floats(&forged), as_floats(&honest));
        }
    });
    assert!(passed.get() > 100, "{passed:?}");
}

/// So that 1 and 1.0 are equal.
fn as_floats(value: &Value) -> Value {
    match value {
        Value::Number(number) => json!(number.as_f64().unwrap() + 0.0),
        Value::Array(items) => items.iter().map(as_floats).collect(),
        Value::Object(fields) => {
            fields.iter().map(|(name, it)| (name.clone(), as_floats(it))).collect()
        }
        other => other.clone(),
    }
}

#[test]
fn every_field_of_an_honest_round_is_accounted_for_and_holds_after_a_replan() {
    let mut options = edgeskip::check::VerifyOptions::default();
    options.replan = true;
    Case::each(25, |case, random| {
        let bids = case.random_bids(random);
        let outcome = serde_json::to_value(award(&case.plan, &bids)).unwrap();
        let [plan, claimed] = [support::json(&case.plan), outcome.to_string()]
            .map(|text| Document::new("test", text));
        let round = (&table(&bids), &claimed);
        let found =
            edgeskip::check::verify_with(&plan, &table(&case.predicted), Some(round), &options)
                .unwrap();
        assert!(found.passed && found.unchecked.is_empty(), "{found:?} {case:?}");
        assert!(found.fields.values().all(|&status| status == FieldStatus::Holds), "{found:?}");
        for name in outcome.as_object().unwrap().keys() {
            assert!(found.fields.contains_key(&format!("outcome.{name}")), "{name}");
        }
    });
}
