//! Plain makespan minimisation.

use std::path::PathBuf;

use edgeskip::files::write_whole;
use edgeskip::{ModelFormat, SolveOptions};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::json;

use crate::call::{Call, run, warn};
use crate::forms::{self, columns};
use crate::keywords::Keywords;
use crate::spelling::KEYWORDS;
use crate::table::Table;

#[pyclass(frozen, module = "edgeskip._core")]
pub struct Solution(edgeskip::Solution);

#[pymethods]
impl Solution {
    #[new]
    fn new(py: Python<'_>, times: &Table, options: Bound<'_, PyDict>) -> PyResult<Self> {
        let (call, keywords) = (Call::new(), Keywords::new(&options)?);
        let mut options = SolveOptions::default();
        options.method = keywords.choice("method")?.unwrap_or_default();
        options.effort = keywords.count("effort")?;
        options.time_limit = keywords.number("time_limit")?;
        options.gap = keywords.number("gap")?;
        options.seed = keywords.seed()?;
        options.monitor = call.monitor.clone();
        let solution = call.run(py, || edgeskip::solve(&times.0, &options))?;
        warn(py, &solution.warnings()).map(|()| Self(solution))
    }

    fn __getitem__(&self, py: Python<'_>, form: &str) -> PyResult<String> {
        let Self(solution) = self;
        run(py, || match form {
            "text" => Ok(KEYWORDS.apply(solution)),
            "head" => Ok(forms::json(&json!({
                "makespan": solution.makespan(),
                "lower_bound": solution.lower_bound(),
                "gap": solution.gap(),
                "optimal": solution.is_optimal(),
                "stop": solution.stop(),
                "unawarded": solution.unawarded(),
                "machines": solution.machines(),
            }))),
            _ => forms::exported(solution, form),
        })
    }

    fn jobs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        columns!(py, self.0.jobs(), [job, machine, time])
    }
}

#[pyfunction]
pub fn write_model(py: Python<'_>, times: &Table, path: PathBuf, form: &str) -> PyResult<()> {
    let format = if form == "mps" { ModelFormat::Mps } else { ModelFormat::Lp };
    run(py, || write_whole(path, |out| edgeskip::write_model(&times.0, format, out)))
}
