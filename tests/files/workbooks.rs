//! Workbooks, as programs write them and as they may be made to do harm.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::support::{options, read, read_with};

fn archive(parts: &[(String, String)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A workbook from each sheet's attributes and rows. Styles 1 to 3 are a date, a share and `000`.
fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    let (mut listed, mut links, mut parts) = (String::new(), String::new(), Vec::new());
    for (id, (attributes, rows)) in sheets.iter().enumerate() {
        listed += &format!("<sheet {attributes} r:id='{id}'/>");
        links +=
            &format!("<Relationship Id='{id}' Type='x/worksheet' Target='worksheets/{id}.xml'/>");
        parts.push((
            format!("xl/worksheets/{id}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let styles = "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='000'/></numFmts><cellXfs>\
                  <xf/><xf numFmtId='14'/><xf numFmtId='9'/><xf \
                  numFmtId='164'/></cellXfs></styleSheet>";
    let root = "<Relationships><Relationship Type='x/relationships/officeDocument' Target='xl/workbook.xml'/></Relationships>";
    parts.push(("_rels/.rels".into(), root.into()));
    parts.push(("xl/styles.xml".into(), styles.into()));
    parts.push((
        "xl/workbook.xml".into(),
        format!("<workbook><sheets>{listed}</sheets></workbook>"),
    ));
    parts.push((
        "xl/_rels/workbook.xml.rels".into(),
        format!("<Relationships>{links}</Relationships>"),
    ));
    archive(&parts)
}

fn text(text: &str) -> String {
    format!("<c t='inlineStr'><is><t>{text}</t></is></c>")
}

/// The rows of a table with machine `a`, job `x`, and `cell`.
fn rows_with(cell: &str) -> String {
    format!("<row>{}{}</row><row>{}{cell}</row>", text("job"), text("a"), text("x"))
}

fn xlsx_with(cell: &str) -> Vec<u8> {
    xlsx(&[("name='Bids'", &rows_with(cell))])
}

fn ods(rows: &str) -> Vec<u8> {
    archive(&[
        ("content.xml".into(), format!("<table:table table:name='Bids'>{rows}</table:table>")),
        ("mimetype".into(), "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml".into(), String::new()),
    ])
}

/// A table with machines `a` and `b`, job `x`, `cells`, and the blank rows that LibreOffice adds.
fn ods_with(cells: &str) -> Vec<u8> {
    let [job, a, b, x] =
        ["job", "a", "b", "x"].map(|text| format!("<table:table-cell office:value-type='string'><text:p>{text}</text:p></table:table-cell>"));
    ods(&format!(
        "<table:table-row>{job}{a}{b}</table:table-row><table:table-row>{x}{cells}</table:table-row>\
         <table:table-row table:number-rows-repeated='1048574'>\
         <table:table-cell table:number-columns-repeated='16384'/></table:table-row>"
    ))
}

#[test]
fn what_pandas_and_openpyxl_write() {
    let clean = "job,a,b\nrender,1.5,1250.75\ncafé,3,\n";
    read(include_bytes!("../data/files/pandas.xlsx")).gives(clean);
    read(include_bytes!("../data/files/pandas.ods")).gives(clean);
    read(include_bytes!("../data/files/durations.xlsx"))
        .gives("job,a,b\nrender,5400,86407\ntrain,5400,\n");
}

#[test]
fn a_stored_number_has_one_reading_and_typed_text_may_have_two() {
    let comma = options(|options| options.decimal = "comma".parse().ok());
    read_with(xlsx_with("<c><v>1.125</v></c>"), &comma).gives("job,a\nx,1.125\n");
    read(xlsx_with(&text("1,5"))).gives("job,a\nx,1.5\n");
    read(xlsx_with(&text("1,250"))).is_refused(&["`decimal = point`"]);
}

#[test]
fn a_formula_counts_by_its_saved_value() {
    read(xlsx_with("<c><f>1+1</f><v>2</v></c>")).gives("job,a\nx,2\n");
    read(xlsx_with("<c t='str'><f>\"\"</f><v></v></c>")).gives("job,a\nx,\n");
    read(xlsx_with("<c><f>1+1</f><v/></c>")).is_refused(&["row 2, column 2", "formula"]);
    read(ods_with("<table:table-cell table:formula='of:=1+1'/>")).is_refused(&["formula"]);
}

#[test]
fn what_a_spreadsheet_made_of_a_number_is_refused() {
    read(xlsx_with("<c s='1'><v>45413</v></c>")).is_refused(&["2024-05-01"]);
    read(xlsx_with("<c s='2'><v>0.5</v></c>")).is_refused(&["50%"]);
    read(xlsx_with("<c t='b'><v>1</v></c>")).is_refused(&["TRUE"]);
    read(xlsx_with("<c t='e'><v>#DIV/0!</v></c>")).is_refused(&["#DIV/0!"]);
    let error = "<table:table-cell office:value-type='float' office:value='0' \
                 calcext:value-type='error'><text:p>#REF!</text:p></table:table-cell>";
    read(ods_with(error)).is_refused(&["#REF!"]);
}

#[test]
fn names_are_as_the_sheet_shows_them() {
    let rich = "<c t='inlineStr'><is><r><t>R&amp;</t></r><r><t>D_x0021_</t></r>\
                <rPh><t>no</t></rPh></is></c>";
    let rows =
        format!("<row>{}{rich}</row><row><c s='3'><v>7</v></c><c><v>1</v></c></row>", text("job"));
    read(xlsx(&[("name='Bids'", &rows)])).gives("job,R&D!\n007,1\n");
}

#[test]
fn ods_repeats_durations_and_comments() {
    let twice = "<table:table-cell table:number-columns-repeated='2' \
                 office:value-type='time' office:time-value='PT01H30M00S'/>";
    read(ods_with(twice)).gives("job,a,b\nx,5400,5400\n");
    let commented = "<table:table-cell><office:annotation><text:p>9</text:p></office:annotation><text:p>1</text:p></table:table-cell>";
    read(ods_with(commented)).gives("job,a,b\nx,1,\n");
}

#[test]
fn the_sheet_is_chosen_or_is_the_only_table() {
    let [may, june] = ["5", "6"].map(|time| rows_with(&text(time)));
    let both = xlsx(&[("name='May'", &may), ("name='June'", &june)]);
    read(&both).is_refused(&["`sheet`", "May", "June"]);
    let sheet = |name: &str| options(|options| options.sheet = Some(name.into()));
    read_with(&both, &sheet("june")).gives("job,a\nx,6\n");
    read_with(&both, &sheet("1")).gives("job,a\nx,5\n");
    read_with(&both, &sheet("July")).is_refused(&["July", "May", "June"]);

    let notes = format!("<row>{}</row>", text("Fill in the next sheet"));
    read(xlsx(&[("name='Notes'", &notes), ("name='May'", &may)]))
        .gives_and_warns("job,a\nx,5\n", "May");
    read(xlsx(&[
        ("name='May' state='hidden'", &may),
        ("name='June'", &june),
        ("name='Empty'", ""),
    ]))
    .gives("job,a\nx,6\n");
}

#[test]
fn a_cell_in_the_far_corner() {
    let far = "<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>";
    read(xlsx(&[("name='Bids'", &(rows_with(&text("1")) + far))]))
        .is_refused(&["row 1048576, column 16384"]);
}

#[test]
fn repeats_past_the_limits() {
    let grid = |rows: &str, columns: &str| {
        ods(&format!(
            "<table:table-row table:number-rows-repeated='{rows}'><table:table-cell \
             office:value-type='float' office:value='1' \
             table:number-columns-repeated='{columns}'/></table:table-row>"
        ))
    };
    for (rows, columns) in
        [("1048576", "1000"), ("4000000000", "1"), ("2", "4000000000"), ("2", "5000")]
    {
        read(grid(rows, columns)).is_refused(&["limit"]);
    }
}

#[test]
fn an_archive_that_is_too_large_lies_or_is_cut_short() {
    let whole = ods_with("");
    let claiming = |size: u32| {
        const SIZE_IN_ENTRY: usize = 24;
        let entry = whole.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
        let mut bytes = whole.clone();
        bytes[entry + SIZE_IN_ENTRY..][..4].copy_from_slice(&size.to_le_bytes());
        bytes
    };
    read(claiming(2 << 30)).is_refused(&["1 GiB"]);
    read(claiming(10)).is_refused(&["damaged"]);
    read(&whole[..whole.len() / 2]).is_refused(&["cut short"]);
    let letter = ("mimetype".into(), "application/vnd.oasis.opendocument.text".into());
    read(archive(&[letter])).is_refused(&["no spreadsheet"]);
    read(ods("<table:table-row>")).is_refused(&["cut short"]);
    read(archive(&[("a.csv".into(), "job,a".into())])).is_refused(&["no .xlsx or .ods"]);
}

#[test]
fn units_and_money_in_formats() {
    let saved = |codes: [&str; 2]| {
        let mut book = rust_xlsxwriter::Workbook::new();
        let sheet = book
            .add_worksheet()
            .write_row(0, 0, ["job", "a", "b"])
            .unwrap()
            .write(1, 0, "x")
            .unwrap();
        for (column, code) in (1..).zip(codes) {
            sheet
                .write_with_format(
                    1,
                    column,
                    2,
                    &rust_xlsxwriter::Format::new().set_num_format(code),
                )
                .unwrap();
        }
        book.save_to_buffer().unwrap()
    };
    let in_minutes = options(|it| it.unit = Some(edgeskip::TimeUnit::Minutes));
    read_with(saved(["0 \"h\"", r"0\ \h"]), &in_minutes).gives("job,a,b\nx,120,120\n");
    let book = |codes| read(saved(codes));
    book(["0", "0.00 \"EUR\""]).is_refused(&["\"2 EUR\" is not a number"]);
    book(["0 \"h\"", "0 \"min\""]).gives("job,a,b\nx,7200,120\n");
    book(["0 \"h\"", "0.0 \"h\""]).gives("job,a,b\nx,2,2\n");
    book(["0", "$0.00"]).is_refused(&["\"$2\" is not a number"]);
}
