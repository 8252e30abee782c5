//! The largest input that is accepted.

use crate::text::grouped;

pub(crate) const MACHINES: usize = 4096;
pub(crate) const JOBS: usize = 10_000_000;
pub(crate) const CELLS: usize = 250_000_000;
pub(crate) const NAME_BYTES: usize = 1024;
/// Within this range, no product or ratio of two times leaves the normal floats.
pub(crate) const SHORTEST_TIME: f64 = 1e-100;
pub(crate) const LONGEST_TIME: f64 = 1e100;

/// A table is kept sparse if it has at least so many machines, and at most one cell in so many is
/// filled. `guarded` makes another rule then, so `verify` relies on both numbers.
const LEAST_SPARSE_MACHINES: usize = 32;
const CELLS_PER_FILLED: usize = 4;

pub(crate) fn is_sparse(jobs: usize, machines: usize, filled: usize) -> bool {
    machines >= LEAST_SPARSE_MACHINES && filled * CELLS_PER_FILLED <= jobs * machines
}

/// Refuses a shape that is empty or past a limit, with the cause.
pub(crate) fn check_shape(jobs: usize, machines: usize) -> Result<(), String> {
    check_counts(jobs, machines)?;
    check_count(jobs * machines, "cells (jobs × machines)", CELLS)
}

/// As [`check_shape`], for a table that may turn out to be sparse.
pub(crate) fn check_counts(jobs: usize, machines: usize) -> Result<(), String> {
    check_count(jobs, "jobs", JOBS)?;
    check_count(machines, "machines", MACHINES)?;
    match (jobs, machines) {
        (0, _) => Err("there are no jobs".to_owned()),
        (_, 0) => Err("there are no machines".to_owned()),
        _ => Ok(()),
    }
}

fn check_count(count: usize, what: &str, limit: usize) -> Result<(), String> {
    if count > limit {
        return Err(format!("{} {what} are past the limit of {}", grouped(count), grouped(limit)));
    }
    Ok(())
}

/// A legal time (infinity is an empty cell), or the end of a sentence about an illegal one.
#[inline]
pub(crate) fn check_time(time: f64) -> Result<f64, &'static str> {
    if (SHORTEST_TIME..=LONGEST_TIME).contains(&time) || time == f64::INFINITY {
        Ok(time)
    } else if time == 0.0 {
        // Drops the sign of -0.0, which would change a digest.
        Ok(0.0)
    } else if time.is_nan() {
        Err("is not a number")
    } else if time < 0.0 {
        Err("is negative")
    } else {
        Err("is past the limit: a time is 0 or lies between 1e-100 and 1e100")
    }
}

/// Refuses a blank or overlong name of a job or a machine (its `kind`), with the cause.
pub(crate) fn check_name(kind: &str, name: &str) -> Result<(), String> {
    if name.len() > NAME_BYTES {
        Err(format!("the {kind}'s name is past the limit of {} bytes", grouped(NAME_BYTES)))
    } else if name.trim_start().is_empty() {
        Err(format!("the {kind} has no name"))
    } else {
        Ok(())
    }
}

pub(crate) const OUT_OF_MEMORY: &str = "there is not enough memory for a table of this size";

/// As [`check_shape`], and refuses a matrix whose allocation would abort the process.
pub(crate) fn check_room(jobs: usize, machines: usize) -> Result<(), String> {
    check_shape(jobs, machines)?;
    if has_room(jobs * machines * size_of::<f64>()) { Ok(()) } else { Err(OUT_OF_MEMORY.into()) }
}

/// As [`check_room`], for a table with so many filled cells.
pub(crate) fn check_room_for(jobs: usize, machines: usize, filled: usize) -> Result<(), String> {
    if !is_sparse(jobs, machines, filled) {
        return check_room(jobs, machines);
    }
    check_counts(jobs, machines)?;
    check_count(filled, "filled cells", CELLS)?;
    // The cells are sorted in a list of their own first.
    if has_room(4 * filled * size_of::<f64>()) { Ok(()) } else { Err(OUT_OF_MEMORY.into()) }
}

/// Whether so many bytes can be allocated just now.
pub(crate) fn has_room(bytes: usize) -> bool {
    // Threads and small allocations need room too. With that much more, the allocator also returns
    // the trial block to the system, where it would keep a smaller one.
    const SPARE_BYTES: usize = 1 << 26;
    const NEGLIGIBLE_BYTES: usize = 1 << 22;
    if bytes < NEGLIGIBLE_BYTES {
        return true;
    }
    let mut trial = Vec::<u8>::new();
    let granted = trial.try_reserve_exact(bytes.saturating_add(SPARE_BYTES)).is_ok();
    std::hint::black_box(&trial);
    granted
}
