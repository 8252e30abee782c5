//! Where a file has two readings, the refusal names what settles it.

use edgeskip::files::Decimal;

use crate::support::{options, read, read_with};

#[test]
fn a_mark_before_three_digits() {
    let [point, comma] =
        [Decimal::Point, Decimal::Comma].map(|mark| options(|o| o.decimal = Some(mark)));
    for text in ["job;a;b\nx;7;1,250\n", "job\ta\tb\nx\t7\t1,250\n", "job,a,b\nx,7,\"1,250\"\n"] {
        read(text).is_refused(&["row 2, column 3", "1,250", "`decimal = comma`"]);
        read_with(text, &point).gives("job,a,b\nx,7,1250\n");
        read_with(text, &comma).gives("job,a,b\nx,7,1.25\n");
    }
    read("job;a\nx;1.250\n").is_refused(&["`decimal = point`"]);
    read("job;a\nx;1,250 min\n").is_refused(&["`decimal = point`"]);
    read("job,a\nx,12.500\n").gives("job,a\nx,12.5\n");
}

#[test]
fn any_other_cell_may_show_the_mark() {
    read("job;a\nx;1,250\ny;0,250\n").gives("job,a\nx,1.25\ny,0.25\n");
    read("job;a\nx;1,250\ny;2.5\n").gives("job,a\nx,1250\ny,2.5\n");
    read("job;a\nx;1.250\ny;1.000.000\n").gives("job,a\nx,1250\ny,1000000\n");
    let rows: String = (0..200).map(|job| format!("j{job};1.250\n")).collect();
    assert_eq!(read(format!("job;a\n{rows}z;2,5\n")).noted().value.time(0, 0), Some(1250.0));
}

#[test]
fn a_file_that_shows_its_mark_overrules_the_option() {
    let comma = options(|options| options.decimal = Some(Decimal::Comma));
    read_with("job;a\nx;1,250\ny;2.5\n", &comma)
        .gives_and_warns("job,a\nx,1250\ny,2.5\n", "despite");
}

#[test]
fn both_marks_in_one_table() {
    read("job;a;b\nx;1.5;2,5\n").is_refused(&["row 2, column 3", "row 2, column 2"]);
    read("job,a,b\nx,12.500,\"2,5\"\n").is_refused(&["12.500", "2,5"]);
}

#[test]
fn durations_without_a_clear_unit() {
    read("job,a\nx,1:30\n").is_refused(&["1:30", "hours and minutes or minutes and seconds"]);
    read("job,a,b\nx,1:30:00,90\n").is_refused(&["column 3", "bare number", "1:30:00"]);
    read("job,a\nx,90\ny,90 min\n").is_refused(&["row 3", "duration", "row 2"]);
}

#[test]
fn a_first_row_or_column_that_may_be_names_or_times() {
    read("render,1,2\ntrain,3,4\n").is_refused(&["row 1", "header"]);
    read("0,1,2\n1.5,2.5,3.5\n").is_refused(&["row 1", "pandas"]);
    read("a,b\n40,2\n17,4\n").is_refused(&["names or times", "job"]);
    read(",101,102\n7,1.5,2\n3,4,5\n").is_refused(&["row 1", "header"]);
}

#[test]
fn an_empty_row_in_a_grid() {
    read("1,2\n,\n3,4\n").is_refused(&["row 3", "NA"]);
}

#[test]
fn one_column_of_numbers() {
    read("1\n2\n3\n4\n").is_refused(&["`shape = 4x1`"]);
    read_with("1\n2\n", &options(|options| options.shape = Some((2, 1))))
        .gives("job,m1\nj1,1\nj2,2\n");
}

#[test]
fn a_first_line_that_fits_the_file_is_its_shape() {
    read("1 3 5\n2 4 6\n").is_refused(&["`shape = 1x3`", "`shape = 2x3`"]);
    read("4 1\n7 2\n5 9\n").is_refused(&["`shape = 4x1`", "`shape = 3x2`"]);
    let text = "2 2\n5 6\n7 8\n";
    read(text).gives_and_warns("job,m1,m2\nj1,5,6\nj2,7,8\n", "`shape = 3x2`");
    read_with(text, &options(|options| options.shape = Some((3, 2))))
        .gives("job,m1,m2\nj1,2,2\nj2,5,6\nj3,7,8\n");
}

#[test]
fn a_shape_does_not_fold_a_transposed_grid() {
    let shape = options(|options| options.shape = Some((3, 2)));
    read_with("1.5 3 5\n2 4 6\n", &shape).is_refused(&["`transpose`"]);
}
