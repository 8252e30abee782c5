//! What `calamine` does not tell of an OpenDocument sheet: how large it is, which cells are merged,
//! and which numbers are shown as something else.

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};

use super::guards::{Fault, damaged};

/// `calamine` lays every sheet out as a grid, repeats included. The grids may have this many cells,
/// and one more for every few bytes of the file.
const FREE_CELLS: u64 = 1 << 22;
const LAST_ROW: u32 = 1 << 20;
const LAST_COLUMN: u32 = 1 << 14;

#[derive(Default)]
pub(super) struct Survey {
    pub merges: Vec<Dimensions>,
    /// Shares, errors, and whole numbers with zeros in front, as they are shown.
    pub shown: Vec<(Dimensions, String)>,
    rows: u32,
    columns: u32,
}

/// A survey of each sheet.
pub(super) fn survey(content: &[u8]) -> Result<Vec<Survey>, Fault> {
    let mut reader = quick_xml::Reader::from_reader(content);
    reader.config_mut().expand_empty_elements = true;
    let (mut sheets, mut sheet, mut cells) = (Vec::new(), Survey::default(), 0_u64);
    let (mut rows, mut column) = (0..0_u32, 0_u32);
    loop {
        let tag = match reader.read_event().map_err(damaged)? {
            Event::Start(tag) => tag,
            Event::End(tag) if tag.name().into_inner() == "table:table" => {
                cells += u64::from(sheet.rows) * u64::from(sheet.columns);
                sheets.push(std::mem::take(&mut sheet));
                rows = 0..0;
                continue;
            }
            Event::Eof => return Ok(sheets),
            _ => continue,
        };
        let count = |name| {
            attribute(&tag, name).map_or(1, |count| count.parse().unwrap_or(u32::MAX).max(1))
        };
        match tag.name().into_inner() {
            "table:table-row" => {
                (rows, column) =
                    (rows.end..rows.end.saturating_add(count("table:number-rows-repeated")), 0)
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let inner = reader.read_text(tag.name()).map_err(damaged)?;
                let start = (rows.start, column);
                column = column.saturating_add(count("table:number-columns-repeated"));
                let kind = attribute(&tag, "office:value-type");
                if inner.is_empty()
                    && tag.attributes().flatten().all(|it| {
                        !it.key.into_inner().contains("value")
                            && it.key.into_inner() != "table:formula"
                    })
                {
                    continue;
                }
                (sheet.rows, sheet.columns) = (rows.end, sheet.columns.max(column));
                let repeats = rows.len() as u64 * u64::from(column - start.1);
                // Each repeat copies the cell's text.
                cells = cells.saturating_add(
                    repeats
                        .saturating_sub(1)
                        .saturating_mul((inner.len() + tag.len()) as u64 / 256),
                );
                let all = cells.saturating_add(u64::from(sheet.rows) * u64::from(sheet.columns));
                if rows.is_empty()
                    || rows.end > LAST_ROW
                    || column > LAST_COLUMN
                    || all > FREE_CELLS + content.len() as u64 / 8
                {
                    return Err("a sheet is past the limit of cells for a file of this size; save it as CSV".to_owned());
                }
                let last = |first: u32, name| first.saturating_add(count(name) - 1);
                let end = (
                    last(start.0, "table:number-rows-spanned"),
                    last(start.1, "table:number-columns-spanned"),
                );
                sheet.merges.extend((end != start).then_some(Dimensions { start, end }));
                let text = inner
                    .rsplit_once("</text:p>")
                    .and_then(|(before, _)| before.rsplit('>').next())
                    .unwrap_or_default();
                let is_padded = text.len() > 1
                    && text.starts_with('0')
                    && text.parse::<u64>().is_ok()
                    && attribute(&tag, "office:value")
                        .is_some_and(|value| value.parse::<u64>() == text.parse());
                let is_error = text.starts_with("Err:")
                    || text.starts_with('#') && text.contains(char::is_alphabetic);
                let shown = match kind.as_deref() {
                    Some("percentage") if !text.ends_with('%') => Some("a share in %"),
                    Some("percentage") | None => Some(text),
                    Some("string") => None,
                    _ => (is_padded || is_error).then_some(text),
                };
                let place = Dimensions { start, end: (rows.end - 1, column - 1) };
                sheet.shown.extend(
                    shown.filter(|text| !text.is_empty()).map(|text| (place, text.to_owned())),
                );
            }
            _ => {}
        }
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.value.into_owned())
}
