//! Plan files open whole, for ever, or are refused with the cause.

use edgeskip::check::{VerifyOptions, verify, verify_with};
use edgeskip::files::{Document, read_table};
use edgeskip::{Design, Monitor, Plan, Reference, Schedule};
use rand::RngExt;
use rand::seq::IndexedRandom;
use serde_json::Value;

use crate::support::*;

#[test]
fn a_saved_plan_gives_the_same_outcome_to_the_last_bit() {
    Case::each(30, |case, random| {
        let loaded = Plan::from_json(&json(&case.plan)).unwrap();
        assert_eq!(json(&loaded), json(&case.plan));
        for bids in [case.predicted.clone(), case.random_bids(random)] {
            let [before, after] = [&case.plan, &loaded]
                .map(|plan| serde_json::to_string(&award(plan, &bids)).unwrap());
            assert_eq!(before, after);
        }
    });
}

/// Each folder holds files that a release wrote. Never regenerate them.
///
/// A sample of this very version must also replan. If it does not, plans have changed, and the
/// version must be raised.
#[test]
fn the_samples_of_every_format_open_and_give_their_outcomes() {
    let (mut options, mut samples) = (VerifyOptions::default(), 0);
    options.replan = true;
    for folder in ["format-1", "format-1/open-jobs", "format-2", "format-2/sparse"] {
        let folder = std::path::Path::new("tests/data/plans").join(folder);
        let bids = read_table(folder.join("bids.csv"), &Default::default()).unwrap().value.into();
        for plan in std::fs::read_dir(&folder).unwrap().map(|file| file.unwrap().path()) {
            let Some(kind) = plan.to_str().unwrap().strip_suffix(".plan.json") else { continue };
            let (opened, stored) = (Plan::load(&plan).unwrap(), format!("{kind}.outcome.json"));
            assert_eq!(json(&opened), std::fs::read_to_string(&plan).unwrap());
            let outcome = serde_json::to_value(opened.award(&bids).unwrap()).unwrap();
            let expected: Value =
                serde_json::from_str(&std::fs::read_to_string(&stored).unwrap()).unwrap();
            for field in
                ["digest", "makespan", "total_payment", "guarantee", "unawarded", "unpriced"]
            {
                assert_eq!(outcome[field], expected[field], "{kind} {field}");
            }
            for (at, job) in expected["jobs"].as_array().unwrap().iter().enumerate() {
                job.as_object().unwrap().iter().for_each(|(field, value)| {
                    assert_eq!(&outcome["jobs"][at][field], value, "{kind}")
                });
            }
            let round = Some((&bids, &Document::read(stored).unwrap()));
            let found =
                verify_with(&Document::read(&plan).unwrap(), opened.prediction(), round, &options);
            assert!(found.as_ref().unwrap().passed, "{kind} {found:?}");
            samples += 1;
        }
    }
    assert_eq!(samples, 14);
}

#[test]
fn every_plan_opens_again_and_verifies_even_at_the_extremes() {
    let mut made = 0;
    for (design, seed) in
        Design::all().flat_map(|design| (0..40).map(move |seed| (design.clone(), seed)))
    {
        let (mut random, mut options) = (seeded(seed), options(design.name()));
        let mut time =
            || *[0.0, 1e-100, 1e-100, 1.0, 1e100, 1e100, EMPTY].choose(&mut random).unwrap();
        let predicted: Rows = (0..3).map(|_| vec![time(), time()]).collect();
        if seed % 2 == 0 {
            let last = |(job, row): (usize, &Vec<f64>)| {
                Some((
                    format!("j{}", job + 1),
                    format!("m{}", row.iter().rposition(|&it| it != EMPTY)? + 1),
                ))
            };
            options.reference = Some(Reference::Given(Schedule::new(
                predicted.iter().enumerate().filter_map(last),
            )));
        }
        let huge = Some(1e12);
        match seed % 5 {
            0 => (options.tolerance, options.gamma) = (huge, huge),
            1 => (options.robustness, options.expected_error) = (huge, huge),
            2 => (options.rate, options.reserve) = (Some(1e100), huge),
            3 => options.gamma = Some(1e-10),
            _ => {}
        }
        match Plan::new(&table(&predicted), &options) {
            Ok(plan) => {
                assert_eq!(Plan::from_json(&json(&plan)).unwrap().digest(), plan.digest());
                let found =
                    verify(&Document::new("test", json(&plan)), plan.prediction(), None).unwrap();
                assert!(found.passed, "{found:?} {predicted:?} {options:?}");
                made += 1;
            }
            Err(error) => {
                assert!(!error.to_string().contains("too extreme"), "{error} {predicted:?}")
            }
        }
    }
    assert!(made > 200, "{made}");
}

