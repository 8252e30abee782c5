//! What is written reads back, runs in no spreadsheet, and is whole or absent.

use std::{fs, io};

use edgeskip::Table;
use edgeskip::files::{ReadOptions, Staged, read_table, write_bid_sheets, write_whole};

use crate::properties::assert_same;
use crate::support::{Folder, assert_mentions, csv, read};

const AWKWARD: [&str; 34] = [
    "time",
    "job",
    "machine",
    "Time (s)",
    "Unnamed: 0",
    "notes",
    "id",
    "1",
    "2.50",
    "NA",
    "-",
    "=1+1",
    "'=1+1",
    "'",
    "'tis",
    "'time",
    " a",
    "a ",
    "a\u{a0}",
    "\u{feff}a",
    "a,b",
    "a;1;",
    "\"",
    "a\nb",
    "a\r\nb",
    "\0",
    "#1",
    "# note",
    "<b>x</b>",
    "../up",
    "a/b",
    "A",
    "a",
    "con",
];

#[test]
fn any_name_reads_back() {
    for machine in AWKWARD {
        for time in [1.25, f64::INFINITY] {
            for jobs in [&AWKWARD[..], &[machine]] {
                let table = Table::new(jobs, [machine], vec![time; jobs.len()]).unwrap();
                assert_same(&read(csv(&table)).noted().value, &table);
            }
        }
    }
    let table = Table::new(["x"], AWKWARD, vec![1.0; AWKWARD.len()]).unwrap();
    assert_same(&read(csv(&table)).noted().value, &table);
}

#[test]
fn any_time_reads_back_bit_for_bit() {
    let time = |cell: u64| f64::from_bits(1e-99_f64.to_bits() + cell * 29_629_629_629_629);
    let table =
        Table::from_rows((0..50_000).map(|job| [time(2 * job), time(2 * job + 1)])).unwrap();
    assert_same(&read(csv(&table)).noted().value, &table);
}

#[test]
fn formulas_are_inert() {
    let table = Table::new(["=1+1", "-x", "a;=b"], ["@m"], vec![0.1, 3.0, f64::INFINITY]).unwrap();
    assert_eq!(csv(&table), "job,'@m\n'=1+1,0.1\n'-x,3\n\"a;=b\",\n");
}

#[test]
fn filled_in_sheets_read_back_under_the_right_names() {
    let long = "é".repeat(500);
    let machines: Vec<&str> = AWKWARD.into_iter().chain(["..", ".hidden", "a-1", &long]).collect();
    let table = Table::new(["x"], &machines, vec![1.0; machines.len()]).unwrap();
    let folder = Folder::new();
    let sheets = folder.0.path().join("round/sheets");
    write_bid_sheets(&table, &sheets).unwrap();
    assert_eq!(fs::read_to_string(sheets.join("time.csv")).unwrap(), "job,time\nx,\n");
    for entry in fs::read_dir(&sheets).unwrap() {
        let path = entry.unwrap().path();
        fs::write(&path, fs::read_to_string(&path).unwrap().replace("\nx,", "\nx,7")).unwrap();
    }
    let bids = read_table(&sheets, &ReadOptions::default()).unwrap().value;
    let sorted = |table: &Table| {
        table.machines().map(str::to_owned).collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(sorted(&bids), sorted(&table));
    assert_eq!(bids.to_vec(), vec![7.0; machines.len()]);
}

#[test]
fn only_blank_sheets_are_replaced() {
    let (folder, table) = (Folder::new(), Table::from_rows([[1.0, 2.0]]).unwrap());
    folder.file("m1.csv", "job,time\nold,\n");
    write_bid_sheets(&table, &folder.0).unwrap();
    let filled = folder.file("m2.csv", "job,time\nj1,5\n");
    assert_mentions(&write_bid_sheets(&table, &folder.0).unwrap_err().to_string(), &["m2.csv"]);
    assert_eq!(fs::read_to_string(filled).unwrap(), "job,time\nj1,5\n");
}

#[test]
fn an_earlier_file_stays_until_the_commit() {
    let folder = Folder::new();
    let path = folder.file("out.csv", "old");
    let failing = |out: &mut dyn io::Write| {
        out.write_all(b"half").and(Err(io::ErrorKind::StorageFull.into()))
    };
    assert_mentions(&write_whole(&path, failing).unwrap_err().to_string(), &["out.csv"]);
    drop(Staged::new(&path, |out| out.write_all(b"dropped")).unwrap());
    let staged = Staged::new(&path, |out| out.write_all(b"new")).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    staged.commit().unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "new");
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 1);
}

#[test]
fn a_missing_folder_is_named() {
    let error = write_whole(Folder::new().0.path().join("absent/out.csv"), |_| Ok(())).unwrap_err();
    assert_mentions(&error.to_string(), &["absent does not exist"]);
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_permissions_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let mode = |path: &std::path::Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    let folder = Folder::new();
    let [link, target] = ["link", "target"].map(|name| folder.0.path().join(name));
    symlink("target", &link).unwrap();
    write_whole(&link, |out| out.write_all(b"first")).unwrap();
    assert_eq!(mode(&target), mode(&folder.file("ordinary", "")));
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    write_whole(&link, |out| out.write_all(b"second")).unwrap();
    assert!(link.is_symlink());
    assert_eq!((fs::read_to_string(&target).unwrap().as_str(), mode(&target)), ("second", 0o640));
}

#[cfg(target_os = "linux")]
#[test]
fn pipes_and_open_files_are_written_directly() {
    use std::os::fd::AsRawFd;

    let write_to = |file: &dyn AsRawFd| {
        write_whole(format!("/dev/fd/{}", file.as_raw_fd()), |out| out.write_all(b"new")).unwrap();
    };
    let (reader, writer) = io::pipe().unwrap();
    write_to(&writer);
    drop(writer);
    assert_eq!(io::read_to_string(reader).unwrap(), "new");

    let folder = Folder::new();
    let redirected = fs::File::open(folder.file("log", "old ")).unwrap();
    write_to(&redirected);
    assert_eq!(io::read_to_string(redirected).unwrap(), "old new");
}
