//! Workbooks: `.xlsx`, `.xlsb`, `.xls` and `.ods`. `calamine` reads them. The code here guards the
//! memory, and adds what it does not tell.

mod formats;
mod guards;
mod load;
mod ods_survey;
mod sheet;

use sheet::Sheet;
pub(super) use sheet::SheetRows;

use super::cells::Look;
use super::input::Input;
use super::row::Row;
use crate::error::{InputErrorKind, Result};
use crate::option::OptionName;
use crate::table::folded;
use crate::text::{quoted, some_of};
use crate::warning::WarningKind;

const OPTION: OptionName = OptionName::Sheet;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

pub(super) fn open(input: &Input, bytes: &[u8]) -> Result<Vec<Sheet>> {
    let asks_unit = input.options.unit.is_some();
    // A damaged binary workbook could make `calamine` panic.
    let loaded = std::panic::catch_unwind(|| load::load(bytes, asks_unit));
    loaded
        .unwrap_or_else(|_| Err(guards::damaged("it cannot be parsed")))
        .map_err(|fault| input.refuse(fault))
}

/// The rows of the sheet that was asked for, or else of the only one with a table.
///
/// If the book has several sheets, `input` takes on this one's name.
pub(super) fn choose_sheet<'a>(input: &mut Input, book: &'a [Sheet]) -> Result<SheetRows<'a>> {
    let sheet = match &input.options.sheet {
        Some(name) => sheet_called(book, name).ok_or_else(|| {
            let (name, sheets) = (quoted(name), names(&book.iter().collect::<Vec<_>>()));
            input.refuse(format!(
                "{name} is not one of the workbook's sheets; for {OPTION}, choose from {sheets}"
            ))
        })?,
        None => only_table(input, book)?,
    };
    if book.len() > 1 {
        input.source = format!("{}, sheet {}", input.source, quoted(&sheet.name));
    }
    Ok(sheet.rows())
}

fn sheet_called<'a>(book: &'a [Sheet], name: &str) -> Option<&'a Sheet> {
    let sheets = || book.iter();
    (sheets().find(|sheet| sheet.name == name))
        .or_else(|| sheets().find(|sheet| folded(&sheet.name) == folded(name)))
        .or_else(|| sheets().nth(name.parse::<usize>().ok()?.checked_sub(1)?))
}

fn only_table<'a>(input: &Input, book: &'a [Sheet]) -> Result<&'a Sheet> {
    let is_in_use = |sheet: &&Sheet| !sheet.is_hidden && sheet.rows().count() > 0;
    let in_use: Vec<&Sheet> = book.iter().filter(is_in_use).collect();
    let tables: Vec<&Sheet> = in_use.iter().copied().filter(|sheet| has_table(sheet)).collect();
    match (&in_use[..], &tables[..]) {
        ([], _) => Err(input.refuse("the workbook is empty: there are no jobs")),
        ([only], _) => Ok(only),
        (_, [only]) => {
            let name = quoted(&only.name);
            input.warn(
                WarningKind::AssumedReading,
                format!("read sheet {name}, the only one with a table; see {OPTION}"),
            );
            Ok(only)
        }
        _ => {
            let sheets = names(&in_use);
            Err(input
                .refuse(format!("choose one of the workbook's sheets with {OPTION}: {sheets}"))
                .of_kind(InputErrorKind::Ambiguous))
        }
    }
}

/// Whether a sheet holds more than notes. A table with a fault in it must count, or an older
/// one beside it would be read in its place.
fn has_table(sheet: &Sheet) -> bool {
    const ROWS_LOOKED_AT: usize = 64;
    let (mut rows, mut row, mut rows_of_times) = (sheet.rows(), Row::default(), 0);
    for _ in 0..ROWS_LOOKED_AT {
        if !rows.read(&mut row) {
            break;
        }
        if row.has_title_of_names() {
            return true;
        }
        rows_of_times += usize::from(row.has(Look::Time));
    }
    rows_of_times > 1
}

fn names(sheets: &[&Sheet]) -> String {
    some_of(sheets.iter().map(|sheet| quoted(&sheet.name)))
}
