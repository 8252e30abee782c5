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

const ROOT: &[u8] = b"<Relationships><Relationship Type='x/relationships/officeDocument' Target='xl/workbook.xml'/></Relationships>";
const BOOK: &[u8] = b"<workbook><sheets><sheet name='Bids' r:id='1'/></sheets></workbook>";
const LINKS: &[u8] = b"<Relationships><Relationship Id='1' Type='x/worksheet' Target='worksheets/1.xml'/></Relationships>";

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
    let kind = b"application/vnd.oasis.opendocument.spreadsheet";
    let ods = archive(&[("mimetype", kind), ("META-INF/manifest.xml", b""), ("content.xml", xml)]);
    // Bytes of 0 part a sheet from its styles and its shared texts.
    let mut parts = xml.split(|&byte| byte == 0);
    let mut next = |empty: &'static [u8]| parts.next().unwrap_or(empty);
    let xlsx = archive(&[
        ("_rels/.rels", ROOT),
        ("xl/workbook.xml", BOOK),
        ("xl/_rels/workbook.xml.rels", LINKS),
        ("xl/worksheets/1.xml", next(b"")),
        ("xl/styles.xml", next(b"<styleSheet/>")),
        ("xl/sharedStrings.xml", next(b"<sst/>")),
    ]);
    for workbook in [ods, xlsx] {
        properties::check_readers(&FOLDER.path().join("bids"), &workbook, 0);
    }
});
