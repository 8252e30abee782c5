//! The zip archive that holds a workbook's parts.

use std::fmt::Display;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::table::limits;

/// The cause for which a workbook is refused.
pub(super) type Fault = String;

const UNPACKED_BYTES: u64 = 1 << 30;

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// What may still be unpacked. A part counts each time that it is read.
    allowance: u64,
}

pub(super) fn damaged(detail: impl Display) -> Fault {
    format!("the workbook is damaged or cut short ({detail})")
}

pub(super) fn too_large() -> Fault {
    "the workbook unpacks to more than the limit of 1 GiB".to_owned()
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut total = 0_u64;
        for index in 0..zip.len() {
            total = total.saturating_add(zip.by_index_raw(index).map_err(damaged)?.size());
        }
        if total > UNPACKED_BYTES {
            return Err(too_large());
        }
        Ok(Self { zip, allowance: UNPACKED_BYTES })
    }

    /// The text of a part, or `None` if there is no such part.
    pub fn read(&mut self, name: &str) -> Result<Option<String>, Fault> {
        let Some(index) = self.zip.index_for_name(name) else { return Ok(None) };
        let part = self.zip.by_index(index).map_err(damaged)?;
        let size = part.size();
        self.allowance = self.allowance.checked_sub(size).ok_or_else(too_large)?;
        let mut text = String::new();
        text.try_reserve_exact(size as usize + 1).map_err(|_| limits::OUT_OF_MEMORY)?;
        // The size is only a claim, so no more than one byte past it is unpacked.
        if part.take(size + 1).read_to_string(&mut text).map_err(damaged)? as u64 != size {
            return Err(damaged("a part is not of the size that it claims"));
        }
        Ok(Some(text))
    }
}
