//! Units of time.

use std::fmt::{self, Display};
use std::str::FromStr;

use serde::{Serialize, Serializer};

use crate::error::{Error, Result};

/// The unit of a table's times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeUnit {
    /// `ns`
    Nanoseconds,
    /// `us`
    Microseconds,
    /// `ms`
    Milliseconds,
    /// `s`
    Seconds,
    /// `min`
    Minutes,
    /// `h`
    Hours,
    /// `d`
    Days,
}

/// Each unit with its seconds, its symbol, its name, and its other spellings.
const UNITS: [(TimeUnit, f64, &str, &str, &[&str]); 7] = [
    (TimeUnit::Nanoseconds, 1e-9, "ns", "nanoseconds", &["nsec"]),
    (TimeUnit::Microseconds, 1e-6, "us", "microseconds", &["µs", "μs", "usec"]),
    (TimeUnit::Milliseconds, 1e-3, "ms", "milliseconds", &["msec", "msecs", "millis"]),
    (TimeUnit::Seconds, 1.0, "s", "seconds", &["sec", "secs"]),
    (TimeUnit::Minutes, 60.0, "min", "minutes", &["m", "mins"]),
    (TimeUnit::Hours, 3600.0, "h", "hours", &["hr", "hrs"]),
    (TimeUnit::Days, 86_400.0, "d", "days", &[]),
];

impl TimeUnit {
    /// How many seconds it is.
    pub fn seconds(self) -> f64 {
        UNITS[self as usize].1
    }

    /// Its name in the plural: "minutes".
    pub(crate) fn plural(self) -> &'static str {
        UNITS[self as usize].3
    }

    /// The unit called `word`, in small letters.
    pub(crate) fn called(word: &str) -> Option<Self> {
        let fits = |(_, _, symbol, plural, others): &&(Self, f64, &str, &str, &[&str])| {
            [*symbol, *plural, &plural[..plural.len() - 1]].contains(&word)
                || others.contains(&word)
        };
        UNITS.iter().find(fits).map(|entry| entry.0)
    }

    /// A time in this unit, in another.
    pub(crate) fn convert(self, time: f64, to: Self) -> f64 {
        if self == to { time } else { Self::tidied(time * self.seconds() / to.seconds()) }
    }

    /// Drops the last bits that a conversion spoils: 1.1 h is 66 min, and must tie with a bid that
    /// says so.
    pub(crate) fn tidied(time: f64) -> f64 {
        if time.fract() == 0.0 || !time.is_finite() {
            return time;
        }
        format!("{time:.14e}").parse().unwrap_or(time)
    }
}

/// Its symbol, such as `min`.
impl Display for TimeUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(UNITS[*self as usize].2)
    }
}

impl FromStr for TimeUnit {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self> {
        Self::called(&word.trim().to_lowercase())
            .ok_or_else(|| Error::unknown_choice("unit", word, UNITS.map(|entry| entry.2)))
    }
}

impl Serialize for TimeUnit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
