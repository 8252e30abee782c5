//! Input past a limit is refused, and the limit is named.

use crate::support::read;

fn header(machines: usize) -> String {
    (0..machines).fold("job".to_owned(), |header, machine| format!("{header},m{machine}")) + "\n"
}

#[test]
fn a_header_that_claims_too_much() {
    read("4000000000 4000000000\n1 2 3\n").is_refused(&["limit of 10,000,000"]);
    read("99999999999999999999999 2\n1\n2\n3\n").is_refused(&["limit of 10,000,000"]);
    read("2 5000\n1\n2\n").is_refused(&["limit of 4,096"]);
    read("1000000 1000 0\n1\n2\n").is_refused(&["limit of 250,000,000"]);
}

#[test]
fn machines() {
    let table = |machines| format!("{}x{}\n", header(machines), ",1".repeat(machines));
    assert_eq!(read(table(4096)).noted().value.machines().len(), 4096);
    read(table(4097)).is_refused(&["4,097 machines", "limit of 4,096"]);
}

#[test]
fn cells_that_a_small_file_implies() {
    let rows: String = (0..62_000).map(|job| format!("j{job}\n")).collect();
    read(header(4096) + &rows).is_refused(&["limit of 250,000,000"]);
    let rows: String = (0..62_000).map(|job| format!("j{job},m{},1\n", job % 4096)).collect();
    // In a long table, only the filled cells count.
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("long.csv"), format!("job,machine,time\n{rows}")).unwrap();
    let table = edgeskip::files::read_table(folder.path().join("long.csv"), &Default::default())
        .unwrap()
        .value;
    assert_eq!((table.jobs().len(), table.machines().len()), (62_000, 4096));
}

#[test]
fn names() {
    let table = |bytes| format!("job,a\n{},1\n", "x".repeat(bytes));
    read(table(1024)).gives(&table(1024));
    read(table(1025)).is_refused(&["row 2", "1,024 bytes"]);
}

#[test]
fn times() {
    read("job,a,b,c\nx,1e-100,1e100,-0\n").gives("job,a,b,c\nx,1e-100,1e+100,0\n");
    for time in ["1e101", "1e-101", "1e999", "1e-999", "1e999 h"] {
        read(format!("job,a\nx,{time}\n")).is_refused(&[time, "between 1e-100 and 1e100"]);
    }
}

#[cfg(unix)]
#[test]
fn endless_input() {
    let error = edgeskip::files::read_table("/dev/zero", &Default::default()).unwrap_err();
    assert!(error.to_string().contains("binary"));
}
