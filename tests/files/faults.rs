//! A refusal names the file, the place, the value and the cause.

use crate::support::{options, read, read_with};

#[test]
fn a_cell_that_is_no_time() {
    let not_numbers =
        ["NaN", "#DIV/0!", "#N/A", "about 5", "5%", "$5", "0x10", "1.2.3", "1 2", "5M"];
    let not_durations = ["1:75:00", "2024-01-02", "30m 1h", "P1M", "1-25:00:00"];
    for cell in not_numbers.iter().chain(&not_durations).chain(&["-3", "-inf", "-5 min"]) {
        let cause = if cell.starts_with('-') { "negative" } else { "not a number" };
        read(format!("job,a,b\nx,1,2\n\ny,3,{cell}\n")).is_refused(&[
            "bids.csv",
            "row 4, column 3",
            "job \"y\"",
            "machine \"b\"",
            cell,
            cause,
        ]);
        read(format!("job,machine,time\ny,b,{cell}\n")).is_refused(&[
            "row 2, column 3",
            cell,
            cause,
        ]);
    }
    read("2 1\n5\nNaN\n").is_refused(&["row 3, column 1", "NaN"]);
}

#[test]
fn a_bad_first_row_does_not_pass_for_a_title() {
    for first in ["#DIV/0!,2,3", "1,oops,3", "NaN,2,3", "1,oops,", "1,oops,oops"] {
        read(format!("{first}\n4,5,6\n7,8,9\n")).is_refused(&["row 1"]);
    }
    read("a,1,2\njob,x,y\nk,3,4\n").is_refused(&["row 1", "above the header"]);
}

#[test]
fn a_name_that_comes_twice() {
    read("job,a\nx,1\n\nx,2\n").is_refused(&["job \"x\"", "row 2", "row 4"]);
    read("job,a,b,a\nx,1,2,3\n").is_refused(&["machine \"a\"", "column 2", "column 4"]);
    read("job,machine,time\nx,a,\nx,b,2\nx,a,1\n").is_refused(&["job \"x\"", "row 2", "row 4"]);
    read("job,time\nx,1\nx,1\n").is_refused(&["job \"x\"", "row 2", "row 3"]);
    read("job,machine,time,time\nx,a,1,2\n").is_refused(&["column 3", "column 4"]);
}

#[test]
fn a_time_without_a_name() {
    read("job,a\nx,1\n,2\n").is_refused(&["row 3", "no name"]);
    read("job,a,,b\nx,1,2,3\n").is_refused(&["row 2, column 3", "names no machine"]);
    read("job,machine,time\nx,,1\n").is_refused(&["row 2", "no name"]);
}

#[test]
fn no_jobs() {
    for text in ["", "\n\n", "job,a,b\n", "job,machine,time\n", "job,time", ",a,b\n"] {
        read(text).is_refused(&["bids.csv", "no jobs"]);
    }
}

#[test]
fn more_cells_than_the_header() {
    read("job,a,b\nx,1,2\ny,1,5,2\n").is_refused(&["row 3, column 4"]);
    read("job,a\nx,1,5\ny,2,5\n").is_refused(&["row 2, column 3"]);
    read("job,time\n1,1,5\n2,2,5\n").is_refused(&["row 2, column 3"]);
    read("1,2\n3,4,5\n").is_refused(&["row 2, column 3"]);
}

#[test]
fn a_file_cut_short() {
    read("job,a,b\nx,1,2\ny,3").is_refused(&["row 3", "cut short"]);
    read("job,a\n\"x").is_refused(&["row 2", "cut short"]);
    read("3 2\n1\n2\n3\n").is_refused(&["6 times", "has 3", "cut short"]);
    read("3 1 1\n1\n0 5\n").is_refused(&["pairs", "cut short"]);
    read("1.5 2 3\n4 5\n").is_refused(&["row 2"]);
    read(b"\xff\xfej\0o\0b").is_refused(&["UTF-16", "cut short"]);
    read_with("1\n2\n3\n", &options(|options| options.shape = Some((2, 2))))
        .is_refused(&["`shape`"]);
}

#[test]
fn what_is_not_text() {
    read(b"\x1f\x8b\x08\0").is_refused(&["gzip"]);
    read(b"\xd0\xcf\x11\xe0\xa1\xb1").is_refused(&[".xls"]);
    read([0; 100]).is_refused(&["binary"]);
    read(["job,a\néèêë,1\n".as_bytes(), b"x\xe9,2\n"].concat())
        .is_refused(&["row 3", "`encoding`"]);
}

#[test]
fn tables_of_other_programs_are_named() {
    read("\\begin{tabular}{lr}\njob & a \\\\\n").is_refused(&["LaTeX"]);
    read("<table border=\"1\"><tr><td>3</td></tr></table>").is_refused(&["HTML"]);
    read(format!("{:\0<257}ustar\0", "bids.csv")).is_refused(&["tar archive"]);
}
