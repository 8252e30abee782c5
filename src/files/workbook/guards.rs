//! The limits of a workbook's archive, which are checked before `calamine` unpacks any of it.

use std::fmt::Display;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::table::limits;

/// The cause for which a workbook is refused.
pub(super) type Fault = String;

const UNPACKED_BYTES: u64 = 1 << 30;
/// `calamine` keeps something for every tag of these parts.
const MOST_TAGS: [(&str, usize); 3] =
    [("styles", 1 << 20), ("workbook", 1 << 20), ("sharedstrings", 5 * limits::JOBS)];

pub(super) fn damaged(detail: impl Display) -> Fault {
    format!("the workbook is damaged or cut short ({detail})")
}

/// Shows `visit` each part, with its name in small letters.
pub(super) fn for_each_part(
    bytes: &[u8],
    mut visit: impl FnMut(&str, &[u8]) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let sizes = (0..zip.len()).filter_map(|index| Some(zip.by_index_raw(index).ok()?.size()));
    if sizes.fold(0, u64::saturating_add) > UNPACKED_BYTES {
        return Err("the workbook unpacks to more than the limit of 1 GiB".to_owned());
    }
    for index in 0..zip.len() {
        let part = zip.by_index(index).map_err(damaged)?;
        let (name, size, mut content) =
            (String::from_utf8_lossy(part.name_raw()).to_lowercase(), part.size(), Vec::new());
        content.try_reserve_exact(size as usize + 1).map_err(|_| limits::OUT_OF_MEMORY)?;
        // The size is only a claim, so no more than one byte past it is unpacked.
        if part.take(size + 1).read_to_end(&mut content).map_err(damaged)? as u64 != size {
            return Err(damaged("a part is not of the size that it claims"));
        }
        if MOST_TAGS.iter().any(|&(kind, most)| {
            name.contains(kind) && memchr::memchr_iter(b'<', &content).count() > most
        }) {
            return Err("the workbook is past the limit of styles, sheets or texts".to_owned());
        }
        visit(&name, &content)?;
    }
    Ok(())
}
