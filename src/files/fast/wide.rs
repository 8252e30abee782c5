//! Plain wide tables. The names are read and sorted first, so each time goes straight to its place.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::{Cursor, PlainText};
use crate::files::roles::WideColumns;
use crate::table::{EMPTY, Matrix, NameList, Names, limits};

/// The jobs and the times, in name order, of rows of `width` cells.
pub(in crate::files) fn read_wide(
    text: &PlainText,
    width: usize,
    columns: &WideColumns,
    machines: &Names,
) -> Option<(Names, Matrix)> {
    let leading = columns.names.map_or(0, |column| column + 1);
    if !columns.times.iter().copied().eq(leading..width) {
        return None;
    }
    let (names, starts) = find_rows(text, leading, machines.len())?;
    let names = if leading == 0 { NameList::numbered('j', starts.len()) } else { names };
    let jobs = Names::new(names).ok()?;

    let (positions, order) = (jobs.positions(), machines.listed().collect::<Vec<_>>());
    let gave_up = AtomicBool::new(false);
    let times = Matrix::build(jobs.len(), machines.len(), |job, row| {
        let cursor = text.cursor(starts[positions[job] as usize]);
        let is_read = !gave_up.load(Relaxed) && read_row(cursor, &order, row).is_some();
        // Without a name, a row of empty cells may be no job at all.
        if !is_read || leading == 0 && row.iter().all(|&time| time == EMPTY) {
            gave_up.store(true, Relaxed);
        }
    });
    (!gave_up.into_inner()).then_some((jobs, times))
}

/// Each row's name, which is the last of its `leading` cells, and where its times start.
fn find_rows(text: &PlainText, leading: usize, machines: usize) -> Option<(NameList, Vec<usize>)> {
    let rows_found = AtomicUsize::new(0);
    let chunks = text.map_chunks(|mut cursor, end| {
        let (mut names, mut starts) = (NameList::default(), Vec::new());
        while cursor.has_row(end) {
            for column in 1..=leading {
                let name = cursor.name()?;
                cursor.end_cell(false)?;
                if column == leading {
                    names.push(name);
                }
            }
            starts.push(cursor.at);
            cursor.at += memchr::memchr(b'\n', cursor.rest()).unwrap_or(cursor.rest().len());
        }
        let rows = rows_found.fetch_add(starts.len(), Relaxed) + starts.len();
        limits::check_shape(rows.max(1), machines).ok().map(|()| (names, starts))
    })?;
    limits::check_room(rows_found.into_inner(), machines).ok()?;
    let (mut all_names, mut all_starts) = (NameList::default(), Vec::new());
    for (names, starts) in chunks {
        all_names.append(&names);
        all_starts.extend(starts);
    }
    Some((all_names, all_starts))
}

#[inline]
fn read_row(mut cursor: Cursor, order: &[usize], row: &mut [f64]) -> Option<()> {
    let (&last, others) = order.split_last()?;
    for &machine in others {
        row[machine] = cursor.time()?;
        cursor.end_cell(false)?;
    }
    row[last] = cursor.time()?;
    cursor.end_cell(true)
}
