//! What a plan made of some bids.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::json;

use crate::call::{run, warn};
use crate::forms::{self, Form, Forms, all_forms, columns, forms};
use crate::spelling::KEYWORDS;

#[pyclass(frozen, module = "edgeskip._core")]
pub struct Outcome(pub edgeskip::Outcome);

#[pymethods]
impl Outcome {
    fn __getitem__(&self, py: Python<'_>, form: &str) -> PyResult<Form> {
        let Self(outcome) = self;
        run(py, || match form {
            "text" => Ok(Form::Text(KEYWORDS.apply(outcome))),
            "head" => Ok(Form::Text(forms::json(&json!({
                "mechanism": outcome.plan().mechanism(),
                "reason": outcome.plan().reason(),
                "digest": outcome.plan().digest(),
                "bids_digest": outcome.bids_digest(),
                "conditions": outcome.conditions(),
                "over_cap": outcome.over_cap(),
                "makespan": outcome.makespan(),
                "lower_bound": outcome.lower_bound(),
                "total_payment": outcome.total_payment(),
                "guarantee": outcome.plan().guarantee(),
                "prediction_error": outcome.prediction_error(),
                "unawarded": outcome.unawarded(),
                "unpriced": outcome.unpriced(),
                "machines": outcome.machines(),
                "owners": outcome.owners(),
                "unit": outcome.plan().unit(),
                "currency": outcome.plan().currency(),
                "withdrawn": outcome.withdrawn(),
                "changes": outcome.changes(),
            })))),
            _ => forms::exported(outcome, form),
        })
    }

    fn warn(&self, py: Python<'_>) -> PyResult<()> {
        warn(py, self.0.warnings())
    }

    fn jobs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        forms::slots_if(
            self.0.plan().fleet().is_some(),
            columns!(py, self.0.jobs(), [job, machine, time, payment, target, start, end, slot]),
        )
    }

    fn statement(&self, py: Python<'_>, machine: &str) -> PyResult<Forms> {
        run(py, || Ok(all_forms(&self.0.statement(machine)?)))
    }

    fn owner_statement(&self, py: Python<'_>, owner: &str) -> PyResult<Forms> {
        run(py, || Ok(all_forms(&self.0.owner_statement(owner)?)))
    }

    fn write_statements(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        run(py, || self.0.write_statements(folder))
    }

    fn explain(&self, py: Python<'_>, job: &str) -> PyResult<Forms> {
        run(py, || Ok(forms(&self.0.explain(job)?)))
    }
}
