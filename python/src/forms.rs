//! Results as text in their several forms, and their long lists as columns.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;

use edgeskip::Export;
use edgeskip::files::Format;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::Serialize;

use crate::call::exception;
use crate::spelling::KEYWORDS;

/// A small result, by form: `text`, `json`, and perhaps `csv`, `xlsx`, `svg` and `html`.
pub type Forms = HashMap<&'static str, Form>;

#[derive(IntoPyObject)]
pub enum Form {
    Text(String),
    Bytes(Vec<u8>),
}

pub fn forms(result: &(impl Display + Serialize)) -> Forms {
    Forms::from(
        [("text", KEYWORDS.apply(result)), ("json", json(result))]
            .map(|(form, text)| (form, Form::Text(text))),
    )
}

/// The text, and every form in which the result can be saved.
pub fn all_forms<T: Display + Export>(result: &T) -> Forms {
    let files = T::FORMATS.iter().map(|&format| (format, file(result, format)));
    let files = files.filter_map(|(format, file)| Some((format.extension(), file.ok()?)));
    files.chain([("text", Form::Text(KEYWORDS.apply(result)))]).collect()
}

/// One of the forms in which the result can be saved.
pub fn exported<T: Export>(result: &T, form: &str) -> edgeskip::Result<Form> {
    let format = T::FORMATS.iter().find(|format| format.extension() == form);
    file(result, *format.ok_or_else(|| unknown(form))?)
}

fn file(result: &impl Export, format: Format) -> edgeskip::Result<Form> {
    if format != Format::Xlsx {
        return Ok(Form::Text(written(|out| result.export(format, KEYWORDS, out))));
    }
    let mut bytes = Vec::new();
    result
        .export(format, KEYWORDS, &mut bytes)
        .map_err(|cause| edgeskip::Error::Custom(cause.into()))?;
    Ok(Form::Bytes(bytes))
}

/// The one of `forms` that a file's extension names. A file without one gets the first.
#[pyfunction]
pub fn format_of(py: Python<'_>, path: PathBuf, forms: Vec<String>) -> PyResult<&'static str> {
    let named =
        |form: &String| Format::ALL.iter().copied().find(|format| format.extension() == form);
    let format = Format::of_path(path, &forms.iter().filter_map(named).collect::<Vec<_>>());
    format.map(Format::extension).map_err(|error| exception(py, &error))
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("results have string keys") + "\n"
}

pub fn written(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("writing to memory does not fail");
    String::from_utf8(bytes).expect("the library writes UTF-8")
}

pub fn unknown(form: &str) -> edgeskip::Error {
    edgeskip::Error::Request(format!("this result has no {form} form"))
}

/// A dict with a list for each of the named fields of `rows`.
macro_rules! columns {
    ($py:expr, $rows:expr, [$($field:ident),+]) => {{
        let (rows, columns) = ($rows.collect::<Vec<_>>(), pyo3::types::PyDict::new($py));
        $(
            let column = pyo3::types::PyList::new($py, rows.iter().map(|row| row.$field))?;
            columns.set_item(stringify!($field), column)?;
        )+
        Ok(columns)
    }};
}

pub(crate) use columns;

/// Without a fleet, no job has a slot, and the column is left out.
pub fn slots_if<'py>(
    has_fleet: bool,
    columns: PyResult<Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyDict>> {
    let columns = columns?;
    if !has_fleet {
        columns.del_item("slot")?;
    }
    Ok(columns)
}
