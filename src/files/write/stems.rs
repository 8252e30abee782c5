//! File names for machines and owners.

use hashbrown::{HashMap, HashSet};

use crate::files::folder::is_litter;
use crate::table::folded;
use crate::text::printable;

/// File systems allow 255 bytes, of which some may store an accent as two characters.
const STEM_BYTES: usize = 120;

/// A file's stem for each name, distinct even where a file system ignores case.
pub(crate) fn file_stems(names: &[&str]) -> Vec<String> {
    let mut bearers = HashMap::new();
    names.iter().for_each(|name| *bearers.entry(folded(name)).or_insert(0) += 1);
    let mut taken: HashSet<String> = bearers.keys().map(|name| name.to_string()).collect();
    let stem = |&name: &&str| {
        if is_safe(name) && bearers[&folded(name)] == 1 {
            return name.to_owned();
        }
        let tamed = name.chars().take(24).map(|c| if c.is_alphanumeric() { c } else { '_' });
        let tamed: String = tamed.collect();
        let mut numbered = (1..).map(|number| format!("{tamed}-{number}"));
        numbered.find(|stem| taken.insert(folded(stem).into_owned())).unwrap_or(tamed)
    };
    names.iter().map(stem).collect()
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
        && printable(name) == name
        && !name.contains(['/', '\\', ':', '*', '?', '"', '<', '>', '|'])
        && !name.starts_with('-')
        && !is_litter(name)
        && !is_windows_device
}
