//! Text from bytes, in Unicode or in a legacy code page.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};
use crate::files::input::Input;
use crate::option::OptionName;
use crate::table::limits;
use crate::text::quoted;
use crate::warning::WarningKind;

const OPTION: OptionName = OptionName::Encoding;

/// How files begin that are mistaken for tables, and what to say about them.
const OTHER_FORMATS: [(&[u8], &str); 15] = [
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"),
    (b"\xfd7zXZ", "compressed with xz; unpack it first"),
    (b"BZh91AY", "compressed with bzip2; unpack it first"),
    (b"7z\xbc\xaf", "a 7z archive; unpack it first"),
    (b"PAR1\x15", "a Parquet file"),
    (b"ARROW1\0", "an Arrow or Feather file"),
    (b"SQLite format", "an SQLite database"),
    (b"\x89HDF", "an HDF5 file"),
    (b"\x93NUMPY", "a NumPy array; save it with numpy.savetxt"),
    (b"\x80\x04\x95", "a Python pickle"),
    (b"\x80\x05\x95", "a Python pickle"),
    (b"%PDF-", "a PDF"),
    (b"\x89PNG", "a PNG picture"),
    (b"\xff\xd8\xff", "a JPEG picture"),
];

/// Refuses a file of a format that is not read.
fn refuse_format(input: &Input, what: &str) -> Error {
    let advice =
        ", which edgeskip does not read; save the table as CSV, or as an .xlsx or .ods workbook";
    input.refuse(format!("this is {what}{}", if what.contains(';') { "" } else { advice }))
}

/// Refuses text whose syntax would otherwise be offered as names.
pub(in crate::files) fn refuse_markup(input: &Input, text: &str) -> Result<()> {
    let start: String = text
        .trim_start_matches('\u{feff}')
        .chars()
        .filter(|c| !c.is_whitespace())
        .take(2000)
        .collect();
    let what = match start.as_bytes() {
        _ if start.starts_with("{\"format\":") && start.contains("\"mechanism\":") => {
            "a plan file; a table of times is needed here. To use the plan, give it to award"
        }
        [b'{', b'"' | b'}', ..] | [b'[', b'{' | b'[' | b'"' | b']', ..] => "JSON",
        [b'[', b'0'..=b'9', ..] if text.trim_end().ends_with(']') => "JSON",
        [b'<', ..]
            if ["<html", "<table>", "<td>"]
                .iter()
                .any(|tag| start.to_lowercase().contains(tag)) =>
        {
            "HTML"
        }
        [b'<', ..] if ["<?xml", "</", "/>"].iter().any(|tag| start.contains(tag)) => "XML",
        _ if text.starts_with("%YAML") || text.starts_with("---\n") && start.contains(':') => {
            "YAML"
        }
        _ if input.source.ends_with(".yaml") || input.source.ends_with(".yml") => "YAML",
        _ if input.source.ends_with(".toml") => "TOML",
        _ if start.starts_with('\\') && start.contains("\\begin{") => "LaTeX",
        _ if text.starts_with("{\\rtf") => "rich text (RTF)",
        _ => return Ok(()),
    };
    Err(refuse_format(input, what))
}

/// Text in UTF-8 or UTF-16, with or without a byte-order mark, or in UTF-32 with one.
pub(crate) fn decode_unicode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => decode_utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => decode_utf32(rest, u32::from_be_bytes),
        _ => {
            let unmarked = || (unmarked_utf16(bytes).unwrap_or(UTF_8), 0);
            let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(unmarked);
            encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        }
    }
}

fn decode_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<Cow<'_, str>> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().map(|&bytes| char::from_u32(unit(bytes))).collect()
}

/// Digits and delimiters have a zero byte in UTF-16, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    // A written table's first word settles it, whatever characters its names hold.
    if bytes.starts_with(b"job") {
        return None;
    }
    let (pairs, _) = bytes[..bytes.len().min(1024)].as_chunks::<2>();
    let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count();
    let (first, second) = (zeros(0), zeros(1));
    let dominates = |many: usize, few: usize| many * 8 > pairs.len() && many > few * 4;
    (dominates(second, first).then_some(UTF_16LE)).or(dominates(first, second).then_some(UTF_16BE))
}

