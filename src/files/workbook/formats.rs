//! What a stored number means, by the format in which a spreadsheet shows it.

use calamine::{Data, ExcelDateTime, ExcelDateTimeType, NumberFormat};

use super::sheet::Value;
use crate::files::cells::unit_in;
use crate::units::TimeUnit;

const CURRENCIES: [&str; 14] =
    ["$", "€", "£", "¥", "₹", "USD", "EUR", "GBP", "CHF", "CAD", "AUD", "JPY", "kr", "zł"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Number,
    /// A whole number with zeros in front, up to so many digits: the job `007`.
    Padded(u8),
    Percent,
    /// An amount in a currency, perhaps for a unit of time: `"$"0.00"/h"`.
    Money(&'static str, Option<TimeUnit>),
    /// A number with a unit written after it: `0.0 "h"`.
    InUnit(TimeUnit),
    /// A number of days, shown as on a clock.
    Duration,
    Date,
}

impl Format {
    /// Some formats have only a number in a file, since their codes depend on the locale.
    pub fn of(format: Option<&NumberFormat>) -> Self {
        match format.map(|format| (format.format_id, Self::of_code(&format.format_code))) {
            Some((Some(32 | 33), Self::Number)) => Self::Duration,
            Some((Some(27..=36 | 50..=58), Self::Number)) => Self::Date,
            found => found.map_or(Self::Number, |(_, format)| format),
        }
    }

    /// The format of a code such as `[h]:mm:ss` or `0.0 "days"`.
    pub fn of_code(code: &str) -> Self {
        if (2..20).contains(&code.len()) && code.bytes().all(|byte| byte == b'0') {
            return Self::Padded(code.len() as u8);
        }
        let symbols = symbols(code);
        let mut letters: Vec<char> = symbols.chars().filter(|c| "ymdhs".contains(*c)).collect();
        letters.dedup();
        // An m is a minute after an h or before an s, and otherwise a month.
        let others = String::from_iter(&letters).replace("hm", "h").replace("ms", "s");
        let is_dated = others.contains(['y', 'm']) || symbols.contains("ddd") || others == "d";
        match () {
            _ if symbols.contains('[') => Self::Duration,
            _ if symbols.contains(['0', '#', '?'])
                && !symbols.replace(['.', ','], "").contains("s0")
                || letters.is_empty() =>
            {
                if symbols.contains('%') {
                    Self::Percent
                } else {
                    Self::by_literals(code)
                }
            }
            _ if is_dated => Self::Date,
            _ => Self::Duration,
        }
    }

    fn by_literals(code: &str) -> Self {
        // In `[$€-407]`, the first sign only opens the bracket.
        let first = code.split(';').next().unwrap_or(code).replace("[$", "[");
        let shown = first.replace(['"', '\\'], "");
        let after_digits = shown.rsplit(['0', '#', '?']).next().unwrap_or_default();
        let unit = first.split('"').nth(1).and_then(unit_in).or_else(|| unit_in(after_digits));
        let per = shown.rsplit_once('/').and_then(|(_, unit)| unit_in(unit));
        let currency = CURRENCIES.into_iter().find(|currency| shown.contains(currency));
        currency.map(|it| Self::Money(it, per)).or(unit.map(Self::InUnit)).unwrap_or(Self::Number)
    }

    /// Where no unit is asked for, numbers that are all shown in one unit are read as they stand.
    pub fn drop_shared_unit(formats: &mut [Self]) {
        let units: Vec<&mut Self> =
            formats.iter_mut().filter(|it| matches!(it, Self::InUnit(_))).collect();
        if units.iter().all(|unit| *unit == units[0]) {
            units.into_iter().for_each(|unit| *unit = Self::Number);
        }
    }

    /// The cell that a stored value makes. A date or a share is text, so it is never a time.
    ///
    /// Only `.xlsx` tells its formats. Elsewhere, a time of day on no date is a duration.
    pub fn cell(format: Option<Self>, data: &Data) -> Value {
        let (number, guess) = match data {
            Data::Int(number) => (*number as f64, Self::Number),
            Data::Float(number) if number.is_finite() => (*number, Self::Number),
            Data::DateTime(it) if it.is_duration() || it.as_f64() < 1.0 => {
                (it.as_f64(), Self::Duration)
            }
            Data::DateTime(it) => (it.as_f64(), Self::Date),
            Data::DurationIso(text) => return Value::stored(text),
            Data::Float(_) => return Value::text("#NUM!"),
            Data::Bool(truth) => return Value::text(if *truth { "TRUE" } else { "FALSE" }),
            other => return Value::text(&other.to_string()),
        };
        match format.unwrap_or(guess) {
            Self::Padded(digits) if number.fract() == 0.0 => {
                Value::stored(&format!("{number:0width$}", width = digits.into()))
            }
            Self::Number | Self::Padded(_) => {
                let mut digits = zmij::Buffer::new();
                let digits = digits.format(number);
                Value::stored(digits.strip_suffix(".0").unwrap_or(digits))
            }
            Self::Money(currency, per) => {
                let per = per.map(|unit| format!("/{unit}")).unwrap_or_default();
                Value::stored(&match currency.starts_with(char::is_alphabetic) {
                    true => format!("{number} {currency}{per}"),
                    false => format!("{currency}{number}{per}"),
                })
            }
            Self::InUnit(unit) => Value::stored(&format!("{number} {unit}")),
            Self::Percent => Value::text(&format!("{}%", crate::text::number(number * 100.0))),
            // Days cannot hold whole seconds exactly, and no clock shows less than a microsecond.
            Self::Duration => Value::stored(&format!("{} s", (number * 86_400e6).round() / 1e6)),
            Self::Date => Value::text(&date(number)),
        }
    }
}

/// A code's first section in small letters, without its literal text, colours and locales.
fn symbols(code: &str) -> String {
    let code = code.to_lowercase().replace("general", "0").replace("am/pm", "");
    let (mut characters, mut symbols) = (code.chars(), String::new());
    while let Some(character) = characters.next() {
        match character {
            ';' => break,
            '\\' | '_' | '*' => _ = characters.next(),
            '"' => _ = characters.find(|&c| c == '"'),
            '[' => {
                let inner: String = characters.by_ref().take_while(|&c| c != ']').collect();
                if !inner.is_empty() && inner.chars().all(|c| matches!(c, 'h' | 'm' | 's')) {
                    symbols.extend(["[", &inner]);
                }
            }
            _ => symbols.push(character),
        }
    }
    symbols
}

/// The date so many days after 30 December 1899, with its time of day unless that is midnight.
fn date(serial: f64) -> String {
    let date = ExcelDateTime::new(serial.clamp(0.0, 2.9e6), ExcelDateTimeType::DateTime, false);
    let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
    format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}").replace(" 00:00:00", "")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_are_told_apart_by_their_symbols_alone() {
        let cases = [
            ("General", Format::Number),
            (r#"#,##0.0 "days";[Red]\-0"#, Format::InUnit(TimeUnit::Days)),
            (r##""$"#,0.00"##, Format::Money("$", None)),
            (r#""$"0.00"/h""#, Format::Money("$", Some(TimeUnit::Hours))),
            (r#"0.00\ "EUR""#, Format::Money("EUR", None)),
            (r"0\ \h", Format::InUnit(TimeUnit::Hours)),
            ("#,##0.00 [$€-407]", Format::Money("€", None)),
            ("[$-409]0.0", Format::Number),
            ("0.00E+00", Format::Number),
            ("0.0%", Format::Percent),
            ("000", Format::Padded(3)),
            ("[h]:mm:ss", Format::Duration),
            ("[mm]", Format::Duration),
            ("mm:ss.000", Format::Duration),
            (r"[$-F400]h:mm:ss\ AM/PM", Format::Duration),
            ("dd/mm/yyyy hh:mm", Format::Date),
            ("d-mmm", Format::Date),
            ("m/d h:mm", Format::Date),
            (r#"d "days" h:mm"#, Format::Duration),
        ];
        for (code, format) in cases {
            assert_eq!(Format::of_code(code), format, "{code}");
        }
    }
}
