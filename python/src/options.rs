//! Keyword arguments as the library's options.

use std::path::PathBuf;
use std::str::FromStr;

use edgeskip::files::{ReadOptions, read_schedule};
use edgeskip::{Error, PlanOptions, Reference, Schedule};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::{Call, exception, heed, run};
use crate::mechanism::design;

/// The keywords that have not been taken yet. `None` stands for one that was not given.
pub struct Keywords<'py>(Bound<'py, PyDict>);

#[derive(FromPyObject)]
enum GivenReference {
    NameOrPath(PathBuf),
    Pairs(Vec<(String, String)>),
}

impl<'py> Keywords<'py> {
    pub fn new(keywords: &Bound<'py, PyDict>) -> PyResult<Self> {
        keywords.copy().map(Self)
    }

    /// The keyword `name`, which must be `what`.
    pub fn take<T: FromPyObjectOwned<'py>>(&self, name: &str, what: &str) -> PyResult<Option<T>> {
        let value = self.0.call_method1("pop", (name, self.0.py().None()))?;
        let refuse = |_| PyValueError::new_err(format!("{name} must be {what}, not {value:?}"));
        value.extract::<Option<T>>().map_err(refuse)
    }

    pub fn number(&self, name: &str) -> PyResult<Option<f64>> {
        self.take(name, "a number")
    }

    pub fn count<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        // People like to write 1e9.
        if let Some(value) = self.0.get_item(name)?
            && value.call_method0("is_integer").and_then(|is| is.is_truthy()).unwrap_or(false)
        {
            self.0.set_item(name, value.call_method0("__int__")?)?;
        }
        self.take(name, "a whole number from 0 to 2**64 - 1")
    }

    pub fn seed(&self) -> PyResult<u64> {
        Ok(self.count("seed")?.unwrap_or_default())
    }

    pub fn choice<T: FromStr<Err = Error>>(&self, name: &str) -> PyResult<Option<T>> {
        let word: Option<String> = self.take(name, "a name")?;
        word.map(|word| parse(self.0.py(), &word)).transpose()
    }

    /// The options of a plan, which must be all that is left.
    pub fn into_plan_options(self, call: &Call) -> PyResult<PlanOptions> {
        let mut options = PlanOptions::default();
        if let Some(mechanism) = self.take("mechanism", "a name or a function")? {
            options.mechanism = design(&mechanism, call)?;
        }
        options.reference = self.reference()?;
        options.gamma = self.number("gamma")?;
        options.consistency = self.number("consistency")?;
        options.robustness = self.number("robustness")?;
        options.tolerance = self.number("tolerance")?;
        options.expected_error = self.number("expected_error")?;
        options.hedge = self.number("hedge")?;
        options.margin = self.number("margin")?;
        options.reserve = self.number("reserve")?;
        options.rate = self.number("rate")?;
        options.effort = self.count("effort")?;
        options.seed = self.seed()?;
        options.monitor = call.monitor.clone();
        match self.0.keys().iter().next() {
            Some(name) => {
                Err(PyTypeError::new_err(format!("unexpected keyword argument {name:?}")))
            }
            None => Ok(options),
        }
    }

    fn reference(&self) -> PyResult<Option<Reference>> {
        let py = self.0.py();
        let path = match self.take("reference", "a name, a path or a schedule")? {
            None => return Ok(None),
            Some(GivenReference::NameOrPath(path)) => path,
            Some(GivenReference::Pairs(pairs)) => {
                return Ok(Some(Reference::Given(Schedule::new(pairs))));
            }
        };
        match parse(py, &path.to_string_lossy()) {
            Err(_) if path.exists() || path.extension().is_some() => {
                let schedule = run(py, || read_schedule(path, &ReadOptions::default()))?;
                Ok(Some(Reference::Given(heed(py, schedule)?)))
            }
            named => named.map(Some),
        }
    }
}

pub fn parse<T: FromStr<Err = Error>>(py: Python<'_>, name: &str) -> PyResult<T> {
    name.parse().map_err(|error| exception(py, &error))
}
