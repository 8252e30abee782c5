//! Tables from and to CSV, workbooks and benchmark formats.
//!
//! A file's encoding, delimiter, layout and decimal mark are found from its
//! content. Where it has two readings, it is refused with the option that
//! settles it.
//!
//! ```
//! use edgeskip::files::{ReadOptions, read_table, write_table};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("bids.csv");
//! std::fs::write(&path, "Bids for May\n\nJob;a;b\nrender;1,5;1.250,75\n")?;
//! let table = read_table(&path, &ReadOptions::default())?.value;
//!
//! let mut clean = Vec::new();
//! write_table(&table, &mut clean)?;
//! assert_eq!(clean, b"job,a,b\nrender,1.5,1250.75\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Reading goes from bytes (`text`, `workbook`) to `rows`, and from there by way of a `layout` and
// its `cells` to a table. `fast` takes over from a layout where the rows are plain.
mod cells;
mod document;
mod fast;
mod folder;
mod input;
mod layout;
mod merge;
mod options;
mod rows;
mod text;
mod workbook;
mod write;

use std::path::Path;

pub use document::Document;
use input::Input;
pub use options::{Columns, Decimal, ReadOptions};
use text::{decode_unicode, read_bytes};
pub(crate) use write::CsvWriter;
pub use write::{Staged, write_bid_sheets, write_table, write_whole};

use crate::{History, Noted, Result, Schedule, Table};

/// Reads a table of times in any layout, from a file, a folder of files, or `-` for standard input.
pub fn read_table(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Noted<Table>> {
    read_tables(&[path], options)
}

/// Reads several files or folders as one table. Each machine must be in one file only.
pub fn read_tables(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Noted<Table>> {
    let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
    let Noted { value: files, mut warnings } = folder::files_in(&paths)?;
    let mut merger = merge::Merger::default();
    for file in &files {
        let part = Input::read(file, options, layout::read_times)?;
        warnings.extend(part.warnings);
        merger.add(part.value)?;
    }
    let table = merger.finish(&paths, &mut warnings)?;
    Ok(Noted { value: table, warnings })
}

/// Reads each file in a folder as a table of its own, with the file's name, in the order of the
/// names.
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
pub fn read_schedule(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Noted<Schedule>> {
    Input::read(path.as_ref(), options, layout::read_schedule)
}

/// Reads the names of jobs: one a line, or the `job` column of a table.
pub fn read_job_list(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Noted<Vec<String>>> {
    Input::read(path.as_ref(), options, layout::read_job_list)
}

/// Reads measured runs: a row a run, with its job, machine and time in the given `columns`.
pub fn read_history(
    path: impl AsRef<Path>,
    columns: &Columns,
    options: &ReadOptions,
) -> Result<Noted<History>> {
    Input::read(path.as_ref(), options, |input, rows| layout::read_history(input, rows, columns))
}
