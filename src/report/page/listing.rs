//! A table that can be sorted and searched.
//!
//! Only its first page is markup, which needs no script. All rows are in a block of data, from
//! which `listing.js` draws one page at a time.

use std::borrow::Cow;
use std::collections::HashMap;

use maud::{Markup, PreEscaped, html};
use serde_json::{Value, json};

use crate::report::digits::{amount, with_commas};
use crate::report::svg::extent;
use crate::text::{grouped, printable};

const PAGE_ROWS: usize = 25;
/// More would make a file that a browser labours over.
const MOST_ROWS: usize = 250_000;
const BLANK: &str = "–";

pub struct Listing<'a> {
    /// What the rows are: "jobs".
    noun: &'static str,
    rows: usize,
    columns: Vec<Column<'a>>,
}

struct Column<'a> {
    title: &'static str,
    is_numeric: bool,
    cells: Vec<Cow<'a, str>>,
}

impl<'a> Listing<'a> {
    /// Starts with the column that names the rows.
    pub fn new(noun: &'static str, title: &'static str, names: Vec<&'a str>) -> Self {
        Self { noun, rows: names.len(), columns: Vec::new() }
            .names(title, names.into_iter().map(Some))
    }

    pub fn names(
        mut self,
        title: &'static str,
        names: impl Iterator<Item = Option<&'a str>>,
    ) -> Self {
        let cells = names.take(MOST_ROWS).map(|name| printable(name.unwrap_or(BLANK))).collect();
        self.columns.push(Column { title, is_numeric: false, cells });
        self
    }

    pub fn numbers(self, title: &'static str, values: impl Iterator<Item = Option<f64>>) -> Self {
        self.numbers_or(BLANK, title, values)
    }

    /// Money, where `None` is unpriced.
    pub fn amounts(self, title: &'static str, values: impl Iterator<Item = Option<f64>>) -> Self {
        self.numbers_or("unpriced", title, values)
    }

    fn numbers_or(
        mut self,
        missing: &'static str,
        title: &'static str,
        values: impl Iterator<Item = Option<f64>>,
    ) -> Self {
        let values: Vec<Option<f64>> = values.take(MOST_ROWS).collect();
        let decimals = shared_decimals(values.iter().flatten().copied());
        let cell = |value: Option<f64>| match (value, decimals) {
            (None, _) => missing.into(),
            (Some(value), Some(decimals)) => {
                with_commas(format!("{:.decimals$}", value + 0.0)).into()
            }
            (Some(value), None) => amount(value, 6).into(),
        };
        let cells = values.into_iter().map(cell).collect();
        self.columns.push(Column { title, is_numeric: true, cells });
        self
    }

    pub fn render(&self) -> Markup {
        let (noun, rows) = (self.noun, grouped(self.rows));
        let search = format!("Search {noun}");
        html! {
            div.listing {
                div.tools hidden {
                    input type="search" placeholder=(search) aria-label=(search);
                    button.previous type="button" { "Previous" }
                    button.next type="button" { "Next" }
                }
                div.scroll { table {
                    thead { tr {
                        @for column in &self.columns {
                            th.number[column.is_numeric] scope="col" { (column.title) }
                        }
                    } }
                    tbody {
                        @for row in 0..self.rows.min(PAGE_ROWS) { tr {
                            @for column in &self.columns {
                                td.number[column.is_numeric] { (column.cells[row]) }
                            }
                        } }
                    }
                } }
                p.status role="status" {
                    @if self.rows > PAGE_ROWS {
                        "The first " (PAGE_ROWS) " of " (rows) " " (noun) ". "
                        "The others need JavaScript, or the CSV output."
                    }
                }
                @if self.rows > MOST_ROWS {
                    p.note {
                        "This page holds the first " (grouped(MOST_ROWS)) " of " (rows) " " (noun)
                        ". The CSV output has them all."
                    }
                }
                script type="application/json" { (self.data()) }
            }
        }
    }

    /// A script's content is not HTML, so it has an escape of its own: JSON's.
    fn data(&self) -> Markup {
        let columns: Vec<Value> = self.columns.iter().map(Column::data).collect();
        let data = json!({ "noun": self.noun, "pageRows": PAGE_ROWS, "columns": columns });
        PreEscaped(data.to_string().replace('<', "\\u003c"))
    }
}

impl Column<'_> {
    /// The cells as lines of one string, since none holds a line break.
    /// Where they often repeat, each is given once, and `picks` says which a row has.
    fn data(&self) -> Value {
        let (mut distinct, mut places) = (Vec::new(), HashMap::new());
        let mut picks = Vec::new();
        for cell in &self.cells {
            picks.push(*places.entry(cell).or_insert_with(|| {
                distinct.push(&**cell);
                distinct.len() - 1
            }));
            if distinct.len() > self.cells.len() / 4 {
                return json!({ "lines": self.cells.join("\n") });
            }
        }
        json!({ "lines": distinct.join("\n"), "picks": picks })
    }
}

/// The decimals at which a column lines up, with six digits for its greatest value and three
/// for its least, unless fewer show every value. `None` if the values are too far apart.
fn shared_decimals(values: impl Iterator<Item = f64> + Clone) -> Option<usize> {
    let sizes = values.map(f64::abs).filter(|&size| size > 0.0);
    let Some((least, most)) = extent(sizes.clone()) else { return Some(0) };
    let decimals = |size: f64, digits: i32| digits - 1 - size.log10().floor() as i32;
    let enough = decimals(most, 6).max(decimals(least, 3)).max(0);
    let is_exact = |decimals: &i32| {
        let mut scaled = sizes.clone().map(|size| size * 10f64.powi(*decimals));
        scaled.all(|size| (size - size.round()).abs() <= 1e-12 * size)
    };
    (enough <= 8 && most < 1e15).then(|| (0..enough).find(is_exact).unwrap_or(enough) as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_has_the_decimals_that_it_needs() {
        let decimals = |values: &[f64]| shared_decimals(values.iter().copied());
        assert_eq!(decimals(&[3.0, 1200.0, 0.0]), Some(0));
        assert_eq!(decimals(&[0.1 + 0.2, 12.25]), Some(2));
        assert_eq!(decimals(&[1.0 / 3.0, 12345.678]), Some(3));
        assert_eq!(decimals(&[1e-100, 1.0]), None);
    }
}
