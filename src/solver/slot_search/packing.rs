//! A schedule slot by slot, and its descent by moves and swaps: the pairwise interchange of Finn
//! and Horowitz, "A linear time approximation algorithm for multiprocessor scheduling" (1979).
//!
//! Each step relieves the busiest slot. It looks only at the idlest few slots of each machine, so a
//! step costs the same however many slots a machine has.

use std::collections::BTreeSet;

use crate::fleet::{Placed, Slots, Timetable};
use crate::solver::assignment::Assignment;
use crate::table::Matrix;

/// The idlest slots of each machine that are tried as partners. A wider range follows if one fails.
const PARTNER_RANGES: [(usize, usize); 3] = [(0, 1), (1, 8), (8, 32)];
/// Of a slot with more jobs than this, a changing part is tried in each step.
const MOST_JOBS_TRIED: usize = 64;
/// Trying this many exchanges counts as one step of the search.
const EXCHANGES_PER_STEP: usize = 4;

pub(super) struct Slot {
    pub machine: usize,
    /// Its number within its machine, from 0.
    number: u32,
    pub jobs: Vec<usize>,
    /// Its ready time, plus its jobs' times.
    pub end: f64,
}

/// Orders a machine's slots by their ends. One that has a job comes after one that has none.
type Rank = (u64, bool, usize);

pub(super) struct Packing<'a> {
    times: &'a Matrix,
    ready: &'a [f64],
    /// The dual of one slot of each machine.
    duals: Vec<f64>,
    pub slots: Vec<Slot>,
    ranks: Vec<BTreeSet<Rank>>,
    pub steps: u64,
}

/// A job of the busiest slot goes to `partner`, and perhaps one comes back.
#[derive(Clone, Copy)]
struct Exchange {
    partner: usize,
    out: usize,
    back: Option<usize>,
    score: f64,
}

impl<'a> Packing<'a> {
    /// Fills each machine's slots longest first. A machine gets no more slots than there are jobs.
    pub fn new(times: &'a Matrix, fleet: &'a Slots, duals: &[f64], schedule: &Assignment) -> Self {
        let (mut slots, mut firsts) = (Vec::new(), Vec::new());
        for (machine, (&count, &end)) in fleet.counts.iter().zip(&fleet.ready).enumerate() {
            firsts.push(slots.len());
            let numbers = 0..count.min(times.jobs()) as u32;
            slots.extend(numbers.map(|number| Slot { machine, number, jobs: Vec::new(), end }));
        }
        let placed = schedule.pairs().map(|(job, machine)| Placed {
            job,
            machine,
            time: times.at(job, machine),
        });
        let timetable = Timetable::longest_first(times.jobs(), fleet, placed);
        for (job, machine) in schedule.pairs() {
            slots[firsts[machine] + timetable.slots[job] as usize].jobs.push(job);
        }

        let duals =
            duals.iter().zip(&fleet.counts).map(|(dual, &count)| dual / count as f64).collect();
        let ranks = vec![BTreeSet::new(); firsts.len()];
        let mut packing = Self { times, ready: &fleet.ready, duals, slots, ranks, steps: 0 };
        (0..packing.slots.len()).for_each(|slot| packing.change(slot, |_| {}));
        packing
    }

    /// Changes a slot's jobs, and sums its end afresh.
    pub fn change(&mut self, index: usize, change: impl FnOnce(&mut Vec<usize>)) {
        let slot = &mut self.slots[index];
        let rank = |slot: &Slot| (slot.end.to_bits(), !slot.jobs.is_empty(), index);
        self.ranks[slot.machine].remove(&rank(slot));
        change(&mut slot.jobs);
        let work: f64 = slot.jobs.iter().map(|&job| self.times.at(job, slot.machine)).sum();
        slot.end = self.ready[slot.machine] + work;
        self.ranks[slot.machine].insert(rank(slot));
        self.steps += (slot.jobs.len() / EXCHANGES_PER_STEP) as u64 + 1;
    }

