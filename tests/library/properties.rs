//! What every mechanism must do, against brute force. `EDGESKIP_CASES` sets the number of cases.

use edgeskip::{Outcome, Plan, Table};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::support::*;

/// Payments less true times, over the jobs that are priced in both outcomes.
fn profit(outcome: &Outcome, other: &Outcome, truth: &Rows, machine: usize, rate: f64) -> f64 {
    let unpriced_there = |name: &str| {
        other
            .jobs()
            .any(|job| job.job == name && job.payment.is_none() && index(job.machine) == machine)
    };
    let won =
        outcome.jobs().filter(|job| index(job.machine) == machine && !unpriced_there(job.job));
    won.filter_map(|job| Some(job.payment? - rate * truth[index(job.job)][machine])).sum()
}

#[test]
fn no_lie_pays() {
    Case::each(60, |case, random| {
        if case.ignores_bids() {
            return;
        }
        let truth = case.random_bids(random);
        let honest = award(&case.plan, &truth);
        for _ in 0..12 {
            let liar = random.random_range(0..truth[0].len());
            let mut bids = truth.clone();
            for (row, predicted) in bids.iter_mut().zip(&case.predicted) {
                let lies = [
                    row[liar],
                    0.0,
                    EMPTY,
                    row[liar] / 2.0,
                    row[liar] * 1.5,
                    predicted[liar],
                    *row.choose(random).unwrap(),
                ];
                row[liar] = *lies.choose(random).unwrap();
            }
            let lying = award(&case.plan, &bids);
            let gain = profit(&lying, &honest, &truth, liar, case.rate())
                - profit(&honest, &lying, &truth, liar, case.rate());
            assert!(
                gain <= 1e-12 * honest.total_payment().max(lying.total_payment()),
                "gains {gain}: {case:?} {truth:?} {bids:?}"
            );
        }
    });
}

#[test]
fn a_payment_covers_the_bid_and_is_the_threshold() {
    Case::each(60, |case, random| {
        let bids = case.random_bids(random);
        let outcome = award(&case.plan, &bids);
        for job in outcome.jobs().filter(|_| !case.ignores_bids()) {
            let Some(payment) = job.payment else { continue };
            assert!(payment >= job.time * case.rate(), "{case:?} {bids:?}");
            for (factor, should_win) in
                [(1.0 - 1e-9, true), (1.0 + 1e-9, false)].into_iter().filter(|_| payment > 0.0)
            {
                let mut changed = bids.clone();
                changed[index(job.job)][index(job.machine)] = payment / case.rate() * factor;
                let wins = award(&case.plan, &changed)
                    .jobs()
                    .any(|other| (other.job, other.machine) == (job.job, job.machine));
                assert_eq!(wins, should_win, "{job:?} {case:?} {bids:?}");
            }
        }
    });
}

#[test]
fn bids_equal_to_the_prediction_give_the_targets_within_the_consistency() {
    Case::each(150, |case, _| {
        let (outcome, guarantee) = (award(&case.plan, &case.predicted), case.plan.guarantee());
        // Under these two, a much faster machine takes the job.
        if !["simple-scaled-greedy", "two-machine"].contains(&case.name.as_str()) {
            assert!(
                outcome.jobs().all(|job| job.target.is_none_or(|target| target == job.machine)),
                "{case:?}"
            );
        }
        let optimum = brute_force(&case.predicted);
        assert_at_most(case.plan.lower_bound(), optimum, case);
        assert_at_most(outcome.makespan(), guarantee.consistency * optimum, case);
        assert_at_most(guarantee.consistency, guarantee.theorem.consistency.unwrap_or(EMPTY), case);
        assert_at_most(guarantee.kappa, 2.0, case);
        assert_at_most(guarantee.consistency, case.options.consistency.unwrap_or(EMPTY), case);
    });
}

