//! Numbers for jobs × machines, without names.
//!
//! A dense matrix stores every cell. A sparse one stores compressed rows, and its other cells are
//! empty. Code that works on a [`Row`] serves both.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::limits;
use super::names::Names;
use super::row::{EMPTY, Row};
use crate::simd::vectorised;

/// The cells in one task of a parallel pass. The split never depends on the
/// thread count, so neither does a sum over its blocks.
const BLOCK_CELLS: usize = 1 << 15;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Matrix {
    machines: usize,
    cells: Vec<f64>,
    /// `None` for a dense matrix.
    pattern: Option<Arc<Pattern>>,
}

/// Where the cells of a sparse matrix are.
#[derive(Clone, Debug, PartialEq)]
struct Pattern {
    /// The index of each job's first cell, and then the number of cells.
    starts: Vec<usize>,
    machines: Vec<u16>,
}

impl Matrix {
    /// A dense matrix of these cells, job by job.
    pub fn new(machines: usize, cells: Vec<f64>) -> Self {
        debug_assert!(machines > 0 && cells.len().is_multiple_of(machines));
        Self { machines, cells, pattern: None }
    }

    /// A dense matrix, where `fill` writes each job's row, which starts as zeros, on all threads.
    pub fn build(jobs: usize, machines: usize, fill: impl Fn(usize, &mut [f64]) + Sync) -> Self {
        Self::new(machines, vec![0.0; jobs * machines]).filled(|| (), |(), job, row| fill(job, row))
    }

    /// A sparse matrix. Each row lists distinct machines in any order, each with its cell.
    pub fn sparse(
        machines: usize,
        rows: impl IntoIterator<Item: IntoIterator<Item = (usize, f64)>>,
    ) -> Self {
        let mut pattern = Pattern { starts: vec![0], machines: Vec::new() };
        let (mut cells, mut pairs) = (Vec::new(), Vec::new());
        for row in rows {
            pairs.extend(row);
            pairs.sort_unstable_by_key(|&(machine, _)| machine);
            pattern.machines.extend(pairs.iter().map(|&(machine, _)| machine as u16));
            cells.extend(pairs.drain(..).map(|(_, cell)| cell));
            pattern.starts.push(cells.len());
        }
        Self { machines, cells, pattern: Some(pattern.into()) }
    }

    /// A matrix of the `filled` cells that each row lists, in the form that suits so many.
    pub fn of_rows<Pairs: IntoIterator<Item = (usize, f64)>>(
        jobs: usize,
        machines: usize,
        filled: usize,
        row: impl Fn(usize) -> Pairs + Sync,
    ) -> Self {
        if limits::is_sparse(jobs, machines, filled) {
            return Self::sparse(machines, (0..jobs).map(row));
        }
        Self::build(jobs, machines, |job, cells| {
            cells.fill(EMPTY);
            row(job).into_iter().for_each(|(machine, cell)| cells[machine] = cell);
        })
    }

