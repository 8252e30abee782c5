//! One table's cells under another's names.

use std::sync::Arc;

use super::matrix::Matrix;
use super::names::Names;
use super::row::EMPTY;
use super::{Table, limits};
use crate::error::{Error, Result};

pub(crate) struct Aligned {
    /// Empty for the jobs and machines that are missing.
    pub times: Arc<Matrix>,
    pub missing_jobs: Vec<usize>,
    pub missing_machines: Vec<usize>,
}

impl Table {
    /// These times in the rows, the columns and the unit of `known`, which messages call
    /// `known_as`. Unknown names are refused.
    pub(crate) fn aligned_to(&self, known: &Table, known_as: &str) -> Result<Aligned> {
        if self.unit.is_some() && known.unit.is_some() && self.unit != known.unit {
            return self.in_any_unit(known.unit)?.aligned_to(known, known_as);
        }
        if self.jobs.sorted() == known.jobs.sorted()
            && self.machines.sorted() == known.machines.sorted()
        {
            return Ok(Aligned {
                times: self.times.clone(),
                missing_jobs: Vec::new(),
                missing_machines: Vec::new(),
            });
        }
        let columns = self.sources(&self.machines, &known.machines, "machine", known_as)?;
        let rows = self.sources(&self.jobs, &known.jobs, "job", known_as)?;
        let mut targets = vec![0; self.machines.len()];
        for (known, own) in columns.iter().enumerate() {
            own.iter().for_each(|&own| targets[own] = known);
        }
        let filled = self.times.cells().iter().filter(|&&time| time != EMPTY).count();
        limits::check_room_for(rows.len(), columns.len(), filled)
            .map_err(|cause| Error::input(&self.source, cause))?;
        let times = Matrix::of_rows(rows.len(), columns.len(), filled, |job| {
            let own = rows[job].into_iter().flat_map(|job| self.times.row(job).filled());
            own.map(|(machine, time)| (targets[machine], time))
        });
        let missing = |names: &Names, sources: &[Option<usize>]| {
            names.listed().filter(|&index| sources[index].is_none()).collect()
        };
        Ok(Aligned {
            times: times.into(),
            missing_jobs: missing(&known.jobs, &rows),
            missing_machines: missing(&known.machines, &columns),
        })
    }

    /// For each known name, its index among `own`.
    fn sources(
        &self,
        own: &Names,
        known: &Names,
        kind: &str,
        known_as: &str,
    ) -> Result<Vec<Option<usize>>> {
        let mut sources = vec![None; known.len()];
        for (source, index) in
            known.match_all(own.sorted(), kind, &self.source, known_as)?.into_iter().enumerate()
        {
            sources[index] = Some(source);
        }
        Ok(sources)
    }
}
