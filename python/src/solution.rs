//! Plain makespan minimisation.

use std::io::Write;
use std::path::PathBuf;

use edgeskip::files::{Format, write_whole};
use edgeskip::{ModelFormat, SolveOptions, write_model_with};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::json;

use crate::call::{Call, exception, run, warn};
use crate::forms::{self, Form, columns};
use crate::keywords::Keywords;
use crate::spelling::KEYWORDS;
use crate::table::Table;

#[pyclass(frozen, module = "edgeskip._core")]
pub struct Solution(edgeskip::Solution);

#[pymethods]
impl Solution {
    /// The solution, and whether Ctrl-C cut the search short.
    #[staticmethod]
    fn find(py: Python<'_>, times: &Table, options: Bound<'_, PyDict>) -> PyResult<(Self, bool)> {
        let (call, keywords) = (Call::new(), Keywords::new(&options)?);
        let mut options = SolveOptions::default();
        options.method = keywords.choice("method")?.unwrap_or_default();
        options.effort = keywords.count("effort")?;
        options.time_limit = keywords.number("time_limit")?;
        options.gap = keywords.number("gap")?;
        options.seed = keywords.seed()?;
        options.monitor = call.monitor.clone();
        options.fleet = keywords.fleet()?;
        let model: Option<PathBuf> = keywords.take("write_model", "a path")?;
        let mut caveats = Vec::new();
        let (solution, raised) = call.run_to_its_end(py, || {
            let format = model
                .as_ref()
                .map(|path| Format::of_path(path, &[Format::Mps, Format::Lp]))
                .transpose()?;
            let solution = edgeskip::solve(&times.0, &options)?;
            let format =
                if format == Some(Format::Lp) { ModelFormat::Lp } else { ModelFormat::Mps };
            let write = |out: &mut dyn Write| {
                write_model_with(&times.0, options.fleet.as_ref(), format, out)
                    .map(|it| caveats = it)
            };
            model.map(|path| write_whole(path, write)).transpose().map(|_| solution)
        })?;
        match (solution, raised) {
            (Ok(solution), Some(raised)) if raised.is_instance_of::<PyKeyboardInterrupt>(py) => {
                Ok((Self(solution), true))
            }
            (_, Some(raised)) => Err(raised),
            (Err(error), None) => Err(exception(py, &error)),
            (Ok(solution), None) => {
                warn(py, &[solution.warnings(), caveats].concat()).map(|()| (Self(solution), false))
            }
        }
    }

    fn __getitem__(&self, py: Python<'_>, form: &str) -> PyResult<Form> {
        let Self(solution) = self;
        run(py, || match form {
            "text" => Ok(Form::Text(KEYWORDS.apply(solution))),
            "head" => Ok(Form::Text(forms::json(&json!({
                "makespan": solution.makespan(),
                "lower_bound": solution.lower_bound(),
                "gap": solution.gap(),
                "optimal": solution.is_optimal(),
                "stop": solution.stop(),
                "unit": solution.unit(),
                "unawarded": solution.unawarded(),
                "machines": solution.machines(),
            })))),
            _ => forms::exported(solution, form),
        })
    }

    fn jobs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let has_fleet = self.0.machines()[0].count.is_some();
        forms::slots_if(
            has_fleet,
            columns!(py, self.0.jobs(), [job, machine, time, start, end, slot]),
        )
    }
}
