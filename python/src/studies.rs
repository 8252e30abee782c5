//! Comparisons and frontiers.

use edgeskip::Frontier;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, heed};
use crate::forms::{Forms, forms, written};
use crate::mechanism::designs;
use crate::options::Keywords;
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
        let noted = edgeskip::compare(&prediction.to(), &bids.to(), &designs, &options)?;
        Ok(noted.map(|comparison| {
            let mut forms = forms(&comparison);
            let csv = written(|out| comparison.write_csv(out));
            forms.extend([
                ("csv", csv),
                ("svg", comparison.to_svg()),
                ("html", comparison.to_html()),
            ]);
            forms
        }))
    });
    heed(py, compared?)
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
        let mut forms = forms(&frontier);
        forms.extend([("csv", written(|out| frontier.write_csv(out))), ("svg", frontier.to_svg())]);
        Ok(forms)
    })
}
