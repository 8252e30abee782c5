//! verify, audit and the lower-bound constructions.

use edgeskip::files::Document;
use edgeskip::{
    Award, Bids, Construction, Monitor, Plan, Prediction, Verification, audit, general_lower_bound,
    lower_bound, solve, verify,
};
use serde_json::{Value, json};

use crate::support::{self, *};

fn verified(plan: &Value, predicted: &Rows, bids: &Rows, outcome: &Value) -> Verification {
    let document = |value: &Value| Document::new("test", value.to_string());
    verify(&document(plan), &table(predicted), Some((&table(bids), &document(outcome)))).unwrap()
}

fn published(plan: &Plan, bids: &Rows) -> (Value, Value) {
    (
        serde_json::from_str(&support::json(plan)).unwrap(),
        serde_json::to_value(award(plan, bids)).unwrap(),
    )
}

#[test]
fn every_honest_round_verifies() {
    Case::each(60, |case, random| {
        let bids = case.random_bids(random);
        let (plan, outcome) = published(&case.plan, &bids);
        let verification = verified(&plan, &case.predicted, &bids, &outcome);
        assert!(verification.passed, "{verification:?} {case:?} {bids:?}");
    });
}

#[test]
fn verify_names_what_was_changed() {
    let predicted =
        vec![vec![6.1, 6.0, 8.0], vec![5.0, 4.0, 12.0], vec![3.0, 6.0, 6.0], vec![8.0, 12.0, 2.0]];
    let bids =
        vec![vec![6.0, 7.0, 8.0], vec![5.0, 3.0, 12.0], vec![1.0, 6.0, 6.0], vec![7.0, 12.0, 1.0]];
    let honest = published(&Plan::new(&table(&predicted), &options("edge-skip")).unwrap(), &bids);
    type Forgery = fn(&mut Value, &mut Value, &mut Rows);
    let forgeries: [(Forgery, &str); 12] = [
        (|_, outcome, _| outcome["jobs"][2]["machine"] = json!("m2"), "job \"j3\", machine"),
        (|_, outcome, _| outcome["jobs"][1]["payment"] = json!(99.0), "job \"j2\", payment"),
        (
            |_, outcome, _| drop(outcome["jobs"].as_array_mut().unwrap().pop()),
            "job \"j4\": the outcome leaves it out",
        ),
        (|_, outcome, _| outcome["machines"][0]["payment"] = json!(1.0), "machine \"m1\", payment"),
        (|_, outcome, _| outcome["total_payment"] = json!(1.0), "total_payment"),
        (|_, outcome, _| outcome["lower_bound"] = json!(99.0), "lower_bound: the outcome"),
        (|_, outcome, _| outcome["digest"] = json!("00"), "the outcome names the plan"),
        (
            |plan, _, _| plan["jobs"][0]["par"][1] = json!(7.0),
            "job \"j1\": its par time on machine \"m2\"",
        ),
        (
            |plan, _, _| plan["guarantee"]["robustness"] = json!(2.0),
            "robustness: the plan claims 2",
        ),
        (
            |plan, _, _| plan["guarantee"]["consistency"] = json!(1.0),
            "consistency: the plan claims 1",
        ),
        (|plan, _, _| plan["certificate"]["bound"] = json!(50.0), "lower_bound: the plan claims"),
        (|_, _, predicted| predicted[3][0] = 9.0, "prediction: job \"j4\" on machine \"m1\""),
    ];
    for (forge, expected) in forgeries {
        let ((mut plan, mut outcome), mut predicted) = (honest.clone(), predicted.clone());
        forge(&mut plan, &mut outcome, &mut predicted);
        // A forger would also mend the digest.
        plan["digest"] = json!(verified(&plan, &predicted, &bids, &outcome).digest);
        let verification = verified(&plan, &predicted, &bids, &outcome);
        assert!(
            !verification.passed
                && verification.faults.iter().any(|fault| fault.contains(expected)),
            "{expected}: {verification:?}"
        );
    }
}

#[test]
fn verify_catches_forgeries_of_what_came_from_the_solver() {
    type Forgery = fn(&mut Value);
    let forgeries: [(&str, Forgery, &str); 4] = [
        ("priced", |plan| plan["jobs"][0]["par"][1] = json!(2.01), "job \"j1\": its par time"),
        ("priced", |plan| plan["rule"]["prices"][0] = json!(0.3), "its par time"),
        ("parsimonious", |plan| plan["rule"]["bound"] = json!(10.0), "rule: its bound is 10"),
        (
            "prediction-only",
            |plan| {
                (plan["lower_bound"], plan["certificate"]["by_search"]) =
                    (json!(100.0), json!(true));
                for (job, machine) in [(0, "m2"), (1, "m1")] {
                    (plan["jobs"][job]["reference"], plan["jobs"][job]["target"]) =
                        (json!(machine), json!(machine));
                }
            },
            "but a schedule ends at 1",
        ),
    ];
    let predicted = vec![vec![1.0, 100.0], vec![100.0, 1.0]];
    for (mechanism, forge, expected) in forgeries {
        let (mut plan, outcome) =
            published(&Plan::new(&table(&predicted), &options(mechanism)).unwrap(), &predicted);
        forge(&mut plan);
        let faults = verified(&plan, &predicted, &predicted, &outcome).faults;
        assert!(faults.iter().any(|fault| fault.contains(expected)), "{expected}: {faults:?}");
    }
}

