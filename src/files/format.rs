//! The format of a file that is written, by its extension.

use std::path::Path;

use crate::error::{Error, Result};

/// What a written file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A table.
    Csv,
    /// A table, as a workbook.
    Xlsx,
    /// A result's fields.
    Json,
    /// A chart.
    Svg,
    /// A self-contained page.
    Html,
    /// An integer program, in free MPS.
    Mps,
    /// An integer program, in CPLEX LP.
    Lp,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::Csv, Self::Xlsx, Self::Json, Self::Svg, Self::Html, Self::Mps, Self::Lp];

    /// The one of `choices` that the extension of `path` names. A path without one gets the first.
    ///
    /// # Errors
    /// If the extension is none of theirs.
    pub fn of_path(path: impl AsRef<Path>, choices: &[Self]) -> Result<Self> {
        let extension = path.as_ref().extension();
        let fits =
            |format: &&Self| extension.is_none_or(|it| it.eq_ignore_ascii_case(format.extension()));
        choices.iter().find(fits).copied().ok_or_else(|| {
            let endings: Vec<String> =
                choices.iter().map(|it| format!(".{}", it.extension())).collect();
            Error::input(
                path.as_ref().display(),
                format!("the name must end in {}", endings.join(" or ")),
            )
        })
    }

    /// Its extension, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
            Self::Json => "json",
            Self::Svg => "svg",
            Self::Html => "html",
            Self::Mps => "mps",
            Self::Lp => "lp",
        }
    }
}
