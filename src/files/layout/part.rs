//! What one file contributes.

use crate::error::Result;
use crate::files::time_reader::Unit;
use crate::table::Table;
use crate::units::TimeUnit;

/// The table in one file.
pub(in crate::files) struct Part {
    pub table: Table,
    pub unit: Unit,
}

impl Part {
    /// Notes the unit in the table, and converts it to the one that was asked for, if any.
    pub fn in_unit(self, asked: Option<TimeUnit>) -> Result<Self> {
        let table = Table { unit: self.unit.known(), ..self.table }.in_any_unit(asked)?;
        Ok(Self { table, unit: asked.map_or(self.unit, Unit::Named) })
    }
}
