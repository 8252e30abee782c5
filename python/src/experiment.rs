//! The experiment, whole or batch by batch.

use std::path::PathBuf;

use edgeskip::Error;
use edgeskip::study::{BatchResult, ExperimentOptions};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, run, warn};
use crate::forms::{self, columns};
use crate::keywords::{Keywords, parse};
use crate::mechanism::designs;
use crate::spelling::KEYWORDS;
use crate::table::Table;

/// An experiment's results. Each static method sets the experiment up anew, since that is cheap,
/// and since the user's functions are tied to one call.
#[pyclass(frozen, module = "edgeskip._core")]
pub struct Experiment(edgeskip::study::ExperimentResults);

#[pymethods]
impl Experiment {
    #[staticmethod]
    fn run(options: Bound<'_, PyDict>) -> PyResult<Self> {
        Self::finish(&options, edgeskip::study::Experiment::run)
    }

    #[staticmethod]
    fn count_batches(options: Bound<'_, PyDict>) -> PyResult<usize> {
        with_experiment(&options, |experiment| Ok(experiment.batches()))
    }

    /// The results of these batches, each as JSON.
    #[staticmethod]
    fn run_batches(options: Bound<'_, PyDict>, batches: Vec<usize>) -> PyResult<Vec<String>> {
        with_experiment(&options, |experiment| {
            let run = |&batch| {
                serde_json::to_string(&experiment.run_batch(batch)?)
                    .map_err(|cause| Error::Custom(cause.into()))
            };
            batches.iter().map(run).collect()
        })
    }

    #[staticmethod]
    fn collect(options: Bound<'_, PyDict>, results: Vec<String>) -> PyResult<Self> {
        Self::finish(&options, |experiment| {
            let results: Result<Vec<BatchResult>, _> =
                results.iter().map(|result| serde_json::from_str(result)).collect();
            experiment.collect(results.map_err(|cause| Error::Custom(cause.into()))?)
        })
    }

    fn __getitem__(&self, py: Python<'_>, form: &str) -> PyResult<String> {
        run(py, || match form {
            "text" => Ok(KEYWORDS.apply(&self.0)),
            "json" => Ok(forms::json(&self.0)),
            "svg" => Ok(self.0.to_svg()),
            _ => Err(forms::unknown(form)),
        })
    }

    fn trials<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        columns! { py, self.0.each_trial(), [
            instance, construction, batch, noise, eta, repeat, mechanism,
            makespan, optimum, optimal, ratio, payment, consistency, robustness
        ] }
    }

    fn save(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        run(py, || self.0.save(folder))
    }
}

impl Experiment {
    fn finish(
        options: &Bound<'_, PyDict>,
        work: impl FnOnce(
            edgeskip::study::Experiment,
        ) -> edgeskip::Result<edgeskip::study::ExperimentResults>
        + Send,
    ) -> PyResult<Self> {
        let results = with_experiment(options, work)?;
        warn(options.py(), &results.warnings()).map(|()| Self(results))
    }
}

fn with_experiment<T: Send>(
    options: &Bound<'_, PyDict>,
    work: impl FnOnce(edgeskip::study::Experiment) -> edgeskip::Result<T> + Send,
) -> PyResult<T> {
    let (py, call, keywords) = (options.py(), Call::new(), Keywords::new(options)?);
    let mut options = ExperimentOptions::default();
    let instances: Option<Vec<(String, Py<Table>)>> = keywords.take("instances", "tables")?;
    options.instances =
        instances.into_iter().flatten().map(|(name, table)| (name, table.get().to())).collect();
    options.machines = keywords.count("machines")?.unwrap_or(options.machines);
    options.batch_size = keywords.count("batch_size")?.unwrap_or(options.batch_size);
    options.constructions = keywords.count("constructions")?.unwrap_or(options.constructions);
    options.batches = keywords.count("batches")?;
    options.repeats = keywords.count("repeats")?.unwrap_or(options.repeats);
    options.etas = keywords.take("eta", "a list of numbers")?.unwrap_or(options.etas);
    if let Some(noises) = keywords.take::<Vec<String>>("noise", "a list of names")? {
        options.noises = noises.iter().map(|noise| parse(py, noise)).collect::<PyResult<_>>()?;
    }
    if let Some(mechanisms) = keywords.take::<Vec<_>>("mechanisms", "a list")? {
        options.mechanisms = designs(&mechanisms, &call)?;
    }
    options.plan = keywords.into_plan_options(&call)?;
    call.run(py, || work(edgeskip::study::Experiment::new(options)?))
}
