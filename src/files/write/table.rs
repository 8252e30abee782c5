//! A table with a row a job.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use super::rows::RowWriter;
use crate::files::format::Format;
use crate::table::Table;

/// The cells that one task turns into text, and the tasks whose text is held at once.
const BLOCK_CELLS: usize = 1 << 15;
const BLOCKS_AT_ONCE: usize = 32;

/// Writes `table` as wide CSV, which reads back with the same names and the very same numbers.
///
/// # Errors
/// If `out` fails.
pub fn write_table(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    write_table_as(table, Format::Csv, out)
}

/// As [`write_table`], but as a workbook if `format` is [`Format::Xlsx`].
///
/// # Errors
/// If `out` fails, or the table has more rows than a workbook can.
pub fn write_table_as(table: &Table, format: Format, out: &mut dyn Write) -> io::Result<()> {
    let mut header = RowWriter::of(format, out);
    header.text("job")?;
    table.machines().try_for_each(|machine| header.name_in_header(machine))?;
    header.end_row()?;
    let (jobs, block_jobs) = (table.jobs.len(), BLOCK_CELLS.div_ceil(table.machines.len()));
    if jobs <= block_jobs || format == Format::Xlsx {
        return write_rows(table, 0..jobs, header);
    }
    header.finish()?;
    let text_from = |&start: &usize| {
        let mut text = Vec::new();
        write_rows(table, start..jobs.min(start + block_jobs), RowWriter::new(&mut text))
            .map(|()| text)
    };
    let starts: Vec<usize> = (0..jobs).step_by(block_jobs).collect();
    for starts in starts.chunks(BLOCKS_AT_ONCE) {
        let texts: Vec<Vec<u8>> = starts.par_iter().map(text_from).collect::<io::Result<_>>()?;
        texts.iter().try_for_each(|text| out.write_all(text))?;
    }
    out.flush()
}

fn write_rows(table: &Table, positions: Range<usize>, mut csv: RowWriter<'_>) -> io::Result<()> {
    for job in positions.map(|position| table.jobs.index_at(position)) {
        csv.text(&table.jobs[job])?;
        let row = table.times.full_row(job);
        table.machines.listed().try_for_each(|machine| csv.number(Some(row[machine])))?;
        csv.end_row()?;
    }
    csv.finish()
}
