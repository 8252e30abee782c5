//! What the test programs share.

use std::io::Write;
use std::path::PathBuf;

/// A path in the public data, or `None` after saying that the test is skipped.
pub fn public_data(path: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("EDGESKIP_DATA").map(PathBuf::from);
    if folder.is_none() {
        // Straight to standard error, since the test runner swallows `eprintln!`.
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        let _ = writeln!(std::io::stderr(), "skipped {test}: EDGESKIP_DATA is not set");
    }
    folder.map(|folder| folder.join(path))
}
