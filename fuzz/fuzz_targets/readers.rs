//! Any bytes as a file, and as the names in a written table.

#![no_main]

#[path = "../../tests/files/properties.rs"]
mod properties;

use std::sync::LazyLock;

use edgeskip::Table;
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    let path = FOLDER.path().join("bids.csv");
    properties::check_readers(&path, content, content.len() as u8);

    let text = String::from_utf8_lossy(content);
    let names: Vec<&str> = text.split('~').take(4).collect();
    if let Ok(table) = Table::new(&names, &names, vec![f64::INFINITY; names.len().pow(2)]) {
        properties::assert_reads_back(&path, &table);
    }
});
