//! The ratio test of the dual simplex (Lemke, "The dual method of solving the linear programming
//! problem", 1954), answered from a table.
//!
//! As the duals change, the first job to move from machine `a` to `b` is the one with the least
//! *ratio* of its time on `b` to its time on `a`. No dual changes which job that is. So the table
//! keeps it for every two machines, and a pivot costs the same however many jobs there are.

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

impl<'a> RatioTable<'a> {
    pub fn new(times: &'a Matrix) -> Self {
        let machines = vec![Machine::default(); times.machines()];
        Self { times, machines, job_buckets: vec![0; times.jobs()] }
    }

    /// The load of the jobs at home on `machine` that are not split.
    pub fn whole_load(&self, machine: usize) -> f64 {
        self.machines[machine].buckets.iter().map(|bucket| bucket.load).sum()
    }

    pub fn insert(&mut self, job: usize, machine: usize) {
        let row = self.times.row(job);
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

    pub fn remove(&mut self, job: usize, machine: usize) {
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

    /// Takes a job out of its home's whole load, or puts it back.
    pub fn set_split(&mut self, job: usize, home: usize, is_split: bool) {
        let bucket = &mut self.machines[home].buckets[self.job_buckets[job] as usize];
        if let Some(entry) = bucket.entries.iter_mut().find(|entry| entry.job as usize == job) {
            entry.load = if is_split { 0.0 } else { self.times.at(job, home) };
        }
        bucket.recount();
    }

    /// The least ratio from `from` into `side`, times the dual there.
    #[inline(always)]
    pub fn least_ratio(&self, from: usize, side: &MachineSet) -> f64 {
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

    /// The job and the destination behind a finite [`Self::least_ratio`].
    pub fn entering_pair(&self, from: usize, side: &MachineSet) -> (usize, usize) {
        let Minima { ratios, jobs } = &self.machines[from].minima;
        let weighted = |to: usize| ratios[to] * side.duals[to];
        let to =
            side.machines.iter().copied().min_by_key(|&to| weighted(to).to_bits()).unwrap_or(from);
        (jobs[to] as usize, to)
    }
}

/// Machines whose duals move together in a step of the simplex.
#[derive(Default)]
pub(super) struct MachineSet {
    pub machines: Vec<usize>,
    /// Every machine's dual if it is in the set, and infinity if not.
    duals: Vec<f64>,
}

impl MachineSet {
    pub fn clear(&mut self, machines: usize) {
        self.machines.clear();
        self.duals.clear();
        self.duals.resize(machines, EMPTY);
    }

    pub fn add(&mut self, machine: usize, dual: f64) {
        self.machines.push(machine);
        self.duals[machine] = dual;
    }

    pub fn contains(&self, machine: usize) -> bool {
        self.duals[machine] != EMPTY
    }
}
