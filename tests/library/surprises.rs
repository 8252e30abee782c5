//! The default plan bears an ordinary surprise, and says what is likely.

use edgeskip::files::read_table;
use edgeskip::{Design, Plan, PlanOptions};
use rand::RngExt;

use crate::common::public_data;
use crate::support::*;

/// 25 jobs a machine, which take their size over the machine's speed.
fn related(speeds: &[f64]) -> Rows {
    let mut random = seeded(1);
    let sizes = (0..25 * speeds.len()).map(|_| random.random_range(10.0..1000.0));
    sizes.map(|size: f64| speeds.iter().map(|speed| size / speed).collect()).collect()
}

fn jittered(rows: &Rows, error: f64, seed: u64) -> Rows {
    let mut random = seeded(seed);
    let mut jitter = |time: &f64| time * error.powf(random.random_range(-1.0..1.0));
    rows.iter().map(|row| row.iter().map(&mut jitter).collect()).collect()
}

fn plan(predicted: &Rows, options: &PlanOptions) -> Plan {
    Plan::new(&table(predicted), options).unwrap()
}

fn over_bound(plan: &Plan, bids: &Rows) -> f64 {
    let outcome = award(plan, bids);
    outcome.makespan() / outcome.lower_bound()
}

#[test]
fn a_machine_that_is_new_or_thought_slow_does_not_take_the_batch() {
    let times = related(&[1.0; 17]);
    for factor in [EMPTY, 1.6, 2.0] {
        let mut predicted = times.clone();
        predicted.iter_mut().for_each(|row| row[5] *= factor);
        for mechanism in ["auto", "guarded"] {
            let plan = plan(&predicted, &options(mechanism));
            assert_at_most(over_bound(&plan, &jittered(&times, 1.1, 2)), 1.5, &(mechanism, factor));
            let warned =
                plan.warnings().iter().any(|it| it.to_string().contains("machine: \"m6\""));
            assert_eq!(warned, factor == EMPTY);
        }
    }
}

#[test]
fn a_fast_machine_that_is_faster_still_does_not_take_the_batch() {
    let times = related(&[[2.0].as_slice(), &[1.0; 15]].concat());
    let mut predicted = times.clone();
    predicted.iter_mut().for_each(|row| row[0] *= 1.6);
    assert_at_most(
        over_bound(&plan(&predicted, &options("auto")), &jittered(&times, 1.05, 2)),
        1.5,
        &"",
    );
}

#[test]
fn a_prediction_with_no_time_in_it_gives_no_outlook_and_still_spreads_the_jobs() {
    let times = related(&[1.0, 1.1, 1.2, 1.3]);
    for row in [[EMPTY; 4], [0.0; 4]] {
        let plan = plan(&vec![row.to_vec(); times.len()], &options("auto"));
        assert_eq!(plan.outlook(), None);
        assert_at_most(over_bound(&plan, &times), 1.5, &row);
    }
    let warnings = plan(&vec![vec![0.0, 3.0]; 4], &options("auto")).warnings();
    assert!(
        warnings[0].to_string().contains("0 for every job on 1 machine: \"m1\""),
        "{warnings:?}"
    );
}

#[test]
fn jobs_with_no_estimate_or_a_predicted_0_are_spread() {
    let dealing = |design: &Design| !["greedy", "prediction-only"].contains(&design.name());
    for design in Design::all().filter(dealing) {
        let machines = if design.name() == "two-machine" { 2 } else { 4 };
        for time in [EMPTY, 0.0] {
            let mut predicted = vec![vec![time; machines]; 40];
            predicted.extend(vec![vec![1.0; machines]; machines]);
            let plan = plan(&predicted, &options(design.name()));
            let outcome = award(&plan, &vec![vec![1.0; machines]; predicted.len()]);
            assert_at_most(outcome.makespan(), (40 / machines + machines) as f64, &(&design, time));
        }
    }
}

#[test]
fn a_predicted_0_is_dealt_only_to_the_machines_on_which_it_is_0() {
    let plan = plan(&vec![vec![0.0, 5.0, 0.0]; 6], &options("guarded"));
    let targets: Vec<&str> = plan.targets().flatten().collect();
    assert_eq!(targets, ["m1", "m3", "m1", "m3", "m1", "m3"]);
}

#[test]
fn the_usual_range_holds_most_rounds_within_the_expected_error() {
    let times = related(&[1.0, 1.5, 2.0, 1.0, 1.2, 1.0]);
    let mut options = options("auto");
    options.rate = Some(3.0);
    let plan = plan(&times, &options);
    let outlook = plan.outlook().unwrap();
    let is_usual = |seed: &u64| {
        let outcome = award(&plan, &jittered(&times, 1.25, *seed));
        [(outlook.makespan, outcome.makespan()), (outlook.total_payment, outcome.total_payment())]
            .iter()
            .all(|(range, actual)| (range.low..=range.high).contains(actual))
    };
    assert!((0..20).filter(is_usual).count() >= 14, "{outlook:?}");
    assert!(outlook.worst_makespan > outlook.makespan.high);
}

#[test]
fn a_looser_robustness_is_advised_only_where_it_helps_and_does_as_foretold() {
    let mut options = options("auto");
    let times = related(&[1.0, 1.5]);
    let outlook = plan(&times, &options).outlook().unwrap();
    let looser = outlook.looser.unwrap();
    assert_at_most(looser.makespan, 0.9 * outlook.makespan.mean, &outlook);

    options.robustness = Some(looser.robustness);
    let taken = plan(&times, &options).outlook().unwrap();
    assert_close(taken.makespan.mean, looser.makespan, &taken);
    assert_close(taken.total_payment.mean, looser.total_payment, &taken);

    let specialised = vec![vec![1.0, 9.0], vec![9.0, 1.0]];
    assert_eq!(plan(&specialised, &PlanOptions::default()).outlook().unwrap().looser, None);
}

#[test]
fn advice_from_a_sample_is_near_what_the_whole_batch_gives() {
    let times: Rows = related(&[1.0, 2.0]).into_iter().cycle().take(2000).collect();
    let mut options = options("auto");
    let looser = plan(&times, &options).outlook().unwrap().looser.unwrap();
    options.robustness = Some(looser.robustness);
    let taken = plan(&times, &options).outlook().unwrap();
    assert!((taken.makespan.mean / looser.makespan - 1.0).abs() < 0.08, "{taken:?} {looser:?}");
}

#[test]
fn the_default_stays_near_the_bound_on_measured_times() {
    let Some(data) = public_data("") else { return };
    for (name, most) in [("gavel", 1.3), ("torchgpu", 1.3), ("neusight", 1.15)] {
        let [predicted, actual] = ["predicted.csv", "actual.csv"]
            .map(|file| read_table(data.join(name).join(file), &Default::default()).unwrap().value);
        let plan = Plan::new(&predicted.into(), &PlanOptions::default()).unwrap();
        let outcome = plan.award(&actual.into()).unwrap();
        assert_at_most(outcome.makespan(), most * outcome.lower_bound(), &name);
    }
}
