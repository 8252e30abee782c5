//! The ratio test on a dense problem, answered from a table.
//!
//! No dual changes which job has the least ratio from one machine to another. So the table keeps
//! that job for every two machines, and a pivot looks only at the jobs that it moves, and at others
//! in their buckets.

use super::ratios::{MachineSet, Ratios};
use crate::simd::{least, vectorised};
use crate::table::{EMPTY, Matrix};

/// A machine keeps its jobs in buckets of this many, each with its own minima. When a job leaves,
/// only its bucket and the other buckets' minima are scanned.
const BUCKET_SIZE: usize = 64;
/// A set with less than one machine in this many is quicker to go through than a whole vector.
const SPARSE_SET: usize = 8;

/// By destination: the least ratio among some jobs, and the job that has it.
#[derive(Clone, Default)]
struct Minima {
    ratios: Vec<f64>,
    jobs: Vec<u32>,
}

impl Minima {
    #[inline(always)]
    fn offer(&mut self, job: usize, row: &[f64], speed: f64) {
        self.ratios.resize(row.len(), EMPTY);
        self.jobs.resize(row.len(), u32::MAX);
        for ((ratio, best_job), time) in self.ratios.iter_mut().zip(&mut self.jobs).zip(row) {
            let better = time * speed < *ratio;
            *best_job = if better { job as u32 } else { *best_job };
            *ratio = if better { time * speed } else { *ratio };
        }
    }

    fn refill(&mut self, to: usize, offers: impl Iterator<Item = (f64, u32)>) {
        let lower =
            |best: (f64, u32), offer: (f64, u32)| if offer.0 < best.0 { offer } else { best };
        (self.ratios[to], self.jobs[to]) = offers.fold((EMPTY, u32::MAX), lower);
    }
}

#[derive(Clone, Copy)]
struct Entry {
    job: u32,
    /// 1 over its time on this machine.
    speed: f64,
    /// Its time on this machine, or 0 while it is split.
    load: f64,
}

#[derive(Clone, Default)]
struct Bucket {
    entries: Vec<Entry>,
    minima: Minima,
    load: f64,
}

impl Bucket {
    /// Sums afresh, since subtracting a huge job from a running sum would lose the small ones.
    fn recount(&mut self) {
        self.load = self.entries.iter().map(|entry| entry.load).sum();
    }
}

#[derive(Clone, Default)]
struct Machine {
    buckets: Vec<Bucket>,
    minima: Minima,
}

pub(super) struct RatioTable<'a> {
    times: &'a Matrix,
    machines: Vec<Machine>,
    job_buckets: Vec<u32>,
}

impl<'a> Ratios<'a> for RatioTable<'a> {
    const COUNTS_STEPS: bool = false;

    fn new(times: &'a Matrix) -> Self {
        let machines = vec![Machine::default(); times.machines()];
        Self { times, machines, job_buckets: vec![0; times.jobs()] }
    }

    fn whole_load(&self, machine: usize) -> f64 {
        self.machines[machine].buckets.iter().map(|bucket| bucket.load).sum()
    }

    fn insert(&mut self, job: usize, machine: usize) {
        let row = self.times.row(job).cells;
        let Machine { buckets, minima } = &mut self.machines[machine];
        if buckets.last().is_none_or(|bucket| bucket.entries.len() == BUCKET_SIZE) {
            buckets.push(Bucket::default());
        }
        let last = buckets.len() - 1;
        let (bucket, speed) = (&mut buckets[last], 1.0 / row[machine]);
        self.job_buckets[job] = last as u32;
        bucket.entries.push(Entry { job: job as u32, speed, load: row[machine] });
        bucket.load += row[machine];
        vectorised!({
            bucket.minima.offer(job, row, speed);
            minima.offer(job, row, speed);
        });
    }

    fn remove(&mut self, job: usize, machine: usize) {
        let Machine { buckets, minima } = &mut self.machines[machine];
        let own = self.job_buckets[job] as usize;
        buckets[own].entries.retain(|entry| entry.job as usize != job);
        buckets[own].recount();
        for to in (0..self.times.machines()).filter(|&to| to != machine) {
            let bucket = &mut buckets[own];
            if bucket.minima.jobs[to] as usize != job {
                continue;
            }
            let ratio = |entry: &Entry| self.times.at(entry.job as usize, to) * entry.speed;
            bucket.minima.refill(to, bucket.entries.iter().map(|entry| (ratio(entry), entry.job)));
            if minima.jobs[to] as usize == job {
                let of_buckets =
                    buckets.iter().map(|bucket| (bucket.minima.ratios[to], bucket.minima.jobs[to]));
                minima.refill(to, of_buckets);
            }
        }
    }

    fn set_split(&mut self, job: usize, home: usize, is_split: bool) {
        let bucket = &mut self.machines[home].buckets[self.job_buckets[job] as usize];
        if let Some(entry) = bucket.entries.iter_mut().find(|entry| entry.job as usize == job) {
            entry.load = if is_split { 0.0 } else { self.times.at(job, home) };
        }
        bucket.recount();
    }

    #[inline(always)]
    fn least_ratio(&self, from: usize, side: &MachineSet) -> f64 {
        let ratios = &self.machines[from].minima.ratios;
        if ratios.is_empty() {
            EMPTY
        } else if side.machines.len() * SPARSE_SET < ratios.len() {
            let weighted = side.machines.iter().map(|&to| ratios[to] * side.duals[to]);
            weighted.fold(EMPTY, |low, ratio| if ratio < low { ratio } else { low })
        } else {
            least(ratios.iter().zip(&side.duals).map(|(ratio, dual)| ratio * dual))
        }
    }

    fn entering_pair(&self, from: usize, side: &MachineSet) -> (usize, usize) {
        let Minima { ratios, jobs } = &self.machines[from].minima;
        let weighted = |to: usize| ratios[to] * side.duals[to];
        let to =
            side.machines.iter().copied().min_by_key(|&to| weighted(to).to_bits()).unwrap_or(from);
        (jobs[to] as usize, to)
    }
}
