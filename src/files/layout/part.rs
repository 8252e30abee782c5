//! What one file contributes.

use crate::files::time_reader::Unit;
use crate::table::Table;

/// The table in one file.
pub(in crate::files) struct Part {
    pub table: Table,
    pub unit: Unit,
}
