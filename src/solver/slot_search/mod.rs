//! The search on machines with slots and ready times: a descent, and then large neighbourhood
//! search (Shaw, "Using constraint programming and local search methods to solve vehicle routing
//! problems", 1998).
//!
//! A neighbourhood is the busiest slot and a few others. The ordinary search schedules their jobs
//! anew, with each of those slots as a machine. If the whole fleet has few slots, it is one
//! neighbourhood, and the branch and bound can prove the optimum. A machine's slots are otherwise
//! never listed as columns.

mod packing;

use rand::RngExt;

use super::assignment::Assignment;
use super::incumbent::{Incumbent, Stop};
use super::limits::Limits;
use super::lst::Lst;
use super::problem::Problem;
use super::search::search_from;
use crate::fleet::Slots;
use crate::random::generator;
use crate::simd::greatest;
use crate::table::{EMPTY, Matrix};
use packing::Packing;

/// Up to this many slots, and this many jobs × slots, the whole fleet is one neighbourhood.
const MOST_SLOTS_AT_ONCE: usize = 64;
const MOST_CELLS_AT_ONCE: usize = 1 << 20;
/// Otherwise a neighbourhood has this many slots, and gets this many steps for each of its cells.
const NEIGHBOURHOOD: usize = 6;
const EFFORT_PER_CELL: u64 = 400;
/// A search with a fixed effort gives up after this many neighbourhoods in a row that did not help.
const MOST_FAILURES: usize = 100;
/// The limits are looked at after about this many steps of the descent.
const STEPS_PER_SLICE: u64 = 1 << 18;

pub(super) fn search_slots(
    problem: &Problem,
    slots: &Slots,
    lst: &Lst,
    mut incumbent: Incumbent,
    limits: &Limits,
) -> Incumbent {
    let granularity = problem.granularity(lst.bound.value);
    let mut packing =
        Packing::new(&problem.times, slots, &lst.feasible().duals, &incumbent.schedule);
    let is_small = packing.slots.len() <= MOST_SLOTS_AT_ONCE
        && packing.slots.len() * problem.times.jobs() <= MOST_CELLS_AT_ONCE;
    let (mut random, mut failures) = (generator([limits.seed]), 0);
    packing.steps = 0;

    incumbent.stop = loop {
        incumbent.makespan = packing.makespan();
        incumbent.raise_bound(incumbent.bound.min(incumbent.makespan));
        if let Some(stop) = limits.reached(&incumbent, packing.steps) {
            break stop;
        }
        if failures == MOST_FAILURES && limits.period.is_none() && !limits.must_prove {
            break Stop::Effort;
        }

        // Descend as far as moves and swaps go.
        let slice_end = limits.effort.unwrap_or(u64::MAX).min(packing.steps + STEPS_PER_SLICE);
        let mut has_moved = false;
        while packing.steps < slice_end
            && packing.relieve(granularity.cutoff_below(packing.makespan()))
        {
            has_moved = true;
        }
        if has_moved {
            continue;
        }

        // Then schedule a neighbourhood anew.
        let left = limits.effort.map(|effort| effort.saturating_sub(packing.steps));
        if is_small {
            let all = (0..packing.slots.len()).collect();
            let limits = Limits { effort: left, ..limits.clone() };
            let found = reschedule(problem, slots, &mut packing, all, incumbent.bound, &limits);
            incumbent.bound = incumbent.bound.max(found.bound);
            // Otherwise another round may follow, without the slots that are now too late.
            if found.stop == Stop::Effort {
                packing.steps += left.unwrap_or(0);
            } else if !found.has_helped && found.stop == Stop::Optimal {
                incumbent.bound = incumbent.makespan;
            }
        } else {
            let mut chosen: Vec<usize> = packing.busiest().into_iter().collect();
            for draw in 1..NEIGHBOURHOOD {
                // Half are the idlest of some machine, and half are any slot.
                let any = random.random_range(0..packing.slots.len());
                let machine = random.random_range(0..problem.machines());
                chosen.extend(if draw % 2 == 0 {
                    Some(any)
                } else {
                    packing.idlest(machine).find(|it| !chosen.contains(it))
                });
            }
            chosen.sort_unstable();
            chosen.dedup();
            let jobs: usize = chosen.iter().map(|&slot| packing.slots[slot].jobs.len()).sum();
            let effort =
                (EFFORT_PER_CELL * (jobs * chosen.len()) as u64).min(left.unwrap_or(u64::MAX));
            let limits = Limits {
                effort: Some(effort),
                period: limits.period,
                seed: random.random(),
                monitor: limits.monitor.muted(),
                ..Limits::default()
            };
            let has_helped =
                reschedule(problem, slots, &mut packing, chosen, 0.0, &limits).has_helped;
            packing.steps += effort;
            failures = if has_helped { 0 } else { failures + 1 };
        }
    };

    let (schedule, numbers) = packing.schedule();
    Incumbent { schedule, slots: Some(numbers), ..incumbent }
}

