//! Numbers for jobs × machines, without names.

use rayon::prelude::*;

use super::names::Names;

/// An empty cell: no estimate, or a declined job. It loses every comparison for the least time.
pub(crate) const EMPTY: f64 = f64::INFINITY;

/// The cells in one task of a parallel pass. The split never depends on the
/// thread count, so neither does a sum over its blocks.
const BLOCK_CELLS: usize = 1 << 15;

/// A row of contiguous numbers for each job.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Matrix {
    machines: usize,
    cells: Vec<f64>,
}

impl Matrix {
    pub fn new(machines: usize, cells: Vec<f64>) -> Self {
        debug_assert!(machines > 0 && cells.len().is_multiple_of(machines));
        Self { machines, cells }
    }

    /// Has `fill` write each job's row, which starts as zeros, on all threads.
    pub fn build(jobs: usize, machines: usize, fill: impl Fn(usize, &mut [f64]) + Sync) -> Self {
        Self::build_with(jobs, machines, || (), |(), job, row| fill(job, row))
    }

    fn build_with<Scratch>(
        jobs: usize,
        machines: usize,
        scratch: impl Fn() -> Scratch + Sync,
        fill: impl Fn(&mut Scratch, usize, &mut [f64]) + Sync,
    ) -> Self {
        let mut cells = vec![0.0; jobs * machines];
        let block_jobs = block_jobs(machines);
        let fill_block = |(block, cells): (usize, &mut [f64])| {
            let mut scratch = scratch();
            for (offset, row) in cells.chunks_exact_mut(machines).enumerate() {
                fill(&mut scratch, block * block_jobs + offset, row);
            }
        };
        if jobs <= block_jobs {
            fill_block((0, &mut cells));
        } else {
            cells.par_chunks_mut(block_jobs * machines).enumerate().for_each(fill_block);
        }
        Self { machines, cells }
    }

    /// A matrix of the same shape, with each row written from the job and its row here.
    pub fn derive(&self, fill: impl Fn(usize, &[f64], &mut [f64]) + Sync) -> Self {
        Self::build(self.jobs(), self.machines, |job, row| fill(job, self.row(job), row))
    }

    /// As [`Self::derive`], with working space that is reused from row to row.
    pub fn derive_with<Scratch>(
        &self,
        scratch: impl Fn() -> Scratch + Sync,
        fill: impl Fn(&mut Scratch, usize, &[f64], &mut [f64]) + Sync,
    ) -> Self {
        Self::build_with(self.jobs(), self.machines, scratch, |scratch, job, row| {
            fill(scratch, job, self.row(job), row)
        })
    }

    /// For each machine, whether any of its cells is filled.
    pub fn filled_columns(&self) -> Vec<bool> {
        let mut is_filled = vec![false; self.machines];
        for row in self.rows() {
            is_filled.iter_mut().zip(row).for_each(|(filled, &cell)| *filled |= cell != EMPTY);
            if !is_filled.contains(&false) {
                break;
            }
        }
        is_filled
    }

    pub fn jobs(&self) -> usize {
        self.cells.len() / self.machines
    }

    pub fn machines(&self) -> usize {
        self.machines
    }

    pub fn cells(&self) -> &[f64] {
        &self.cells
    }

    pub fn into_cells(self) -> Vec<f64> {
        self.cells
    }

    #[inline]
    pub fn at(&self, job: usize, machine: usize) -> f64 {
        self.cells[job * self.machines + machine]
    }

    #[inline]
    pub fn row(&self, job: usize) -> &[f64] {
        &self.cells[job * self.machines..][..self.machines]
    }

    pub fn row_mut(&mut self, job: usize) -> &mut [f64] {
        &mut self.cells[job * self.machines..][..self.machines]
    }

    pub fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.cells.chunks_exact(self.machines)
    }

    /// What `work` makes of each block of jobs, in order, on all threads.
    pub fn map_blocks<T: Send>(&self, work: impl Fn(std::ops::Range<usize>) -> T + Sync) -> Vec<T> {
        let (jobs, size) = (self.jobs(), block_jobs(self.machines));
        if jobs <= size {
            return vec![work(0..jobs)];
        }
        let block = |block: usize| work(block * size..jobs.min((block + 1) * size));
        (0..jobs.div_ceil(size)).into_par_iter().map(block).collect()
    }

    /// What `work` makes of each job and its row, in order, on all threads.
    pub fn map_rows<T: Send>(&self, work: impl Fn(usize, &[f64]) -> T + Sync) -> Vec<T> {
        let size = block_jobs(self.machines);
        let one = |job| work(job, self.row(job));
        if self.jobs() <= size {
            return (0..self.jobs()).map(one).collect();
        }
        (0..self.jobs()).into_par_iter().with_min_len(size).map(one).collect()
    }

    /// Reorders a matrix whose rows and columns stand as the names were listed.
    pub fn in_name_order(self, jobs: &Names, machines: &Names) -> Self {
        if jobs.listed().is_sorted() && machines.listed().is_sorted() {
            return self;
        }
        let (rows, columns) = (jobs.positions(), machines.positions());
        Self::build(jobs.len(), machines.len(), |job, row| {
            let listed = self.row(rows[job] as usize);
            for (cell, &column) in row.iter_mut().zip(&columns) {
                *cell = listed[column as usize];
            }
        })
    }
}

fn block_jobs(machines: usize) -> usize {
    BLOCK_CELLS.div_ceil(machines)
}
