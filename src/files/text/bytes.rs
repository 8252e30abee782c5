//! The whole of a file, a pipe or standard input.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Deref;
use std::path::Path;

use crate::error::{Error, Result};
use crate::table::limits;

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

/// A file's bytes, in whichever kind of memory suits their number.
pub(in crate::files) enum Contents {
    Small(Vec<u8>),
    /// Memory that is mapped to no file, and the length that is in use.
    #[cfg(unix)]
    Large(memmap2::MmapMut, usize),
}

impl Deref for Contents {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Small(bytes) => bytes,
            #[cfg(unix)]
            Self::Large(memory, length) => &memory[..*length],
        }
    }
}

/// All that `path` holds. `-` is standard input.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let vector = |source| match source {
        Source::Stream(stream) => read_stream(stream, 0),
        Source::File(file, length) => read_stream(file, length),
    };
    open(path).and_then(vector).map_err(|source| Error::Io { path: source_name(path), source })
}

/// As [`read_bytes`], but faster for a large file.
pub(in crate::files) fn read_contents(path: &Path) -> Result<Contents> {
    let contents = |source| match source {
        Source::Stream(stream) => read_stream(stream, 0).map(Contents::Small),
        #[cfg(unix)]
        Source::File(file, length) if length > BLOCK_BYTES => read_large(&file, length),
        Source::File(file, length) => read_stream(file, length).map(Contents::Small),
    };
    open(path).and_then(contents).map_err(|source| Error::Io { path: source_name(path), source })
}

enum Source {
    /// A regular file, and its length.
    File(File, usize),
    Stream(Box<dyn Read>),
}

fn open(path: &Path) -> io::Result<Source> {
    if is_standard_input(path) {
        return Ok(Source::Stream(Box::new(io::stdin().lock())));
    }
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return Ok(Source::Stream(Box::new(file)));
    }
    let length = usize::try_from(metadata.len()).ok().filter(|&length| limits::has_room(length));
    Ok(Source::File(file, length.ok_or_else(too_large)?))
}

/// Most of a read is the kernel's work of handing out fresh pages. Huge pages save much of that,
/// and threads share the rest.
#[cfg(unix)]
fn read_large(file: &File, length: usize) -> io::Result<Contents> {
    use std::os::unix::fs::FileExt;

    use rayon::prelude::*;

    const HUGE_PAGE: usize = 2 << 20;
    let mut memory = memmap2::MmapMut::map_anon(length.next_multiple_of(HUGE_PAGE))?;
    #[cfg(target_os = "linux")]
    let _ = memory.advise(memmap2::Advice::HugePage);
    memory[..length].par_chunks_mut(HUGE_PAGE).enumerate().try_for_each(|(index, block)| {
        file.read_exact_at(block, (index * HUGE_PAGE) as u64)?;
        if index == 0 { refuse_zeros(block) } else { Ok(()) }
    })?;
    Ok(Contents::Large(memory, length))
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
