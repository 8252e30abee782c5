//! What a single cell means: a time, a name or a column's title.

mod duration;
mod name;
mod number;
mod time;
mod title;

pub(super) use duration::short_clock;
pub(super) use name::{is_reserved, needs_guard, trimmed, unguarded};
pub(super) use number::{Mark, Number};
pub(super) use time::{Look, means_empty, parse_time, why_unreadable};
pub(super) use title::{Title, unit_after, unit_in};
