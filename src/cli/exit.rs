//! Exit codes.

/// How a command ended.
#[derive(Clone, Copy)]
pub(super) enum Exit {
    Done = 0,
    Fault = 1,
    Refused = 2,
    Unawarded = 3,
}
