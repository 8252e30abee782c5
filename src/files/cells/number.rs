//! Numbers as people write them, with either decimal mark and with their thousands set apart.

use crate::files::options::Decimal;

/// What a number says about its file's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::files) enum Mark {
    /// `1250` is the same with either.
    Either,
    /// `1,5` and `1.250.000` can be read only with a decimal comma.
    Shows(Decimal),
    /// `1,250` has two values. This is the mark in it.
    Unclear(Decimal),
}

#[derive(Clone, Copy, Debug)]
pub(in crate::files) struct Number {
    pub value: f64,
    pub mark: Mark,
}

impl Number {
    /// Reads `text` in the one way that it can be read, or else with the mark `assumed`.
    pub fn parse(text: &str, assumed: Decimal) -> Option<Self> {
        if let Some(number) = Self::parse_common(text, assumed) {
            return Some(number);
        }
        let (sign, digits) = match text.strip_prefix(['-', '−']) {
            Some(digits) => (-1.0, digits),
            None => (1.0, text.strip_prefix('+').unwrap_or(text)),
        };
        if !digits.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ',') {
            return None;
        }
        let (value, mark) = match (read(digits, '.', ','), read(digits, ',', '.')) {
            (None, None) => return None,
            (Some(value), None) => (value, Mark::Shows(Decimal::Point)),
            (None, Some(value)) => (value, Mark::Shows(Decimal::Comma)),
            (Some(point), Some(comma)) if point == comma => (point, Mark::Either),
            (Some(point), Some(comma)) => (
                if assumed == Decimal::Point { point } else { comma },
                Mark::Unclear(if point < comma { Decimal::Point } else { Decimal::Comma }),
            ),
        };
        Some(Self { value: sign * value, mark })
    }

    /// A short cut for up to 15 digits with at most one mark among them.
    fn parse_common(text: &str, assumed: Decimal) -> Option<Self> {
        if text.len() > 15 || !text.starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        let (mut digits, mut scale, mut mark) = (0_i64, 1_i64, Mark::Either);
        for byte in text.bytes() {
            match (byte, mark) {
                (b'0'..=b'9', _) => {
                    digits = digits * 10 + i64::from(byte - b'0');
                    scale *= if mark == Mark::Either { 1 } else { 10 };
                }
                (b'.', Mark::Either) => mark = Mark::Shows(Decimal::Point),
                (b',', Mark::Either) => mark = Mark::Shows(Decimal::Comma),
                _ => return None,
            }
        }
        if let Mark::Shows(shown) = mark
            && scale == 1000
            && text.len() <= 7
            && !text.starts_with('0')
        {
            mark = Mark::Unclear(shown);
            scale = if shown == assumed { scale } else { 1 };
        }
        // Both are exact as floats, so their quotient is correctly rounded.
        Some(Self { value: digits as f64 / scale as f64, mark })
    }
}

/// The value of `text` if `decimal` is its decimal mark.
fn read(text: &str, decimal: char, thousands: char) -> Option<f64> {
    let exponent_at = text.bytes().position(|byte| byte == b'e' || byte == b'E');
    let (mantissa, exponent) = text.split_at(exponent_at.unwrap_or(text.len()));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let is_plain = is_digits(whole);
    if !is_digits(fraction) || !(is_plain || exponent.is_empty() && is_grouped(whole, thousands)) {
        return None;
    }
    let value: f64 = if is_plain && (decimal == '.' || whole.len() == mantissa.len()) {
        fast_float2::parse(text).ok()?
    } else {
        let mut plain: String = whole.chars().filter(char::is_ascii_digit).collect();
        plain.extend([".", fraction, exponent]);
        fast_float2::parse(plain).ok()?
    };
    // What overflows must not pass for an empty cell, nor what underflows for 0.
    let underflows = value == 0.0 && mantissa.bytes().any(|byte| matches!(byte, b'1'..=b'9'));
    Some(if underflows { f64::MIN_POSITIVE } else { value.min(f64::MAX) })
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether one and the same sign sets digits apart by thousands, or by lakhs and crores.
fn is_grouped(whole: &str, thousands: char) -> bool {
    const ANY_LOCALE: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
    let Some(sign) = whole.chars().find(|c| !c.is_ascii_digit()) else { return false };
    if sign != thousands && !ANY_LOCALE.contains(&sign) || whole.starts_with('0') {
        return false;
    }
    let is_group = |group: &str, length: usize| group.len() == length && is_digits(group);
    let mut groups = whole.split(sign);
    let (first, last) = (groups.next().unwrap_or(""), groups.next_back().unwrap_or(""));
    let all_of = |length: usize| {
        (1..=length).contains(&first.len()) && groups.clone().all(|group| is_group(group, length))
    };
    is_group(last, 3) && (all_of(3) || sign == ',' && all_of(2))
}
