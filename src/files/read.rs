//! Reading each kind of file.

use std::path::Path;

use super::options::{Columns, ReadOptions};
use super::rows::{parse_rows, read_rows};
use super::{folder, layout, merge};
use crate::error::Result;
use crate::fleet::Fleet;
use crate::history::History;
use crate::table::{Schedule, Table, Withdrawal};
use crate::warning::Noted;

/// Reads a table of times in any layout, from a file, a folder of files, or `-` for standard input.
///
/// # Errors
/// If the file cannot be read, is malformed or can be read in two ways. The error names the place.
pub fn read_table(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Noted<Table>> {
    read_tables(&[path], options)
}

/// Reads several files or folders as one table. Each machine must be in one file only.
///
/// # Errors
/// As [`read_table`]; also if two files have the same machine, or times in different units.
pub fn read_tables(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Noted<Table>> {
    let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
    let Noted { value: files, mut warnings } = folder::files_in(&paths, &[])?;
    let mut merger = merge::Merger::default();
    for file in &files {
        let part = read_rows(file, options, layout::read_times)?;
        warnings.extend(part.warnings);
        merger.add(part.value.in_unit(options.unit)?)?;
    }
    let table = merger.finish(&paths, &mut warnings)?;
    Ok(Noted { value: table, warnings })
}

/// Reads each file in a folder as a table of its own, with the file's name, in the order of the
/// names.
///
/// # Errors
/// As [`read_table`]; also if the folder holds no file.
pub fn read_folder(
    folder: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Noted<Vec<(String, Table)>>> {
    let mut tables = Noted { value: Vec::new(), warnings: Vec::new() };
    for (name, file) in folder::instances_in(folder.as_ref())? {
        let table = read_table(file, options)?;
        tables.value.push((name, table.value));
        tables.warnings.extend(table.warnings);
    }
    Ok(tables)
}

/// Reads a table with `job` and `machine` columns, perhaps among others.
///
/// A row without a machine is left out.
///
/// # Errors
/// If the file cannot be read, is malformed or can be read in two ways. The error names the place.
pub fn read_schedule(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Noted<Schedule>> {
    read_rows(path.as_ref(), options, layout::read_schedule)
}

/// Reads the names of jobs: one a line, or the `job` column of a table.
///
/// # Errors
/// If the file cannot be read, is malformed or can be read in two ways. The error names the place.
pub fn read_job_list(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Noted<Vec<String>>> {
    read_rows(path.as_ref(), options, layout::read_job_list)
}

/// Reads measured runs: a row a run, with its job, machine and time in the given `columns`.
///
/// # Errors
/// As [`read_table`]; also if a column is missing, or no run has a time.
pub fn read_history(
    path: impl AsRef<Path>,
    columns: &Columns,
    options: &ReadOptions,
) -> Result<Noted<History>> {
    read_histories(&[path], columns, options)
}

/// Reads several logs or folders of logs as one history. A log with no column of machines is named
/// after its machine.
///
/// # Errors
/// As [`read_history`]; also if some logs have a unit and others have none.
pub fn read_histories(
    paths: &[impl AsRef<Path>],
    columns: &Columns,
    options: &ReadOptions,
) -> Result<Noted<History>> {
    let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
    let Noted { value: files, mut warnings } = folder::files_in(&paths, &["log", "out", "joblog"])?;
    let mut logs = Vec::new();
    for file in &files {
        let log = read_rows(file, options, |input, rows| layout::read_log(input, rows, columns))?;
        warnings.extend(log.warnings);
        logs.push(log.value);
    }
    let history = History::from_logs(logs, options.unit)?;
    Ok(Noted { value: history.value, warnings: [warnings, history.warnings].concat() })
}

/// Reads a fleet: a row a machine, with any of the columns `count`, `owner`, `rate` and `ready`.
///
/// # Errors
/// As [`read_table`]; also if a column is unknown, or a count is no whole number from 1.
pub fn read_fleet(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Noted<Fleet>> {
    read_rows(path.as_ref(), options, layout::read_fleet)
}

/// As [`read_fleet`], for text that is at hand. Messages call it `source`.
///
/// # Errors
/// As [`read_fleet`].
pub fn parse_fleet(source: &str, text: &str) -> Result<Noted<Fleet>> {
    parse_rows(Path::new(source), text.as_bytes(), &ReadOptions::default(), layout::read_fleet)
}

/// Reads the bids that are withdrawn: a row each, with `job` and `machine` columns.
///
/// # Errors
/// As [`read_schedule`].
pub fn read_withdrawals(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Noted<Vec<Withdrawal>>> {
    read_rows(path.as_ref(), options, layout::read_withdrawals)
}
