//! Plain decimal numbers, read eight digits at a time.

use crate::table::limits::{LONGEST_TIME, SHORTEST_TIME};

const POWERS_OF_TEN: [u32; 9] =
    [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

/// Each byte of a word set to `byte`.
const fn spread(byte: u8) -> u64 {
    u64::from_ne_bytes([byte; 8])
}

/// The legal time at the start of `bytes`, and its length. The caller checks what follows it.
#[inline(always)]
pub(super) fn parse_time(bytes: &[u8]) -> Option<(f64, usize)> {
    bytes.first_chunk().and_then(parse_short).or_else(|| parse_any(bytes))
}

/// Up to seven digits on either side of the point, with no branch that depends on how many.
///
/// The digits and the power of ten are exact as floats, so their quotient is correctly rounded.
#[inline(always)]
fn parse_short(bytes: &[u8; 17]) -> Option<(f64, usize)> {
    let word = |at: usize| {
        let word = bytes[at..].first_chunk().copied().unwrap_or_default();
        u64::from_le_bytes(word) ^ spread(b'0')
    };
    // The next number's start hangs on these two words alone, so several are worked on at once.
    let (whole, second) = (word(0), word(8));
    let stops = u128::from(non_digits(whole)) | u128::from(non_digits(second)) << 64;
    let whole_digits = non_digits(whole).trailing_zeros() as usize / 8;
    if !(1..8).contains(&whole_digits) {
        return None;
    }
    let (length, fraction_digits) = if bytes[whole_digits] == b'.' {
        let length = (stops & (stops - 1)).trailing_zeros() as usize / 8;
        (length, length - whole_digits - 1)
    } else {
        (whole_digits, 0)
    };
    if fraction_digits >= 8 || bytes[length] | 0x20 == b'e' {
        return None;
    }
    let fraction = word(whole_digits + 1);
    let scale = POWERS_OF_TEN[fraction_digits];
    let digits = value(whole, whole_digits) * u64::from(scale) + value(fraction, fraction_digits);
    Some((digits as i64 as f64 / f64::from(scale), length))
}

/// The top bit of each of a word's bytes that is 10 or more.
#[inline(always)]
fn non_digits(word: u64) -> u64 {
    // A carry spoils only what follows a byte that is neither a digit nor the point.
    (word.wrapping_add(spread(0x76)) | word) & spread(0x80)
}

/// The number that a word's first `count` digits make, for a count below 8.
#[inline(always)]
fn value(word: u64, count: usize) -> u64 {
    let digits = (word << 8) << (56 - 8 * count);
    let pairs = (digits.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(1 + (10_000 << 32)) >> 32
}

#[inline(never)]
fn parse_any(bytes: &[u8]) -> Option<(f64, usize)> {
    bytes.first().filter(|byte| byte.is_ascii_digit())?;
    let (time, length) = fast_float2::parse_partial::<f64, _>(bytes).ok()?;
    let is_zero = || {
        let mut mantissa = bytes[..length].iter().take_while(|&&byte| byte | 0x20 != b'e');
        mantissa.all(|&byte| byte == b'0' || byte == b'.')
    };
    ((SHORTEST_TIME..=LONGEST_TIME).contains(&time) || is_zero()).then_some((time, length))
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn every_length_of_number_is_rounded_as_the_standard_library_does() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for _ in 0..100_000 {
            let mut digits = |least| -> String {
                (0..random.random_range(least..11))
                    .map(|_| random.random_range('0'..='9'))
                    .collect()
            };
            let (whole, fraction) = (digits(1), digits(0));
            for text in [format!("{whole}.{fraction}"), format!("{whole}.{fraction}E-3"), whole] {
                let line = format!("{text},é12345678901234567");
                let expected = Some((text.parse().unwrap(), text.len()));
                assert_eq!(parse_time(line.as_bytes()), expected, "{text}");
            }
        }
    }
}
