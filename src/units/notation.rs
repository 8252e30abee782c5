//! How a number, a duration and an amount are written in text, charts and pages. JSON and CSV stay
//! exact.

use serde::Serialize;

use super::time_unit::TimeUnit;
use crate::text::significant;
use crate::tolerance::ACCURACY;

/// The significant digits of a plain number.
const DIGITS: usize = 6;
/// Those of a duration under a minute, and of an amount under a cent.
const FEW_DIGITS: usize = 3;
/// From here on, a float no longer holds whole seconds or cents exactly.
const LARGEST_EXACT: f64 = 1e13;

/// The units of a result. It has these fields in JSON, where they are known.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Units {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<TimeUnit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
}

/// A number to so many significant digits, with commas between its thousands.
pub(crate) fn decimal(value: f64, digits: usize) -> String {
    with_commas(significant(value, digits))
}

fn with_commas(mut number: String) -> String {
    let first = usize::from(number.starts_with('-'));
    let point = number.find(|c: char| c == '.' || c.is_alphabetic()).unwrap_or(number.len());
    for place in (first + 1..point.saturating_sub(2)).rev().step_by(3) {
        number.insert(place, ',');
    }
    number
}

impl Units {
    pub fn of_time(unit: Option<TimeUnit>) -> Self {
        Self { unit, currency: None }
    }

    /// A number that is neither a time nor money.
    pub fn number(value: f64) -> String {
        decimal(value, DIGITS)
    }

    /// A time: "17 h 24 min" or, without a unit, a plain number.
    pub fn time(&self, time: f64) -> String {
        self.duration(time, f64::round)
    }

    /// What a batch does: "takes 17 h 24 min" or, without a unit, "ends at 1,044".
    pub fn ends(&self, makespan: f64) -> String {
        format!("{} {}", if self.unit.is_some() { "takes" } else { "ends at" }, self.time(makespan))
    }

    /// A lower bound. Its duration is rounded down, so that what is shown still holds.
    pub fn bound(&self, time: f64) -> String {
        self.duration(time, |parts| (parts * (1.0 + ACCURACY)).floor())
    }

    /// The two largest of hours, minutes and seconds. `round` makes whole numbers of the smaller.
    fn duration(&self, time: f64, round: fn(f64) -> f64) -> String {
        let Some(unit) = self.unit else { return Self::number(time) };
        let seconds = time * unit.seconds();
        if seconds == 0.0 {
            return "0".to_owned();
        }
        if seconds >= LARGEST_EXACT {
            return format!("{} {unit}", Self::number(time));
        }
        let pair = |parts: f64, large: &str, small: &str| match (
            Self::number((parts / 60.0).floor()),
            parts % 60.0,
        ) {
            (whole, 0.0) => format!("{whole} {large}"),
            (whole, rest) => format!("{whole} {large} {rest} {small}"),
        };
        if round(seconds) >= 3600.0 {
            return pair(round(seconds / 60.0), "h", "min");
        }
        if seconds >= 60.0 {
            return pair(round(seconds), "min", "s");
        }
        let (value, symbol) = if seconds >= 1.0 { (seconds, "s") } else { (1e3 * seconds, "ms") };
        let scale = libm::pow(10.0, (FEW_DIGITS - 1) as f64 - libm::log10(value).floor());
        format!("{} {symbol}", decimal(round(value * scale) / scale, FEW_DIGITS))
    }

    /// Whether amounts are money, and so are shown to the cent.
    pub fn counts_cents(&self) -> bool {
        self.unit.is_some() || self.currency.is_some()
    }

    /// An amount: "$3,899.61". Without units, it is a plain number, with its hundredths at least.
    pub fn money(&self, amount: f64) -> String {
        let size = amount.abs();
        let digits = if !self.counts_cents() || size >= LARGEST_EXACT {
            decimal(size, (size.max(1.0).log10() as usize + 3).clamp(DIGITS, 15))
        } else if size > 0.0 && size < 0.01 {
            decimal(size, FEW_DIGITS)
        } else {
            with_commas(format!("{size:.2}"))
        };
        format!("{}{}", if amount < 0.0 { "-" } else { "" }, self.with_currency(digits))
    }

    fn with_currency(&self, digits: String) -> String {
        match self.currency.as_deref() {
            None => digits,
            Some(sign) if !sign.ends_with(char::is_alphabetic) => format!("{sign}{digits}"),
            Some(code) => format!("{digits} {code}"),
        }
    }

    /// Money for one unit of time: "$45/h".
    pub fn rate(&self, rate: f64) -> String {
        match self.unit {
            Some(unit) => {
                let hourly = rate * (TimeUnit::Hours.seconds() / unit.seconds());
                let digits = Self::number(hourly);
                let has_tenths =
                    digits.split_once('.').is_some_and(|(_, fraction)| fraction.len() == 1);
                format!("{}/h", self.with_currency(if has_tenths { digits + "0" } else { digits }))
            }
            None => self.with_currency(Self::number(rate)),
        }
    }
}

/// Rounds `parts` to cents that add up to `total`, which is their sum in whole cents. This is the
/// method of largest remainders.
pub(crate) fn rounded_shares(parts: &[f64], total: f64) -> Vec<f64> {
    let mut cents: Vec<f64> = parts.iter().map(|part| (100.0 * part).floor()).collect();
    let left = (100.0 * total).round() - cents.iter().sum::<f64>();
    let mut order: Vec<usize> = (0..parts.len()).collect();
    let remainder = |index: usize| 100.0 * parts[index] - cents[index];
    order.sort_by(|&a, &b| remainder(b).total_cmp(&remainder(a)));
    order.into_iter().take(left.max(0.0) as usize).for_each(|index| cents[index] += 1.0);
    cents.into_iter().map(|cents| cents / 100.0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_go_before_the_point_only() {
        let shown = [0.0, 999.0, -123.0, -1234.5, 1234567.0, 0.00012345, 2e40].map(Units::number);
        assert_eq!(shown, ["0", "999", "-123", "-1,234.5", "1,234,567", "0.00012345", "2e40"]);
    }

    #[test]
    fn durations_and_amounts_read_as_people_write_them() {
        let units = Units { unit: Some(TimeUnit::Minutes), currency: Some("$".to_owned()) };
        let times = [1044.2, 120.0, 59.999, 1.5, 0.2057, 0.001, 0.0].map(|time| units.time(time));
        assert_eq!(times, ["17 h 24 min", "2 h", "1 h", "1 min 30 s", "12.3 s", "60 ms", "0"]);
        assert_eq!([units.bound(94.9), units.time(94.9)], ["1 h 34 min", "1 h 35 min"]);
        let amounts = [3899.614, 0.5, 0.00123456, 0.0].map(|amount| units.money(amount));
        assert_eq!(amounts, ["$3,899.61", "$0.50", "$0.00123", "$0.00"]);
        assert_eq!(units.rate(0.75), "$45/h");
    }

    #[test]
    fn rounded_shares_add_up() {
        assert_eq!(rounded_shares(&[0.334, 0.333, 0.333], 1.0), [0.34, 0.33, 0.33]);
    }
}
