//! What a user can say about files that do not say it themselves.

use std::str::FromStr;

use crate::error::{Error, Result};
use crate::option::setters;
use crate::text::quoted;
use crate::units::TimeUnit;

/// Settles what a file's content leaves open. A file to which an option does not apply ignores it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// A wide table or a bare grid has a row a machine.
    pub transpose: bool,
    /// The jobs and machines of a benchmark file that lacks its first line.
    pub shape: Option<(usize, usize)>,
    /// The decimal mark of a file whose numbers do not show it.
    pub decimal: Option<Decimal>,
    /// What a time such as `10:05` means.
    pub clock: Option<Clock>,
    /// The code page of text that is not Unicode, such as `windows-1250`.
    pub encoding: Option<String>,
    /// A workbook's sheet, by its name or its number from 1.
    pub sheet: Option<String>,
    /// The unit of bare numbers, and of the result. Times that state another are converted to it.
    pub unit: Option<TimeUnit>,
}

setters!(ReadOptions {
    transpose: bool => transpose,
    shape: (usize, usize) => Some(shape),
    decimal: Decimal => Some(decimal),
    clock: Clock => Some(clock),
    encoding: impl Into<String> => Some(encoding.into()),
    sheet: impl Into<String> => Some(sheet.into()),
    unit: TimeUnit => Some(unit),
});

/// The mark between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// `1,250.75`
    Point,
    /// `1.250,75`
    Comma,
}

impl Decimal {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        let marks = [Self::Point, Self::Comma];
        marks.into_iter().find(|mark| word.eq_ignore_ascii_case(mark.word())).ok_or_else(|| {
            Error::request(format!("the decimal mark is point or comma, not {}", quoted(word)))
        })
    }
}

/// What a time with one colon means. It parses from `h:mm` or `m:ss`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    /// `1:30` is 90 minutes.
    HoursMinutes,
    /// `1:30` is 90 seconds.
    MinutesSeconds,
}

impl FromStr for Clock {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        match word.to_lowercase().as_str() {
            "h:mm" | "hh:mm" => Ok(Self::HoursMinutes),
            "m:ss" | "mm:ss" => Ok(Self::MinutesSeconds),
            _ => Err(Error::unknown_choice("clock", word, ["h:mm", "m:ss"])),
        }
    }
}

/// The titles of a history's columns. One that is not given is found by its usual titles.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Columns {
    /// The column of jobs.
    pub job: Option<String>,
    /// The column of machines.
    pub machine: Option<String>,
    /// The column of times.
    pub time: Option<String>,
}

setters!(Columns {
    job: impl Into<String> => Some(job.into()),
    machine: impl Into<String> => Some(machine.into()),
    time: impl Into<String> => Some(time.into()),
});
