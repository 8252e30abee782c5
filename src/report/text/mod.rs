//! Results as the terminal shows them, through `Display`. The result comes first.

mod checks;
mod round;
mod studies;

use std::fmt::{self, Display, Formatter};

use unicode_width::UnicodeWidthStr;

use super::tables::Grid;
use crate::text::printable;
use crate::units::Units;

/// Sentences wrap at this many columns.
const WIDTH: usize = 100;

/// Rows in aligned columns.
struct Columns {
    /// `<` or `>` for each column: text goes left, and numbers right.
    sides: String,
    rows: Vec<Vec<String>>,
}

impl Columns {
    /// Columns past the end of `sides` go right.
    fn new(sides: &str, header: impl IntoIterator<Item: Display>) -> Self {
        let mut columns = Self { sides: sides.to_owned(), rows: Vec::new() };
        columns.push(header);
        columns
    }

    fn push(&mut self, row: impl IntoIterator<Item: Display>) {
        self.rows
            .push(row.into_iter().map(|cell| printable(&cell.to_string()).into_owned()).collect());
    }

    fn with<Row: IntoIterator<Item: Display>>(
        mut self,
        rows: impl IntoIterator<Item = Row>,
    ) -> Self {
        rows.into_iter().for_each(|row| self.push(row));
        self
    }
}

impl Display for Grid {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.rows() == 0 {
            return Ok(());
        }
        let sides: String =
            self.columns.iter().map(|column| if column.is_numeric { '>' } else { '<' }).collect();
        let row = |row: usize| self.columns.iter().map(move |column| &column.cells[row]);
        Columns::new(&sides, self.columns.iter().map(|column| column.title))
            .with((0..self.rows()).map(row))
            .fmt(f)
    }
}

impl Display for Columns {
    /// A blank line, and then the rows.
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let width =
            |column: usize| self.rows.iter().filter_map(|row| Some(row.get(column)?.width())).max();
        let widths: Vec<usize> = (0..).map_while(width).collect();
        writeln!(f)?;
        for row in &self.rows {
            let mut line = String::new();
            for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
                let padding = " ".repeat(width - cell.width());
                let goes_left = self.sides.as_bytes().get(column) == Some(&b'<');
                line.extend(if goes_left {
                    ["  ", cell, &padding]
                } else {
                    ["  ", &padding, cell]
                });
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

/// Writes sentences, wrapped between words.
fn say(f: &mut Formatter<'_>, text: impl AsRef<str>) -> fmt::Result {
    let (text, mut column) = (printable(text.as_ref()), 0);
    let words: Vec<&str> = text.split(' ').collect();
    let is_unit =
        |word: &str| matches!(word.trim_end_matches(['.', ',', ')']), "h" | "min" | "s" | "ms");
    // A duration stays on one line.
    for word in words
        .chunk_by(|word, next| {
            is_unit(next) || matches!(*word, "h" | "min") && next.starts_with(char::is_numeric)
        })
        .map(|words| words.join(" "))
    {
        if column > 0 {
            let wraps = column + 1 + word.width() > WIDTH;
            f.write_str(if wraps { "\n" } else { " " })?;
            column = if wraps { 0 } else { column + 1 };
        }
        f.write_str(&word)?;
        column += word.width();
    }
    writeln!(f)
}

/// As [`say`], after a blank line.
fn say_apart(f: &mut Formatter<'_>, text: impl AsRef<str>) -> fmt::Result {
    writeln!(f)?;
    say(f, text)
}

/// A machine's end or, without a fleet, its load, as a share of the makespan. A fleet's table
/// leaves less room.
fn bar(load: f64, end: Option<f64>, makespan: f64) -> String {
    let length = end.map_or(24.0 * load, |end| 10.0 * end);
    "█".repeat(if makespan > 0.0 { (length / makespan).round() as usize } else { 0 })
}

/// A number, or a dash where there is none.
fn or_dash(value: Option<f64>) -> String {
    value.map_or_else(|| "-".to_owned(), Units::number)
}
