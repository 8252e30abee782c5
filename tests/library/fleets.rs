//! Small fleets against brute force.

use edgeskip::check::{FieldStatus, VerifyOptions, verify_with};
use edgeskip::files::Document;
use edgeskip::{Fleet, FleetMachine, Method, Outcome, Plan, SolveOptions, Withdrawal, solve};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::support::*;

#[derive(Debug)]
struct Round {
    machines: Vec<FleetMachine>,
    predicted: Rows,
    truth: Rows,
}

impl Round {
    fn each(count: u64, check: impl Fn(&Round, &mut ChaCha8Rng)) {
        let count = std::env::var("EDGESKIP_CASES").map_or(count, |count| count.parse().unwrap());
        for seed in 0..count {
            let random = &mut seeded(seed);
            let (jobs, columns) = (random.random_range(1..=6), random.random_range(1..=4));
            let is_late = random.random_bool(0.5);
            let machine = |number| {
                let ready = if is_late {
                    *[0.0, 0.0, 1.0, 2.5, 7.0, 500.0].choose(random).unwrap()
                } else {
                    0.0
                };
                FleetMachine::new(format!("m{number}"))
                    .count(*[1, 1, 2, 3].choose(random).unwrap())
                    .owner(*["a", "b", "c"].choose(random).unwrap())
                    .rate(*[1.0, 0.25, 6.0].choose(random).unwrap())
                    .ready(ready)
            };
            let machines = (1..=columns).map(machine).collect();
            let predicted = random_rows(random, jobs, columns);
            let truth = if random.random_bool(0.5) {
                random_rows(random, jobs, columns)
            } else {
                let mut stray =
                    |time: &f64| time * [1.0, 1.0, 0.5, 1.1, 2.0].choose(random).unwrap();
                predicted.iter().map(|row| row.iter().map(&mut stray).collect()).collect()
            };
            check(&Round { machines, predicted, truth }, random);
        }
    }

    fn fleet(&self) -> Fleet {
        Fleet::new(self.machines.clone())
    }

