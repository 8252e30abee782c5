//! OpenDocument spreadsheets.

use hashbrown::HashSet;

use super::archive::Fault;
use super::formats::Format;
use super::sheet::{Book, append};
use super::xml::{Attributes, Node, walk};
use crate::files::row::Form;

const MOST_STYLES: usize = 1 << 16;

pub(super) fn read(content: &str) -> Result<Book, Fault> {
    let mut reader = Reader::default();
    walk(content, |node| reader.follow(node))?;
    Ok(reader.book)
}

#[derive(Default)]
struct Reader {
    book: Book,
    /// The style that is being defined, and those that hide a sheet.
    style: String,
    hiding_styles: HashSet<String>,
    rows_before: usize,
    row_repeats: usize,
    columns_before: usize,
    cell: Option<OpenCell>,
    /// How deep the walk is in a cell's comment or drawing, whose text is not the cell's.
    aside_depth: usize,
}

impl Reader {
    fn follow(&mut self, node: Node) -> Result<(), Fault> {
        match (node, &mut self.cell) {
            (Node::Open(..), _) if self.aside_depth > 0 => self.aside_depth += 1,
            (Node::Close(_), _) if self.aside_depth > 0 => self.aside_depth -= 1,
            _ if self.aside_depth > 0 => {}
            (Node::Close("table-cell" | "covered-table-cell"), Some(_)) => self.end_cell()?,
            (Node::Open(name, _), Some(cell))
                if name != "p" && !cell.is_in_paragraph || name == "annotation" =>
            {
                self.aside_depth = 1;
            }
            (node, Some(cell)) => cell.follow(node)?,
            (Node::Open(name, attributes), None) => self.open(name, attributes)?,
            (Node::Close("table-row"), None) => {
                let first = self.rows_before.saturating_add(1);
                self.rows_before = self.rows_before.saturating_add(self.row_repeats);
                self.book.end_row(first..self.rows_before.saturating_add(1))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, name: &str, attributes: Attributes) -> Result<(), Fault> {
        let text = |name| attributes.get(name).unwrap_or_default();
        match name {
            "style" => self.style = text("name").into_owned(),
            "table-properties"
                if text("display") == "false" && self.hiding_styles.len() < MOST_STYLES =>
            {
                self.hiding_styles.insert(std::mem::take(&mut self.style));
            }
            "table" => {
                self.rows_before = 0;
                self.book.start_sheet(
                    &text("name"),
                    self.hiding_styles.contains(&*text("style-name")),
                )?;
            }
            "table-row" => {
                self.row_repeats = attributes.count("number-rows-repeated")?.unwrap_or(1).max(1);
                self.columns_before = 0;
            }
            "table-cell" | "covered-table-cell" => self.cell = Some(OpenCell::new(attributes)?),
            // These hold tables of their own, which are no sheets.
            "shapes" | "dde-links" | "tracked-changes" => self.aside_depth = 1,
            _ => {}
        }
        Ok(())
    }

    fn end_cell(&mut self) -> Result<(), Fault> {
        let Some(cell) = self.cell.take() else { return Ok(()) };
        let first = self.columns_before;
        self.columns_before = first.saturating_add(cell.repeats);
        let (text, form) = match cell.value {
            Some(value) => value,
            None if cell.text.is_empty() && cell.lacks_result => ("=…".to_owned(), Form::Quoted),
            None => (cell.text, Form::Quoted),
        };
        let text = self.book.store(&text)?;
        self.book.add_cell(first..self.columns_before, text, form)
    }
}

/// The cell that is being read.
struct OpenCell {
    repeats: usize,
    /// What the cell holds, if that is not its text.
    value: Option<(String, Form)>,
    /// It has a formula, and no sign that this was ever worked out.
    lacks_result: bool,
    text: String,
    is_in_paragraph: bool,
}

impl OpenCell {
    fn new(attributes: Attributes) -> Result<Self, Fault> {
        // LibreOffice marks an error in a second attribute of the same name, and gives it the value
        // 0.
        let kind = attributes.all("value-type").reduce(|a, b| if b == "error" { b } else { a });
        let text = |name, form| Some((attributes.get(name)?.into_owned(), form));
        let number = |format: Format| {
            let number =
                attributes.get("value")?.parse().ok().filter(|number: &f64| number.is_finite());
            number.map(|number| format.cell(number)).or_else(|| text("value", Form::Stored))
        };
        let value = match kind.as_deref() {
            Some("float" | "currency") => number(Format::Number),
            Some("percentage") => number(Format::Percent),
            Some("time") => text("time-value", Form::Stored),
            Some("date") => text("date-value", Form::Quoted),
            Some("boolean") => text("boolean-value", Form::Quoted),
            Some("string") => {
                text("string-value", Form::Quoted).filter(|(text, _)| !text.is_empty())
            }
            _ => None,
        };
        Ok(Self {
            repeats: attributes.count("number-columns-repeated")?.unwrap_or(1),
            value,
            lacks_result: kind.as_deref() != Some("string") && attributes.get("formula").is_some(),
            text: String::new(),
            is_in_paragraph: false,
        })
    }

    fn follow(&mut self, node: Node) -> Result<(), Fault> {
        match node {
            Node::Open("p", _) => {
                (self.is_in_paragraph, self.lacks_result) = (true, false);
                if !self.text.is_empty() {
                    append(&mut self.text, "\n")?;
                }
            }
            Node::Close("p") => self.is_in_paragraph = false,
            Node::Open("s", spaces) => {
                (0..spaces.count("c")?.unwrap_or(1))
                    .try_for_each(|_| append(&mut self.text, " "))?;
            }
            Node::Open("tab", _) => append(&mut self.text, "\t")?,
            Node::Open("line-break", _) => append(&mut self.text, "\n")?,
            Node::Text(text) if self.is_in_paragraph => append(&mut self.text, text)?,
            _ => {}
        }
        Ok(())
    }
}