    /// The same cells, made sparse if few are filled.
    pub fn packed(self) -> Self {
        let mut filled = 0;
        let stays_sparse = |row: Row<'_>| {
            filled += row.cells.iter().filter(|&&cell| cell != EMPTY).count();
            limits::is_sparse(self.jobs(), self.machines, filled)
        };
        if !self.is_sparse() && self.rows().all(stays_sparse) {
            return Self::sparse(self.machines, self.rows().map(Row::filled));
        }
        self
    }

    /// The same cells in a dense matrix, or why there is no room for one.
    pub fn dense(&self) -> Result<Cow<'_, Self>, String> {
        if !self.is_sparse() {
            return Ok(Cow::Borrowed(self));
        }
        limits::check_room(self.jobs(), self.machines)?;
        let copy = |job, row: &mut [f64]| row.copy_from_slice(&self.full_row(job));
        Ok(Cow::Owned(Self::build(self.jobs(), self.machines, copy)))
    }

    /// A matrix that stores the same cells, with each row written from the job and its row here.
    pub fn derive(&self, fill: impl Fn(usize, Row<'_>, &mut [f64]) + Sync) -> Self {
        self.derive_with(|| (), |(), job, own, row| fill(job, own, row))
    }

    /// As [`Self::derive`], with working space that is reused from row to row.
    pub fn derive_with<Scratch>(
        &self,
        scratch: impl Fn() -> Scratch + Sync,
        fill: impl Fn(&mut Scratch, usize, Row<'_>, &mut [f64]) + Sync,
    ) -> Self {
        self.with_cells(vec![0.0; self.cells.len()])
            .filled(scratch, |scratch, job, row| fill(scratch, job, self.row(job), row))
    }

    /// As [`Self::derive`], with each cell made from its job, its machine and the cell here.
    pub fn map(&self, cell: impl Fn(usize, usize, f64) -> f64 + Sync) -> Self {
        self.derive(|job, own, row| {
            for (new, (machine, old)) in row.iter_mut().zip(own.pairs()) {
                *new = cell(job, machine, old);
            }
        })
    }

    /// Other numbers in the stored cells.
    pub fn with_cells(&self, cells: Vec<f64>) -> Self {
        debug_assert_eq!(cells.len(), self.cells.len());
        Self { machines: self.machines, cells, pattern: self.pattern.clone() }
    }

    fn filled<Scratch>(
        mut self,
        scratch: impl Fn() -> Scratch + Sync,
        fill: impl Fn(&mut Scratch, usize, &mut [f64]) + Sync,
    ) -> Self {
        let (mut blocks, jobs): (Vec<_>, Vec<_>) = (Vec::new(), self.blocks().collect());
        let mut cells = std::mem::take(&mut self.cells);
        let mut rest = &mut cells[..];
        for jobs in jobs {
            let block;
            (block, rest) = rest.split_at_mut(self.span(jobs.clone()).len());
            blocks.push((jobs, block));
        }
        let fill_block = |(jobs, mut block): (Range<usize>, &mut [f64])| {
            let mut scratch = scratch();
            for job in jobs {
                let row;
                (row, block) = block.split_at_mut(self.span(job..job + 1).len());
                fill(&mut scratch, job, row);
            }
        };
        if blocks.len() == 1 {
            blocks.into_iter().for_each(fill_block);
        } else {
            blocks.into_par_iter().for_each(fill_block);
        }
        Self { cells, ..self }
    }

    /// For each machine, whether any of its cells is filled.
    pub fn filled_columns(&self) -> Vec<bool> {
        let (mut is_filled, mut left) = (vec![false; self.machines], self.machines);
        for (machine, _) in self.rows().flat_map(Row::filled) {
            left -= usize::from(!std::mem::replace(&mut is_filled[machine], true));
            if left == 0 {
                break;
            }
        }
        is_filled
    }

    pub fn is_sparse(&self) -> bool {
        self.pattern.is_some()
    }

    pub fn jobs(&self) -> usize {
        self.pattern.as_ref().map_or(self.cells.len() / self.machines, |it| it.starts.len() - 1)
    }

    pub fn machines(&self) -> usize {
        self.machines
    }

    /// The stored cells, job by job.
    pub fn cells(&self) -> &[f64] {
        &self.cells
    }

    pub fn into_cells(self) -> Vec<f64> {
        self.cells
    }

    #[inline(always)]
    pub fn at(&self, job: usize, machine: usize) -> f64 {
        match self.pattern {
            Some(_) => self.row(job).at(machine),
            None => self.cells[job * self.machines + machine],
        }
    }

    #[inline(always)]
    pub fn row(&self, job: usize) -> Row<'_> {
        let span = self.span(job..job + 1);
        let machines = self.pattern.as_ref().map(|pattern| &pattern.machines[span.clone()]);
        Row { cells: &self.cells[span], machines }
    }

    /// A job's cell on every machine. That is slow if the matrix is sparse.
    pub fn full_row(&self, job: usize) -> Cow<'_, [f64]> {
        self.row(job).expanded(self.machines)
    }

    /// A job's stored cells.
    pub fn row_mut(&mut self, job: usize) -> &mut [f64] {
        let span = self.span(job..job + 1);
        &mut self.cells[span]
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        (0..self.jobs()).map(|job| self.row(job))
    }

    #[inline(always)]
    fn span(&self, jobs: Range<usize>) -> Range<usize> {
        match &self.pattern {
            Some(pattern) => pattern.starts[jobs.start]..pattern.starts[jobs.end],
            None => jobs.start * self.machines..jobs.end * self.machines,
        }
    }

    fn block_jobs(&self) -> usize {
        BLOCK_CELLS.div_ceil((self.cells.len() / self.jobs().max(1)).max(1))
    }

    /// There is one at least.
    fn blocks(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let (jobs, size) = (self.jobs(), self.block_jobs());
        (0..jobs.max(1)).step_by(size).map(move |start| start..jobs.min(start + size))
    }

    /// What `work` makes of each block of jobs, in order, on all threads.
    pub fn map_blocks<T: Send>(&self, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
        if self.jobs() <= self.block_jobs() {
            return vec![work(0..self.jobs())];
        }
        self.blocks().collect::<Vec<_>>().into_par_iter().map(&work).collect()
    }

    /// What `work` makes of each job and its row, in order, on all threads.
    pub fn map_rows<T: Send>(&self, work: impl Fn(usize, Row<'_>) -> T + Sync) -> Vec<T> {
        let size = self.block_jobs();
        let one = |job| work(job, self.row(job));
        if self.jobs() <= size {
            return (0..self.jobs()).map(one).collect();
        }
        (0..self.jobs()).into_par_iter().with_min_len(size).map(one).collect()
    }

    /// Some of the jobs, where `cell` makes each cell from its job's index in `jobs`, its machine
    /// and the cell here.
    pub fn select(&self, jobs: &[usize], cell: impl Fn(usize, usize, f64) -> f64 + Sync) -> Self {
        let row = |index: usize| {
            let cell = &cell;
            self.row(jobs[index]).pairs().map(move |(at, old)| (at, cell(index, at, old)))
        };
        if self.is_sparse() {
            return Self::sparse(self.machines, (0..jobs.len()).map(row));
        }
        Self::build(jobs.len(), self.machines, |index, cells| {
            let own = self.row(jobs[index]).cells;
            vectorised!(for (machine, (new, &old)) in cells.iter_mut().zip(own).enumerate() {
                *new = cell(index, machine, old);
            })
        })
    }

    /// Reorders a matrix whose rows and columns stand as the names were listed.
    pub fn in_name_order(self, jobs: &Names, machines: &Names) -> Self {
        if jobs.listed().is_sorted() && machines.listed().is_sorted() {
            return self;
        }
        let (rows, columns) = (jobs.positions(), machines.positions());
        if self.is_sparse() {
            let renamed = |(column, cell)| (machines.index_at(column), cell);
            let rows = rows.iter().map(|&row| self.row(row as usize).pairs().map(renamed));
            return Self::sparse(self.machines, rows);
        }
        Self::build(jobs.len(), machines.len(), |job, row| {
            let listed = self.row(rows[job] as usize).cells;
            for (cell, &column) in row.iter_mut().zip(&columns) {
                *cell = listed[column as usize];
            }
        })
    }
}
