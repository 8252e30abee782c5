//! The plan file: JSON, with a line for each job. `docs/plan-file.md` describes it.

mod read;
mod rows;
mod schema;
mod write;

pub(crate) use read::Unchecked;

use super::Contents;

/// The format of new plans. Every earlier one must keep opening.
const LATEST_FORMAT: u64 = 2;

impl Contents {
    /// A plan keeps the format that it was made in, since that is part of its digest.
    pub(crate) fn format(&self) -> u64 {
        if self.origin.is_some() { LATEST_FORMAT } else { 1 }
    }
}
