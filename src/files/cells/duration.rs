//! Times that state their unit: `1:30:00`, `2-01:30:00`, `90 min`, `1h 30m`, `PT1H30M`.

use super::number::{Mark, Number};
use crate::files::options::Decimal;
use crate::units::TimeUnit;

const DAY: f64 = 86_400.0;

/// The seconds in `text`, read with the decimal mark `assumed` if it has two readings.
pub(super) fn parse(text: &str, assumed: Decimal) -> Option<Number> {
    if text.len() > 200 {
        return None;
    }
    let mut seconds = if text.contains(':') {
        Number { value: parse_clock(text)?, mark: Mark::Either }
    } else if let Some(iso) = text.strip_prefix('P') {
        // Before the T, an M is a month. Months and years have no fixed length, unless there are
        // none.
        let (days, time) = iso.split_once('T').unwrap_or((iso, ""));
        let days = days.trim_start_matches("0Y").trim_start_matches("0M");
        if !days.is_empty() && !days.ends_with(['D', 'W']) || days.contains('M') {
            return None;
        }
        let amounts = format!("{days}{time}").replace(',', ".").to_lowercase();
        Number { mark: Mark::Either, ..parse_amounts(&amounts, Decimal::Point)? }
    } else if text.ends_with('M') {
        // More likely millions than minutes.
        return None;
    } else {
        parse_amounts(text, assumed)?
    };
    seconds.value = TimeUnit::tidied(seconds.value).min(f64::MAX);
    Some(seconds)
}

/// The two numbers in text like `1:30`, which may be hours and minutes or minutes and seconds.
pub(in crate::files) fn short_clock(text: &str) -> Option<(f64, f64)> {
    let (first, second) = text.split_once(':')?;
    whole(first).zip(whole(second).filter(|&second| second < 60.0))
}

/// `H:MM:SS`, or `M:SS` with a fraction. Days may come first, as Slurm (`2-`), HTCondor (`2+`),
/// .NET (`2.`), Grid Engine (`2:`) or Python (`2 days, `) write them; the seconds may then be
/// missing.
fn parse_clock(text: &str) -> Option<f64> {
    let (head, rest) = text.split_once(':')?;
    let rest: Vec<&str> = rest.splitn(4, ':').collect();
    let (days, first) = head.split_at(head.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let mark = days.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_days = matches!(mark, "-" | "+" | ".")
        || matches!(mark.trim_matches([' ', ',']), "d" | "day" | "days");
    let days = if days.is_empty() {
        None
    } else {
        Some(whole(&days[..days.len() - mark.len()]).filter(|_| is_days)?)
    };
    let (days, hours, minutes, seconds) = match (days, &rest[..]) {
        (None, &[hours, minutes, seconds]) => (Some(whole(first)?), hours, minutes, seconds),
        (_, &[minutes, seconds]) => (days, first, minutes, seconds),
        (Some(_), &[minutes]) if mark != "." => (days, first, minutes, "0"),
        (None, &[seconds]) if whole(seconds).is_none() => {
            return Some(60.0 * whole(first)? + clock_seconds(seconds)?);
        }
        _ => return None,
    };
    let hours = whole(hours).filter(|&hours| days.is_none() || hours < 24.0)?;
    let minutes = whole(minutes).filter(|&minutes| minutes < 60.0)?;
    Some(days.unwrap_or(0.0) * DAY + hours * 3600.0 + minutes * 60.0 + clock_seconds(seconds)?)
}

fn whole(digits: &str) -> Option<f64> {
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())?
}

/// Seconds stay below 60, so either mark in them is the decimal one.
fn clock_seconds(text: &str) -> Option<f64> {
    let (seconds, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    whole(seconds).filter(|&seconds| seconds < 60.0).and(whole(fraction))?;
    text.replace(',', ".").parse().ok()
}

/// Amounts with their units, from the largest unit down.
fn parse_amounts(text: &str, assumed: Decimal) -> Option<Number> {
    let mut total = Number { value: 0.0, mark: Mark::Either };
    let (mut rest, mut larger_unit) = (text, f64::INFINITY);
    loop {
        let (amount, after) = rest.split_at(unit_start(rest)?);
        let word_end = after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len());
        let amount = Number::parse(amount.trim(), assumed)?;
        let unit = match after[..word_end].to_lowercase().as_str() {
            "w" | "wk" | "week" | "weeks" => 7.0 * DAY,
            word => TimeUnit::called(word)?.seconds(),
        };
        // Only the last amount has a fraction, and only a lone one a sign.
        let is_first = larger_unit.is_infinite();
        let is_signed = total.value < 0.0 || amount.value < 0.0;
        if unit >= larger_unit || total.mark != Mark::Either || is_signed && !is_first {
            return None;
        }
        total = Number { value: total.value + amount.value * unit, mark: amount.mark };
        let after = after[word_end..].trim_start_matches("(s)");
        (rest, larger_unit) = (
            after.strip_prefix(", ").unwrap_or(after).trim_start().trim_start_matches("and "),
            unit,
        );
        if rest.is_empty() || rest == "." {
            return Some(total);
        }
    }
}

/// No unit starts with the letter of an exponent.
fn unit_start(text: &str) -> Option<usize> {
    text.find(|c: char| c.is_alphabetic() && c != 'e' && c != 'E')
}
