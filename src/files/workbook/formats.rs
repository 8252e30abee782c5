//! What a stored number means, by the format in which a spreadsheet shows it.

use crate::files::row::Form;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Format {
    #[default]
    Number,
    /// A whole number with zeros in front, up to so many digits: the job `007`.
    Padded(u8),
    Percent,
    /// A number of days, shown as on a clock.
    Duration,
    Date,
}

impl Format {
    /// The formats that every `.xlsx` file has without listing them.
    pub fn built_in(id: usize) -> Self {
        match id {
            9 | 10 => Self::Percent,
            18..=21 | 32 | 33 | 45..=47 => Self::Duration,
            14..=17 | 22 | 27..=31 | 34..=36 | 50..=58 => Self::Date,
            _ => Self::Number,
        }
    }

    /// The format of a code such as `[h]:mm:ss` or `0.0 "days"`.
    pub fn of_code(code: &str) -> Self {
        if (2..20).contains(&code.len()) && code.bytes().all(|byte| byte == b'0') {
            return Self::Padded(code.len() as u8);
        }
        let symbols = symbols(code);
        if symbols.contains(['0', '#', '?']) && !symbols.contains("s.0") && !symbols.contains("s,0")
        {
            if symbols.contains('%') { Self::Percent } else { Self::Number }
        } else if symbols.contains(['h', 's']) && !symbols.contains('y') && !symbols.contains("mmm")
            || symbols.contains('[')
        {
            Self::Duration
        } else if symbols.contains(['y', 'd', 'm']) {
            Self::Date
        } else {
            Self::Number
        }
    }

    /// The cell that a stored number makes. A date or a share is text, so it is never a time.
    pub fn cell(self, number: f64) -> (String, Form) {
        match self {
            Self::Padded(digits) if number.fract() == 0.0 => {
                (format!("{number:0width$}", width = digits.into()), Form::Stored)
            }
            Self::Number | Self::Padded(_) => {
                let mut digits = zmij::Buffer::new();
                let digits = digits.format(number);
                (digits.strip_suffix(".0").unwrap_or(digits).to_owned(), Form::Stored)
            }
            Self::Percent => (format!("{}%", crate::text::number(number * 100.0)), Form::Quoted),
            // Days cannot hold whole seconds exactly, and no clock shows less than a microsecond.
            Self::Duration => (format!("{} s", (number * 86_400e6).round() / 1e6), Form::Stored),
            Self::Date => (date(number), Form::Quoted),
        }
    }
}

/// A code's first section in small letters, without its literal text, colours and locales.
fn symbols(code: &str) -> String {
    let code = code.to_lowercase().replace("general", "0");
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
    const DAYS_FROM_YEAR_0: i64 = 693_899;
    let seconds = (serial.clamp(0.0, 3e6) * 86_400.0).round() as i64;
    // Years are counted from March here, in eras of 400, so that leap days come last.
    let days = seconds / 86_400 + DAYS_FROM_YEAR_0;
    let (era, of_era) = (days / 146_097, days % 146_097);
    let year = (of_era - of_era / 1460 + of_era / 36_524 - of_era / 146_096) / 365;
    let of_year = of_era - (365 * year + year / 4 - year / 100);
    let month = (5 * of_year + 2) / 153;
    let day = of_year - (153 * month + 2) / 5 + 1;
    let (year, month) = (era * 400 + year + i64::from(month >= 10), (month + 2) % 12 + 1);
    let date = format!("{year}-{month:02}-{day:02}");
    match seconds % 86_400 {
        0 => date,
        time => format!("{date} {:02}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_are_told_apart_by_their_symbols_alone() {
        let cases = [
            ("General", Format::Number),
            (r#"#,##0.0 "days";[Red]\-0"#, Format::Number),
            ("0.00E+00", Format::Number),
            ("0.0%", Format::Percent),
            ("000", Format::Padded(3)),
            ("[h]:mm:ss", Format::Duration),
            ("[mm]", Format::Duration),
            ("mm:ss.000", Format::Duration),
            (r"[$-F400]h:mm:ss\ AM/PM", Format::Duration),
            ("dd/mm/yyyy hh:mm", Format::Date),
            ("d-mmm", Format::Date),
        ];
        for (code, format) in cases {
            assert_eq!(Format::of_code(code), format, "{code}");
        }
    }

    #[test]
    fn dates_are_spelled_out() {
        assert_eq!([45_351.0, 36_526.5].map(date), ["2024-02-29", "2000-01-01 12:00:00"]);
    }
}
