//! Plain long tables. Each chunk numbers its own names, and the numbers are then made common.

use super::{Cursor, PlainText};
use crate::files::roles::LongColumns;
use crate::table::{NameList, Roster, Run, Runs, limits};

/// The runs in one chunk.
#[derive(Default)]
struct Chunk {
    /// A job is listed once for each consecutive run of its rows.
    jobs: NameList,
    machines: Roster,
    runs: Vec<Run>,
}

/// The runs in rows of `width` cells. Without a column of machines, all are on `only_machine`.
///
/// A limit takes long to reach, so passing one is reported and not left to the general reader.
pub(in crate::files) fn read_long(
    text: &PlainText,
    width: usize,
    columns: &LongColumns,
    only_machine: &str,
) -> Option<Result<Runs, String>> {
    limits::check_name("machine", only_machine).ok()?;
    // A row has a few bytes at least. The general reader refuses where memory runs out.
    if !limits::has_room(text.text.len().saturating_mul(size_of::<Run>() / 2)) {
        return None;
    }
    let chunks =
        text.map_chunks(|cursor, end| read_chunk(cursor, end, width, columns, only_machine))?;
    let mut all = Runs::default();
    for Chunk { jobs, machines, mut runs } in chunks {
        let jobs: Vec<u32> = jobs.iter().map(|job| all.jobs.number(job)).collect();
        let machines: Vec<u32> =
            machines.names().iter().map(|name| all.machines.number(name)).collect();
        if let Err(cause) = limits::check_counts(all.jobs.len(), all.machines.len())
            && !runs.is_empty()
        {
            return Some(Err(cause));
        }
        for run in &mut runs {
            (run.job, run.machine) = (jobs[run.job as usize], machines[run.machine as usize]);
        }
        all.push_block(runs);
    }
    Some(Ok(all))
}

fn read_chunk(
    mut cursor: Cursor,
    end: usize,
    width: usize,
    columns: &LongColumns,
    only_machine: &str,
) -> Option<Chunk> {
    let rows = memchr::memchr_iter(b'\n', &cursor.rest()[..end - cursor.at]).count() + 1;
    let mut chunk = Chunk { runs: Vec::with_capacity(rows), ..Chunk::default() };
    let mut latest_job = "";
    while cursor.has_row(end) {
        let (mut job, mut machine, mut time) = ("", only_machine, 0.0);
        for column in 0..width {
            if column == columns.job {
                job = cursor.name()?;
            } else if Some(column) == columns.machine {
                machine = cursor.name()?;
            } else if column == columns.time {
                time = cursor.time()?;
            } else {
                // Between blanks, there is no empty cell.
                cursor.text().filter(|text| !text.is_empty() || cursor.delimiter != b' ')?;
            }
            cursor.end_cell(column + 1 == width)?;
        }
        if job != latest_job {
            chunk.jobs.push(job);
            latest_job = job;
        }
        let (job, machine) = (chunk.jobs.len() as u32 - 1, chunk.machines.number(machine));
        chunk.runs.push(Run { job, machine, time });
    }
    Some(chunk)
}
