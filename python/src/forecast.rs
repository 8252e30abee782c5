//! A prediction from past runs.

use std::path::PathBuf;

use edgeskip::files::{Columns, ReadOptions, read_history, read_job_list};
use edgeskip::{History, PredictOptions};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{issue_warnings, run};
use crate::forms::{Forms, forms};
use crate::keywords::Keywords;
use crate::table::{Long, Table};

#[derive(FromPyObject)]
pub enum GivenHistory<'py> {
    File(PathBuf),
    Runs(Long<'py>),
}

#[derive(FromPyObject)]
enum GivenJobs {
    File(PathBuf),
    Names(Vec<String>),
}

#[pyfunction]
pub fn predict(history: GivenHistory<'_>, options: Bound<'_, PyDict>) -> PyResult<(Forms, Table)> {
    let (py, keywords, reading) = (options.py(), Keywords::new(&options)?, ReadOptions::default());
    let history = match history {
        GivenHistory::Runs(long) => {
            let runs = long.rows();
            run(py, || History::new(runs))?
        }
        GivenHistory::File(path) => {
            let mut columns = Columns::default();
            columns.job = keywords.take("job_column", "a title")?;
            columns.machine = keywords.take("machine_column", "a title")?;
            columns.time = keywords.take("time_column", "a title")?;
            issue_warnings(py, run(py, || read_history(path, &columns, &reading))?)?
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
