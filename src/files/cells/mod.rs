//! What a single cell means: a time, a name or a column's title.

mod duration;
mod name;
mod number;
mod times;
mod title;

pub(super) use name::{is_reserved, needs_guard, trimmed, unguarded};
pub(super) use number::{Mark, Number};
pub(super) use times::{TimeReader, Unit};
pub(super) use title::{Title, squeezed};

/// What a cell seems to be, for telling a header from the rows below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Look {
    /// Nothing, or a word for it.
    Empty,
    /// Meant as a time, though it may be no legal one.
    Time,
    Text,
}

impl Look {
    pub fn of(text: &str) -> Self {
        if means_empty(text) {
            Self::Empty
        } else if times::is_meant_as_time(text) {
            Self::Time
        } else {
            Self::Text
        }
    }
}

/// Whether a cell says that there is no time.
pub(super) fn means_empty(text: &str) -> bool {
    const WORDS: [&str; 10] = ["", "na", "n/a", "-", "–", "—", "inf", "+inf", "infinity", "∞"];
    WORDS.iter().any(|word| text.eq_ignore_ascii_case(word))
}