#[test]
fn bids_within_the_tolerance_give_the_targets() {
    Case::each(100, |case, random| {
        if !["tolerant-edge-skip", "error-tolerant-scaled-greedy"].contains(&case.plan.mechanism())
        {
            return;
        }
        let tolerance = case.options.tolerance.unwrap();
        let most = tolerance.min(case.options.reserve.unwrap_or(EMPTY));
        let mut stray = |time: &f64| {
            as_typed(time * [most, 1.0 / tolerance, most.sqrt(), 1.0].choose(random).unwrap())
        };
        let bids: Rows =
            case.predicted.iter().map(|row| row.iter().map(&mut stray).collect()).collect();
        let outcome = award(&case.plan, &bids);
        assert!(outcome.jobs().all(|job| job.target == Some(job.machine)), "{case:?} {bids:?}");
        let error = outcome.prediction_error();
        assert_at_most(error.eta, tolerance, case);
        assert_at_most(
            outcome.makespan(),
            error.tolerant_bound.unwrap() * brute_force(&bids),
            case,
        );
    });
}

#[test]
fn no_bids_exceed_the_robustness() {
    Case::each(100, |case, random| {
        let guarantee = case.plan.guarantee();
        assert_eq!(guarantee.robustness.is_none(), case.ignores_bids());
        let Some(robustness) = guarantee.robustness else { return };
        assert_at_most(robustness, guarantee.theorem.robustness.unwrap_or(EMPTY), case);
        assert_at_most(robustness, case.options.robustness.unwrap_or(EMPTY), case);
        for _ in 0..5 {
            let bids = case.random_bids(random);
            let (outcome, optimum) = (award(&case.plan, &bids), brute_force(&case.counted(&bids)));
            assert_at_most(outcome.lower_bound(), optimum, &(case, &bids));
            assert_at_most(outcome.makespan(), robustness * optimum, &(case, &bids));
        }
    });
}

#[test]
fn a_bid_at_its_cap_counts_and_no_payment_exceeds_a_cap() {
    Case::each(40, |case, _| {
        let Some(reserve) = case.options.reserve else { return };
        let at_cap = |row: &Vec<f64>| row.iter().map(|time| as_typed(time * reserve)).collect();
        let bids: Rows = case.predicted.iter().map(at_cap).collect();
        let outcome = award(&case.plan, &bids);
        assert_eq!(outcome.over_cap(), 0, "{case:?}");
        for job in outcome.jobs() {
            assert_at_most(job.payment.unwrap(), job.time * case.rate(), case);
        }
    });
}

#[test]
fn the_order_of_rows_and_columns_changes_nothing() {
    Case::each(25, |case, random| {
        let bids = case.random_bids(random);
        let mut shuffled = |rows: &Rows| {
            let [mut jobs, mut machines] =
                [rows.len(), rows[0].len()].map(|count| (0..count).collect::<Vec<_>>());
            jobs.shuffle(random);
            machines.shuffle(random);
            let times = jobs
                .iter()
                .flat_map(|&job| machines.iter().map(move |&machine| rows[job][machine]))
                .collect();
            Table::new(
                jobs.iter().map(|job| format!("j{}", job + 1)),
                machines.iter().map(|machine| format!("m{}", machine + 1)),
                times,
            )
            .unwrap()
        };
        let plan = Plan::new(&shuffled(&case.predicted).into(), &case.options).unwrap();
        assert_eq!(plan.digest(), case.plan.digest(), "{case:?}");
        let (expected, outcome) =
            (award(&case.plan, &bids), plan.award(&shuffled(&bids).into()).unwrap());
        let mut jobs: Vec<_> = outcome.jobs().collect();
        jobs.sort_by_key(|job| job.job);
        assert_eq!(jobs, expected.jobs().collect::<Vec<_>>());
    });
}

#[test]
fn parts_of_the_bids_are_awarded_as_the_whole_is() {
    Case::each(15, |case, random| {
        let bids = case.random_bids(random);
        let whole = award(&case.plan, &bids);
        for (job, row) in case.plan.prediction().jobs().zip(&bids) {
            let part = Table::new([job], case.plan.prediction().machines(), row.clone()).unwrap();
            assert_eq!(
                case.plan.award_part(&part.into()).unwrap(),
                [whole.jobs().find(|awarded| awarded.job == job)]
            );
        }
    });
}

#[test]
fn a_plan_is_the_same_at_any_thread_count() {
    let prediction = edgeskip::generate(3000, 24, Default::default(), 1).unwrap().into();
    let mut options = options("auto");
    options.effort = Some(1_000_000);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| json(&Plan::new(&prediction, &options).unwrap()))
    });
    assert!(one == three);
}
