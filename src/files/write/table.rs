//! A table as wide CSV.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use super::csv::CsvWriter;
use crate::table::Table;

/// The cells that one task turns into text, and the tasks whose text is held at once.
const BLOCK_CELLS: usize = 1 << 15;
const BLOCKS_AT_ONCE: usize = 32;

/// Writes `table` as wide CSV, which reads back with the same names and the very same numbers.
///
/// # Errors
/// If `out` fails.
pub fn write_table(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let mut header = CsvWriter::new(out);
    header.text("job")?;
    table.machines().try_for_each(|machine| header.name_in_header(machine))?;
    header.end_row()?;
    header.finish()?;

    let (jobs, block_jobs) = (table.jobs.len(), BLOCK_CELLS.div_ceil(table.machines.len()));
    if jobs <= block_jobs {
        return write_rows(table, 0..jobs, out);
    }
    let text_from = |&start: &usize| {
        let mut text = Vec::new();
        write_rows(table, start..jobs.min(start + block_jobs), &mut text).map(|()| text)
    };
    let starts: Vec<usize> = (0..jobs).step_by(block_jobs).collect();
    for starts in starts.chunks(BLOCKS_AT_ONCE) {
        let texts: Vec<Vec<u8>> = starts.par_iter().map(text_from).collect::<io::Result<_>>()?;
        texts.iter().try_for_each(|text| out.write_all(text))?;
    }
    out.flush()
}

fn write_rows(table: &Table, positions: Range<usize>, out: &mut dyn Write) -> io::Result<()> {
    let mut csv = CsvWriter::new(out);
    for job in positions.map(|position| table.jobs.index_at(position)) {
        csv.text(&table.jobs[job])?;
        let row = table.times.row(job);
        table.machines.listed().try_for_each(|machine| csv.number(Some(row[machine])))?;
        csv.end_row()?;
    }
    csv.finish()
}
