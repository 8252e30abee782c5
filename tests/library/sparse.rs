//! Tables with most cells empty, which are kept in another form.

use edgeskip::check::verify;
use edgeskip::files::Document;
use edgeskip::{Design, Monitor, Plan, solve};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::support::*;

const MACHINES: usize = 40;

/// Up to four cells a job, most of them on the first few machines, so that jobs compete.
fn sparse_rows(random: &mut ChaCha8Rng, jobs: usize) -> Rows {
    let rows = random_rows(random, jobs, 4);
    let spread = |filled: Vec<f64>| {
        let mut row = vec![EMPTY; MACHINES];
        for time in filled {
            let among = if random.random_bool(0.8) { 5 } else { MACHINES };
            row[random.random_range(0..among)] = time;
        }
        row
    };
    rows.into_iter().map(spread).collect()
}

#[test]
fn solve_agrees_with_brute_force() {
    for seed in 0..200 {
        let rows = sparse_rows(&mut seeded(seed), 1 + seed as usize % 9);
        let solution = solve(&table(&rows), &Default::default()).unwrap();
        assert!(solution.is_optimal());
        assert_close(solution.makespan().unwrap(), brute_force(&rows), &seed);
    }
}

#[test]
fn every_mechanism_keeps_its_promises() {
    for design in Design::all().filter(|design| design.name() != "two-machine") {
        for seed in 0..25 {
            let (mut random, jobs) = (seeded(seed), 1 + seed as usize % 4);
            let context = (design.name(), seed);
            let predicted = sparse_rows(&mut random, jobs);
            let mut options = options(design.name());
            options.reserve = (seed % 5 == 0).then_some(3.0);
            let plan = Plan::new(&table(&predicted), &options).unwrap();
            let (guarantee, reopened) = (plan.guarantee(), Plan::from_json(&json(&plan)).unwrap());
            assert_eq!(json(&reopened), json(&plan));
            assert_at_most(
                award(&plan, &predicted).makespan(),
                guarantee.consistency * brute_force(&predicted),
                &context,
            );

            let worst = plan.worst_case().ok();
            let dense = random_rows(&mut random, jobs, MACHINES);
            let others = [sparse_rows(&mut random, jobs), dense];
            for bids in others.into_iter().chain(worst.map(|worst| rows_of(&worst.bids))) {
                let outcome = award(&plan, &bids);
                let claimed = serde_json::to_string(&outcome).unwrap();
                assert_eq!(claimed, serde_json::to_string(&award(&reopened, &bids)).unwrap());
                if let Some(robustness) = guarantee.robustness {
                    let counted = table(&counted(&predicted, options.reserve, &bids));
                    let optimum = solve(&counted, &Default::default()).unwrap().makespan().unwrap();
                    assert_at_most(outcome.makespan(), robustness * optimum, &context);
                    assert!(plan.audit(&table(&bids), 0, &Monitor::default()).unwrap().passed());
                }
                let round = Some((&table(&bids), &Document::new("outcome", claimed)));
                let found =
                    verify(&Document::new("plan", json(&plan)), plan.prediction(), round).unwrap();
                assert!(found.passed, "{context:?} {found:?}");
            }
        }
    }
}

#[test]
fn guarded_certifies_the_robustness_that_was_asked_for() {
    for seed in 0..100 {
        let asked = MACHINES as f64 * [1.0, 1.3, 2.0, 10.0][seed as usize % 4];
        let predicted = table(&sparse_rows(&mut seeded(seed), 60));
        let plan = Plan::new(&predicted, &options("guarded").robustness(asked)).unwrap();
        let robustness = plan.guarantee().robustness.unwrap();
        assert_at_most(robustness, asked, &seed);
        // The worst bids go through the rule itself, so they check the certificate.
        let worst = plan.worst_case().unwrap().bids;
        let optimum = solve(&worst, &Default::default()).unwrap().makespan().unwrap();
        let reached = plan.award(&worst).unwrap().makespan() / optimum;
        assert!((reached / robustness - 1.0).abs() < 1e-6, "{seed}: {reached}, {robustness}");
    }
}

#[test]
fn a_plan_file_grows_with_the_filled_cells() {
    let (mut random, mut rows) = (seeded(0), vec![vec![EMPTY; 500]; 1000]);
    for row in &mut rows {
        (0..3).for_each(|_| row[random.random_range(0..500)] = random.random_range(10..100).into());
    }
    let plan = Plan::new(&table(&rows), &options("guarded")).unwrap();
    assert!(json(&plan).len() < 150 * 3000, "{}", json(&plan).len());
}
