//! Any bytes as a workbook's XML. Changes to a whole archive would only fail its checksums.

#![no_main]

#[path = "../../tests/files/properties.rs"]
mod properties;

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use tempfile::TempDir;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

const LINKS: &[u8] = b"<a><Relationship Id='1' Target='all.xml'/>\
    <Relationship Type='styles' Target='all.xml'/>\
    <Relationship Type='sharedStrings' Target='all.xml'/></a>";

fn archive(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        zip.start_file(name, stored).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

libfuzzer_sys::fuzz_target!(|xml: &[u8]| {
    let ods = archive(&[("content.xml", xml)]);
    let xlsx = archive(&[
        ("xl/workbook.xml", b"<sheet name='Bids' id='1'/>"),
        ("xl/_rels/workbook.xml.rels", LINKS),
        ("xl/all.xml", xml),
    ]);
    for workbook in [ods, xlsx] {
        properties::check_readers(&FOLDER.path().join("bids"), &workbook, 0);
    }
});
