//! The solver against brute force, and against its own certificates.

use edgeskip::files::read_table;
use edgeskip::{Family, Method, Monitor, Solution, SolveOptions, Stop, Table, generate, solve};
use rand::RngExt;

use crate::common::public_data;
use crate::support::*;

fn solved(times: &Table, method: Method, set: impl Fn(&mut SolveOptions)) -> Solution {
    let mut options = SolveOptions::default();
    options.method = method;
    set(&mut options);
    let solution = solve(times, &options).unwrap();
    if let Some(makespan) = solution.makespan() {
        let mut loads = std::collections::HashMap::new();
        solution.jobs().for_each(|job| *loads.entry(job.machine).or_insert(0.0) += job.time);
        assert_close(loads.into_values().fold(0.0, f64::max), makespan, &"the loads");
        assert_eq!(solution.jobs().count() + solution.unawarded().len(), times.jobs().len());
    }
    solution
}

#[test]
fn every_method_keeps_its_promise_against_brute_force() {
    for seed in 0..std::env::var("EDGESKIP_CASES").map_or(1500, |count| count.parse().unwrap()) {
        let mut random = seeded(seed);
        let (jobs, machines) = (random.random_range(1..=9), random.random_range(1..=5));
        let rows = random_rows(&mut random, jobs, machines);
        let (times, optimum) = (table(&rows), brute_force(&rows));
        let [lp, lst, search, exact] = [Method::Lp, Method::Lst, Method::Search, Method::Exact]
            .map(|method| solved(&times, method, |_| {}));
        assert_at_most(lp.lower_bound(), lst.lower_bound(), &rows);
        assert_at_most(lst.lower_bound(), optimum, &rows);
        assert_at_most(lst.makespan().unwrap(), 2.0 * lst.lower_bound(), &rows);
        for proven in [search, exact] {
            assert_eq!((proven.is_optimal(), proven.stop()), (true, Stop::Optimal), "{rows:?}");
            assert_close(proven.makespan().unwrap(), optimum, &rows);
        }
    }
}

/// Enough jobs for the knapsack bound.
#[test]
fn proofs_with_knapsacks_agree_with_brute_force() {
    for seed in 0..120 {
        let mut random = seeded(seed);
        let machines = random.random_range(2..=3);
        let rows = random_rows(&mut random, 14, machines);
        let exact = solved(&table(&rows), Method::Exact, |_| {});
        assert!(exact.is_optimal());
        assert_close(exact.makespan().unwrap(), brute_force(&rows), &rows);
    }
}

#[test]
fn the_relaxation_meets_its_bound_from_both_sides() {
    for seed in 0..150 {
        let mut random = seeded(seed);
        let (jobs, machines) = if seed % 10 == 0 {
            (6000, 7)
        } else if seed % 3 == 0 {
            // So many machines take another path.
            (random.random_range(1..500), random.random_range(193..230))
        } else {
            (random.random_range(1..300), random.random_range(1..40))
        };
        let rows = random_rows(&mut random, jobs, machines);
        let relaxed = solved(&table(&rows), Method::Lp, |_| {});
        let machines = relaxed.machines();
        let cheapest = |row: &Vec<f64>| {
            row.iter()
                .zip(&machines)
                .map(|(time, machine)| time * machine.price)
                .fold(EMPTY, f64::min)
        };
        let dual: f64 = rows.iter().map(cheapest).filter(|&cost| cost != EMPTY).sum();
        assert_close(dual, relaxed.lower_bound(), &seed);
        assert_close(machines.iter().map(|machine| machine.load).fold(0.0, f64::max), dual, &seed);
        assert_close(machines.iter().map(|machine| machine.price).sum(), 1.0, &seed);
    }
}

#[test]
fn the_rounding_keeps_off_pairs_above_the_bound() {
    assert_eq!(solved(&table(&[[9.0, 3.0]]), Method::Lst, |_| {}).makespan(), Some(3.0));
    assert_eq!(solved(&table(&[[2.0, 3.0], [2.0, 3.0]]), Method::Lst, |_| {}).lower_bound(), 3.0);
}

#[test]
fn search_is_never_worse_than_lst_and_ignores_the_thread_count() {
    for family in Family::all() {
        let times = generate(150, 12, family, 0).unwrap();
        let [one, two] = [1, 2].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| {
                solved(&times, Method::Search, |options| options.effort = Some(1_500_000))
            })
        });
        assert!(one.jobs().eq(two.jobs()), "{family}");
        assert!(one.makespan() <= solved(&times, Method::Lst, |_| {}).makespan(), "{family}");
        assert!(one.gap().unwrap() < 0.08, "{family}: {:?}", one.gap());
    }
}

#[test]
fn machines_without_a_price_do_not_stall_the_search() {
    let mut random = seeded(0);
    let mut row = || (0..200).map(|_| random.random_range(1.0..100.0)).collect::<Vec<_>>();
    let rows: Rows = (0..200).map(|_| row()).collect();
    let solution =
        solved(&table(&rows), Method::Search, |options| options.effort = Some(5_000_000));
    assert!(solution.gap().unwrap() < 0.05, "{:?}", solution.gap());
}

