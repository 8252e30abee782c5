//! Mechanisms that are written in Python.

use std::sync::Arc;

use edgeskip::check::Mechanism;
use edgeskip::{Award, Bids, Design, Prediction, Result, Table};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;

use crate::call::{Call, Caller, exception};
use crate::keywords::parse;
use crate::table::{array, cells};

/// A built-in mechanism from its name, or a weighted one from a callable that has a `name`.
pub fn design(mechanism: &Bound<'_, PyAny>, call: &Call) -> PyResult<Design> {
    let py = mechanism.py();
    if let Ok(name) = mechanism.extract::<&str>() {
        return parse(py, name);
    }
    let name: String = mechanism.getattr("name")?.extract()?;
    let (function, source) = (Function::new(mechanism, call), format!("the weights of {name}"));
    let weigh = move |prediction: &Prediction| {
        Table::called(
            &source,
            prediction.jobs(),
            prediction.machines(),
            function.weigh(prediction)?,
        )
    };
    Design::weighted(&name, weigh).map_err(|error| exception(py, &error))
}

pub fn designs(mechanisms: &[Bound<'_, PyAny>], call: &Call) -> PyResult<Vec<Design>> {
    mechanisms.iter().map(|mechanism| design(mechanism, call)).collect()
}

/// A Python function that any thread of a call may use.
pub struct Function {
    function: Arc<Py<PyAny>>,
    caller: Caller,
}

impl Function {
    pub fn new(function: &Bound<'_, PyAny>, call: &Call) -> Self {
        Self { function: Arc::new(function.clone().unbind()), caller: call.caller.clone() }
    }

    fn weigh(&self, prediction: &Prediction) -> Result<Vec<f64>> {
        let (function, prediction) = (self.function.clone(), prediction.clone());
        self.caller.ask(move |py| {
            let weights = function.bind(py).call1((array(py, &prediction)?,))?;
            cells(&weights.extract::<PyReadonlyArray2<'_, f64>>()?)
        })
    }
}

impl Mechanism for Function {
    fn award(&self, prediction: &Prediction, bids: &Bids) -> Result<Vec<Option<Award>>> {
        let (function, prediction, bids) =
            (self.function.clone(), prediction.clone(), bids.clone());
        let awards: Vec<Option<(usize, Option<f64>)>> = self.caller.ask(move |py| {
            function.bind(py).call1((array(py, &prediction)?, array(py, &bids)?))?.extract()
        })?;
        let award = |(machine, payment)| Award::new(machine, payment);
        Ok(awards.into_iter().map(|pair| pair.map(award)).collect())
    }
}
