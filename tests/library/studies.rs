//! compare, frontier, generated instances and the experiment.

use edgeskip::files::{read_folder, read_history, read_table};
use edgeskip::*;
use rand::seq::SliceRandom;

use crate::common::public_data;
use crate::support::*;

fn small_experiment(mechanisms: &[&str]) -> Experiment {
    let mut options = ExperimentOptions::default();
    (options.machines, options.batch_size, options.constructions, options.batches) =
        (3, 8, 2, Some(2));
    options.etas = vec![1.5, 3.0];
    options.mechanisms = mechanisms.iter().map(|name| name.parse().unwrap()).collect();
    Experiment::new(options).unwrap()
}

#[test]
fn a_column_depends_neither_on_the_others_nor_on_where_batches_run() {
    let alone = small_experiment(&["scaled-greedy"]).run().unwrap();
    let experiment = small_experiment(&["auto", "scaled-greedy", "greedy"]);
    let travel = |result: BatchResult| {
        serde_json::from_str(&serde_json::to_string(&result).unwrap()).unwrap()
    };
    let results = (0..experiment.batches())
        .rev()
        .map(|batch| travel(experiment.run_batch(batch).unwrap()))
        .collect();
    let together = experiment.collect(results).unwrap();
    assert!(together.rows.iter().filter(|row| row.mechanism == "scaled-greedy").eq(&alone.rows));
    assert_eq!((together.trials, together.optima_proved, together.generated), (48 * 19, 48, true));
    assert!(
        together.rows.iter().filter(|row| row.mechanism == "greedy").all(|row| row.payment == 1.0)
    );
    for trial in together.each_trial() {
        assert_at_most(1.0, trial.ratio, &trial);
        assert_at_most(trial.ratio, trial.robustness.unwrap(), &trial);
    }
}

#[test]
fn a_request_tunes_the_columns_that_it_can_and_leaves_the_others() {
    let mut options = ExperimentOptions::default();
    (options.constructions, options.batches, options.etas) = (1, Some(1), Vec::new());
    options.mechanisms = ["edge-skip", "greedy"].map(|name| name.parse().unwrap()).to_vec();
    options.plan.consistency = Some(2.5);
    let results = Experiment::new(options).unwrap().run().unwrap();
    let worst = |name| {
        results
            .each_trial()
            .filter(|trial| trial.mechanism == name)
            .map(|trial| trial.consistency)
            .fold(0.0, f64::max)
    };
    assert!(worst("edge-skip") <= 2.5 && worst("greedy") > 2.5);
}

#[test]
fn the_papers_table_is_reproduced() {
    let Some(data) = public_data("") else { return };
    let mut options = ExperimentOptions::default();
    options.instances = read_folder(data.join("hcsp/512x16"), &Default::default()).unwrap().value;
    let results = Experiment::new(options).unwrap().run().unwrap();
    assert_eq!((results.trials, results.optima_proved), (36_864, 576));

    let printed = std::fs::read_to_string(data.join("paper-table.csv")).unwrap();
    let printed: Vec<Vec<&str>> = printed.lines().map(|line| line.split(',').collect()).collect();
    let mut misses = Vec::new();
    for line in &printed[1..] {
        for (mechanism, value) in printed[0].iter().zip(line).skip(2) {
            let mechanism = mechanism
                .replace("error-tolerant-scaled-greedy", "error-tolerant-scaled-greedy-unmoved");
            let is_cell = |row: &&ExperimentRow| {
                (row.noise, row.eta, &row.mechanism)
                    == (line[0], line[1].parse().unwrap(), &mechanism)
            };
            misses.push(
                (results.rows.iter().find(is_cell).unwrap().mean / value.parse::<f64>().unwrap()
                    - 1.0)
                    .abs(),
            );
        }
    }
    assert_eq!(misses.len(), 154);
    assert!(
        misses.iter().all(|&miss| miss < 0.1) && misses.iter().sum::<f64>() / 154.0 < 0.04,
        "{misses:?}"
    );
}

fn over_bound(prediction: &Prediction, bids: &Bids) -> f64 {
    let outcome = Plan::new(prediction, &PlanOptions::default()).unwrap().award(bids).unwrap();
    assert!(outcome.unawarded().is_empty());
    outcome.makespan() / outcome.lower_bound()
}

#[test]
fn the_default_plan_does_well_on_measured_times() {
    let Some(data) = public_data("") else { return };
    for (name, limit) in [("gavel", 1.3), ("torchgpu", 1.3), ("neusight", 1.6), ("timm", 2.0)] {
        let read =
            |file| read_table(data.join(name).join(file), &Default::default()).unwrap().value;
        assert_at_most(
            over_bound(&read("predicted.csv").into(), &read("actual.csv").into()),
            limit,
            &name,
        );
    }
}

#[test]
fn a_prediction_from_history_does_well_even_with_gaps() {
    let Some(data) = public_data("torchgpu") else { return };
    let history = read_history(data.join("history.csv"), &Default::default(), &Default::default())
        .unwrap()
        .value;
    let bids: Bids = read_table(data.join("actual.csv"), &Default::default()).unwrap().value.into();
    let mut options = PredictOptions::default();
    assert_at_most(
        over_bound(&predict(&history, &options).unwrap().value.prediction, &bids),
        1.3,
        &"whole",
    );

    (options.fill, options.jobs) = (true, Some(bids.jobs().map(str::to_owned).collect()));
    let with_gaps = |seed| {
        let mut pairs: Vec<_> = bids
            .jobs()
            .flat_map(|job| bids.machines().map(move |machine| (job, machine)))
            .collect();
        pairs.shuffle(&mut seeded(seed));
        let kept = history
            .runs()
            .filter(|&(job, machine, _)| !pairs[..pairs.len() / 5].contains(&(job, machine)));
        over_bound(
            &predict(&History::new(kept).unwrap(), &options).unwrap().value.prediction,
            &bids,
        )
    };
    assert_at_most((0..5).map(with_gaps).sum::<f64>() / 5.0, 1.5, &"with gaps");
}

