//! The whole of a file, a pipe or standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::table::limits;
use crate::{Error, Result};

/// A pipe does not say how long it is, and may never end.
const STREAM_BYTES: u64 = 4 << 30;
const BLOCK_BYTES: usize = 1 << 20;

pub(in crate::files) fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the file at `path`.
pub(in crate::files) fn source_name(path: &Path) -> String {
    if is_standard_input(path) { "standard input".to_owned() } else { path.display().to_string() }
}

/// All that `path` holds. `-` is standard input.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let read = || {
        if is_standard_input(path) {
            return read_stream(io::stdin().lock(), 0);
        }
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        let length = if metadata.is_file() { metadata.len() } else { 0 };
        let length = usize::try_from(length).unwrap_or(usize::MAX);
        if !limits::has_room(length) {
            return Err(too_large());
        }
        #[cfg(unix)]
        if length > BLOCK_BYTES {
            return read_in_parallel(&file, length);
        }
        read_stream(file, length)
    };
    read().map_err(|source| Error::Io { path: source_name(path), source })
}

/// Most of a read is the kernel's work of handing out fresh pages, which threads can share.
#[cfg(unix)]
fn read_in_parallel(file: &File, length: usize) -> io::Result<Vec<u8>> {
    use std::os::unix::fs::FileExt;

    use rayon::prelude::*;

    const SHARE: usize = BLOCK_BYTES / 4;
    let mut bytes = vec![0; length];
    bytes.par_chunks_mut(SHARE).enumerate().try_for_each(|(index, block)| {
        file.read_exact_at(block, (index * SHARE) as u64)?;
        if index == 0 { refuse_zeros(block) } else { Ok(()) }
    })?;
    Ok(bytes)
}

fn read_stream(mut stream: impl Read, expected: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected);
    while stream.by_ref().take(BLOCK_BYTES as u64).read_to_end(&mut bytes)? == BLOCK_BYTES {
        refuse_zeros(&bytes)?;
        if bytes.len() as u64 > STREAM_BYTES.max(expected as u64) {
            return Err(io::Error::other("a pipe is past its limit of 4 GiB; name a file instead"));
        }
        if bytes.capacity() - bytes.len() < BLOCK_BYTES {
            bytes.try_reserve_exact(BLOCK_BYTES + bytes.len() / 2).map_err(|_| too_large())?;
        }
    }
    Ok(bytes)
}

fn refuse_zeros(bytes: &[u8]) -> io::Result<()> {
    if bytes.starts_with(&[0; 8]) {
        return Err(io::Error::new(io::ErrorKind::InvalidData, "this is binary data, not text"));
    }
    Ok(())
}

fn too_large() -> io::Error {
    io::Error::new(io::ErrorKind::OutOfMemory, "the input is past the limit of the memory at hand")
}
