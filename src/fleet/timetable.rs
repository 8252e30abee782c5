//! When, and in which slot, each job runs.

use std::cmp::Reverse;

use hashbrown::HashMap;

use super::slots::Slots;

/// A job on its machine.
#[derive(Clone, Copy)]
pub(crate) struct Placed {
    pub job: usize,
    pub machine: usize,
    pub time: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Timetable {
    /// By job.
    pub starts: Vec<f64>,
    /// By job, from 0. It is empty without a fleet.
    pub slots: Vec<u32>,
    /// By machine: when its last job ends, or 0 if it has none.
    pub ends: Vec<f64>,
}

impl Timetable {
    /// Without a fleet, each machine runs its jobs in the order in which they come.
    pub fn in_order(jobs: usize, machines: usize, runs: impl Iterator<Item = Placed>) -> Self {
        let (mut starts, mut ends) = (vec![0.0; jobs], vec![0.0; machines]);
        for Placed { job, machine, time } in runs {
            starts[job] = ends[machine];
            ends[machine] += time;
        }
        Self { starts, slots: Vec::new(), ends }
    }

    /// In a fleet, the longest job goes first, and of equal ones the first by name. Each takes the
    /// slot that is free soonest.
    pub fn longest_first(jobs: usize, fleet: &Slots, runs: impl Iterator<Item = Placed>) -> Self {
        let (mut starts, mut slots) = (vec![0.0; jobs], vec![0; jobs]);
        let fill = |(machine, runs): (usize, Vec<Placed>)| {
            let mut jobs = runs.iter().map(|run| run.job);
            fleet.fill(machine, runs.iter().map(|run| run.time), |slot, start| {
                jobs.next().into_iter().for_each(|job| (slots[job], starts[job]) = (slot, start));
            })
        };
        let ends = by_machine(fleet, runs).into_iter().enumerate().map(fill).collect();
        Self { starts, slots, ends }
    }

    /// As [`Self::longest_first`], where each job's slot is given.
    pub fn in_slots(slots: Vec<u32>, fleet: &Slots, runs: impl Iterator<Item = Placed>) -> Self {
        let (mut starts, mut ends) = (vec![0.0; slots.len()], vec![0.0_f64; fleet.counts.len()]);
        let mut clocks = HashMap::new();
        for Placed { job, machine, time } in by_machine(fleet, runs).into_iter().flatten() {
            let clock = clocks.entry((machine, slots[job])).or_insert(fleet.ready[machine]);
            starts[job] = *clock;
            *clock += time;
            ends[machine] = ends[machine].max(*clock);
        }
        Self { starts, slots, ends }
    }

    /// A job's slot, counted from 1, if there is a fleet.
    pub fn slot(&self, job: usize) -> Option<usize> {
        self.slots.get(job).map(|&slot| slot as usize + 1)
    }
}

/// Each machine's runs, longest first.
fn by_machine(fleet: &Slots, runs: impl Iterator<Item = Placed>) -> Vec<Vec<Placed>> {
    let mut lists = vec![Vec::new(); fleet.counts.len()];
    runs.for_each(|run| lists[run.machine].push(run));
    for list in &mut lists {
        list.sort_unstable_by_key(|run| (Reverse(run.time.to_bits()), run.job));
    }
    lists
}
