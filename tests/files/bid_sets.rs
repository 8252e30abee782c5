//! Several files make one set of bids.

use edgeskip::files::{ReadOptions, read_table, read_tables};

use crate::support::{Folder, assert_mentions, csv, warnings};

/// The table and its warnings, or the refusal.
fn merge(files: &[(&str, &str)]) -> Result<(String, String), String> {
    let folder = Folder::new();
    let paths: Vec<_> = files.iter().map(|(name, text)| folder.file(name, text)).collect();
    let merged = read_tables(&paths, &ReadOptions::default()).map_err(|error| error.to_string())?;
    Ok((csv(&merged.value), warnings(&merged)))
}

#[test]
fn files_may_differ_in_layout_locale_and_jobs() {
    let files = [("b.csv", "job;time\ny;1,5\nx;2\n"), ("rest.csv", "job,d,c\nx,3.5,4\nz,5,\n")];
    assert_eq!(merge(&files).unwrap().0, "job,b,d,c\ny,1.5,,\nx,2,3.5,4\nz,,5,\n");
}

#[test]
fn a_folder_stands_for_its_tables() {
    let folder = Folder::new();
    folder.file("b.v2.CSV", "job,time\nx,2\n");
    folder.file("a.tsv", "job\ttime\nx\t1\n");
    for other in [".DS_Store", "~$a.xlsx", "terms.pdf"] {
        folder.file(other, "?");
    }
    let bids = read_table(&folder.0, &ReadOptions::default()).unwrap();
    assert_eq!(csv(&bids.value), "job,a,b.v2\nx,1,2\n");
    assert!(warnings(&bids).ends_with("passed over \"terms.pdf\"\n"));
    assert!(read_table(&Folder::new().0, &ReadOptions::default()).is_err());
}

#[test]
fn a_machine_in_two_files_is_refused() {
    let error =
        merge(&[("a.csv", "job,time\nx,1\n"), ("all.csv", "job,b,a\ny,1,2\n")]).unwrap_err();
    assert_mentions(&error, &["machine \"a\"", "a.csv", "all.csv"]);
}

#[test]
fn spellings_are_one_job_unless_a_file_has_both() {
    let (table, warned) =
        merge(&[("a.csv", "job,time\nx,1\n"), ("b.csv", "job,time\nX,2\n")]).unwrap();
    assert_eq!(table, "job,a,b\nx,1,2\n");
    assert_mentions(&warned, &["\"X\" is \"x\""]);
    let (table, _) =
        merge(&[("a.csv", "job,time\nx,1\nX,3\n"), ("b.csv", "job,time\nX,2\n")]).unwrap();
    assert_eq!(table, "job,a,b\nx,1,\nX,3,2\n");
}

#[test]
fn files_in_different_units_are_refused() {
    let durations = ("a.csv", "job,time\nx,90 min\n");
    let error = merge(&[durations, ("b.csv", "job,time\nx,90\n")]).unwrap_err();
    assert_mentions(&error, &["a.csv", "b.csv", "durations"]);
    assert!(merge(&[("a.csv", "job,hours\nx,1\n"), ("b.csv", "job,time (min)\nx,9\n")]).is_err());
    assert!(
        merge(&[durations, ("b.csv", "job,time\nx,\n"), ("c.csv", "job,seconds\nx,9\n")]).is_ok()
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_is_read_like_a_file() {
    use std::io::Write;
    use std::os::fd::AsRawFd;

    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(b"job,a\nx,1\n").unwrap();
    drop(writer);
    let table = read_table(format!("/dev/fd/{}", reader.as_raw_fd()), &ReadOptions::default());
    assert_eq!(csv(&table.unwrap().value), "job,a\nx,1\n");
}
