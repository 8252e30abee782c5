//! Plans in parts are robust together.

use edgeskip::check::verify;
use edgeskip::files::Document;
use edgeskip::{Plan, PlanOptions, Prediction, Table, generate};
use rand::RngExt;

use crate::support::*;

#[test]
fn parts_that_share_their_prices_keep_one_robustness() {
    for seed in 0..200 {
        let mut random = seeded(seed);
        let machines = random.random_range(2..=4);
        let asked = machines as f64 * [1.0, 1.5, 3.0][seed as usize % 3];
        let sample = table(&random_rows(&mut random, 5, machines));
        let model =
            Plan::for_parts(&sample, &options("auto").robustness(asked).consistency(9.0)).unwrap();
        let (mut loads, mut all_bids) = (vec![0.0; machines], Vec::new());
        for _ in 0..2 {
            let prediction: Prediction = table(&random_rows(&mut random, 3, machines));
            let part = model.part(&prediction, &model.part_targets(&prediction).unwrap()).unwrap();
            let found = verify(&Document::new("part", json(&part)), &prediction, None).unwrap();
            assert!(found.passed, "{seed}: {found:?}");
            let bids = rows_of(&part.worst_case().unwrap().bids);
            award(&part, &bids).jobs().for_each(|job| loads[index(job.machine)] += job.time);
            all_bids.extend(bids);
        }
        assert_at_most(
            loads.into_iter().fold(0.0, f64::max),
            asked * brute_force(&all_bids),
            &seed,
        );
    }
}

#[test]
fn a_part_must_fit_its_model() {
    let sample = table(&[[1.0, 2.0], [3.0, EMPTY]]);
    let model = Plan::for_parts(&sample, &options("guarded")).unwrap();
    for targets in [&[0][..], &[0, 2], &[0, 1]] {
        assert!(model.part(&sample, targets).unwrap_err().to_string().contains("targets"));
    }
    assert!(
        model.part_targets(&table(&[[1.0]])).unwrap_err().to_string().contains("same machines")
    );
    assert!(
        Plan::for_parts(&sample, &options("greedy"))
            .unwrap_err()
            .to_string()
            .contains("only a guarded")
    );
}

#[test]
fn the_first_part_leads_auto_to_the_settings_of_the_whole_batch() {
    let settings = |plan: Plan| {
        let mut file = Vec::new();
        plan.write_json(&mut file).unwrap();
        let file: serde_json::Value = serde_json::from_slice(&file).unwrap();
        file["settings"].as_object().unwrap().clone()
    };
    for (seed, family) in (0..).zip(["consistent-hihi", "semi-consistent-lolo", "job-correlated"]) {
        let whole = generate(7000, 4, family.parse().unwrap(), seed).unwrap();
        let times = whole.to_vec();
        let (jobs, rows): (Vec<&str>, Vec<&[f64]>) = whole
            .jobs()
            .zip(times.chunks(4))
            .filter(|(job, _)| Plan::part_of(job, 2.try_into().unwrap()) == 0)
            .unzip();
        let first = Table::new(jobs, whole.machines(), rows.concat()).unwrap().into();
        let options = PlanOptions::default();
        assert_eq!(
            settings(Plan::for_parts(&first, &options).unwrap()),
            settings(Plan::new(&whole.into(), &options).unwrap())
        );
    }
}

/// Stored plans rely on these very numbers.
#[test]
fn a_job_has_one_part_however_it_is_spelt() {
    let part = |job| Plan::part_of(job, 1000.try_into().unwrap());
    assert_eq!([part("render"), part(" RENDER ")], [532; 2]);
}
