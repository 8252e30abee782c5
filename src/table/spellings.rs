//! Names that several people typed into one table, each in their own letter case.

use hashbrown::HashSet;
use rayon::slice::ParallelSliceMut;

use super::matching::folded;
use super::matrix::Matrix;
use super::names::{NameList, Names};
use super::row::EMPTY;
use super::runs::{Roster, Run};
use super::{Table, limits};
use crate::text::{quoted, some_of};

/// Distinct, checked names, some of which may be spellings of an earlier one.
pub(crate) struct Spellings<'a> {
    names: &'a NameList,
    /// The number of each name's first spelling.
    first: Vec<u32>,
}

impl<'a> Spellings<'a> {
    /// Treats every name as distinct.
    pub fn apart(names: &'a NameList) -> Self {
        Self { names, first: (0..names.len() as u32).collect() }
    }

    /// Joins names that differ only in case or Unicode form, unless one user has them both.
    ///
    /// `uses` pairs a name's number with its user's: a machine's, or a file's.
    pub fn join(&mut self, uses: impl Iterator<Item = (u32, u32)>) {
        let mut groups = Roster::default();
        let group_of: Vec<u32> =
            self.names.iter().map(|name| groups.number(&folded(name))).collect();
        if groups.len() == self.names.len() {
            return;
        }
        let mut sizes = vec![0_u32; groups.len()];
        group_of.iter().for_each(|&group| sizes[group as usize] += 1);
        let (mut seen, mut stays_apart) = (HashSet::new(), vec![false; groups.len()]);
        for (name, user) in uses {
            let group = group_of[name as usize] as usize;
            stays_apart[group] |= sizes[group] > 1 && !seen.insert((group, user));
        }
        let mut first_of_group = vec![None; groups.len()];
        for (first, &group) in self.first.iter_mut().zip(&group_of) {
            if !stays_apart[group as usize] {
                *first = *first_of_group[group as usize].get_or_insert(*first);
            }
        }
    }

    /// The number of the first spelling of the name with this number.
    pub fn number(&self, name: u32) -> u32 {
        self.first[name as usize]
    }

    /// What to tell the user, if any names were joined.
    pub fn describe(&self, kind: &str) -> Option<String> {
        let joined: Vec<usize> =
            (0..self.first.len()).filter(|&name| !self.is_first(name)).collect();
        let pair = |&name: &usize| {
            let first = &self.names[self.first[name] as usize];
            format!("{} is {}", quoted(&self.names[name]), quoted(first))
        };
        let pairs = some_of(joined.iter().map(pair));
        (!joined.is_empty()).then(|| format!("spellings are read as one {kind}: {pairs}"))
    }

    /// The first spelling of the name with this number.
    pub fn name(&self, name: u32) -> &'a str {
        &self.names[self.number(name) as usize]
    }

    fn is_first(&self, name: usize) -> bool {
        self.first[name] as usize == name
    }

    /// The first spellings, and the index among them of each name.
    fn resolve(&self) -> (Names, Vec<usize>) {
        let firsts = || (0..self.first.len()).filter(|&name| self.is_first(name));
        let names = Names::new(firsts().map(|name| &self.names[name]).collect())
            .expect("the names are distinct and were checked as they were read");
        let mut indices = vec![0; self.first.len()];
        firsts().zip(names.listed()).for_each(|(name, index)| indices[name] = index);
        (names, self.first.iter().map(|&first| indices[first as usize]).collect())
    }

    /// A table of `runs`, of which `filled` are not empty. It fails with the first run whose cell
    /// was taken already, after its index.
    pub fn tabulate(
        source: &str,
        jobs: &Self,
        machines: &Self,
        filled: usize,
        runs: impl Iterator<Item = Run>,
    ) -> Result<Table, (usize, Run)> {
        let ((jobs, rows), (machines, columns)) = (jobs.resolve(), machines.resolve());
        let cell = |run: &Run| (rows[run.job as usize], columns[run.machine as usize]);
        let times = if limits::is_sparse(jobs.len(), machines.len(), filled) {
            sparse(jobs.len(), machines.len(), runs, cell)?
        } else {
            dense(jobs.len(), machines.len(), runs, cell)?
        };
        Ok(Table::from_sorted(source, jobs, machines, times))
    }
}

fn dense(
    jobs: usize,
    machines: usize,
    runs: impl Iterator<Item = Run>,
    cell: impl Fn(&Run) -> (usize, usize),
) -> Result<Matrix, (usize, Run)> {
    let mut times = Matrix::build(jobs, machines, |_, row| row.fill(EMPTY));
    let mut taken = vec![0_u64; times.cells().len().div_ceil(64)];
    for (index, run) in runs.enumerate() {
        let (job, machine) = cell(&run);
        let cell = job * machines + machine;
        let (word, bit) = (&mut taken[cell / 64], 1 << (cell % 64));
        if *word & bit != 0 {
            return Err((index, run));
        }
        *word |= bit;
        times.row_mut(job)[machine] = run.time;
    }
    Ok(times)
}

fn sparse(
    jobs: usize,
    machines: usize,
    runs: impl Iterator<Item = Run>,
    cell: impl Fn(&Run) -> (usize, usize) + Sync,
) -> Result<Matrix, (usize, Run)> {
    let mut runs: Vec<(usize, Run)> = runs.enumerate().collect();
    runs.par_sort_unstable_by_key(|(index, run)| (cell(run), *index));
    let repeats = runs.windows(2).filter(|pair| cell(&pair[0].1) == cell(&pair[1].1));
    if let Some(repeat) = repeats.map(|pair| pair[1]).min_by_key(|&(index, _)| index) {
        return Err(repeat);
    }
    let mut rest = &runs[..];
    let row = |job: usize| {
        let own;
        (own, rest) = rest.split_at(rest.iter().take_while(|(_, run)| cell(run).0 == job).count());
        own.iter().map(|(_, run)| (cell(run).1, run.time)).filter(|&(_, time)| time != EMPTY)
    };
    Ok(Matrix::sparse(machines, (0..jobs).map(row)))
}