/// What came of a neighbourhood.
struct Rescheduled {
    has_helped: bool,
    /// No schedule of its jobs on its slots ends sooner.
    bound: f64,
    stop: Stop,
}

/// Schedules the jobs of the `chosen` slots anew on those slots, and keeps the result if it ends
/// before the present makespan. No schedule of them is known to end before `bound`.
fn reschedule(
    problem: &Problem,
    slots: &Slots,
    packing: &mut Packing<'_>,
    chosen: Vec<usize>,
    bound: f64,
    limits: &Limits,
) -> Rescheduled {
    // A slot that is not ready before the present makespan is in no better schedule.
    let makespan = packing.makespan();
    let jobs: Vec<(usize, usize)> = chosen
        .iter()
        .flat_map(|&slot| packing.slots[slot].jobs.iter().map(move |&job| (job, slot)))
        .collect();
    let ready_of = |slot: usize| slots.ready[packing.slots[slot].machine];
    let usable: Vec<usize> =
        chosen.iter().copied().filter(|&slot| ready_of(slot) < makespan).collect();
    let ready: Vec<f64> = usable.iter().map(|&slot| ready_of(slot)).collect();
    let time =
        |job: usize, column: usize| problem.times.at(job, packing.slots[usable[column]].machine);
    if jobs.iter().any(|&(job, _)| (0..usable.len()).all(|column| time(job, column) == EMPTY)) {
        return Rescheduled { has_helped: false, bound: makespan, stop: Stop::Optimal };
    }

    // A ready time becomes a further job, which only that slot can run.
    let waits: Vec<usize> = (0..usable.len()).filter(|&column| ready[column] > 0.0).collect();
    let neighbourhood =
        Problem::new(Matrix::build(jobs.len() + waits.len(), usable.len(), |row, cells| {
            for (column, cell) in cells.iter_mut().enumerate() {
                *cell = match jobs.get(row) {
                    Some(&(job, _)) => time(job, column),
                    None if waits[row - jobs.len()] == column => ready[column],
                    None => EMPTY,
                };
            }
        }));
    let lst = Lst::new(&neighbourhood, &limits.budget());
    let mut start = Incumbent::rounded(&neighbourhood, &lst);
    let present: Assignment = jobs
        .iter()
        .map(|(_, slot)| usable.binary_search(slot).ok())
        .chain(waits.iter().copied().map(Some))
        .collect();
    if present.iter().all(|column| column.is_some()) {
        start.offer(&neighbourhood, present);
    }
    start.raise_bound(bound.min(start.makespan));
    let found = search_from(&neighbourhood, &lst, start, limits);

    let has_helped = found.makespan < makespan;
    if has_helped {
        let mut lists = vec![Vec::new(); usable.len()];
        found
            .schedule
            .pairs()
            .take(jobs.len())
            .for_each(|(row, column)| lists[column].push(jobs[row].0));
        for slot in chosen {
            let list = usable
                .binary_search(&slot)
                .map_or_else(|_| Vec::new(), |column| std::mem::take(&mut lists[column]));
            packing.change(slot, |jobs| *jobs = list);
        }
    }
    // A bound that the waits alone could explain says nothing of a schedule without those slots.
    let bound =
        if found.bound > greatest(ready.into_iter()) { found.bound.min(makespan) } else { 0.0 };
    Rescheduled { has_helped, bound, stop: found.stop }
}
