//! Files that are written whole or not at all.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// A file that is written but not yet in its place. Dropping it leaves nothing behind.
///
/// A command with several outputs stages them all before it commits any. A
/// device or a pipe cannot be replaced, so it is written at once.
#[derive(Debug)]
#[must_use = "the file is not in its place until it is committed"]
pub struct Staged {
    path: PathBuf,
    /// The temporary file, and the file that `path` leads to.
    pending: Option<(TempPath, PathBuf)>,
}

impl Staged {
    /// Has `write` fill a temporary file beside `path`, or beside the file that it links to.
    ///
    /// # Errors
    /// If `write` fails, or the file cannot be written.
    pub fn new(
        path: impl AsRef<Path>,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Self> {
        let path = path.as_ref();
        let pending = stage(path, write).map_err(|error| Error::io(path, error))?;
        Ok(Self { path: path.to_owned(), pending })
    }

    /// Puts the file in its place, in one step.
    ///
    /// # Errors
    /// If the file cannot be renamed.
    pub fn commit(self) -> Result<()> {
        let Some((temporary, target)) = self.pending else { return Ok(()) };
        temporary.persist(&target).map_err(|failure| Error::io(&self.path, failure.error))?;
        // The file is in its place by now, and not every system can sync a folder.
        let _ = File::open(folder_of(&target)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

/// Has `write` fill the file at `path`. If that fails, an earlier file there is left as it was.
///
/// # Errors
/// If `write` fails, or the file cannot be written.
pub fn write_whole(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    Staged::new(path, write)?.commit()
}

fn stage(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<Option<(TempPath, PathBuf)>> {
    let earlier = fs::metadata(path).ok();
    let target = follow_links(path)?;
    if is_descriptor(&target) || earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
        return fill(&OpenOptions::new().append(true).open(path)?, write).map(|()| None);
    }
    if earlier.is_some() {
        // Renaming would get round a file's protection against writing.
        OpenOptions::new().write(true).open(&target)?;
    }
    let (file, temporary) = create_beside(&target, earlier.as_ref())?;
    fill(&file, write)?;
    // Otherwise a crash soon after the renaming could leave neither the old content nor the new.
    match file.sync_all() {
        Err(error) if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput) => {}
        synced => synced?,
    }
    Ok(Some((temporary, target)))
}

fn fill(file: &File, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    write(&mut out)?;
    out.flush()
}

/// Where `path` leads, even if nothing is there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(next) if !is_descriptor(&path) => path = folder_of(&path).join(next),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Whether `path` is an open file of a process, as `/dev/stdout` leads to. The shell may have
/// sent that to a regular file, which must not be replaced under it.
fn is_descriptor(path: &Path) -> bool {
    path.starts_with("/dev/fd") || path.starts_with("/proc")
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn create_beside(target: &Path, earlier: Option<&Metadata>) -> io::Result<(File, TempPath)> {
    let folder = folder_of(target);
    if !folder.is_dir() {
        let cause = format!("the folder {} does not exist", folder.display());
        return Err(io::Error::new(ErrorKind::NotFound, cause));
    }
    // Created like any other file, it gets ordinary permissions and not a temporary file's.
    let create = |path: &Path| File::create_new(path);
    let (file, path) =
        tempfile::Builder::new().prefix(".edgeskip-").make_in(folder, create)?.into_parts();
    if let Some(earlier) = earlier {
        // In this order, since a change of owner clears some permissions.
        keep_owner(&file, earlier);
        file.set_permissions(earlier.permissions())?;
    }
    Ok((file, path))
}

/// Only root may give a file away, but its group can be any of the user's own.
#[cfg(unix)]
fn keep_owner(file: &File, earlier: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let (owner, group) = (Some(earlier.uid()), Some(earlier.gid()));
    let _ = fchown(file, owner, group).or_else(|_| fchown(file, None, group));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}
