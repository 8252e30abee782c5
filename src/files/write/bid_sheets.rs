//! A blank sheet for each machine's owner to fill in.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use hashbrown::{HashMap, HashSet};

use super::csv::CsvWriter;
use super::staged::Staged;
use crate::error::{Error, Result};
use crate::files::folder::is_litter;
use crate::files::options::ReadOptions;
use crate::files::read::read_table;
use crate::table::{EMPTY, Table, folded};

/// File systems allow 255 bytes, of which some may store an accent as two characters.
const STEM_BYTES: usize = 120;

/// Writes a blank `job,time` sheet for each machine of `table` into `folder`, which is created.
///
/// A sheet is named after its machine. Where that name is no safe file name,
/// the sheet gets a similar one, and a third column that names the machine.
/// If a file of a sheet's name is anything but a blank sheet, nothing is written.
///
/// # Errors
/// If a sheet would replace a file that is not a blank sheet, or cannot be written.
pub fn write_bid_sheets(table: &Table, folder: impl AsRef<Path>) -> Result<()> {
    let folder = folder.as_ref();
    let stems = stems(&table.machines().collect::<Vec<_>>());
    let paths: Vec<_> = stems.iter().map(|stem| folder.join(format!("{stem}.csv"))).collect();
    if let Some(path) = paths.iter().find(|path| path.exists() && !is_blank_sheet(path)) {
        let cause =
            "this is no blank sheet, so it is not replaced; move it, or choose another folder";
        return Err(Error::input(path.display(), cause));
    }
    fs::create_dir_all(folder).map_err(|error| Error::io(folder, error))?;
    let mut staged = Vec::new();
    for ((machine, stem), path) in table.machines().zip(&stems).zip(&paths) {
        let named_inside = (stem != machine).then_some(machine);
        staged.push(Staged::new(path, |out| write_sheet(table, named_inside, out))?);
    }
    staged.into_iter().try_for_each(Staged::commit)
}

fn write_sheet(table: &Table, machine: Option<&str>, out: &mut dyn Write) -> io::Result<()> {
    // Without a byte-order mark, Excel takes the text for a code page and garbles the names.
    if !table.jobs().chain(machine).all(str::is_ascii) {
        out.write_all("\u{feff}".as_bytes())?;
    }
    let mut csv = CsvWriter::new(out);
    let header = ("job", "time", machine.map(|_| "machine"));
    for (job, time, machine) in
        [header].into_iter().chain(table.jobs().map(|job| (job, "", machine)))
    {
        [job, time].into_iter().chain(machine).try_for_each(|cell| csv.text(cell))?;
        csv.end_row()?;
    }
    csv.finish()
}

fn is_blank_sheet(path: &Path) -> bool {
    let is_blank = |table: Table| {
        table.machines.len() == 1 && table.times.cells().iter().all(|&time| time == EMPTY)
    };
    path.is_file()
        && read_table(path, &ReadOptions::default()).is_ok_and(|read| is_blank(read.value))
}

/// A file's stem for each machine, distinct even where a file system ignores case.
fn stems(machines: &[&str]) -> Vec<String> {
    let mut bearers = HashMap::new();
    machines.iter().for_each(|machine| *bearers.entry(folded(machine)).or_insert(0) += 1);
    let mut taken: HashSet<String> = bearers.keys().map(|name| name.to_string()).collect();
    let stem = |&machine: &&str| {
        if is_safe(machine) && bearers[&folded(machine)] == 1 {
            return machine.to_owned();
        }
        let tamed = machine.chars().take(24).map(|c| if c.is_alphanumeric() { c } else { '_' });
        let tamed: String = tamed.collect();
        let mut numbered = (1..).map(|number| format!("{tamed}-{number}"));
        numbered.find(|stem| taken.insert(folded(stem).into_owned())).unwrap_or(tamed)
    };
    machines.iter().map(stem).collect()
}

/// Whether every common file system keeps `name` as it is.
fn is_safe(name: &str) -> bool {
    let first_part = name.split('.').next().unwrap_or(name).trim().to_ascii_lowercase();
    let is_windows_device = matches!(
        first_part.as_bytes(),
        b"con"
            | b"prn"
            | b"aux"
            | b"nul"
            | [b'c', b'o', b'm', b'0'..=b'9']
            | [b'l', b'p', b't', b'0'..=b'9']
    );
    name.len() <= STEM_BYTES
        && name.trim() == name
        && crate::text::printable(name) == name
        && !name.contains(['/', '\\', ':', '*', '?', '"', '<', '>', '|'])
        && !name.starts_with('-')
        && !is_litter(name)
        && !is_windows_device
}