#[test]
fn compare_agrees_with_each_mechanism_on_its_own() {
    let bids = generate(20, 4, Family::default(), 1).unwrap();
    let prediction = perturb(&bids, Noise::Iid, 1.5, 1).unwrap();
    let bids = bids.into();
    let comparison = compare(&prediction, &bids, &[], &PlanOptions::default()).unwrap();
    assert!(
        comparison.warnings.iter().any(|warning| warning.to_string().contains("ends truthfulness"))
    );
    assert_eq!(comparison.value.rows.len(), Design::all().count() - 1, "all but two-machine");
    for row in comparison.value.rows {
        let outcome =
            Plan::new(&prediction, &options(&row.mechanism)).unwrap().award(&bids).unwrap();
        assert_eq!((row.makespan, row.guarantee), (outcome.makespan(), outcome.plan().guarantee()));
        assert_close(row.total_payment, outcome.total_payment(), &row);
    }
}

#[test]
fn the_frontier_has_the_papers_points_and_plans_within_each_step() {
    let frontier = Frontier::new(8).unwrap();
    let at_4: Vec<_> = frontier.curves.iter().map(|curve| curve.robustness(4.0)).collect();
    assert_eq!(
        at_4,
        [
            Some(7.0 + 7.0 / 3.0),
            Some(14.0),
            Some(12.0),
            None,
            Some(20.0),
            Some(28.0 / 3.0),
            Some(8.0)
        ]
    );
    assert_eq!(frontier.curves[3].robustness(6.0), Some(16.0));

    let prediction = generate(40, 8, "consistent-hihi".parse().unwrap(), 0).unwrap().into();
    let plans = Frontier::of(&prediction, &PlanOptions::default()).unwrap().plans;
    plans
        .iter()
        .for_each(|plan| assert_at_most(plan.guarantee.robustness.unwrap(), plan.robustness, plan));
    assert!(plans.len() == 7 && plans[6].makespan < plans[0].makespan / 2.0, "{plans:?}");
}

#[test]
fn noise_has_exactly_the_error_asked_for() {
    let times = generate(32, 8, Family::default(), 0).unwrap();
    for (noise, erring) in [(Noise::Iid, 256), (Noise::MachineJob, 256), (Noise::Sparse, 13)] {
        let noisy = perturb(&times, noise, 3.0, 5).unwrap().to_vec();
        let errors: Vec<f64> = noisy
            .iter()
            .zip(times.to_vec())
            .map(|(noisy, time)| (noisy / time).max(time / noisy))
            .collect();
        assert_close(errors.iter().copied().fold(1.0, f64::max), 3.0, &noise);
        assert_eq!(errors.iter().filter(|&&error| error > 1.0).count(), erring);
    }
}

#[test]
fn families_have_their_shapes() {
    let rows = |name: &str| rows_of(&generate(200, 6, name.parse().unwrap(), 0).unwrap());
    assert!(rows("consistent-lolo").iter().all(|row| row.is_sorted() && row[5] <= 1000.0));
    assert!(rows("cvb-semi-consistent-hihi").iter().all(|row| row.iter().step_by(2).is_sorted()));
    assert!(!rows("inconsistent-hilo").iter().all(|row| row.is_sorted()));
    assert!(
        rows("u100-120")
            .concat()
            .iter()
            .all(|time| time.fract() == 0.0 && (100.0..=120.0).contains(time))
    );
    assert!(
        rows("job-correlated")
            .iter()
            .all(|row| row.iter().all(|time| (time - row[0]).abs() < 20.0))
    );
}

#[test]
fn long_work_reports_how_far_it_has_come() {
    let times = edgeskip::generate(60, 5, Default::default(), 0).unwrap();
    let (prediction, bids) = (times.clone().into(), times.into());
    let plan = edgeskip::Plan::new(&prediction, &Default::default()).unwrap();
    let works: [&dyn Fn(edgeskip::PlanOptions) -> bool; 4] = [
        &|options| edgeskip::Plan::new(&prediction, &options).is_ok(),
        &|options| edgeskip::study::compare(&prediction, &bids, &[], &options).is_ok(),
        &|options| edgeskip::study::Frontier::of(&prediction, &options).is_ok(),
        &|options| plan.audit(&bids, 0, &options.monitor).is_ok(),
    ];
    for work in works {
        let (sender, receiver) = std::sync::mpsc::channel();
        let monitor = edgeskip::Monitor::new(move |progress| sender.send(progress.done).unwrap());
        assert!(work(edgeskip::PlanOptions::default().monitor(monitor)));
        let done: Vec<f64> = receiver.try_iter().flatten().collect();
        assert!(done.len() > 3 && done.iter().all(|done| (0.0..=1.0).contains(done)), "{done:?}");
        assert!(done[0] < 0.3 && done[done.len() - 1] > 0.7, "{done:?}");
    }
}