#[test]
fn verify_says_which_part_of_a_proof_by_search_it_checked() {
    let predicted = vec![vec![1.0 / 3.0; 2]; 3];
    let (plan, outcome) =
        published(&Plan::new(&table(&predicted), &options("edge-skip")).unwrap(), &predicted);
    let verification = verified(&plan, &predicted, &predicted, &outcome);
    assert!(
        verification.passed && verification.unchecked[0].contains("The prices prove 0.5,"),
        "{verification:?}"
    );
}

#[test]
fn audit_finds_no_gain_against_a_truthful_plan() {
    Case::each(25, |case, random| {
        let bids = case.random_bids(random);
        let found = case.plan.audit(&table(&bids), 0, &Monitor::default()).unwrap();
        assert!(
            found.lies_tried > 0 && found.monotonicity_fault.is_none(),
            "{found:?} {case:?} {bids:?}"
        );
        assert!(found.best_gain == 0.0 || case.ignores_bids(), "{found:?} {case:?} {bids:?}");
    });
}

const TRUTH: [[f64; 2]; 3] = [[2.0, 3.0], [2.0, 3.5], [2.5, 6.0]];

fn audited(mechanism: &dyn edgeskip::Mechanism) -> edgeskip::Audit {
    audit(mechanism, &table(&TRUTH), &table(&TRUTH), 0, &Monitor::default()).unwrap()
}

#[test]
fn audit_catches_paying_the_bid() {
    let found = audited(&|_: &Prediction, bids: &Bids| {
        let award = |row: Vec<f64>| {
            let winner = usize::from(row[1] < row[0]);
            Some(Award::new(winner, Some(row[winner])))
        };
        Ok(rows_of(bids).into_iter().map(award).collect())
    });
    assert!(found.best_gain > 3.4 && found.monotonicity_fault.is_none(), "{found:?}");
}

#[test]
fn audit_catches_the_optimal_schedule_with_second_prices() {
    let found = audited(&|_: &Prediction, bids: &Bids| {
        let solution = solve(bids, &Default::default())?;
        let award = |job: edgeskip::Placement| {
            Some(Award::new(index(job.machine), bids.time(index(job.job), 1 - index(job.machine))))
        };
        Ok(solution.jobs().map(award).collect())
    });
    assert!(found.best_gain > 0.9, "{found:?}");
}

#[test]
fn audit_catches_awards_that_are_not_monotone() {
    let found = audited(&|_: &Prediction, bids: &Bids| {
        let highest_wins = |row: Vec<f64>| {
            let winner = usize::from(row[0] == EMPTY || (row[1] > row[0] && row[1] != EMPTY));
            Some(Award::new(winner, None))
        };
        Ok(rows_of(bids).into_iter().map(highest_wins).collect())
    });
    assert!(
        found.best_gain == 0.0 && found.monotonicity_fault.is_some() && !found.passed(),
        "{found:?}"
    );
}

#[test]
fn audit_from_outside_passes_a_truthful_mechanism_and_refuses_nonsense() {
    assert!(audited(&options("edge-skip")).passed());
    let too_few = |_: &Prediction, _: &Bids| Ok(vec![None]);
    let refusal =
        audit(&too_few, &table(&TRUTH), &table(&TRUTH), 0, &Monitor::default()).unwrap_err();
    assert_eq!(refusal.to_string(), "the mechanism: it returned 1 awards for 3 jobs");
}

#[test]
fn both_constructions_come_near_their_bound_against_edge_skip() {
    let general = [1.2, 1.5].map(|consistency| (Construction::General, 2, consistency));
    let weighted = (3..=5).flat_map(|machines| {
        [1.2, 1.5, 2.0, 2.9].map(|consistency| (Construction::Weighted, machines, consistency))
    });
    for (construction, machines, consistency) in general.into_iter().chain(weighted) {
        let played =
            lower_bound(construction, machines, consistency, &options("edge-skip")).unwrap();
        let expected = (machines - 1) as f64 * consistency / (consistency - 1.0);
        assert_close(played.bound.unwrap(), expected, &played.construction);
        assert!(
            played.consistent && (played.ratio / expected - 1.0).abs() < 0.03,
            "{machines} {consistency}: {}",
            played.ratio
        );
    }
}

#[test]
fn at_consistency_1_the_ratio_grows_without_bound() {
    for construction in [Construction::General, Construction::Weighted] {
        let played = lower_bound(construction, 3, 1.0, &options("edge-skip")).unwrap();
        assert!(played.consistent && played.bound.is_none());
        assert!(
            played.growth.len() > 2 && played.growth.iter().all(|(k, ratio)| *ratio > 0.99 * k),
            "{:?}",
            played.growth
        );
    }
}

#[test]
fn a_mechanism_that_is_not_consistent_escapes_the_bound() {
    let played = general_lower_bound(&options("greedy"), 2, 1.1).unwrap();
    assert!(!played.consistent && played.ratio <= 2.0);
}
