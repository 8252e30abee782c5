//! Certified robustness is reached, and the project's own mechanisms keep their bounds.

use edgeskip::{Plan, generate};
use rand::RngExt;

use crate::support::*;

#[test]
fn the_worst_case_reaches_the_certified_robustness() {
    Case::each(120, |case, _| {
        let guarantee = case.plan.guarantee();
        let Some(robustness) = guarantee.robustness else { return };
        let has_zero = case.predicted.iter().flatten().any(|&time| time == 0.0);
        assert!(
            guarantee.robustness_exact || case.plan.mechanism() == "parsimonious" || has_zero,
            "{case:?}"
        );
        let bids = rows_of(&case.plan.worst_case().unwrap().bids);
        assert_eq!(case.counted(&bids), bids, "{case:?}");
        let (makespan, optimum) = (award(&case.plan, &bids).makespan(), brute_force(&bids));
        assert_at_most(makespan, robustness * optimum, case);
        if guarantee.robustness_exact {
            assert!(
                optimum > 0.0 && makespan / optimum >= robustness * (1.0 - 1e-8),
                "{case:?} {bids:?}"
            );
        }
    });
}

#[test]
fn past_128_machines_the_robustness_is_a_bound_within_the_theorem() {
    let prediction = generate(300, 130, "consistent-hilo".parse().unwrap(), 0).unwrap().into();
    for mechanism in ["edge-skip", "scaled-greedy", "priced", "guarded", "parsimonious"] {
        let mut options = options(mechanism);
        options.effort = Some(0);
        let plan = Plan::new(&prediction, &options).unwrap();
        let guarantee = plan.guarantee();
        assert!(!guarantee.robustness_exact);
        assert_at_most(plan.worst_case().unwrap().ratio, guarantee.robustness.unwrap(), &mechanism);
        assert_at_most(
            guarantee.robustness.unwrap(),
            guarantee.theorem.robustness.unwrap(),
            &mechanism,
        );
    }
}

#[test]
fn a_plan_that_ignores_the_bids_is_shown_to_be_unbounded() {
    let plan = Plan::new(&table(&[[1.0, 2.0], [3.0, 1.0]]), &options("prediction-only")).unwrap();
    assert!(plan.worst_case().unwrap().ratio > 1e5);
}

#[test]
fn parsimonious_is_4_consistent_and_one_and_a_half_n_robust_under_attack() {
    for seed in 0..150 {
        let mut random = seeded(seed);
        let machines = random.random_range(2..=4);
        let predicted = random_rows(&mut random, 6, machines);
        let plan = Plan::new(&table(&predicted), &options("parsimonious")).unwrap();
        assert_at_most(
            award(&plan, &predicted).makespan(),
            4.0 * brute_force(&predicted),
            &predicted,
        );

        // Climbs from the worst case, through bids on both sides of the plan's bound.
        let ratio = |bids: &Rows| award(&plan, bids).makespan() / brute_force(bids).max(1e-300);
        let mut bids = rows_of(&plan.worst_case().unwrap().bids);
        for _ in 0..40 {
            let mut changed = bids.clone();
            changed[random.random_range(0..6)][random.random_range(0..machines)] =
                plan.lower_bound() * random.random_range(0.0..2.0);
            bids = if ratio(&changed) >= ratio(&bids) { changed } else { bids };
        }
        assert_at_most(ratio(&bids), plan.guarantee().robustness.unwrap(), &(&predicted, &bids));
        assert_at_most(
            plan.guarantee().robustness.unwrap(),
            1.5 * machines as f64 * (1.0 + 1e-6),
            &predicted,
        );
    }
}
