//! Small inputs whose results were worked out in exact arithmetic.

use edgeskip::{Outcome, Plan, PlanOptions, Reference, Schedule, Table};

use crate::support::*;

fn outcome(
    mut options: PlanOptions,
    reference: &str,
    predicted: &[[f64; 3]],
    bids: &[[f64; 3]],
) -> Outcome {
    let jobs = || (1..=predicted.len()).map(|job| format!("j{job}"));
    let named = |rows: &[[f64; 3]]| Table::new(jobs(), ["a", "b", "c"], rows.concat()).unwrap();
    if options.mechanism.name() != "greedy" {
        options.reference = Some(Reference::Given(Schedule::new(jobs().zip(reference.chars()))));
    }
    Plan::new(&named(predicted).into(), &options).unwrap().award(&named(bids).into()).unwrap()
}

fn awards(outcome: &Outcome) -> String {
    let award = |job: edgeskip::AwardedJob| {
        format!(
            "{} {}",
            job.machine,
            job.payment.map_or("unpriced".to_owned(), |pay| pay.to_string())
        )
    };
    outcome.jobs().map(award).collect::<Vec<_>>().join(", ")
}

const PREDICTED: [[f64; 3]; 5] =
    [[6., 6., 8.], [5., 4., 12.], [3., 6., 6.], [8., 12., 2.], [2., 3., 4.]];
const BIDS: [[f64; 3]; 5] =
    [[6., 6., 8.], [5., 3., 12.], [1., 6., 6.], [7., 12., 1.], [3., 1., 4.]];

#[test]
fn five_jobs_on_three_machines() {
    let cases = [
        ("edge-skip", "baaca", "b 6, b 4, a 6, c 7, b 3", 10.0),
        ("tolerant-edge-skip", "baaca", "b 24, a 15, a 24, c 28, a 4", 9.0),
        ("scaled-greedy", "abaca", "a 6, b 5, a 6, c 7, b 3", 7.0),
        ("error-tolerant-scaled-greedy", "abaca", "a 24, b 20, a 24, c 28, a 4", 10.0),
        ("simple-scaled-greedy", "caabc", "c 8, b 4, a 6, c 3.5, b 3", 9.0),
        ("greedy", "", "a 6, b 5, a 6, c 7, b 3", 7.0),
    ];
    for (mechanism, targets, expected, makespan) in cases {
        let mut options = options(mechanism);
        options.gamma =
            Some(0.5).filter(|_| !["simple-scaled-greedy", "greedy"].contains(&mechanism));
        let outcome = outcome(options, "caabc", &PREDICTED, &BIDS);
        assert_eq!(outcome.plan().targets().flatten().collect::<String>(), targets, "{mechanism}");
        assert_eq!(
            (awards(&outcome).as_str(), outcome.makespan()),
            (expected, makespan),
            "{mechanism}"
        );
    }
    let best =
        |rows: &[[f64; 3]]| edgeskip::solve(&table(rows), &Default::default()).unwrap().makespan();
    assert_eq!((best(&PREDICTED), best(&BIDS)), (Some(8.0), Some(6.0)));
}

#[test]
fn a_job_that_fits_exactly_fits_in_any_unit() {
    let mut options = options("edge-skip");
    options.gamma = Some(0.5);
    for unit in [0.1, 0.7, 1.1, 1e-3] {
        let predicted = PREDICTED.map(|row| row.map(|time| time * unit));
        let outcome = outcome(options.clone(), "caabc", &predicted, &predicted);
        assert_eq!(outcome.jobs().map(|job| job.machine).collect::<String>(), "baaca", "{unit}");
    }
}

#[test]
fn scaled_greedy_weighs_against_the_reference_time() {
    let mut options = options("scaled-greedy");
    options.gamma = Some(0.1);
    let times = [[2., 9., 4.], [2., 3., 6.]];
    assert!(awards(&outcome(options, "bc", &times, &times)).ends_with(", b 6"));
}

#[test]
fn two_machines_keep_a_job_unless_the_other_is_much_faster() {
    let mut options = options("two-machine");
    options.gamma = Some(0.25);
    let plan = Plan::new(&table(&[[1.0, 9.0]]), &options).unwrap();
    assert_eq!(awards(&award(&plan, &[[8.0, 2.0]])), "m1 8");
    assert_eq!(awards(&award(&plan, &[[10.0, 2.0]])), "m2 2.5");
}

#[test]
fn a_tie_goes_to_the_first_machine_by_name() {
    assert_eq!(awards(&outcome(options("greedy"), "", &[[1., 1., 1.]], &[[5., 5., 9.]])), "a 5");
}

#[test]
fn a_sole_bidder_is_unpriced_unless_there_is_a_reserve() {
    let mut options = options("auto");
    let plan = Plan::new(&table(&[[10.0, 12.0]]), &options).unwrap();
    let outcome = award(&plan, &[[11.0, EMPTY]]);
    assert_eq!(
        (awards(&outcome).as_str(), outcome.unpriced(), outcome.total_payment()),
        ("m1 unpriced", vec!["j1"], 0.0)
    );
    assert!(outcome.warnings()[0].to_string().contains("`reserve`"));

    options.reserve = Some(2.0);
    let plan = Plan::new(&table(&[[10.0, 12.0]]), &options).unwrap();
    assert_eq!(awards(&award(&plan, &[[11.0, EMPTY]])), "m1 20");
    assert_eq!(award(&plan, &[[21.0, EMPTY]]).unawarded(), ["j1"]);
}

#[test]
fn a_job_with_no_estimate_goes_by_the_bids() {
    for mechanism in
        ["auto", "edge-skip", "tolerant-edge-skip", "scaled-greedy", "priced", "two-machine"]
    {
        let plan = Plan::new(&table(&[[EMPTY, EMPTY]]), &options(mechanism)).unwrap();
        assert_eq!(awards(&award(&plan, &[[4.0, 7.0]])), "m1 7", "{mechanism}");
    }
}

#[test]
fn idle_machines_are_listed_and_the_rate_multiplies_payments() {
    let mut options = options("greedy");
    options.rate = Some(0.5);
    let times = [[1.0, 4.0, 9.0, 9.0, 9.0]; 3];
    let outcome = award(&Plan::new(&table(&times), &options).unwrap(), &times);
    let totals: Vec<_> = outcome
        .machines()
        .iter()
        .map(|machine| (machine.jobs, machine.load, machine.payment))
        .collect();
    assert_eq!(totals, [(3, 3.0, 6.0), (0, 0.0, 0.0), (0, 0.0, 0.0), (0, 0.0, 0.0), (0, 0.0, 0.0)]);
}

#[test]
fn the_error_leaves_out_pairs_that_have_no_ratio() {
    let plan =
        Plan::new(&table(&[[2.0, 0.0, 3.0], [EMPTY, 4.0, EMPTY]]), &options("tolerant-edge-skip"))
            .unwrap();
    let error = award(&plan, &[[3.0, 1.0, EMPTY], [5.0, 4.0, EMPTY]]).prediction_error();
    assert_eq!((error.eta, error.unbounded_pairs, error.tolerant_bound), (1.5, 3, None));
}
