//! Money for a unit of time, as people write it.

use std::str::FromStr;

use super::time_unit::TimeUnit;
use crate::error::{Error, Result};
use crate::text::quoted;

/// Signs, with the codes that are taken to mean the same.
const SIGNS: [(&str, &str); 5] =
    [("$", "USD"), ("€", "EUR"), ("£", "GBP"), ("¥", "JPY"), ("₹", "INR")];

const NAMES: [&str; 11] = [
    "dollar", "euro", "pound", "franc", "yuan", "rupee", "peso", "cent", "credit", "token", "point",
];

/// Money for a unit of time. It parses from `$45/h`, `45/h`, `0.75 EUR/min` or `0.75`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rate {
    /// How much.
    pub amount: f64,
    /// A sign or a code, such as `$` or `EUR`.
    pub currency: Option<String>,
    /// The time that it pays for. By default, that is the unit of the plan.
    pub per: Option<TimeUnit>,
}

impl From<f64> for Rate {
    fn from(amount: f64) -> Self {
        Self { amount, currency: None, per: None }
    }
}

impl Rate {
    /// Takes `text` apart, and has `number` read its amount.
    pub(crate) fn parse(
        text: &str,
        number: impl FnOnce(&str) -> Result<f64, String>,
    ) -> Result<Self, String> {
        let unfit = || {
            format!("{} is no rate; write one like 0.75, 45/h, $45/h or 0.75 EUR/min", quoted(text))
        };
        let (money, per) = match text.rsplit_once('/').or_else(|| text.rsplit_once(" per ")) {
            Some((money, unit)) => (money, Some(unit.parse().map_err(|_| unfit())?)),
            None => (text, None),
        };
        let is_in_currency = |c: char| c.is_alphabetic() || c.is_whitespace() || is_sign(c);
        let amount = money.trim_matches(is_in_currency);
        let Some((before, after)) = money.split_once(amount).filter(|_| !amount.is_empty()) else {
            return Err(unfit());
        };
        let currency = match (before.trim(), after.trim()) {
            ("", "") => None,
            (currency, "") | ("", currency) => Some(Self::currency(currency).ok_or_else(unfit)?),
            (sign, code) => Self::currency(code)
                .filter(|code| is_same_currency(sign, code))
                .map(Some)
                .ok_or_else(unfit)?,
        };
        Ok(Self { amount: number(amount)?, currency, per })
    }

    /// `text` as a currency: a sign such as `$` or `R$`, a code of three letters, or a common name.
    /// A unit of time is none, so that `45 min` is no rate.
    pub(crate) fn currency(text: &str) -> Option<String> {
        let length = text.chars().count();
        let is_word = (length == 3 || NAMES.contains(&text.to_lowercase().trim_end_matches('s')))
            && text.chars().all(char::is_alphabetic)
            && text.parse::<TimeUnit>().is_err();
        let is_signed =
            text.ends_with(is_sign) && text.chars().rev().skip(1).all(char::is_alphabetic);
        let written = if is_word && length == 3 { text.to_uppercase() } else { text.to_owned() };
        ((is_word || is_signed) && length <= 16).then_some(written)
    }

    /// The money for one unit of a plan's time, or why that cannot be told.
    pub(crate) fn per_unit(&self, unit: Option<TimeUnit>) -> Result<f64, String> {
        match (self.per, unit) {
            (None, _) => Ok(self.amount),
            (Some(per), Some(unit)) => Ok(self.amount / (per.seconds() / unit.seconds())),
            (Some(per), None) => {
                Err(format!("the rate is for 1 {per}, but the times have no unit"))
            }
        }
    }
}

/// Rates are mostly agreed by the hour, so a shorter unit is a doubtful one to assume for them.
pub(crate) fn is_below_an_hour(unit: Option<TimeUnit>) -> bool {
    unit.is_some_and(|unit| unit.seconds() < TimeUnit::Hours.seconds())
}

fn is_sign(c: char) -> bool {
    matches!(c, '$' | '¢'..='¥' | '\u{20a0}'..='\u{20cf}' | '฿')
}

pub(crate) fn is_same_currency(a: &str, b: &str) -> bool {
    a == b || SIGNS.contains(&(a, b)) || SIGNS.contains(&(b, a))
}

impl FromStr for Rate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |digits: &str| {
            digits.parse().map_err(|_| {
                format!("{} is no number; write it with a decimal point only", quoted(digits))
            })
        };
        text.parse::<f64>()
            .map(Self::from)
            .or_else(|_| Self::parse(text.trim(), number).map_err(Error::request))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_may_name_a_currency_and_a_unit() {
        let read =
            |text: &str| text.parse::<Rate>().map(|it| (it.amount, it.currency, it.per)).ok();
        let named = |currency: &str| Some(currency.to_owned());
        assert_eq!(read("$45/h"), Some((45.0, named("$"), Some(TimeUnit::Hours))));
        assert_eq!(read("0.75 eur / min"), Some((0.75, named("EUR"), Some(TimeUnit::Minutes))));
        assert_eq!(read("2 € per hour"), Some((2.0, named("€"), Some(TimeUnit::Hours))));
        assert_eq!(read("1e-3/s"), Some((0.001, None, Some(TimeUnit::Seconds))));
        assert_eq!(read("$3 USD"), Some((3.0, named("USD"), None)));
        for unfit in ["", "$", "45 min", "45/job", "$3 EUR", "1,5/h", "4k/h", "2 million"] {
            assert_eq!(read(unfit), None, "{unfit}");
        }
    }
}
