//! Plain long tables. Each chunk numbers its own names, and the numbers are then made common.

use super::{Cursor, PlainText};
use crate::files::layout::LongColumns;
use crate::table::{NameList, Roster, Run, Runs, limits};

/// The runs in one chunk.
#[derive(Default)]
struct Chunk {
    /// A job comes again here each time that its rows are broken off.
    jobs: NameList,
    machines: Roster,
    runs: Vec<Run>,
}

/// The runs in rows of `width` cells. Without a column of machines, all are on `only_machine`.
pub(in crate::files) fn read_long(
    text: &PlainText,
    width: usize,
    columns: &LongColumns,
    only_machine: &str,
) -> Option<Runs> {
    limits::check_name("machine", only_machine).ok()?;
    let rows = memchr::memchr_iter(b'\n', text.text.as_bytes()).count();
    if !limits::has_room(rows.saturating_mul(3 * size_of::<Run>())) {
        return None;
    }
    let chunks =
        text.map_chunks(|cursor, end| read_chunk(cursor, end, width, columns, only_machine))?;
    let mut all = Runs { list: Vec::with_capacity(rows + 1), ..Runs::default() };
    for Chunk { jobs, machines, runs } in chunks {
        let jobs: Vec<u32> = jobs.iter().map(|job| all.jobs.number(job)).collect();
        let machines: Vec<u32> =
            machines.names().iter().map(|name| all.machines.number(name)).collect();
        limits::check_shape(all.jobs.len(), all.machines.len()).ok()?;
        all.list.extend(runs.iter().map(|run| Run {
            job: jobs[run.job as usize],
            machine: machines[run.machine as usize],
            time: run.time,
        }));
    }
    Some(all)
}

fn read_chunk(
    mut cursor: Cursor,
    end: usize,
    width: usize,
    columns: &LongColumns,
    only_machine: &str,
) -> Option<Chunk> {
    let mut chunk = Chunk::default();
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