/// A file's text. A named encoding applies only to files that are not Unicode, so that one folder
/// can hold both kinds.
pub(in crate::files) fn decode<'a>(input: &Input, bytes: &'a [u8]) -> Result<Cow<'a, str>> {
    let named = input.options.encoding.as_deref().map(encoding_named).transpose()?;
    if let Some((_, what)) = OTHER_FORMATS.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(refuse_format(input, what));
    }
    if bytes.get(257..263).is_some_and(|mark| mark == b"ustar\0" || mark == b"ustar ")
        && bytes[99] == 0
    {
        return Err(refuse_format(input, "a tar archive; unpack it first"));
    }
    let has_zeros = memchr::memchr(0, &bytes[..bytes.len().min(4096)]).is_some();
    if has_zeros && !limits::has_room(bytes.len() / 2 * 3) {
        return Err(input.refuse(limits::OUT_OF_MEMORY));
    }
    if let Some(text) = decode_unicode(bytes).filter(|text| !text.starts_with('\0')) {
        return Ok(text);
    }
    if let Some(encoding) = Encoding::for_bom(bytes).map(|found| found.0).or(unmarked_utf16(bytes))
    {
        return Err(input.refuse(format!("this {} text is damaged or cut short", encoding.name())));
    }
    if has_zeros && named.is_none() {
        return Err(input.refuse("this is binary data, not text"));
    }
    if !limits::has_room(bytes.len().saturating_mul(3)) {
        return Err(input.refuse(limits::OUT_OF_MEMORY));
    }
    if let Some(row) = stray_byte_in_utf8(bytes).filter(|_| named.is_none()) {
        let cause = format!(
            "the file is UTF-8 but for a byte in this row; retype the row, or use {OPTION}"
        );
        return Err(input.refuse_row(row, cause));
    }
    let encoding = named.unwrap_or_else(|| guess_code_page(bytes));
    let name = encoding.name();
    if named.is_none() {
        input.warn(
            WarningKind::AssumedReading,
            format!("not Unicode, so read as {name}; if names look wrong, use {OPTION}"),
        );
    }
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.ok_or_else(|| input.refuse(format!("this is not {name} text; name it with {OPTION}")))
}

/// The line of the first fault in text that is UTF-8 otherwise, and that a code page would garble.
fn stray_byte_in_utf8(bytes: &[u8]) -> Option<usize> {
    let (mut sound, mut faults) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        faults += usize::from(!chunk.invalid().is_empty());
    }
    let before = bytes.utf8_chunks().next()?.valid();
    (sound > 3 * faults).then(|| before.matches('\n').count() + 1)
}

fn encoding_named(label: &str) -> Result<&'static Encoding> {
    let lower = label.to_ascii_lowercase();
    // Python and Windows know some encodings by other names than the web does.
    let alias = match lower.as_str() {
        "utf-8-sig" => "utf-8",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "cp874" => "windows-874",
        "mac-roman" | "mac_roman" | "macroman" => "macintosh",
        other => other,
    };
    let spellings = [alias.to_owned(), alias.replace('_', "-"), alias.replace(['-', '_'], "")];
    let known = |spelling: &String| Encoding::for_label_no_replacement(spelling.as_bytes());
    spellings.iter().find_map(known).ok_or_else(|| {
        let examples = "windows-1252, windows-1250, shift_jis or macintosh";
        Error::request(format!(
            "there is no encoding {}; for {OPTION}, try {examples}",
            quoted(label)
        ))
    })
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    const SAMPLE_BYTES: usize = 1 << 16;
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.flatten().copied().take(SAMPLE_BYTES).collect();
    if could_be_western(&sample) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    detector.guess(None, Utf8Detection::Deny)
}

/// A few Western accents and signs, scattered through ASCII, are too little to go by.
fn could_be_western(sample: &[u8]) -> bool {
    let mut signs: Vec<u8> = sample.iter().copied().filter(|byte| !byte.is_ascii()).collect();
    signs.sort_unstable();
    signs.dedup();
    let is_usual = |byte: &u8| matches!(byte, 0x80 | 0x91..=0x97 | 0xa0 | 0xb0 | 0xb5 | 0xc0..);
    let has_foreign_word = sample.split(u8::is_ascii).any(|run| run.len() > 2);
    signs.len() < 6 && signs.iter().all(is_usual) && !has_foreign_word
}
