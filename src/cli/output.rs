//! Where a command's result goes. Its files are written all together, or not at all.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::console::{Console, print};
use super::flags::given_by;
use super::spelling::FLAGS;
use crate::error::{Error, Result};
use crate::files::{Format, Staged};
use crate::report::{Export, write_json};

/// A file that a command will write.
pub(super) struct Target {
    path: PathBuf,
    format: Format,
}

/// A command's files. Their names are checked before the work starts, so that a typing error wastes
/// none of it.
pub(super) struct Output<'a> {
    console: &'a Console,
    /// The inputs and the targets so far, none of which a target may replace.
    taken: Vec<PathBuf>,
    staged: Vec<Staged>,
    /// A target was `-`, so the result is not printed too.
    is_piped: bool,
}

impl<'a> Output<'a> {
    pub fn new<'p>(
        console: &'a Console,
        inputs: impl IntoIterator<Item = &'p PathBuf>,
    ) -> Result<Self> {
        let inputs: Vec<&PathBuf> = inputs.into_iter().collect();
        if inputs.iter().filter(|path| is_standard(path)).count() > 1 {
            return Err(Error::request("only one file can be \"-\", standard input"));
        }
        let taken = inputs
            .into_iter()
            .filter(|path| path.is_file())
            .filter_map(|path| path.canonicalize().ok())
            .collect();
        Ok(Self { console, taken, staged: Vec::new(), is_piped: false })
    }

    /// Checks the file that `option` names. One without an extension, as `-` is, gets the first of
    /// `formats`.
    pub fn target(
        &mut self,
        option: &str,
        path: Option<&PathBuf>,
        formats: &[Format],
    ) -> Result<Option<Target>> {
        let Some(path) = path else { return Ok(None) };
        let refuse = |cause: &str| Error::input(format!("{option} {}", path.display()), cause);
        let format = Format::of_path(path, formats)
            .map_err(given_by(format!("{option} {}", path.display())))?;
        if is_standard(path) {
            if std::mem::replace(&mut self.is_piped, true)
                || (self.console.json && format != Format::Json)
            {
                return Err(refuse("standard output is already taken; name a file"));
            }
        } else if path.is_dir() {
            return Err(refuse("this is a folder; name a file"));
        } else if path.is_file() || !path.exists() {
            let folder = path
                .parent()
                .filter(|folder| !folder.as_os_str().is_empty())
                .unwrap_or(Path::new("."));
            let folder = folder
                .canonicalize()
                .map_err(|_| refuse(&format!("the folder {} does not exist", folder.display())))?;
            let place = path
                .canonicalize()
                .unwrap_or_else(|_| folder.join(path.file_name().unwrap_or_default()));
            if self.taken.contains(&place) {
                return Err(refuse("this command already reads or writes that file; name another"));
            }
            self.taken.push(place);
        }
        Ok(Some(Target { path: path.clone(), format }))
    }

    /// The target of `-o` for a result of this type. A page has `--report` instead.
    pub fn result_target<T: Export>(&mut self, path: Option<&PathBuf>) -> Result<Option<Target>> {
        let formats: Vec<Format> =
            T::FORMATS.iter().copied().filter(|&it| it != Format::Html).collect();
        match path.filter(|path| path.extension().is_some_and(|it| it == "html")) {
            Some(page) if T::FORMATS.contains(&Format::Html) => {
                Err(Error::input(format!("-o {}", page.display()), "to write a page, use --report"))
            }
            _ => self.target("-o", path, &formats),
        }
    }

    pub fn page_target(&mut self, path: Option<&PathBuf>) -> Result<Option<Target>> {
        self.target("--report", path, &[Format::Html])
    }

    /// Writes `result` to each of the targets that there are.
    pub fn export(
        &mut self,
        targets: impl IntoIterator<Item = Option<Target>>,
        result: &impl Export,
    ) -> Result<()> {
        targets.into_iter().try_for_each(|target| {
            self.write(target, |format, out| result.export(format, FLAGS, out))
        })
    }

    /// The target of a command whose result is a table, which goes to standard output unless `-o`
    /// names a file.
    pub fn table_target(&mut self, path: Option<&PathBuf>) -> Result<Option<Target>> {
        if path.is_none() && self.console.json {
            return Err(Error::request(
                "--json takes standard output, so name a file for the table with -o",
            ));
        }
        self.target("-o", Some(path.unwrap_or(&PathBuf::from("-"))), &[Format::Csv, Format::Xlsx])
    }

    /// Has `write` fill the target, if there is one. It takes its place in [`Self::finish`].
    pub fn write(
        &mut self,
        target: Option<Target>,
        write: impl FnOnce(Format, &mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        match target {
            Some(Target { path, format }) if is_standard(&path) => print(|out| write(format, out))?,
            Some(Target { path, format }) => {
                self.staged.push(Staged::new(path, |out| write(format, out))?)
            }
            None => {}
        }
        Ok(())
    }

    /// Has these files take their places with the others.
    pub fn add(&mut self, staged: Vec<Staged>) {
        self.staged.extend(staged);
    }

    /// Whether [`Self::finish`] will print the result as text.
    pub fn shows_text(&self) -> bool {
        !(self.is_piped || self.console.json || self.console.quiet)
    }

    /// Puts the files in place, and shows the result.
    pub fn finish(self, result: &(impl Display + Serialize)) -> Result<()> {
        self.finish_with(result, |out| write_json(result, out))
    }

    /// As [`Self::finish`], for a result that writes its own JSON.
    pub fn finish_with(
        self,
        text: &dyn Display,
        json: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.console.clear_progress();
        self.staged.into_iter().try_for_each(Staged::commit)?;
        match self.console {
            _ if self.is_piped => Ok(()),
            Console { json: true, .. } => print(json),
            Console { quiet: true, .. } => Ok(()),
            _ => print(|out| writeln!(out, "{}", FLAGS.apply(text).trim_end())),
        }
    }
}

fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}
