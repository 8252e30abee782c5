//! Estimates for the pairs that never ran.
//!
//! Job and machine effects miss that some kinds of job suit some machines.
//! So where a few jobs much like this one ran on the machine, their times are
//! scaled to it, and the effects serve for the rest.

use super::effects::Effects;
use super::pairs::{median_of, pairs_of};
use crate::table::limits::{LONGEST_TIME, SHORTEST_TIME};
use crate::table::{EMPTY, Run};

/// How many similar jobs decide an estimate, and the fewest that may.
const VOTES: usize = 5;
const FEWEST_VOTES: usize = 3;
/// Jobs that share so many machines are ranked by their likeness alone.
const AMPLE_OVERLAP: usize = 3;
/// What a difference in two jobs' sizes counts for, beside one in the machines that suit them.
const SIZE_WEIGHT: f64 = 0.1;
/// Bounds the pairs times the jobs that each is compared with.
const COMPARISONS: usize = 50_000_000;

pub(super) struct Filler {
    effects: Effects,
    /// The pairs in the order of job and machine, with the logarithms of their times.
    logs: Vec<Run>,
    /// The stretches of `logs` of the jobs that others are compared with.
    models: Vec<std::ops::Range<usize>>,
}

/// How a job compares with a model on the machines where both ran.
struct Likeness<'a> {
    model: &'a [Run],
    overlap: usize,
    /// The logarithm of how much longer the job takes.
    shift: f64,
    distance: f64,
}

impl Filler {
    /// Learns from pairs in the order of job and machine. A time of 0 says nothing about a ratio.
    pub fn fit(jobs: usize, machines: usize, pairs: &[Run]) -> Self {
        let timed = pairs.iter().filter(|pair| pair.time > 0.0);
        let logs: Vec<Run> =
            timed.map(|&pair| Run { time: libm::log(pair.time), ..pair }).collect();
        let mut end = 0;
        let rows = logs.chunk_by(|a, b| a.job == b.job).map(|row| {
            end += row.len();
            end - row.len()..end
        });
        let stride = (jobs * logs.len()).div_ceil(COMPARISONS).max(1);
        let models = rows.filter(|row| row.len() > 1).step_by(stride).collect();
        Self { effects: Effects::fit(jobs, machines, &logs), logs, models }
    }

    /// Writes the job's estimated time on each machine, or an empty cell where nothing links them.
    pub fn estimate(&self, job: usize, row: &mut [f64]) {
        let mut votes = vec![([0.0; VOTES], 0); row.len()];
        for like in self.most_alike_first(job) {
            for pair in like.model {
                let (logs, count) = &mut votes[pair.machine as usize];
                if let Some(log) = logs.get_mut(*count) {
                    *log = pair.time + like.shift;
                    *count += 1;
                }
            }
        }
        for (machine, (cell, (mut logs, count))) in row.iter_mut().zip(votes).enumerate() {
            let by_likeness = (count >= FEWEST_VOTES).then(|| median_of(&mut logs[..count]));
            let log = by_likeness.or_else(|| self.effects.log_time(job, machine));
            *cell = log.map_or(EMPTY, |log| libm::exp(log).clamp(SHORTEST_TIME, LONGEST_TIME));
        }
    }

    fn most_alike_first(&self, job: usize) -> Vec<Likeness<'_>> {
        let (own, mut gaps) = (pairs_of(job, &self.logs), Vec::new());
        let models = self.models.iter().map(|model| &self.logs[model.clone()]);
        let mut alike: Vec<_> =
            models.filter_map(|model| Likeness::of(own, model, &mut gaps)).collect();
        alike.sort_by(|a, b| b.overlap.cmp(&a.overlap).then(a.distance.total_cmp(&b.distance)));
        alike
    }
}

impl<'a> Likeness<'a> {
    /// `None` if the two share no machine. `gaps` is room to work in.
    fn of(own: &[Run], model: &'a [Run], gaps: &mut Vec<f64>) -> Option<Self> {
        gaps.clear();
        let mut others = model.iter().peekable();
        for pair in own {
            while others.next_if(|other| other.machine < pair.machine).is_some() {}
            let shared = others.next_if(|other| other.machine == pair.machine);
            gaps.extend(shared.map(|other| pair.time - other.time));
        }
        let shift = (!gaps.is_empty()).then(|| median_of(gaps))?;
        let spread = gaps.iter().map(|gap| (gap - shift).abs()).sum::<f64>() / gaps.len() as f64;
        let distance = spread + SIZE_WEIGHT * shift.abs();
        Some(Self { model, overlap: gaps.len().min(AMPLE_OVERLAP), shift, distance })
    }
}
