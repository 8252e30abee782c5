//! A JSON file's text.

use std::path::Path;

use super::text::{decode_unicode, read_bytes};
use crate::error::{Error, Result};

/// The text of a plan file or of an outcome, with the name that messages call it by.
#[derive(Clone, Debug)]
pub struct Document {
    pub(crate) source: String,
    pub(crate) text: String,
}

impl Document {
    /// The JSON.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Text that is already at hand.
    pub fn new(source: impl Into<String>, text: impl Into<String>) -> Self {
        Self { source: source.into(), text: text.into() }
    }

    /// Reads a file in UTF-8 or UTF-16; `-` is standard input.
    ///
    /// # Errors
    /// If the file cannot be read, or is not Unicode text.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let (bytes, source) = (read_bytes(path.as_ref())?, path.as_ref().display().to_string());
        match decode_unicode(&bytes) {
            Some(text) => Ok(Self::new(source, text)),
            None => Err(Error::input(source, "this is not JSON, nor any Unicode text")),
        }
    }
}
