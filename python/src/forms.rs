//! Results as text in their several forms, and their long lists as columns.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Write};

use serde::Serialize;

/// A small result, by form: `text`, `json`, and perhaps `csv`, `svg` and `html`.
pub type Forms = HashMap<&'static str, String>;

pub fn forms(result: &(impl Display + Serialize)) -> Forms {
    Forms::from([("text", result.to_string()), ("json", json(result))])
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
