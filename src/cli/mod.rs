//! The command line.

use std::ffi::OsString;

/// Runs `edgeskip` with these arguments, the first of which is the program's name, and returns its exit code.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    u8::from(arguments.into_iter().count() > 1)
}
