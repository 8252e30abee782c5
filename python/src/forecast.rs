//! A prediction from past runs.

use std::path::PathBuf;

use edgeskip::files::{Columns, ReadOptions, read_histories, read_job_list};
use edgeskip::{History, PredictOptions};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{issue_warnings, run};
use crate::forms::{Forms, forms};
use crate::keywords::Keywords;
use crate::table::{Long, Table};

#[derive(FromPyObject)]
pub enum GivenHistory<'py> {
    Files(Vec<PathBuf>),
    Runs(Long<'py>),
}

#[derive(FromPyObject)]
enum GivenJobs {
    File(PathBuf),
    Names(Vec<String>),
}

#[pyfunction]
pub fn predict(history: GivenHistory<'_>, options: Bound<'_, PyDict>) -> PyResult<(Forms, Table)> {
    let (py, keywords, mut reading) =
        (options.py(), Keywords::new(&options)?, ReadOptions::default());
    (reading.unit, reading.clock) = (keywords.choice("unit")?, keywords.choice("clock")?);
    let history = match history {
        GivenHistory::Runs(long) => {
            let runs = long.rows();
            reading.unit.into_iter().fold(run(py, || History::new(runs))?, History::with_unit)
        }
        GivenHistory::Files(paths) => {
            let mut columns = Columns::default();
            columns.job = keywords.take("job_column", "a title")?;
            columns.machine = keywords.take("machine_column", "a title")?;
            columns.time = keywords.take("time_column", "a title")?;
            issue_warnings(py, run(py, || read_histories(&paths, &columns, &reading))?)?
        }
    };
    let mut options = PredictOptions::default();
    options.jobs = match keywords.take("jobs", "a path or a list of jobs")? {
        Some(GivenJobs::File(path)) => {
            Some(issue_warnings(py, run(py, || read_job_list(path, &reading))?)?)
        }
        Some(GivenJobs::Names(names)) => Some(names),
        None => None,
    };
    options.fill = keywords.take("fill", "True or False")?.unwrap_or_default();
    options.seed = keywords.seed()?;
    let forecast = issue_warnings(py, run(py, || edgeskip::predict(&history, &options))?)?;
    Ok((forms(&forecast.summary), Table::of(&forecast.prediction)))
}
