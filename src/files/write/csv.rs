//! CSV that a spreadsheet does not run, and that the readers here give back as it was.

use std::io::{self, Write};

use crate::files::cells::{is_reserved, needs_guard};

const BUFFER_BYTES: usize = 1 << 16;

/// Writes rows cell by cell. Nothing is sure to be written before [`CsvWriter::finish`].
pub(crate) struct CsvWriter<'a> {
    out: &'a mut dyn Write,
    buffer: Vec<u8>,
    is_mid_row: bool,
}

impl<'a> CsvWriter<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self { out, buffer: Vec::new(), is_mid_row: false }
    }

    /// Writes `text`, behind an apostrophe if it would pass for a formula.
    pub fn text(&mut self, text: &str) -> io::Result<()> {
        self.guarded_text(text, needs_guard(text))
    }

    /// Writes a name in a header, behind an apostrophe also if it would pass for a title: `time`.
    pub fn name_in_header(&mut self, name: &str) -> io::Result<()> {
        self.guarded_text(name, needs_guard(name) || is_reserved(name))
    }

    fn guarded_text(&mut self, text: &str, is_guarded: bool) -> io::Result<()> {
        self.start_cell()?;
        // A spreadsheet in another locale splits at other bytes, and could find a formula after
        // one.
        let splits = |byte| matches!(byte, b',' | b';' | b'|' | b'"' | ..b' ');
        let is_quoted = text.bytes().any(splits)
            || text.starts_with('#')
            || is_guarded && text.ends_with(|c: char| !c.is_ascii_graphic());
        let quote = is_quoted.then_some(b'"');
        self.buffer.extend(quote);
        self.buffer.extend(is_guarded.then_some(b'\''));
        for piece in text.as_bytes().split_inclusive(|&byte| byte == b'"') {
            self.buffer.extend_from_slice(piece);
            self.buffer.extend(piece.ends_with(b"\"").then_some(b'"'));
        }
        self.buffer.extend(quote);
        Ok(())
    }

    /// Writes the shortest digits that read back as `number`. `None` and infinity are an empty
    /// cell.
    pub fn number(&mut self, number: Option<f64>) -> io::Result<()> {
        self.start_cell()?;
        if let Some(number) = number.filter(|number| number.is_finite()) {
            let mut digits = zmij::Buffer::new();
            let digits = digits.format_finite(number);
            self.buffer.extend_from_slice(digits.strip_suffix(".0").unwrap_or(digits).as_bytes());
        }
        Ok(())
    }

    pub fn end_row(&mut self) -> io::Result<()> {
        self.buffer.push(b'\n');
        self.is_mid_row = false;
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        self.out.write_all(&self.buffer)?;
        self.out.flush()
    }

    #[inline]
    fn start_cell(&mut self) -> io::Result<()> {
        if self.buffer.len() >= BUFFER_BYTES {
            self.out.write_all(&self.buffer)?;
            self.buffer.clear();
        }
        if std::mem::replace(&mut self.is_mid_row, true) {
            self.buffer.push(b',');
        }
        Ok(())
    }
}
