//! Comparisons and frontiers.

use edgeskip::study::Frontier;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, issue_warnings};
use crate::forms::{Forms, all_forms};
use crate::keywords::Keywords;
use crate::mechanism::designs;
use crate::table::Table;

#[pyfunction]
pub fn compare(
    prediction: &Table,
    bids: &Table,
    mechanisms: Vec<Bound<'_, PyAny>>,
    options: Bound<'_, PyDict>,
) -> PyResult<Forms> {
    let (py, call) = (options.py(), Call::new());
    let designs = designs(&mechanisms, &call)?;
    let options = Keywords::new(&options)?.into_plan_options(&call)?;
    let compared = call.run(py, || {
        let noted = edgeskip::study::compare(&prediction.to(), &bids.to(), &designs, &options)?;
        Ok(noted.map(|comparison| all_forms(&comparison)))
    });
    issue_warnings(py, compared?)
}

#[pyfunction]
pub fn frontier(prediction: Option<&Table>, options: Bound<'_, PyDict>) -> PyResult<Forms> {
    let (py, call, keywords) = (options.py(), Call::new(), Keywords::new(&options)?);
    let machines = keywords.count("machines")?.unwrap_or_default();
    let options = keywords.into_plan_options(&call)?;
    call.run(py, || {
        let frontier = match prediction {
            Some(prediction) => Frontier::of(&prediction.to(), &options)?,
            None => Frontier::new(machines)?,
        };
        Ok(all_forms(&frontier))
    })
}
