//! A result as a file, in whichever format the file's name asks for.

use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

use crate::error::Result;
use crate::files::{Format, RowWriter, write_whole};
use crate::option::Spelling;
use crate::outcome::{Outcome, OwnerStatement, Statement};
use crate::solver::Solution;
use crate::study::{Comparison, Frontier};

/// A result that can be written in several formats.
///
/// ```
/// use edgeskip::{Export, Table, solve};
///
/// # let folder = tempfile::tempdir()?;
/// let solution = solve(&Table::from_rows([[2.0, 3.0]])?, &Default::default())?;
/// solution.save(folder.path().join("schedule.svg"))?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Export {
    /// Its formats. The first is for a name without an extension.
    const FORMATS: &'static [Format];

    /// Writes it. A page may name options, and does so in this `spelling`.
    ///
    /// # Errors
    /// If `out` fails, or `format` is none of [`Export::FORMATS`].
    fn export(&self, format: Format, spelling: Spelling, out: &mut dyn Write) -> io::Result<()>;

    /// Writes the file that the extension of `path` names, whole or not at all.
    ///
    /// # Errors
    /// If the extension is none of [`Export::FORMATS`], or the file cannot be written.
    fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let format = Format::of_path(&path, Self::FORMATS)?;
        write_whole(path, |out| self.export(format, Spelling::RUST, out))
    }
}

/// Every such result has CSV, a workbook and JSON. These are its further formats, each with its
/// method.
macro_rules! exports {
    ($result:ty $(, $format:ident $method:ident)*) => {
        impl Export for $result {
            const FORMATS: &'static [Format] = &[Format::Csv, Format::Xlsx, Format::Json $(, Format::$format)*];

            fn export(&self, format: Format, _spelling: Spelling, out: &mut dyn Write) -> io::Result<()> {
                match format {
                    Format::Csv | Format::Xlsx => self.write_rows(RowWriter::of(format, out)),
                    Format::Json => write_json(self, out),
                    $(Format::$format => out.write_all(_spelling.apply(&self.$method()).as_bytes()),)*
                    _ => Err(io::Error::other(format!("this result has no .{} form", format.extension()))),
                }
            }
        }
    };
}

exports!(Outcome, Svg to_svg, Html to_html);
exports!(Solution, Svg to_svg, Html to_html);
exports!(Comparison, Svg to_svg, Html to_html);
exports!(Frontier, Svg to_svg);
exports!(Statement<'_>);
exports!(OwnerStatement<'_>, Html to_html);

pub(crate) fn write_json(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    // Buffered here, so that the many small writes do not each go through a virtual call.
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    serde_json::to_writer_pretty(&mut out, value)?;
    writeln!(out)?;
    out.flush()
}
