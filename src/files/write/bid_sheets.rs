//! A blank sheet for each machine's owner to fill in.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use super::rows::RowWriter;
use super::staged::Staged;
use super::stems::file_stems;
use crate::error::{Error, Result};
use crate::files::format::Format;
use crate::files::options::ReadOptions;
use crate::files::read::read_table;
use crate::table::{EMPTY, Table};
use crate::units::TimeUnit;

/// Writes a blank `job,time` sheet for each machine of `table` into `folder`, which is created.
///
/// A sheet is named after its machine. Where that name is no safe file name,
/// the sheet gets a similar one, and a third column that names the machine.
/// If a file of a sheet's name is anything but a blank sheet, nothing is written.
///
/// # Errors
/// If a sheet would replace a file that is not a blank sheet, or cannot be written.
pub fn write_bid_sheets(table: &Table, folder: impl AsRef<Path>) -> Result<()> {
    let sheet = |name| BidSheet {
        name,
        rows: table.jobs().map(|job| (job, name)).collect(),
        unit: None,
        note: None,
    };
    write_sheets(&table.machines().map(sheet).collect::<Vec<_>>(), folder.as_ref(), Format::Csv)
}

/// What one owner is asked.
pub(crate) struct BidSheet<'a> {
    pub name: &'a str,
    /// Jobs and machines.
    pub rows: Vec<(&'a str, &'a str)>,
    pub unit: Option<TimeUnit>,
    /// It stands beside the first job, so that the header is still the first row.
    pub note: Option<&'a str>,
}

pub(crate) fn write_sheets(sheets: &[BidSheet<'_>], folder: &Path, format: Format) -> Result<()> {
    let stems = file_stems(&sheets.iter().map(|sheet| sheet.name).collect::<Vec<_>>());
    let paths: Vec<_> =
        stems.iter().map(|stem| folder.join(format!("{stem}.{}", format.extension()))).collect();
    if let Some(path) = paths.iter().find(|path| path.exists() && !is_blank_sheet(path)) {
        let cause = "this file may hold bids, so a blank sheet does not replace it; move it, or choose another folder";
        return Err(Error::input(path.display(), cause));
    }
    fs::create_dir_all(folder).map_err(|error| Error::io(folder, error))?;
    let mut staged = Vec::new();
    for ((sheet, stem), path) in sheets.iter().zip(&stems).zip(&paths) {
        staged.push(Staged::new(path, |out| sheet.write(stem, format, out))?);
    }
    staged.into_iter().try_for_each(Staged::commit)
}

impl BidSheet<'_> {
    fn write(&self, stem: &str, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let names_machines = self.note.is_some() || stem != self.name;
        // Without a byte-order mark, Excel takes the text for a code page and garbles the names.
        if format == Format::Csv
            && !self
                .rows
                .iter()
                .all(|(job, machine)| job.is_ascii() && (machine.is_ascii() || !names_machines))
        {
            out.write_all("\u{feff}".as_bytes())?;
        }
        let mut csv = RowWriter::of(format, out);
        let mut write_row = |job, machine, time, note| {
            let cells: &[&str] = match self.note {
                Some(_) => &[job, machine, time, note],
                None if names_machines => &[job, time, machine],
                None => &[job, time],
            };
            cells.iter().try_for_each(|cell| csv.text(cell))?;
            csv.end_row()
        };
        let time = self.unit.map_or_else(|| "time".to_owned(), |unit| format!("time ({unit})"));
        write_row("job", "machine", &time, "note")?;
        for (index, &(job, machine)) in self.rows.iter().enumerate() {
            write_row(job, machine, "", self.note.filter(|_| index == 0).unwrap_or(""))?;
        }
        csv.finish()
    }
}

fn is_blank_sheet(path: &Path) -> bool {
    let is_blank = |table: Table| table.times.cells().iter().all(|&time| time == EMPTY);
    path.is_file()
        && read_table(path, &ReadOptions::default()).is_ok_and(|read| is_blank(read.value))
}
