//! Predictions from past runs.

use edgeskip::files::{Columns, ReadOptions, read_history, read_table};
use edgeskip::{Forecast, History, PredictOptions, predict};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::public_data;
use crate::support::EMPTY;

fn forecast(runs: &[(&str, &str, f64)], fill: bool) -> Forecast {
    let mut options = PredictOptions::default();
    options.fill = fill;
    predict(&History::new(runs.iter().copied()).unwrap(), &options).unwrap().value
}

#[test]
fn a_seen_pair_gets_its_median() {
    let runs =
        [("x", "a", 10.0), ("x", "a", 900.0), ("x", "a", 11.0), ("y", "b", 1.0), ("y", "b", 2.0)];
    let Forecast { prediction, summary, .. } = forecast(&runs, false);
    assert_eq!(prediction.to_vec(), [11.0, EMPTY, EMPTY, 1.5]);
    assert_eq!((summary.runs, summary.pairs_seen, summary.pairs_empty), (5, 2, 2));
}

#[test]
fn filling_recovers_effects_despite_an_outlier() {
    let (jobs, machines) = (["p", "q", "r", "s", "t"], ["a", "b", "c", "d"]);
    let mut runs = Vec::new();
    for (job, size) in jobs.into_iter().zip(1..) {
        for (machine, slowness) in machines.into_iter().zip(1..) {
            runs.push((job, machine, f64::from(size * slowness)));
        }
    }
    runs.pop();
    runs[3].2 *= 1000.0;
    runs[16].2 *= 1000.0;
    let Forecast { prediction, summary, .. } = forecast(&runs, true);
    assert_eq!((prediction.time(4, 3), summary.pairs_filled), (Some(20.0), 1));
}

#[test]
fn filling_learns_which_kind_of_job_suits_a_machine() {
    let names: Vec<String> = (0..12).map(|job| format!("j{job}")).collect();
    let mut runs = Vec::new();
    for (job, size) in names.iter().zip(1..) {
        let profile = if size % 3 == 0 { [1.0, 4.0, 0.5] } else { [1.0, 1.0, 3.0] };
        runs.extend(
            ["a", "b", "c"]
                .iter()
                .zip(profile)
                .map(|(machine, time)| (&**job, *machine, time * f64::from(size))),
        );
    }
    runs.pop();
    assert_eq!(forecast(&runs, true).prediction.time(11, 2), Some(6.0));
}

#[test]
fn filling_follows_a_chain_but_does_not_compare_strangers() {
    let runs =
        [("x", "a", 1.0), ("x", "b", 2.0), ("y", "b", 6.0), ("z", "c", 5.0), ("w", "a", 0.0)];
    let times = forecast(&runs, true).prediction.to_vec();
    assert_eq!(times, [1.0, 2.0, EMPTY, 3.0, 6.0, EMPTY, EMPTY, EMPTY, 5.0, 0.0, EMPTY, EMPTY]);
}

#[test]
fn a_batch_keeps_its_order_and_spelling_and_new_jobs_are_empty() {
    let history = History::new([("x", "a", 1.0), ("y", "a", 2.0), ("z", "a", 3.0)]).unwrap();
    let mut options = PredictOptions::default();
    (options.jobs, options.fill) = (Some(["Y", "new", "x"].map(String::from).into()), true);
    let noted = predict(&history, &options).unwrap();
    assert_eq!(noted.value.prediction.jobs().collect::<Vec<_>>(), ["Y", "new", "x"]);
    assert_eq!(noted.value.prediction.to_vec(), [2.0, EMPTY, 1.0]);
    assert!(noted.warnings[0].to_string().contains("\"new\""));
}

#[test]
fn the_suggested_error_matches_the_noise_in_any_order_of_runs() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let names: Vec<String> = (0..500).map(|job| format!("j{job}")).collect();
    let mut run = |job| (job, "a", 1.5_f64.powf(random.random_range(-1.0..1.0)));
    let mut runs: Vec<_> = names.iter().cycle().take(20_000).map(|job| run(job.as_str())).collect();
    let summary = forecast(&runs, false).summary;
    assert!((1.4..1.5).contains(&summary.expected_error.unwrap()), "{summary}");
    runs.shuffle(&mut random);
    assert_eq!(forecast(&runs, false).summary, summary);
}

#[test]
fn single_runs_suggest_no_error() {
    assert_eq!(
        forecast(&[("x", "a", 1.0)], false).to_string(),
        "Predicted 1 job on 1 machine from 1 run.\nPairs: 1 seen, 0 filled, 0 empty.\n\
         There are too few repeated runs to measure the error."
    );
}

#[test]
fn illegal_runs_are_refused() {
    for run in [("x", "a", -1.0), ("x", "a", f64::NAN), (" ", "a", 1.0), ("x", "a", EMPTY)] {
        assert!(History::new([run]).is_err(), "{run:?}");
    }
}

#[test]
fn measured_times_are_filled_in_about_as_well_as_is_claimed() {
    let Some(data) = public_data("") else { return };
    let (folder, options) = (data.join("torchgpu"), ReadOptions::default());
    let history =
        read_history(folder.join("history.csv"), &Columns::default(), &options).unwrap().value;
    let actual = read_table(folder.join("actual.csv"), &options).unwrap().value;
    let time_in = |table: &edgeskip::Table, (job, machine): (&str, &str)| {
        let row = table.jobs().position(|other| other == job)?;
        table.time(row, table.machines().position(|other| other == machine)?)
    };
    let mut pairs: Vec<_> = actual
        .jobs()
        .flat_map(|job| actual.machines().map(move |machine| (job, machine)))
        .collect();
    let (mut misses, mut claimed) = (Vec::new(), Vec::new());
    for seed in 0..10 {
        pairs.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        let removed = &pairs[..pairs.len() / 5];
        let kept: Vec<_> =
            history.runs().filter(|run| !removed.contains(&(run.0, run.1))).collect();
        let Forecast { prediction, summary, .. } = forecast(&kept, true);
        claimed.extend(summary.fill_error);
        misses.extend(removed.iter().filter_map(|&pair| {
            let ratio = time_in(&prediction, pair)? / time_in(&actual, pair)?;
            Some(ratio.max(1.0 / ratio))
        }));
    }
    misses.sort_by(f64::total_cmp);
    let (median, ninth_decile) = (misses[misses.len() / 2], misses[misses.len() * 9 / 10]);
    println!("filled pairs miss by {median:.3} (median) and {ninth_decile:.3} (nine in ten)");
    assert!(median < 1.15 && ninth_decile < 2.0);
    assert!(claimed.iter().all(|claim| (claim / median - 1.0).abs() < 0.1), "{claimed:?}");
}
