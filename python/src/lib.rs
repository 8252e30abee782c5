//! `edgeskip._core`: the library's calls on plain Python values.
//!
//! The package around it turns DataFrames into those values, and the results into DataFrames.

mod call;
mod checks;
mod experiment;
mod forecast;
mod forms;
mod keywords;
mod mechanism;
mod options;
mod outcome;
mod plan;
mod solution;
mod spelling;
mod studies;
mod table;

use pyo3::prelude::*;

#[pymodule(gil_used = true)]
mod _core {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        call::set_threads,
        checks::{audit, general_lower_bound, lower_bound, read_document, unit_of_plan, verify},
        experiment::Experiment,
        forecast::predict,
        forms::format_of,
        outcome::Outcome,
        plan::{Plan, parts_of},
        solution::Solution,
        studies::{compare, frontier},
        table::{Table, read_folder, seconds_in},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command line, and returns its exit code.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| edgeskip::cli::main(arguments))
    }

    /// Writes a file whole or not at all.
    #[pyfunction]
    fn write_bytes(py: Python<'_>, path: std::path::PathBuf, content: &[u8]) -> PyResult<()> {
        crate::call::run(py, || edgeskip::files::write_whole(path, |out| out.write_all(content)))
    }
}
