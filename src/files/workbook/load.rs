//! Workbooks through `calamine`.

use std::io::{Cursor, Write};

use calamine::{
    DataRef, Dimensions, Ods, Range, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions,
    Xlsb, Xlsx,
};
use hashbrown::HashMap;
use memchr::memmem;
use zip::{ZipArchive, ZipWriter};

use super::formats::Format;
use super::guards::{Fault, damaged, for_each_part};
use super::ods_survey::survey;
use super::sheet::{Sheet, Value};

/// What stands for a formula that was never calculated. No reader takes it for a time.
const UNCALCULATED: &str = "=…";

pub(super) fn load(bytes: &[u8], asks_unit: bool) -> Result<Vec<Sheet>, Fault> {
    if !bytes.starts_with(b"PK") {
        return xls(bytes);
    }
    let (mut surveys, mut kind) = (None, None);
    let (mut is_stale, mut has_formulas, mut has_merges, mut has_dots) =
        (false, false, false, false);
    for_each_part(bytes, |name, content| {
        let has = |text: &str| memmem::find(content, text.as_bytes()).is_some();
        match name.rsplit(['/', '\\']).next() {
            Some("mimetype") if has("opendocument") && !has("spreadsheet") => {
                return Err(
                    "this is an OpenDocument file, but no spreadsheet; save the table as an \
                     .ods workbook, or as CSV"
                        .to_owned(),
                );
            }
            _ if name == "content.xml" => surveys = Some(survey(content)?),
            Some("workbook.bin") => kind = Some("xlsb"),
            Some("workbook.xml") => {
                kind = Some("xlsx");
                let is_set = |name: &str, values: [&str; 2]| {
                    values.iter().any(|value| {
                        has(&format!("{name}=\"{value}")) || has(&format!("{name}='{value}"))
                    })
                };
                is_stale =
                    is_set("fullCalcOnLoad", ["1", "true"]) || is_set("calcOnSave", ["0", "false"]);
            }
            Some("workbook.xml.rels") => has_dots = has("\"./"),
            _ => {
                (has_formulas, has_merges) =
                    (has_formulas || has("<f") || has(":f"), has_merges || has("mergeCell"))
            }
        }
        Ok(())
    })?;
    match (surveys, kind) {
        (Some(surveys), _) => {
            let mut book = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
            let mut surveys = surveys.into_iter();
            each_sheet(&mut book, |book, sheet| {
                add_grid(book, sheet)?;
                let survey = surveys.next().unwrap_or_default();
                survey
                    .shown
                    .iter()
                    .for_each(|(place, text)| sheet.cover(*place, Value::text(text)));
                Ok(survey.merges)
            })
        }
        (_, Some("xlsx")) if has_dots => xlsx(
            &without_dots(bytes).map_err(damaged)?,
            has_formulas,
            is_stale,
            has_merges,
            asks_unit,
        ),
        (_, Some("xlsx")) => xlsx(bytes, has_formulas, is_stale, has_merges, asks_unit),
        (_, Some(_)) => {
            each_sheet(&mut Xlsb::new(Cursor::new(bytes)).map_err(damaged)?, |book, sheet| {
                let (mut cells, mut shared) =
                    (book.worksheet_cells_reader(&sheet.name).map_err(damaged)?, HashMap::new());
                while let Some(cell) = cells.next_cell().map_err(damaged)? {
                    sheet
                        .add(cell.get_position(), value_of(cell.get_value(), None, &mut shared))?;
                }
                drop(cells);
                book.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)
            })
        }
        _ => Err("this zip archive is no .xlsx or .ods workbook; save the table as one, or as CSV"
            .to_owned()),
    }
}

/// Has `fill` add each worksheet's cells, and return its merged ones.
fn each_sheet<'a, Book: Reader<Cursor<&'a [u8]>>>(
    book: &mut Book,
    mut fill: impl FnMut(&mut Book, &mut Sheet) -> Result<Vec<Dimensions>, Fault>,
) -> Result<Vec<Sheet>, Fault> {
    let (listed, mut budget) = (book.sheets_metadata().to_vec(), Sheet::BUDGET);
    let load = |listed: calamine::Sheet| {
        let mut sheet = Sheet::new(listed.name, listed.visible != SheetVisible::Visible, budget);
        let merges =
            if listed.typ == SheetType::WorkSheet { fill(book, &mut sheet)? } else { Vec::new() };
        budget = sheet.finish(&merges)?;
        Ok(sheet)
    };
    listed.into_iter().map(load).collect()
}

