//! The library's options, as flags.

use crate::option::Spelling;

pub(super) const FLAGS: Spelling = Spelling::new(|option, value| {
    let flag = long_name(option.keyword());
    value.map_or_else(|| format!("--{flag}"), |value| format!("--{flag} {value}"))
});

/// A keyword as a flag spells it, without the dashes in front.
pub(super) fn long_name(keyword: &str) -> String {
    keyword.replace('_', "-")
}
