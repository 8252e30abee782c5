//! The search for a short schedule, and for the proof that it is the shortest.
//!
//! Two lanes work side by side in slices that are counted in steps, and trade
//! results only between slices, so the thread count changes nothing. Slices
//! add up to epochs that double in length, up to a limit. Each epoch starts afresh from the
//! best schedule, on the shorter list of pairs that its makespan allows.

mod knapsacks;
mod proof;
mod prover;
mod shortlist;
mod twins;
mod walk;

use std::sync::Arc;
use std::time::Instant;

use super::grid::Grid;
use super::{Assignment, Solved, Stop};
use crate::monitor::{Monitor, Progress};
use crate::random::seed_from;
use crate::table::Matrix;
use prover::Prover;
use shortlist::Shortlist;
use walk::Walk;

/// The most steps between two looks at the clock: about a hundredth of a second.
const LONGEST_SLICE: u64 = 1 << 20;
const LONGEST_EPOCH: u64 = 6 << 20;

/// When a search ends, short of a proof.
#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    pub effort: Option<u64>,
    /// The start and the end of the time allowed.
    pub period: Option<(Instant, Instant)>,
    pub gap: Option<f64>,
    /// Give a whole lane to the proof, however large the instance.
    pub must_prove: bool,
    pub seed: u64,
    pub monitor: Monitor,
}

impl Limits {
    fn reached(&self, solved: &Solved, spent: u64) -> Option<Stop> {
        let by_effort = self.effort.map(|effort| spent as f64 / effort.max(1) as f64);
        let by_time = self.period.map(|(start, end)| start.elapsed().div_duration_f64(end - start));
        let done = by_effort.into_iter().chain(by_time).reduce(f64::max);
        self.monitor.report(Progress {
            done,
            makespan: Some(solved.makespan),
            lower_bound: Some(solved.bound),
        });
        let stops = [
            (Stop::Optimal, solved.is_optimal()),
            (Stop::Gap, self.gap.is_some_and(|gap| solved.makespan <= solved.bound * (1.0 + gap))),
            (Stop::Interrupted, self.monitor.is_interrupted()),
            (Stop::Effort, self.effort.is_some_and(|effort| spent >= effort)),
            (Stop::TimeLimit, self.period.is_some_and(|(_, end)| Instant::now() >= end)),
        ];
        stops.into_iter().find_map(|(stop, applies)| applies.then_some(stop))
    }
}

/// What all parts of a search look at.
#[derive(Clone, Copy)]
pub(super) struct Instance<'a> {
    pub times: &'a Matrix,
    pub prices: &'a [f64],
    pub grid: Grid,
}

impl Instance<'_> {
    /// Improves the schedule and the bound of `solved` until they meet, or a limit is reached.
    pub fn improve(self, solved: &mut Solved, limits: &Limits) -> Stop {
        let mut prover = Prover::new(self, solved.bound);
        let (mut spent, mut epoch) = (0, 4_000 + self.times.cells().len() as u64);
        let mut stop = limits.reached(solved, spent);
        loop {
            if let Some(stop) = stop {
                return stop;
            }
            let start = solved.schedule.clone();
            let breadth = walk::breadth(self.times.machines());
            let list =
                Arc::new(Shortlist::new(self.times, self.prices, &start, solved.makespan, breadth));
            let [mut first, mut second] = [0, 1].map(|lane| {
                Walk::new(self, list.clone(), &start, seed_from([limits.seed, spent, lane]))
            });
            prover.begin_epoch(solved.makespan);

            let mut left = epoch;
            while left > 0 && stop.is_none() {
                let allowed = limits.effort.map_or(u64::MAX, |effort| (effort - spent).div_ceil(2));
                let slice = left.min(allowed).min(LONGEST_SLICE);
                let proving = slice * self.sixteenths_for_proof(spent, limits) / 16;
                let Solved { ref schedule, makespan, bound, .. } = *solved;
                let (found, (walked, proved)) = rayon::join(
                    || first.advance(slice, &start, makespan, bound),
                    || {
                        let proved =
                            (proving > 0).then(|| prover.advance(proving, schedule, makespan));
                        (second.advance(slice - proving, &start, makespan, bound), proved.flatten())
                    },
                );
                [found, walked, proved]
                    .into_iter()
                    .flatten()
                    .for_each(|schedule| self.offer(solved, schedule));
                solved.raise_bound(prover.bound);
                (left, spent) = (left - slice, spent + 2 * slice);
                stop = limits.reached(solved, spent);
            }
            epoch = (2 * epoch).min(LONGEST_EPOCH.max(16 * self.times.cells().len() as u64));
        }
    }

    /// The second lane's share for the proof, which waits until the walks have a goal worth
    /// proving.
    fn sixteenths_for_proof(self, spent: u64, limits: &Limits) -> u64 {
        let cells = self.times.cells().len() as u64;
        match cells {
            _ if spent < 200 * cells => 0,
            _ if limits.must_prove => 16,
            0..=1024 => 14,
            1025..=4096 => 6,
            4097..=131_072 => 2,
            _ => 0,
        }
    }

    fn offer(self, solved: &mut Solved, schedule: Assignment) {
        let makespan = schedule.makespan(self.times);
        if makespan < solved.makespan {
            (solved.schedule, solved.makespan) = (schedule, makespan);
        }
    }
}
