//! Office Open XML workbooks.

use hashbrown::HashMap;

use super::archive::{Archive, Fault, damaged};
use super::formats::Format;
use super::sheet::{Book, Span, append, push};
use super::xml::{Attributes, Node, walk};
use crate::files::row::Form;

/// More parts, sheets or formats than any program writes.
const MOST_ENTRIES: usize = 1 << 16;

pub(super) fn read(archive: &mut Archive) -> Result<Book, Fault> {
    let not_a_workbook =
        "this zip archive is no .xlsx or .ods workbook; save the table as one, or as CSV";
    let workbook = archive.read("xl/workbook.xml")?.ok_or(not_a_workbook)?;
    let parts = read_parts(archive)?;
    let mut read_part = |kind: &str| match parts.iter().find(|part| part.kind == kind) {
        Some(part) => archive.read(&part.path).map(Option::unwrap_or_default),
        None => Ok(String::new()),
    };
    let mut book = Book::default();
    let strings = read_strings(&read_part("sharedStrings")?, &mut book)?;
    let formats = read_formats(&read_part("styles")?)?;
    walk(&workbook, |node| {
        let Node::Open("sheet", sheet) = node else { return Ok(()) };
        let is_hidden = sheet.get("state").is_some_and(|state| state != "visible");
        book.start_sheet(&sheet.get("name").unwrap_or_default(), is_hidden)?;
        let id = sheet.get("id").unwrap_or_default();
        let missing = || damaged("a sheet is missing");
        let part = parts.iter().find(|part| part.id == id).ok_or_else(missing)?;
        let text = archive.read(&part.path)?.ok_or_else(missing)?;
        read_sheet(&text, &strings, &formats, &mut book)
    })?;
    Ok(book)
}

struct Part {
    id: String,
    kind: String,
    path: String,
}

fn read_parts(archive: &mut Archive) -> Result<Vec<Part>, Fault> {
    let mut parts = Vec::new();
    walk(&archive.read("xl/_rels/workbook.xml.rels")?.unwrap_or_default(), |node| {
        if let Node::Open("Relationship", part) = node
            && parts.len() < MOST_ENTRIES
        {
            let [id, kind, target] =
                ["Id", "Type", "Target"].map(|name| part.get(name).unwrap_or_default());
            let path =
                target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned);
            let kind = kind.rsplit('/').next().unwrap_or_default().to_owned();
            parts.push(Part { id: id.into_owned(), kind, path });
        }
        Ok(())
    })?;
    Ok(parts)
}

/// The text of a string or a cell, gathered from its runs.
#[derive(Default)]
struct Content {
    text: String,
    is_open: bool,
    /// Japanese text carries its pronunciation along.
    is_phonetic: bool,
}

impl Content {
    fn follow(&mut self, node: &Node) -> Result<(), Fault> {
        match node {
            Node::Open("t" | "v", _) => self.is_open = true,
            Node::Close("t" | "v") => self.is_open = false,
            Node::Open("rPh", _) => self.is_phonetic = true,
            Node::Close("rPh") => self.is_phonetic = false,
            Node::Text(text) if self.is_open && !self.is_phonetic => append(&mut self.text, text)?,
            _ => {}
        }
        Ok(())
    }

    /// Stores the text, in which `_x000D_` stands for a character that XML cannot hold.
    fn store(&mut self, book: &mut Book) -> Result<Span, Fault> {
        let escaped = |text: &str| {
            let (digits, _) =
                text.get(2..7)?.split_once('_').filter(|(digits, _)| digits.len() == 4)?;
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)
        };
        let (mut rest, mut text) = (&*self.text, String::new());
        while let Some(at) = rest.find("_x") {
            let (character, length) =
                escaped(&rest[at..]).map_or(('_', 1), |character| (character, 7));
            text.push_str(&rest[..at]);
            text.push(character);
            rest = &rest[at + length..];
        }
        book.store(&(text + rest))
    }
}

fn read_strings(part: &str, book: &mut Book) -> Result<Vec<Span>, Fault> {
    let (mut strings, mut content) = (Vec::new(), Content::default());
    walk(part, |node| match node {
        Node::Close("si") => push(&mut strings, std::mem::take(&mut content).store(book)?),
        _ => content.follow(&node),
    })?;
    Ok(strings)
}

