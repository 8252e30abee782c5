//! The predicted times and the par times of a plan file, from dense or sparse rows.

use super::schema::{File, Job, Sparse};
use crate::rule::{Others, ParTimes, Rule};
use crate::table::{EMPTY, Matrix, Table, limits};
use crate::text::quoted;

pub(super) fn check_length(
    what: impl Fn() -> String,
    length: usize,
    due: usize,
) -> Result<(), String> {
    if length == due { Ok(()) } else { Err(format!("{} has {length} numbers, not {due}", what())) }
}

impl File<'_> {
    fn is_sparse(&self) -> bool {
        self.format > 1 && self.jobs.iter().any(|job| job.sparse.is_some())
    }

    fn has_par_times(&self) -> bool {
        let has_others =
            |job: &Job<'_>| job.sparse.as_ref().is_some_and(|it| it.other_par.is_some());
        self.jobs.iter().any(|job| !job.par.is_empty() || has_others(job))
    }

    /// All rows are of one kind, and their lists have the right lengths.
    pub(super) fn check_rows(&self) -> Result<(), String> {
        let (machines, is_sparse, has_par) =
            (self.machines.len(), self.is_sparse(), self.has_par_times());
        self.jobs.iter().try_for_each(|job| {
            let of_job = |field| format!("\"{field}\" of job {}", quoted(&job.job));
            let check_lists = |predicted: &[_], par: &[_], due: usize| {
                check_length(|| of_job("predicted"), predicted.len(), due)?;
                check_length(|| of_job("par"), par.len(), if has_par { due } else { 0 })
            };
            let is_copied = !job.predicted.is_empty() || !job.par.is_empty();
            if !is_sparse || is_copied {
                check_lists(&job.predicted, &job.par, machines)?;
            }
            let fits = |sparse: &Sparse| {
                sparse.machines.is_sorted_by(|a, b| a < b)
                    && sparse.machines.last().is_none_or(|&last| last < machines)
                    && sparse.other_par.is_some() == has_par
                    && (sparse.least_price.is_none() || has_par && self.rule.prices.is_some())
            };
            match &job.sparse {
                Some(sparse) if is_sparse && fits(sparse) => {
                    check_lists(&sparse.predicted, &sparse.par, sparse.machines.len())
                }
                None if !is_sparse => Ok(()),
                _ => Err(format!("{} does not fit the plan", of_job("sparse"))),
            }
        })
    }

    /// In the order of the file.
    pub(super) fn predicted(&self) -> Result<Matrix, String> {
        self.matrix(|job| &job.predicted, |sparse| &sparse.predicted)
    }

    /// `weights` are the rule's, in the order of the names.
    pub(super) fn par_times(
        &self,
        table: &Table,
        weights: Option<&[f64]>,
    ) -> Result<Option<ParTimes>, String> {
        if !self.has_par_times() {
            return Ok(None);
        }
        let listed = self.matrix(|job| &job.par, |sparse| &sparse.par)?;
        let others = |&position: &u32| {
            let sparse = self.jobs[position as usize].sparse.as_ref()?;
            Some(Others { par: sparse.other_par?, least_weight: sparse.least_price })
        };
        Ok(Some(ParTimes {
            others: table.jobs.positions().iter().filter_map(others).collect(),
            weights: weights.filter(|_| listed.is_sparse()).unwrap_or_default().to_vec(),
            listed: listed.in_name_order(&table.jobs, &table.machines),
        }))
    }

    fn matrix(
        &self,
        dense: impl for<'j> Fn(&'j Job<'j>) -> &'j [Option<f64>],
        sparse: impl Fn(&Sparse) -> &[Option<f64>],
    ) -> Result<Matrix, String> {
        if self.is_sparse() {
            let rows = self.jobs.iter().flat_map(|job| &job.sparse).map(|row| {
                row.machines.iter().zip(sparse(row)).filter_map(|(&at, &cell)| Some((at, cell?)))
            });
            return Ok(Matrix::sparse(self.machines.len(), rows));
        }
        limits::check_room(self.jobs.len(), self.machines.len())?;
        let cells = self.jobs.iter().flat_map(&dense).map(|cell| cell.unwrap_or(EMPTY));
        Ok(Matrix::new(self.machines.len(), cells.collect()))
    }

    /// Where a job has its cells in both forms, they are the same.
    pub(super) fn check_copies(&self, table: &Table, rule: &Rule) -> Result<(), String> {
        let entries = self.jobs.iter().zip(table.jobs.listed());
        for (entry, job) in entries.filter(|(entry, _)| entry.sparse.is_some()) {
            let agrees = |stated: &[Option<f64>], cell: &dyn Fn(usize) -> f64| {
                let mut pairs = stated.iter().zip(table.machines.listed());
                pairs.all(|(stated, machine)| stated.unwrap_or(EMPTY) == cell(machine))
            };
            if !agrees(&entry.predicted, &|machine| table.times.at(job, machine))
                || !agrees(&entry.par, &|machine| rule.par_time(job, machine).unwrap_or(EMPTY))
            {
                return Err(format!(
                    "\"sparse\" of job {} contradicts its other fields",
                    quoted(&entry.job)
                ));
            }
        }
        Ok(())
    }
}