#[test]
fn respacing_keeps_the_digest_and_any_other_change_is_refused() {
    let plan = Plan::new(&table(&[[1.5, 2.0], [3.0, EMPTY]]), &options("edge-skip")).unwrap();
    let text = json(&plan);
    let respaced = serde_json::from_str::<Value>(&text).unwrap().to_string();
    assert_eq!(Plan::from_json(&respaced).unwrap().digest(), plan.digest());

    let damages = [
        (text.replace("\"format\": 2", "\"format\": 3, \"novelty\": 0"), "has format 3"),
        (text.replace("\"format\": 2", "\"format\": 1"), "format 1 has no field \"origin\""),
        (text.replace("\"seed\": 0", "\"seed\": 1"), "does not match its digest"),
        (
            text.replace("\"conditions\": {", "\"conditions\": {\"robustness\": [],"),
            "duplicate field",
        ),
        (text.replace("one-round", "any-round"), "\"conditions\" are not those of its rule"),
        (text.replace("\"rate\": 1.0", "\"rate\": 2.0"), "does not match its digest"),
        (text.replace("\"par\":[3.0,3.0]", "\"par\":[3.0]"), "job \"j2\" has 1 numbers, not 2"),
        (text.replace("\"par\":[3.0,3.0]", "\"par\":[3.0,0]"), "out of range"),
        (text.replace("\"target\":\"m1\"", "\"target\":\"m9\""), "\"m9\""),
        (text[..text.len() / 2].to_owned(), "damaged"),
        ("job,m1".to_owned(), "not a plan file"),
    ];
    for (damaged, cause) in damages {
        let message = Plan::from_json(&damaged).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

/// Mends the digest after each change, so that the damage reaches everything that uses a plan.
#[test]
fn no_damage_causes_a_panic() {
    fn leaves(value: &mut Value) -> Vec<&mut Value> {
        match value {
            Value::Array(items) => items.iter_mut().flat_map(leaves).collect(),
            Value::Object(fields) => fields.values_mut().flat_map(leaves).collect(),
            leaf => vec![leaf],
        }
    }
    let junk: Vec<Value> = serde_json::from_str(r#"[0, -1, -0.0, 1e-100, 1e100, 1e308, 1e12, 0.5, null, true, "", "m1", "m2", "j1", "fixed", "greedy", "two-machine", "edge-skip", []]"#).unwrap();
    let opened = std::cell::Cell::new(0);
    Case::each(12, |case, random| {
        for _ in 0..25 {
            let mut plan: Value = serde_json::from_str(&json(&case.plan)).unwrap();
            let mut leaves = leaves(&mut plan);
            let leaf = random.random_range(0..leaves.len());
            *leaves[leaf] = junk.choose(random).unwrap().clone();
            let Ok(verification) =
                verify(&Document::new("test", plan.to_string()), case.plan.prediction(), None)
            else {
                continue;
            };
            plan["digest"] = verification.digest.into();
            let plan = Plan::from_json(&plan.to_string()).unwrap();
            opened.set(opened.get() + 1);
            let bids = table(&case.predicted);
            let _ = (
                plan.to_string(),
                plan.award(&bids).map(|outcome| outcome.to_string()),
                plan.worst_case(),
            );
            let _ = plan.audit(&bids, 0, &Monitor::default());
        }
    });
    assert!(opened.get() > 100);
}
