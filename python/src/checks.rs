//! Verification, and the checks that take a mechanism in place of a plan.

use std::path::PathBuf;

use edgeskip::files::Document;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::Call;
use crate::forms::{Forms, forms};
use crate::keywords::{Keywords, parse};
use crate::mechanism::Function;
use crate::table::Table;

/// A JSON file, or its text with what messages call it.
#[derive(FromPyObject)]
pub enum Json {
    Text(String, String),
    File(PathBuf),
}

impl Json {
    fn document(self) -> edgeskip::Result<Document> {
        match self {
            Self::Text(source, text) => Ok(Document::new(source, text)),
            Self::File(path) => Document::read(path),
        }
    }
}

/// What messages call a JSON file, and its text.
#[pyfunction]
pub fn read_document(py: Python<'_>, path: PathBuf) -> PyResult<(String, String)> {
    Call::new()
        .run(py, || Ok((path.display().to_string(), Document::read(&path)?.text().to_owned())))
}

#[pyfunction]
pub fn unit_of_plan(py: Python<'_>, plan: Json) -> PyResult<Option<String>> {
    Call::new().run(py, || Ok(plan.document()?.unit_of_plan()?.map(|unit| unit.to_string())))
}

#[pyfunction]
pub fn verify(
    py: Python<'_>,
    plan: Json,
    prediction: &Table,
    round: Option<(Py<Table>, Json)>,
    digest: Option<String>,
    replan: bool,
) -> PyResult<Forms> {
    let call = Call::new();
    let mut options =
        edgeskip::check::VerifyOptions::default().replan(replan).monitor(call.monitor.clone());
    options.digest = digest;
    let (bids, outcome) = round.map(|(bids, outcome)| (bids.get().to(), outcome)).unzip();
    call.run(py, || {
        let outcome = outcome.map(Json::document).transpose()?;
        let round = bids.as_ref().zip(outcome.as_ref());
        Ok(forms(&edgeskip::check::verify_with(
            &plan.document()?,
            &prediction.to(),
            round,
            &options,
        )?))
    })
}

#[pyfunction]
pub fn audit(
    mechanism: Bound<'_, PyAny>,
    prediction: &Table,
    bids: &Table,
    options: Bound<'_, PyDict>,
) -> PyResult<Forms> {
    let (call, seed) = (Call::new(), Keywords::new(&options)?.seed()?);
    let (function, monitor) = (Function::new(&mechanism, &call), call.monitor.clone());
    call.run(mechanism.py(), || {
        Ok(forms(&edgeskip::check::audit(&function, &prediction.to(), &bids.to(), seed, &monitor)?))
    })
}

#[pyfunction]
pub fn lower_bound(construction: &str, options: Bound<'_, PyDict>) -> PyResult<Forms> {
    let (py, call, keywords) = (options.py(), Call::new(), Keywords::new(&options)?);
    let (construction, (machines, consistency)) = (parse(py, construction)?, aim(&keywords)?);
    let options = keywords.into_plan_options(&call)?;
    call.run(py, || {
        Ok(forms(&edgeskip::check::lower_bound(construction, machines, consistency, &options)?))
    })
}

#[pyfunction]
pub fn general_lower_bound(
    mechanism: Bound<'_, PyAny>,
    options: Bound<'_, PyDict>,
) -> PyResult<Forms> {
    let (call, (machines, consistency)) = (Call::new(), aim(&Keywords::new(&options)?)?);
    let function = Function::new(&mechanism, &call);
    call.run(mechanism.py(), || {
        Ok(forms(&edgeskip::check::general_lower_bound(&function, machines, consistency)?))
    })
}

/// The machines and the consistency of a construction.
fn aim(keywords: &Keywords<'_>) -> PyResult<(usize, f64)> {
    let machines = keywords.count("machines")?.unwrap_or_default();
    Ok((machines, keywords.number("consistency")?.unwrap_or_default()))
}
