//! Names and numbers as they appear in sentences.

use std::borrow::Cow;

/// Spells out the characters that would drive a terminal or reorder a line.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let acts = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(acts) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if acts(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    Cow::Owned(shown)
}

/// A user's text in quotes, cut to a length that suits a message.
pub(crate) fn quoted(text: &str) -> String {
    let (shown, ellipsis) =
        text.char_indices().nth(80).map_or((text, ""), |(end, _)| (&text[..end], "…"));
    // Messages mark their options with backticks.
    format!("\"{}{ellipsis}\"", shown.replace('`', "\\`"))
}

/// A title in small letters, without what separates its words: `Job name` is `job_name`.
pub(crate) fn squeezed(title: &str) -> String {
    let kept = title.chars().filter(|&c| !c.is_whitespace() && !matches!(c, '_' | '-' | '.'));
    kept.flat_map(char::to_lowercase).collect()
}

/// The first few of `items`, and how many more there are.
pub(crate) fn some_of(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 5;
    let hidden = items.len().saturating_sub(SHOWN);
    let shown = items.take(SHOWN).collect::<Vec<_>>().join(", ");
    if hidden == 0 { shown } else { format!("{shown} and {} more", grouped(hidden)) }
}

/// The first few of `names` in quotes, and how many more there are.
pub(crate) fn some_names(names: &[&str]) -> String {
    some_of(names.iter().map(|name| quoted(name)))
}

/// "1 job", "1,445 jobs".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// A count with commas between its thousands.
pub(crate) fn grouped(count: usize) -> String {
    let digits = count.to_string();
    let mut text = String::new();
    for (place, digit) in digits.chars().enumerate() {
        if place > 0 && (digits.len() - place).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A time or an amount to six significant digits, without trailing zeros.
pub(crate) fn number(value: f64) -> String {
    significant(value, 6)
}

/// `value` to so many significant digits, but with all those before the point.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return value.abs().to_string();
    }
    let trim = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
            .to_owned()
    };
    let magnitude = value.abs().log10().floor() as i32;
    if (-5..15).contains(&magnitude) {
        return trim(&format!("{value:.*}", (digits as i32 - 1 - magnitude).max(0) as usize));
    }
    let text = format!("{value:.*e}", digits - 1);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    format!("{}e{exponent}", trim(mantissa))
}

/// What is wrong with some JSON. Its backticks would be taken for the names of options.
pub(crate) fn json_fault(error: &serde_json::Error) -> String {
    error.to_string().replace('`', "\"")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_keep_their_whole_part() {
        let shown = [0.0, 10.0, 3.5, 1.0 / 3.0, 7358942.75, 2.5e-40].map(number);
        assert_eq!(shown, ["0", "10", "3.5", "0.333333", "7358943", "2.5e-40"]);
        assert_eq!(counted(1445, "job"), "1,445 jobs");
    }

    #[test]
    fn escape_sequences_are_spelled_out() {
        assert_eq!(printable("a\u{1b}[2J\nb"), "a\\u{1b}[2J\\nb");
    }
}