/// `is_stale` says that the book asks to be calculated when it is opened, or was not when it was
/// saved. Its writer then put a 0 or nothing in place of each formula's value.
fn xlsx(
    bytes: &[u8],
    has_formulas: bool,
    is_stale: bool,
    has_merges: bool,
    asks_unit: bool,
) -> Result<Vec<Sheet>, Fault> {
    each_sheet(&mut Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, |book, sheet| {
        let (mut cells, mut shared) =
            (book.worksheet_cells_reader(&sheet.name).map_err(damaged)?, HashMap::new());
        let mut formats: Vec<Format> =
            cells.styles().iter().map(|style| Format::of(style.number_format.as_ref())).collect();
        if !asks_unit {
            Format::drop_shared_unit(&mut formats);
        }
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            sheet.add(
                cell.get_position(),
                value_of(cell.get_value(), formats.get(style).copied(), &mut shared),
            )?;
        }
        drop(cells);
        let mut cells = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        while has_formulas
            && let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)?
        {
            let is_stand_in = match &cell.value {
                DataRef::Float(number) => *number == 0.0,
                DataRef::DateTime(days) => days.as_f64() == 0.0,
                DataRef::String(text) => text.is_empty(),
                _ => false,
            };
            if cell.formula.is_some() && (cell.value == DataRef::Empty || is_stale && is_stand_in) {
                sheet.add(cell.pos, Value::text(UNCALCULATED))?;
            }
        }
        drop(cells);
        if has_merges {
            book.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)
        } else {
            Ok(Vec::new())
        }
    })
}

/// `calamine` does not follow a link such as `./worksheets/sheet1.xml`.
fn without_dots(bytes: &[u8]) -> zip::result::ZipResult<Vec<u8>> {
    let (mut old, mut new) =
        (ZipArchive::new(Cursor::new(bytes))?, ZipWriter::new(Cursor::new(Vec::new())));
    for index in 0..old.len() {
        let part = old.by_index(index)?;
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        if name.ends_with(".rels") {
            new.start_file(name, zip::write::SimpleFileOptions::default())?;
            new.write_all(std::io::read_to_string(part)?.replace("\"./", "\"").as_bytes())?;
        } else {
            new.raw_copy_file(part)?;
        }
    }
    Ok(new.finish()?.into_inner())
}

fn xls(bytes: &[u8]) -> Result<Vec<Sheet>, Fault> {
    let mut options = XlsOptions::default();
    options.max_cells = (1 << 20) + bytes.len();
    let mut book = Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
        XlsError::Password => "the workbook has a password; save it without one".to_owned(),
        error => format!("this is a damaged .xls workbook, one with a password, or another Office file ({error})"),
    })?;
    each_sheet(&mut book, |book, sheet| {
        add_grid(book, sheet)?;
        book.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)
    })
}

/// For the formats that `calamine` gives only as a grid.
fn add_grid<'a, Book: Reader<Cursor<&'a [u8]>, Error: std::fmt::Display>>(
    book: &mut Book,
    sheet: &mut Sheet,
) -> Result<(), Fault> {
    fn used<T: calamine::CellType>(grid: &Range<T>) -> impl Iterator<Item = ((u32, u32), &T)> {
        let (top, left) = grid.start().unwrap_or_default();
        grid.used_cells()
            .map(move |(row, column, cell)| ((top + row as u32, left + column as u32), cell))
    }
    let values = book.worksheet_range(&sheet.name).map_err(damaged)?;
    used(&values).try_for_each(|(place, data)| sheet.add(place, Format::cell(None, data)))?;
    let formulas = book.worksheet_formula(&sheet.name).map_err(damaged)?;
    let mut uncalculated = used(&formulas)
        .filter(|(place, _)| values.get_value(*place).is_none_or(|it| it.to_string().is_empty()));
    uncalculated.try_for_each(|(place, _)| sheet.add(place, Value::text(UNCALCULATED)))
}

/// Cells that share a text in the file share it here too, or a small file could fill the memory.
fn value_of(
    data: &DataRef<'_>,
    format: Option<Format>,
    shared: &mut HashMap<*const u8, Value>,
) -> Value {
    match data {
        DataRef::SharedString(text) => {
            shared.entry(text.as_ptr()).or_insert_with(|| Value::text(text)).clone()
        }
        _ => Format::cell(format, &data.clone().into()),
    }
}
