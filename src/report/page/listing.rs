//! A table that can be sorted and searched.
//!
//! Only its first page is markup, which needs no script. All rows are in a block of data, from
//! which `listing.js` draws one page at a time.

use std::collections::HashMap;

use maud::{Markup, PreEscaped, html};
use serde_json::{Value, json};

use crate::report::tables::{Column, Grid};
use crate::text::{grouped, printable};

const PAGE_ROWS: usize = 25;
/// More would make a file that a browser labours over.
pub(super) const MOST_ROWS: usize = 250_000;

impl Grid {
    /// A section of a page, unless there are no rows.
    pub(super) fn section(&self, title: &str, all_rows: usize) -> Markup {
        html! { @if all_rows > 0 { section { h2 { (title) } (self.listing(all_rows)) } } }
    }

    /// It may hold just the first [`MOST_ROWS`] of `all_rows`.
    pub(super) fn listing(&self, all_rows: usize) -> Markup {
        let (noun, rows) = (self.noun, grouped(all_rows));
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
                            th.number[column.is_numeric] scope="col" { (column.title[..1].to_uppercase()) (column.title[1..]) }
                        }
                    } }
                    tbody {
                        @for row in 0..all_rows.min(PAGE_ROWS) { tr {
                            @for column in &self.columns {
                                td.number[column.is_numeric] { (printable(&column.cells[row])) }
                            }
                        } }
                    }
                } }
                p.status role="status" {
                    @if all_rows > PAGE_ROWS {
                        "The first " (PAGE_ROWS) " of " (rows) " " (noun) ". "
                        "The others need JavaScript, or the CSV output."
                    }
                }
                @if all_rows > self.rows() {
                    p.note {
                        "This page holds the first " (grouped(self.rows())) " of " (rows) " " (noun)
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

impl Column {
    /// The cells as lines of one string, since none holds a line break.
    /// Where they often repeat, each is given once, and `picks` says which a row has.
    fn data(&self) -> Value {
        let (mut distinct, mut places) = (Vec::new(), HashMap::new());
        let (cells, mut picks): (Vec<_>, _) =
            (self.cells.iter().map(|cell| printable(cell)).collect(), Vec::new());
        for cell in &cells {
            picks.push(*places.entry(cell).or_insert_with(|| {
                distinct.push(&**cell);
                distinct.len() - 1
            }));
            if distinct.len() > self.cells.len() / 4 {
                return json!({ "lines": cells.join("\n") });
            }
        }
        json!({ "lines": distinct.join("\n"), "picks": picks })
    }
}