#[test]
fn it_says_why_it_stopped() {
    let times = generate(400, 16, Family::default(), 0).unwrap();
    let interrupted = Monitor::default();
    interrupted.interrupt();
    type Limit<'a> = &'a dyn Fn(&mut SolveOptions);
    let limits: [(Stop, Limit); 4] = [
        (Stop::Effort, &|options| options.effort = Some(10_000)),
        (Stop::Gap, &|options| options.gap = Some(0.05)),
        (Stop::TimeLimit, &|options| options.time_limit = Some(0.01)),
        (Stop::Interrupted, &|options| options.monitor = interrupted.clone()),
    ];
    for (stop, set) in limits {
        let solution = solved(&times, Method::Exact, set);
        assert_eq!((solution.stop(), solution.is_optimal()), (stop, false));
        assert!(solution.lower_bound() < solution.makespan().unwrap());
    }
}

#[test]
fn the_braun_relaxations_are_those_that_highs_found() {
    let Some(folder) = public_data("hcsp") else { return };
    let known = std::fs::read_to_string(folder.join("best-known.csv")).unwrap();
    for line in known.lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        let times =
            read_table(folder.join("512x16").join(cells[0]), &Default::default()).unwrap().value;
        let bound = solved(&times, Method::Lp, |_| {}).lower_bound();
        assert!((bound / cells[1].parse::<f64>().unwrap() - 1.0).abs() < 1e-7, "{line}: {bound}");
    }
}

#[test]
fn partly_proven_bounds_never_pass_a_published_optimum() {
    let Some(folder) = public_data("fanjul-peyro") else { return };
    let known = std::fs::read_to_string(folder.join("best-known.csv")).unwrap();
    let mut raised = 0;
    for line in known.lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        let path = folder.join(cells[0]).join(format!("{}.txt", cells[1]));
        if cells[1].len() > 3 || !path.exists() {
            continue;
        }
        let times = read_table(path, &Default::default()).unwrap().value;
        let best = [2, 4, 6].iter().filter_map(|&at| cells[at].parse().ok()).fold(EMPTY, f64::min);
        let partial = solved(&times, Method::Exact, |options| options.effort = Some(3_000_000));
        assert_at_most(partial.lower_bound(), best, &line);
        raised +=
            usize::from(partial.lower_bound() > solved(&times, Method::Lst, |_| {}).lower_bound());
    }
    assert!(raised > 30, "{raised}");
}

#[test]
fn counting_proves_what_the_relaxation_cannot() {
    let mut random = seeded(0);
    let identical: Rows =
        (0..200).map(|_| vec![random.random_range(100..=120).into(); 64]).collect();
    let equal_jobs = vec![(0..100).map(|_| 100.0 / random.random_range(1.0..4.0)).collect(); 250];
    for rows in [identical, equal_jobs] {
        let times = table(&rows);
        let solution = solved(&times, Method::Search, |_| {});
        assert!(solution.is_optimal());
        assert!(solution.lower_bound() > 1.1 * solved(&times, Method::Lst, |_| {}).lower_bound());
    }
}

#[test]
fn with_no_effort_the_search_is_still_not_behind_longest_first() {
    let mut random = seeded(0);
    let speeds: Vec<f64> = (0..40).map(|_| random.random_range(1.0..4.0)).collect();
    let mut sizes: Vec<f64> = (0..160).map(|_| random.random_range(10.0..1000.0)).collect();
    sizes.sort_by(|a, b| b.total_cmp(a));
    let rows: Rows =
        sizes.iter().map(|size| speeds.iter().map(|speed| size / speed).collect()).collect();
    let mut loads = vec![0.0; speeds.len()];
    for row in &rows {
        let (load, time) =
            loads.iter_mut().zip(row).min_by(|a, b| (*a.0 + a.1).total_cmp(&(*b.0 + b.1))).unwrap();
        *load += time;
    }
    let solution = solved(&table(&rows), Method::Search, |options| options.effort = Some(0));
    assert_at_most(
        solution.makespan().unwrap(),
        loads.into_iter().fold(0.0, f64::max),
        &"longest first",
    );
}

#[test]
fn an_interrupted_relaxation_says_so_and_still_gives_a_true_bound() {
    let interrupted = Monitor::default();
    interrupted.interrupt();
    for machines in [8, 200] {
        let times = generate(300, machines, Family::default(), 0).unwrap();
        let cut = solved(&times, Method::Lp, |options| options.monitor = interrupted.clone());
        assert_eq!(cut.stop(), Stop::Interrupted);
        assert!(cut.to_string().contains("cut short"), "{cut}");
        assert!(cut.lower_bound() < solved(&times, Method::Lp, |_| {}).lower_bound());
    }
}
