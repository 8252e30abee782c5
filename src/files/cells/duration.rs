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
        // Before the T, an M is a month.
        let (days, time) = iso.split_once('T').unwrap_or((iso, ""));
        if !days.is_empty() && !days.ends_with('D') {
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

/// Whether `text` is like `1:30`, which may be hours and minutes or minutes and seconds.
pub(super) fn is_short_clock(text: &str) -> bool {
    let is_short = |(first, second)| whole(first).is_some() && clock_seconds(second).is_some();
    text.split_once(':').is_some_and(is_short)
}

/// `H:MM:SS`, perhaps after days as Slurm (`2-`), pandas (`2 days `) or Python (`2 days, `) has
/// them.
fn parse_clock(text: &str) -> Option<f64> {
    let (days, clock) = match text.rsplit_once(['-', ' ']) {
        Some((days, clock)) if text[days.len()..].starts_with('-') => (Some(days), clock),
        Some((days, clock)) => {
            let (days, unit) = days.trim_end_matches(',').split_once(' ')?;
            (Some(matches!(unit, "day" | "days").then_some(days)?), clock)
        }
        None => (None, text),
    };
    let mut parts = clock.splitn(3, ':');
    let hours = whole(parts.next()?).filter(|&hours| days.is_none() || hours < 24.0)?;
    let minutes = whole(parts.next()?).filter(|&minutes| minutes < 60.0)?;
    let seconds = clock_seconds(parts.next()?)?;
    Some(days.map_or(Some(0.0), whole)? * DAY + hours * 3600.0 + minutes * 60.0 + seconds)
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
        let unit = TimeUnit::called(&after[..word_end].to_lowercase())?.seconds();
        // Only the last amount has a fraction, and only a lone one a sign.
        let is_first = larger_unit.is_infinite();
        let is_signed = total.value < 0.0 || amount.value < 0.0;
        if unit >= larger_unit || total.mark != Mark::Either || is_signed && !is_first {
            return None;
        }
        total = Number { value: total.value + amount.value * unit, mark: amount.mark };
        (rest, larger_unit) = (after[word_end..].trim_start(), unit);
        if rest.is_empty() || rest == "." {
            return Some(total);
        }
    }
}

/// No unit starts with the letter of an exponent.
fn unit_start(text: &str) -> Option<usize> {
    text.find(|c: char| c.is_alphabetic() && c != 'e' && c != 'E')
}
