//! Keyword arguments, taken one by one.

use std::str::FromStr;

use edgeskip::Error;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::exception;

/// The keywords that have not been taken yet. `None` stands for one that was not given.
pub struct Keywords<'py>(Bound<'py, PyDict>);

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

    /// Refuses the first keyword that has not been taken.
    pub fn finish(self) -> PyResult<()> {
        match self.0.keys().iter().next() {
            Some(name) => {
                Err(PyTypeError::new_err(format!("unexpected keyword argument {name:?}")))
            }
            None => Ok(()),
        }
    }

    pub fn py(&self) -> Python<'py> {
        self.0.py()
    }
}

pub fn parse<T: FromStr<Err = Error>>(py: Python<'_>, name: &str) -> PyResult<T> {
    name.parse().map_err(|error| exception(py, &error))
}
