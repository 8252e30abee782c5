//! The apostrophe that keeps a written name from being taken for something else.

use super::title::{Title, unit_after};
use crate::text::squeezed;

/// `text` without outer spaces, including those that cannot be seen.
#[inline]
pub(in crate::files) fn trimmed(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] | [] => text,
        _ => text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}'),
    }
}

/// Whether a spreadsheet would run `text` as a formula, or a reader here would change it.
pub(in crate::files) fn needs_guard(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    bare.starts_with(['=', '+', '-', '@'])
        || trimmed(bare).len() < bare.len()
        || (bare.len() < text.len() && is_reserved(bare))
}

/// Whether a job or a machine of this name would pass for a column's title.
pub(in crate::files) fn is_reserved(name: &str) -> bool {
    match Title::of(name) {
        // Above times, `host` or `worker` is read as a name anyway.
        Title::Machine => squeezed(name).starts_with("machine"),
        Title::Other => unit_after(name).is_some(),
        _ => true,
    }
}

/// `text` without the apostrophe that a writer put before it. That of `'tis` stays.
#[inline]
pub(in crate::files) fn unguarded(text: &str) -> &str {
    match text.strip_prefix('\'') {
        Some(name) if needs_guard(name) || is_reserved(name) => name,
        _ => text,
    }
}
