//! The problem: minimise the makespan on unrelated machines. It is R‖Cmax in the notation of
//! Graham, Lawler, Lenstra and Rinnooy Kan, "Optimization and approximation in deterministic
//! sequencing and scheduling: a survey" (1979).

use std::sync::{Arc, OnceLock};

use super::assignment::Assignment;
use super::granularity::{DecimalUnit, Granularity};
use crate::fleet::Slots;
use crate::simd::{greatest, least, vectorised};
use crate::table::{EMPTY, Matrix};

/// An instance, with the facts about it that several algorithms need.
#[derive(Debug)]
pub(crate) struct Problem {
    /// An empty cell is a pair that may not be used. A job with no pair at all is left out.
    pub times: Arc<Matrix>,
    /// Each job's time on its fastest machine; infinite if it has no pair.
    pub shortest_times: Vec<f64>,
    /// `None` if every machine is one idle slot.
    pub slots: Option<Arc<Slots>>,
    unit: OnceLock<Option<DecimalUnit>>,
}

impl Problem {
    pub fn new(times: impl Into<Arc<Matrix>>) -> Self {
        let times = times.into();
        let shortest_times = times.map_rows(|_, row| vectorised!(least(row.cells.iter().copied())));
        Self { times, shortest_times, slots: None, unit: OnceLock::new() }
    }

    /// The problem on machines that may have several slots, and may not be ready at once.
    pub fn on_slots(times: impl Into<Arc<Matrix>>, slots: Option<&Arc<Slots>>) -> Self {
        Self { slots: slots.filter(|slots| !slots.is_plain()).cloned(), ..Self::new(times) }
    }

    pub fn total_slots(&self) -> usize {
        self.slots.as_ref().map_or(self.machines(), |slots| slots.total())
    }

    pub fn slot_count(&self, machine: usize) -> usize {
        self.slots.as_ref().map_or(1, |slots| slots.counts[machine])
    }

    /// When the last job ends, if each machine fills its slots longest first.
    pub fn makespan(&self, schedule: &Assignment) -> f64 {
        let Some(slots) = &self.slots else { return schedule.makespan(&self.times) };
        let mut times = vec![Vec::new(); self.machines()];
        schedule
            .pairs()
            .for_each(|(job, machine)| times[machine].push(self.times.at(job, machine)));
        slots.makespan(&mut times)
    }

    pub fn machines(&self) -> usize {
        self.times.machines()
    }

    /// Each machine's mean speed on the jobs that it can run, relative to the fastest for each.
    pub(super) fn speeds(&self) -> Vec<f64> {
        // A tiny start keeps the speed of a machine with no pairs positive.
        let mut speeds = vec![f64::MIN_POSITIVE.sqrt(); self.machines()];
        let mut counts = vec![0.0; self.machines()];
        for (row, &size) in self.times.rows().zip(&self.shortest_times) {
            if size > 0.0 && size != EMPTY {
                vectorised!(for (machine, time) in row.pairs() {
                    speeds[machine] += size / time;
                    counts[machine] += f64::from(time != EMPTY);
                })
            }
        }
        speeds.iter().zip(counts).map(|(speed, count)| speed / count.max(1.0)).collect()
    }

    /// The latest of the jobs' earliest ends. No schedule ends sooner.
    pub fn longest_job(&self) -> f64 {
        let latest = |ends: &[f64]| greatest(ends.iter().copied().filter(|&end| end != EMPTY));
        let Some(slots) = &self.slots else { return latest(&self.shortest_times) };
        latest(&self.times.map_rows(|_, row| {
            least(row.pairs().map(|(machine, time)| time + slots.ready[machine]))
        }))
    }

    /// The values that a makespan can take, where makespans are about `size`.
    pub(super) fn granularity(&self, size: f64) -> Granularity {
        let ready = self.slots.as_ref().map_or(&[][..], |slots| &slots.ready);
        Granularity::new(*self.unit.get_or_init(|| DecimalUnit::of(&self.times, ready)), size)
    }
}
