//! The ratio test on a sparse problem, from adjacency lists (Ahuja, Magnanti and Orlin, "Network
//! Flows", 1993, chapter 2). The pairs are listed by job and by machine, so that a step can go
//! through whichever side of its cut is smaller.

use super::ratios::{MachineSet, Ratios};
use crate::simd::least;
use crate::table::{EMPTY, Matrix};

#[derive(Clone, Copy, Default)]
struct Home {
    machine: usize,
    /// 1 over the job's time there.
    speed: f64,
    /// Its time there, or 0 while it is split.
    load: f64,
}

pub(super) struct PairLists<'a> {
    times: &'a Matrix,
    /// By machine: every job that it can run, with its time, and the jobs at home on it.
    columns: Vec<Vec<(usize, f64)>>,
    residents: Vec<Vec<usize>>,
    homes: Vec<Home>,
}

impl PairLists<'_> {
    /// Each pair that a job at home on `from` could move to, with its ratio times the dual there.
    #[inline(always)]
    fn moves(&self, from: usize, side: &MachineSet) -> impl Iterator<Item = (f64, usize, usize)> {
        self.residents[from].iter().flat_map(move |&job| {
            let speed = self.homes[job].speed;
            self.times
                .row(job)
                .pairs()
                .map(move |(to, time)| (time * speed * side.duals[to], job, to))
        })
    }
}

impl<'a> Ratios<'a> for PairLists<'a> {
    const COUNTS_STEPS: bool = true;

    fn new(times: &'a Matrix) -> Self {
        let mut columns = vec![Vec::new(); times.machines()];
        for (job, row) in times.rows().enumerate() {
            row.filled().for_each(|(machine, time)| columns[machine].push((job, time)));
        }
        let residents = vec![Vec::new(); times.machines()];
        Self { times, columns, residents, homes: vec![Home::default(); times.jobs()] }
    }

    fn insert(&mut self, job: usize, machine: usize) {
        let time = self.times.at(job, machine);
        self.homes[job] = Home { machine, speed: 1.0 / time, load: time };
        self.residents[machine].push(job);
    }

    fn remove(&mut self, job: usize, machine: usize) {
        self.residents[machine].retain(|&other| other != job);
    }

    fn set_split(&mut self, job: usize, home: usize, is_split: bool) {
        self.homes[job].load = if is_split { 0.0 } else { self.times.at(job, home) };
    }

    fn whole_load(&self, machine: usize) -> f64 {
        self.residents[machine].iter().map(|&job| self.homes[job].load).sum()
    }

    #[inline(always)]
    fn least_ratio(&self, from: usize, side: &MachineSet) -> f64 {
        least(self.moves(from, side).map(|(ratio, ..)| ratio))
    }

    #[inline(always)]
    fn least_ratios(&self, sources: &[&MachineSet], side: &MachineSet, ratios: &mut [f64]) {
        if sources.iter().map(|set| set.machines.len()).sum::<usize>() <= side.machines.len() {
            for &from in sources.iter().flat_map(|set| &set.machines) {
                ratios[from] = self.least_ratio(from, side);
            }
            return;
        }
        ratios.fill(EMPTY);
        for &to in &side.machines {
            for &(job, time) in &self.columns[to] {
                let Home { machine, speed, .. } = self.homes[job];
                let ratio = time * speed * side.duals[to];
                ratios[machine] = if ratio < ratios[machine] { ratio } else { ratios[machine] };
            }
        }
    }

    fn entering_pair(&self, from: usize, side: &MachineSet) -> (usize, usize) {
        let first = self.moves(from, side).min_by_key(|(ratio, ..)| ratio.to_bits());
        first.map_or((0, from), |(_, job, to)| (job, to))
    }
}
