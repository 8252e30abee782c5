//! Writing tables, and writing any file whole or not at all.

mod bid_sheets;
mod rows;
mod staged;
mod stems;
mod table;

pub use bid_sheets::write_bid_sheets;
pub(crate) use bid_sheets::{BidSheet, write_sheets};
pub(crate) use rows::RowWriter;
pub use staged::{Staged, write_whole};
pub(crate) use stems::file_stems;
pub use table::{write_table, write_table_as};
