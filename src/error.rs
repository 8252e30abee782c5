//! What the library returns in place of printing: errors and warnings.

use std::fmt::{self, Display};
use std::path::Path;

use crate::text::printable;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why some work was refused or given up. The text is meant for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A table or a file is wrong.
    #[error("{}: {}", printable(.place), printable(.cause))]
    #[non_exhaustive]
    Input {
        /// The file or table, and the place in it.
        place: String,
        /// What is wrong there.
        cause: String,
    },
    /// The options are out of range, contradict each other, or cannot be met.
    #[error("{}", printable(.0))]
    Request(String),
    /// A file could not be read or written.
    #[error("{}: {source}", printable(.path))]
    #[non_exhaustive]
    Io {
        /// The file.
        path: String,
        /// What the system said.
        source: std::io::Error,
    },
    /// The work was interrupted before it had a result.
    #[error("interrupted")]
    Interrupted,
    /// A mechanism of the caller's own failed.
    #[error(transparent)]
    Custom(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    pub(crate) fn input(place: impl Display, cause: impl Display) -> Self {
        Self::Input { place: place.to_string(), cause: cause.to_string() }
    }

    pub(crate) fn request(cause: impl Display) -> Self {
        Self::Request(cause.to_string())
    }

    pub(crate) fn io(path: &Path, source: std::io::Error) -> Self {
        Self::Io { path: path.display().to_string(), source }
    }
}

/// Something the user should know, though the work went ahead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(String);

impl Warning {
    pub(crate) fn new(message: impl Display) -> Self {
        Self(message.to_string())
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.0))
    }
}

/// A value, with the warnings that arose in making it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Noted<T> {
    /// What was made.
    pub value: T,
    /// What the user should be told about it.
    pub warnings: Vec<Warning>,
}

impl<T> Noted<T> {
    /// Converts the value and keeps the warnings.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Noted<U> {
        Noted { value: convert(self.value), warnings: self.warnings }
    }
}