    /// The slot whose last job ends last, if there is any job.
    pub fn busiest(&self) -> Option<usize> {
        let lasts =
            self.ranks.iter().filter_map(BTreeSet::last).filter(|(_, has_jobs, _)| *has_jobs);
        lasts.max().map(|&(.., slot)| slot)
    }

    pub fn makespan(&self) -> f64 {
        self.busiest().map_or(0.0, |slot| self.slots[slot].end)
    }

    /// A machine's slots, idlest first.
    pub fn idlest(&self, machine: usize) -> impl Iterator<Item = usize> {
        self.ranks[machine].iter().map(|&(.., slot)| slot)
    }

    /// Each job's machine, and its slot there.
    pub fn schedule(&self) -> (Assignment, Vec<u32>) {
        let (mut schedule, mut numbers) =
            (Assignment::empty(self.times.jobs()), vec![0; self.times.jobs()]);
        for slot in &self.slots {
            for &job in &slot.jobs {
                schedule.set(job, slot.machine);
                numbers[job] = slot.number;
            }
        }
        (schedule, numbers)
    }

    /// Makes an exchange after which the busiest slot and its partner both end by `cutoff`. Returns
    /// whether it found one.
    pub fn relieve(&mut self, cutoff: f64) -> bool {
        let Some(busiest) = self.busiest() else { return false };
        for (first, last) in PARTNER_RANGES {
            let partners = (0..self.ranks.len())
                .flat_map(|machine| self.idlest(machine).take(last).skip(first));
            let partners: Vec<usize> =
                partners.filter(|&slot| self.slots[slot].end <= cutoff).collect();
            let found = partners
                .into_iter()
                .filter_map(|partner| self.best_exchange(busiest, partner, cutoff));
            if let Some(Exchange { partner, out, back, .. }) =
                found.min_by(|a, b| a.score.total_cmp(&b.score))
            {
                for (slot, leaving, arriving) in
                    [(busiest, Some(out), back), (partner, back, Some(out))]
                {
                    self.change(slot, |jobs| {
                        jobs.retain(|&job| Some(job) != leaving);
                        jobs.extend(arriving);
                    });
                }
                return true;
            }
        }
        false
    }

    /// The score is the later of the two ends, plus the work that the exchange wastes by the duals.
    fn best_exchange(&mut self, busiest: usize, partner: usize, cutoff: f64) -> Option<Exchange> {
        let (own, other) = (&self.slots[busiest], &self.slots[partner]);
        let times_of =
            |job: usize| (self.times.at(job, own.machine), self.times.at(job, other.machine));
        let tried = |jobs: &[usize]| {
            let first = self.steps as usize % (jobs.len().saturating_sub(MOST_JOBS_TRIED) + 1);
            jobs[first..]
                .iter()
                .take(MOST_JOBS_TRIED)
                .map(|&job| (Some(job), times_of(job)))
                .collect::<Vec<_>>()
        };
        let (outs, mut backs) = (tried(&own.jobs), tried(&other.jobs));
        backs.push((None, (0.0, 0.0)));
        let own_share =
            self.duals[own.machine] / (self.duals[own.machine] + self.duals[other.machine]);

        let mut best: Option<Exchange> = None;
        for &(out, (out_here, out_there)) in &outs {
            for &(back, (back_here, back_there)) in &backs {
                let (own_change, other_change) = (back_here - out_here, out_there - back_there);
                // A slot that loses its only job no longer counts, however late it is ready.
                let is_emptied = back.is_none() && own.jobs.len() == 1;
                let own_end = if is_emptied { 0.0 } else { own.end + own_change };
                let end = own_end.max(other.end + other_change);
                if end <= cutoff {
                    let score = end + own_share * own_change + (1.0 - own_share) * other_change;
                    if best.is_none_or(|best| score < best.score) {
                        best = Some(Exchange { partner, out: out?, back, score });
                    }
                }
            }
        }
        self.steps +=
            (outs.len() * backs.len() / EXCHANGES_PER_STEP + outs.len() + backs.len()) as u64;
        best
    }
}