/// The format of each style that a cell can have.
fn read_formats(part: &str) -> Result<Vec<Format>, Fault> {
    let (mut listed, mut formats, mut section) = (HashMap::new(), Vec::new(), "");
    walk(part, |node| {
        match node {
            Node::Open("numFmts", _) => section = "formats",
            Node::Open("cellXfs", _) => section = "styles",
            Node::Close("numFmts" | "cellXfs") => section = "",
            Node::Open("numFmt", format) if section == "formats" && listed.len() < MOST_ENTRIES => {
                let code = format.get("formatCode").unwrap_or_default();
                listed.insert(format.count("numFmtId")?.unwrap_or(0), Format::of_code(&code));
            }
            Node::Open("xf", style) if section == "styles" => {
                let id = style.count("numFmtId")?.unwrap_or(0);
                push(&mut formats, listed.get(&id).copied().unwrap_or(Format::built_in(id)))?;
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(formats)
}

/// The cell that is being read.
#[derive(Default)]
struct OpenCell {
    column: usize,
    kind: String,
    format: Format,
    has_formula: bool,
    content: Content,
}

fn read_sheet(
    part: &str,
    strings: &[Span],
    formats: &[Format],
    book: &mut Book,
) -> Result<(), Fault> {
    let (mut row, mut next_column, mut cell) = (0_usize, 0, None);
    walk(part, |node| {
        match (node, &mut cell) {
            (Node::Open("row", attributes), _) => {
                (row, next_column) = (attributes.count("r")?.unwrap_or(row.saturating_add(1)), 0);
            }
            (Node::Close("row"), _) => book.end_row(row..row.saturating_add(1))?,
            (Node::Open("c", attributes), _) => {
                cell = Some(OpenCell::new(attributes, next_column, formats)?)
            }
            (Node::Open("f", _), Some(open)) => open.has_formula = true,
            (Node::Close("c"), Some(open)) => {
                let (text, form) = open.store(strings, book)?;
                next_column = open.column + 1;
                book.add_cell(open.column..next_column, text, form)?;
                cell = None;
            }
            (node, Some(open)) => open.content.follow(&node)?,
            _ => {}
        }
        Ok(())
    })
}

impl OpenCell {
    fn new(attributes: Attributes, next_column: usize, formats: &[Format]) -> Result<Self, Fault> {
        let column = match attributes.get("r") {
            Some(reference) => {
                column_of(&reference).ok_or_else(|| damaged("a cell has no place"))?
            }
            None => next_column,
        };
        let format = formats.get(attributes.count("s")?.unwrap_or(0)).copied().unwrap_or_default();
        let kind = attributes.get("t").unwrap_or_default().into_owned();
        Ok(Self { column, kind, format, ..Self::default() })
    }

    fn store(&mut self, strings: &[Span], book: &mut Book) -> Result<(Span, Form), Fault> {
        let value = self.content.text.trim();
        let text = match &*self.kind {
            // A formula may well come to empty text, but not to nothing.
            "str" | "inlineStr" => self.content.store(book)?,
            _ if value.is_empty() => book.store(if self.has_formula { "=…" } else { "" })?,
            "s" => {
                let string = value.parse().ok().and_then(|index: usize| strings.get(index));
                *string.ok_or_else(|| damaged("a cell's text is missing"))?
            }
            "b" => book.store(if value == "0" { "FALSE" } else { "TRUE" })?,
            "" | "n" => {
                let number = value.parse().ok().filter(|number: &f64| number.is_finite());
                let (text, form) = number
                    .map_or((value.to_owned(), Form::Stored), |number| self.format.cell(number));
                return Ok((book.store(&text)?, form));
            }
            _ => book.store(value)?,
        };
        Ok((text, Form::Quoted))
    }
}

/// The index of the column in a reference such as `AB12`.
fn column_of(reference: &str) -> Option<usize> {
    let letters = reference.bytes().take_while(u8::is_ascii_alphabetic).take(5);
    let number = letters.fold(0, |number, letter| number * 26 + usize::from(letter & 0x1f));
    number.checked_sub(1)
}
