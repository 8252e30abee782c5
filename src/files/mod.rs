//! Tables from and to CSV, workbooks and benchmark formats.
//!
//! A file's encoding, delimiter, layout and decimal mark are found from its
//! content. Where it has two readings, it is refused with the option that
//! settles it.
//!
//! ```
//! use edgeskip::files::{ReadOptions, read_table, write_table};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("bids.csv");
//! std::fs::write(&path, "Bids for May\n\nJob;a;b\nrender;1,5;1.250,75\n")?;
//! let table = read_table(&path, &ReadOptions::default())?.value;
//!
//! let mut clean = Vec::new();
//! write_table(&table, &mut clean)?;
//! assert_eq!(clean, b"job,a,b\nrender,1.5,1250.75\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Reading goes from bytes (`text`, `workbook`) to `rows`, and from there by way of a `layout` and
// its `cells` to a table. `fast` takes over from a layout where the rows are plain.
mod cells;
mod document;
mod fast;
mod folder;
mod format;
mod input;
mod layout;
mod merge;
mod options;
mod read;
mod roles;
mod row;
mod rows;
mod text;
mod time_reader;
mod workbook;
mod write;

pub use document::Document;
pub use format::Format;
pub use options::{Clock, Columns, Decimal, ReadOptions};
pub use read::{
    parse_fleet, read_fleet, read_folder, read_histories, read_history, read_job_list,
    read_schedule, read_table, read_tables, read_withdrawals,
};
pub(crate) use write::{BidSheet, RowWriter, file_stems, write_sheets};
pub use write::{Staged, write_bid_sheets, write_table, write_table_as, write_whole};