    fn plan(&self, random: &mut ChaCha8Rng) -> Plan {
        let mut options = options(["guarded", "guarded", "greedy", "auto"].choose(random).unwrap())
            .fleet(self.fleet());
        options.reserve = *[None, Some(3.0)].choose(random).unwrap();
        options.reference =
            Some(["lst", "search", "exact"].choose(random).unwrap().parse().unwrap());
        Plan::new(&table(&self.predicted), &options)
            .unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// The least makespan over every assignment to slots. A slot without a job does not count.
    fn optimum(&self, times: &Rows, is_idle: bool) -> f64 {
        fn place(rows: &[&Vec<f64>], slots: &mut [(usize, f64)], end: f64, best: &mut f64) {
            let Some((row, rest)) = rows.split_first() else { return *best = end };
            for slot in 0..slots.len() {
                let (machine, free) = slots[slot];
                if end.max(free + row[machine]) < *best && !slots[..slot].contains(&slots[slot]) {
                    slots[slot].1 += row[machine];
                    place(rest, slots, end.max(free + row[machine]), best);
                    slots[slot].1 = free;
                }
            }
        }
        let of_machine = |(index, it): (usize, &FleetMachine)| {
            vec![(index, if is_idle { 0.0 } else { it.ready }); it.count]
        };
        let mut slots: Vec<_> = self.machines.iter().enumerate().flat_map(of_machine).collect();
        let rows: Vec<_> =
            times.iter().filter(|row| row.iter().any(|&time| time != EMPTY)).collect();
        let mut best = EMPTY;
        place(&rows, &mut slots, 0.0, &mut best);
        best
    }

    /// `runs` are machine, slot, start and end.
    fn assert_is_a_timetable(&self, runs: &[(usize, usize, f64, f64)], makespan: f64) {
        for (at, &(machine, slot, start, end)) in runs.iter().enumerate() {
            assert!(
                (1..=self.machines[machine].count).contains(&slot)
                    && start >= self.machines[machine].ready,
                "{self:?}"
            );
            let overlaps = |other: &(usize, usize, f64, f64)| {
                (other.0, other.1) == (machine, slot) && other.2 < end && start < other.3
            };
            assert!(!runs[..at].iter().any(overlaps), "{runs:?}: {self:?}");
        }
        assert_close(runs.iter().map(|run| run.3).fold(0.0, f64::max), makespan, self);
    }

    fn rate(&self, machine: usize) -> f64 {
        self.machines[machine].rate.as_ref().unwrap().amount
    }

    /// An owner's profit on a job, by its true times. `None` if it won the job unpriced.
    fn profit(&self, plan: &Plan, bids: &Rows, owner: &str, job: usize) -> Option<f64> {
        let Some(award) = plan.award_part(&table(bids)).unwrap()[job] else { return Some(0.0) };
        let machine = index(award.machine);
        if self.machines[machine].owner.as_deref() != Some(owner) {
            return Some(0.0);
        }
        Some(award.payment? - self.truth[job][machine] * self.rate(machine))
    }
}

fn bids_that_counted(outcome: &Outcome, bids: &Rows) -> Rows {
    let mut counted = bids.clone();
    for (job, row) in counted.iter_mut().enumerate() {
        let scored = outcome.explain(&format!("j{}", job + 1)).unwrap().bids;
        scored.iter().filter(|bid| !bid.counted).for_each(|bid| row[index(bid.machine)] = EMPTY);
    }
    counted
}

#[test]
fn no_owner_gains_by_a_joint_lie() {
    Round::each(120, |round, random| {
        let (plan, job) = (round.plan(random), random.random_range(0..round.truth.len()));
        let rival = round.truth[job].iter().copied().find(|&time| time != EMPTY).unwrap_or(1.0);
        for owner in plan.owners() {
            let own: Vec<usize> = (0..round.machines.len())
                .filter(|&it| round.machines[it].owner.as_deref() == Some(owner))
                .collect();
            let Some(honest) = round.profit(&plan, &round.truth, owner, job) else { continue };
            for code in 0..5usize.pow(own.len() as u32) {
                let mut bids = round.truth.clone();
                for (place, &machine) in own.iter().enumerate() {
                    let time = round.truth[job][machine];
                    bids[job][machine] = [0.0, rival, 0.7 * time, 1.6 * time, EMPTY]
                        [code / 5usize.pow(place as u32) % 5];
                }
                if let Some(profit) = round.profit(&plan, &bids, owner, job) {
                    assert!(
                        profit <= honest + 1e-9 * honest.abs().max(rival),
                        "{bids:?}: {round:?}"
                    );
                }
            }
        }
        assert!(
            plan.audit(&table(&round.truth), 0, &Default::default()).unwrap().passed(),
            "{round:?}"
        );
    });
}

#[test]
fn every_certified_number_holds() {
    Round::each(600, |round, random| {
        let plan = round.plan(random);
        let (guarantee, best) = (plan.guarantee(), round.optimum(&round.predicted, false));
        assert_at_most(plan.lower_bound(), best, round);
        let as_predicted = award(&plan, &round.predicted);
        assert_at_most(as_predicted.makespan(), guarantee.consistency * best, round);
        let known = round.predicted.iter().filter(|row| row.iter().any(|&time| time != EMPTY));
        assert_eq!(as_predicted.jobs().count(), known.count(), "{round:?}");

        let outcome = award(&plan, &round.truth);
        let counted = bids_that_counted(&outcome, &round.truth);
        let runs: Vec<_> = outcome
            .jobs()
            .map(|it| (index(it.machine), it.slot.unwrap(), it.start.unwrap(), it.end.unwrap()))
            .collect();
        round.assert_is_a_timetable(&runs, outcome.makespan());
        for job in outcome.jobs() {
            assert!(
                job.payment
                    .is_none_or(|payment| payment >= job.time * round.rate(index(job.machine))),
                "{round:?}"
            );
        }
        assert_close(
            outcome.owners().iter().map(|it| it.payment).sum(),
            outcome.total_payment(),
            round,
        );
        assert_at_most(outcome.lower_bound(), round.optimum(&counted, false), round);
        let latest = runs.iter().map(|run| round.machines[run.0].ready).fold(0.0, f64::max);
        let robustness = guarantee.robustness.unwrap();
        assert_at_most(
            outcome.makespan(),
            latest + robustness * round.optimum(&counted, true),
            round,
        );
        let worst = plan.worst_case().unwrap();
        assert_at_most(worst.ratio, robustness, round);
        if guarantee.robustness_exact {
            assert!(worst.ratio >= robustness * (1.0 - 1e-6), "{worst:?}: {round:?}");
        }
    });
}

#[test]
fn a_withdrawal_moves_only_its_own_jobs_and_the_round_verifies() {
    Round::each(200, |round, random| {
        let plan = Plan::from_json(&json(&round.plan(random))).unwrap();
        let (before, bids) = (award(&plan, &round.truth), table(&round.truth));
        let after = plan.award_without(&bids, &[Withdrawal::of_machine("m1")]).unwrap();
        for kept in before.jobs().filter(|job| job.machine != "m1") {
            let now = after.jobs().find(|job| job.job == kept.job).unwrap();
            assert!(
                now.machine == kept.machine
                    && now.payment.is_none_or(|paid| paid >= kept.payment.unwrap()),
                "{round:?}"
            );
        }
        assert!(after.jobs().all(|job| job.machine != "m1"));

        for (outcome, left) in [(before, vec![]), (after, vec!["outcome.withdrawn"])] {
            let outcome = Document::new("outcome", serde_json::to_string(&outcome).unwrap());
            let options = VerifyOptions::default().replan(true);
            let found = verify_with(
                &Document::new("plan", json(&plan)),
                &table(&round.predicted),
                Some((&bids, &outcome)),
                &options,
            )
            .unwrap();
            let open: Vec<&str> = found
                .fields
                .iter()
                .filter(|(_, status)| **status != FieldStatus::Holds)
                .map(|(field, _)| &**field)
                .collect();
            assert!(found.passed && open == left, "{found}: {round:?}");
        }
    });
}

#[test]
fn the_solver_finds_and_proves_the_optimum() {
    Round::each(600, |round, _| {
        let best = round.optimum(&round.truth, false);
        for method in [Method::Lp, Method::Lst, Method::Search, Method::Exact] {
            let solution = solve(
                &table(&round.truth),
                &SolveOptions::default().method(method).fleet(round.fleet()),
            )
            .unwrap();
            assert_at_most(solution.lower_bound(), best, round);
            let Some(makespan) = solution.makespan() else { continue };
            let runs: Vec<_> = solution
                .jobs()
                .map(|it| (index(it.machine), it.slot.unwrap(), it.start, it.end))
                .collect();
            round.assert_is_a_timetable(&runs, makespan);
            assert!(solution.is_optimal() || method != Method::Exact, "{round:?}");
            if solution.is_optimal() {
                assert_close(makespan, best, round);
            }
        }
    });
}

#[test]
fn consistency_is_that_of_the_longest_first_schedule() {
    let fleet = Fleet::new([FleetMachine::new("m1").count(2)]);
    let plan =
        Plan::new(&table(&[[3.0], [3.0], [2.0], [2.0], [2.0]]), &options("auto").fleet(fleet))
            .unwrap();
    assert_eq!((plan.lower_bound(), plan.guarantee().consistency), (6.0, 7.0 / 6.0));
}
