//! A cell as a time: a number, a duration, or a word for none.

use super::duration;
use super::number::Number;
use crate::files::options::Decimal;
use crate::option::OptionName::Clock;
use crate::text::quoted;

/// What a cell seems to be, for telling a header from the rows below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::files) enum Look {
    /// Nothing, or a word for it.
    Empty,
    /// Meant as a time, though it may be no legal one.
    Time,
    Text,
}

impl Look {
    pub fn of(text: &str) -> Self {
        if means_empty(text) {
            Self::Empty
        } else if is_meant_as_time(text) {
            Self::Time
        } else {
            Self::Text
        }
    }
}

/// Whether a cell says that there is no time.
pub(in crate::files) fn means_empty(text: &str) -> bool {
    const WORDS: [&str; 11] =
        ["", "na", "n/a", "null", "-", "–", "—", "inf", "+inf", "infinity", "∞"];
    WORDS.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// The number in `text`, and whether it is a duration.
pub(in crate::files) fn parse_time(text: &str, assumed: Decimal) -> Option<(Number, bool)> {
    // A spreadsheet's sign for "keep this as text".
    let text = text.strip_prefix('\'').unwrap_or(text);
    let duration = || Some((duration::parse(text, assumed)?, true));
    Number::parse(text, assumed).map(|number| (number, false)).or_else(duration)
}

fn is_meant_as_time(text: &str) -> bool {
    parse_time(text, Decimal::Point).is_some()
        || duration::short_clock(text).is_some()
        || text.eq_ignore_ascii_case("nan")
}

pub(in crate::files) fn why_unreadable(text: &str) -> String {
    let cause = if duration::short_clock(text).is_some() {
        &format!(
            "may be hours and minutes or minutes and seconds; write it as H:MM:SS, or say which \
             with {} or {}",
            Clock.set_to("h:mm"),
            Clock.set_to("m:ss")
        )
    } else if text.starts_with('=') {
        "is a formula that was never calculated; open the file in a spreadsheet and save it"
    } else if text.eq_ignore_ascii_case("-inf") {
        "is negative"
    } else if text.contains(['$', '€', '£', '¥', '₹']) {
        "is not a number, but an amount of money; write how long the job takes, since the rate \
         sets the price"
    } else {
        "is not a number; where there is no time, leave the cell empty"
    };
    format!("{} {cause}", quoted(text))
}
