//! Why work was refused.

use std::fmt::Display;
use std::path::Path;

use crate::option::OptionName;
use crate::text::{printable, quoted};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why some work was refused or given up. The text is meant for the user.
///
/// It names an option by its Rust field. [`Spelling`](crate::Spelling) rewrites that for another
/// front end, and [`Error::options`] gives the options as values.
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
        /// What kind of fault it is.
        kind: InputErrorKind,
    },
    /// The options are out of range, contradict each other, or cannot be met.
    /// [`PlanOptions::validate`](crate::PlanOptions::validate) reports the first two cases as an
    /// [`OptionError`].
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

/// What kind of fault an [`Error::Input`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputErrorKind {
    /// A job or a machine is not in the plan, or not in the prediction.
    UnknownName,
    /// A name is blank, too long, or given twice.
    BadName,
    /// A cell holds no legal time.
    BadTime,
    /// The file can be read in two ways. [`Error::options`] has the option that settles it, if one
    /// does.
    Ambiguous,
    /// A plan file is damaged, or does not match its digest.
    DamagedPlan,
    /// A plan file is of a format that only a later version reads.
    NewerPlan,
    /// Any other fault. A later version may give some of these a kind of their own.
    Malformed,
}

/// What is wrong with a set of options, whatever the input. It converts to an [`Error::Request`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionError {
    /// A number is outside its range.
    #[error("{option} must be {range}, not {value:?}")]
    #[non_exhaustive]
    OutOfRange {
        /// The option.
        option: OptionName,
        /// What it was set to.
        value: f64,
        /// Its range, in words.
        range: String,
    },
    /// An option would be ignored.
    #[error("{option} has no effect on {on}; {advice}")]
    #[non_exhaustive]
    NoEffect {
        /// The option.
        option: OptionName,
        /// The mechanism or the method that ignores it.
        on: String,
        /// What to do instead.
        advice: String,
    },
    /// Two options decide the same thing.
    #[error("{other} decides {option} itself, so give only one of them")]
    #[non_exhaustive]
    Conflict {
        /// One of them.
        option: OptionName,
        /// The other.
        other: OptionName,
    },
    /// No mechanism has a parameter of this name.
    #[error("no mechanism has a parameter {}", quoted(.0))]
    UnknownParameter(String),
}

impl From<OptionError> for Error {
    fn from(error: OptionError) -> Self {
        Self::request(error)
    }
}

impl Error {
    /// The options that are at fault, or that would help.
    pub fn options(&self) -> Vec<OptionName> {
        OptionName::all_in(&self.to_string())
    }

    pub(crate) fn input(place: impl Display, cause: impl Display) -> Self {
        Self::Input {
            place: place.to_string(),
            cause: cause.to_string(),
            kind: InputErrorKind::Malformed,
        }
    }

    /// Says what kind of fault an [`Error::Input`] is.
    pub(crate) fn of_kind(mut self, new_kind: InputErrorKind) -> Self {
        if let Self::Input { kind, .. } = &mut self {
            *kind = new_kind;
        }
        self
    }

    /// The error for a name that is none of the choices.
    pub(crate) fn unknown_choice<'a>(
        kind: &str,
        name: &str,
        choices: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let choices = choices.into_iter().collect::<Vec<_>>().join(", ");
        Self::request(format!("there is no {kind} {}; choose from {choices}", quoted(name)))
    }

    pub(crate) fn request(cause: impl Display) -> Self {
        Self::Request(cause.to_string())
    }

    pub(crate) fn io(path: &Path, source: std::io::Error) -> Self {
        Self::Io { path: path.display().to_string(), source }
    }
}
