//! CSV and `.xlsx` that a spreadsheet does not run, and that the readers here give back as it was.

use std::io::{self, Write};

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, Worksheet};

use crate::files::cells::{is_reserved, needs_guard};
use crate::files::format::Format;

const BUFFER_BYTES: usize = 1 << 16;

/// Writes rows cell by cell. Nothing is sure to be written before [`RowWriter::finish`].
pub(crate) struct RowWriter<'a> {
    out: &'a mut dyn Write,
    buffer: Vec<u8>,
    /// With a sheet, cells go there and not into the buffer.
    sheet: Option<Box<Worksheet>>,
    row: u32,
    column: u16,
}

impl<'a> RowWriter<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self::of(Format::Csv, out)
    }

    /// Any format but [`Format::Xlsx`] is CSV.
    pub fn of(format: Format, out: &'a mut dyn Write) -> Self {
        let sheet = (format == Format::Xlsx).then(|| Worksheet::new().into());
        Self { out, buffer: Vec::new(), sheet, row: 0, column: 0 }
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
        let column = self.start_cell()?;
        if let Some(sheet) = &mut self.sheet {
            // A workbook's text is never run.
            let guard =
                if is_guarded && !text.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
            return sheet
                .write_string(self.row, column, format!("{guard}{text}"))
                .map(drop)
                .map_err(io::Error::other);
        }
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
        let column = self.start_cell()?;
        if let Some(number) = number.filter(|number| number.is_finite()) {
            if let Some(sheet) = &mut self.sheet {
                return sheet
                    .write_number(self.row, column, number)
                    .map(drop)
                    .map_err(io::Error::other);
            }
            let mut digits = zmij::Buffer::new();
            let digits = digits.format_finite(number);
            self.buffer.extend_from_slice(digits.strip_suffix(".0").unwrap_or(digits).as_bytes());
        }
        Ok(())
    }

    pub fn end_row(&mut self) -> io::Result<()> {
        self.buffer.extend(self.sheet.is_none().then_some(b'\n'));
        (self.row, self.column) = (self.row + 1, 0);
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        if let Some(mut sheet) = self.sheet {
            sheet.set_autofit_max_width(400).autofit();
            // A fixed date, so that the same result gives the same bytes.
            let date = ExcelDateTime::from_ymd(2000, 1, 1).map_err(io::Error::other)?;
            let mut book = Workbook::new();
            book.set_properties(&DocProperties::new().set_creation_datetime(&date))
                .push_worksheet(*sheet);
            self.buffer = book.save_to_buffer().map_err(io::Error::other)?;
        }
        self.out.write_all(&self.buffer)?;
        self.out.flush()
    }

    /// Returns the cell's column.
    #[inline]
    fn start_cell(&mut self) -> io::Result<u16> {
        if self.buffer.len() >= BUFFER_BYTES {
            self.out.write_all(&self.buffer)?;
            self.buffer.clear();
        }
        if self.column > 0 && self.sheet.is_none() {
            self.buffer.push(b',');
        }
        self.column += 1;
        Ok(self.column - 1)
    }
}
