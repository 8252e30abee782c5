//! The files that a folder of bids stands for.

use std::fs;
use std::path::{Path, PathBuf};

use super::text::is_standard_input;
use crate::error::{Error, Result};
use crate::text::{quoted, some_of};
use crate::warning::{Noted, Warning, WarningKind};

const EXTENSIONS: [&str; 10] =
    ["csv", "tsv", "tab", "txt", "dat", "xlsx", "xlsm", "xlsb", "xls", "ods"];

/// `paths`, with each folder replaced by the tables in it, in the order of their names. `more` are
/// further extensions to take.
pub(super) fn files_in(paths: &[&Path], more: &[&str]) -> Result<Noted<Vec<PathBuf>>> {
    let mut files = Noted { value: Vec::new(), warnings: Vec::new() };
    for &path in paths {
        if is_standard_input(path) || !path.is_dir() {
            files.value.push(path.to_owned());
            continue;
        }
        let (tables, others): (Vec<_>, Vec<_>) =
            entries_of(path)?.into_iter().partition(|entry| is_table(entry, more));
        if tables.is_empty() {
            let cause = "the folder holds no table (.csv, .tsv, .txt, .xlsx or .ods)";
            return Err(Error::input(path.display(), cause));
        }
        if !others.is_empty() {
            let names = some_of(others.iter().map(|other| quoted(&file_name(other))));
            files.warnings.push(Warning::new(
                WarningKind::LeftOut,
                format!("{}: passed over {names}", path.display()),
            ));
        }
        files.value.extend(tables);
    }
    Ok(files)
}

/// The instances in a folder, with their names. Benchmark files have any extension, or none.
pub(super) fn instances_in(folder: &Path) -> Result<Vec<(String, PathBuf)>> {
    let is_prose = |name: &str| {
        let name = name.to_ascii_lowercase();
        name.ends_with(".md")
            || ["readme", "licen", "copying"].iter().any(|start| name.starts_with(start))
    };
    let files = entries_of(folder)?.into_iter().filter(|entry| !entry.is_dir());
    let instances: Vec<_> =
        files.map(|file| (file_name(&file), file)).filter(|(name, _)| !is_prose(name)).collect();
    if instances.is_empty() {
        Err(Error::input(folder.display(), "the folder holds no table"))
    } else {
        Ok(instances)
    }
}

fn entries_of(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = entries.map_err(|error| Error::io(folder, error))?;
    entries.retain(|entry| !is_litter(&file_name(entry)));
    entries.sort();
    Ok(entries)
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Whether a system or a spreadsheet leaves files of this name beside a user's.
pub(super) fn is_litter(name: &str) -> bool {
    let is_one_of = |names: [&str; 3]| names.iter().any(|litter| name.eq_ignore_ascii_case(litter));
    name.starts_with('.')
        || name.starts_with("~$")
        || is_one_of(["Thumbs.db", "desktop.ini", "__MACOSX"])
}

fn is_table(path: &Path, more: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS.iter().chain(more).any(|known| extension.eq_ignore_ascii_case(known))
        && !file_name(path).eq_ignore_ascii_case("readme.txt")
        && !path.is_dir()
}
