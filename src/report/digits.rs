//! Long numbers in charts and tables, where the eye compares their sizes.

use crate::text::significant;

/// As [`significant`], with commas between the thousands.
pub(super) fn amount(value: f64, digits: usize) -> String {
    with_commas(significant(value, digits))
}

/// Puts commas between the thousands of a number that is already written out.
pub(super) fn with_commas(mut number: String) -> String {
    let first = usize::from(number.starts_with('-'));
    let point = number.find(['.', 'e']).unwrap_or(number.len());
    for place in (first + 1..point.saturating_sub(2)).rev().step_by(3) {
        number.insert(place, ',');
    }
    number
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_go_before_the_point_only() {
        let shown =
            [0.0, 999.0, -123.0, -1234.5, 1234567.0, 0.00012345, 2e40].map(|x| amount(x, 6));
        assert_eq!(shown, ["0", "999", "-123", "-1,234.5", "1,234,567", "0.00012345", "2e40"]);
    }
}
