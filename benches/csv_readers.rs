//! Our reader of plain CSV beside the `csv` and `simd-csv` crates: `cargo bench --bench csv_readers`.
//!
//! The crates get the file in stretches, on all threads, and `fast-float2` for the numbers.

use std::path::Path;
use std::time::Instant;

use edgeskip::files::{read_table, write_table, write_whole};
use edgeskip::{Family, Plan, Table, generate};
use rayon::prelude::*;

const JOBS: usize = 500_000;
const MACHINES: usize = 32;

type Rows = (Vec<String>, Vec<f64>);

fn add<'a>((names, times): &mut Rows, mut cells: impl Iterator<Item = &'a [u8]>) {
    names.extend(cells.next().map(|name| String::from_utf8_lossy(name).into_owned()));
    times.extend(cells.map(|cell| fast_float2::parse(cell).unwrap_or(f64::INFINITY)));
}

fn by_csv(text: &[u8]) -> Rows {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text);
    let (mut rows, mut record) = (Rows::default(), csv::ByteRecord::new());
    while reader.read_byte_record(&mut record).unwrap() {
        add(&mut rows, record.iter());
    }
    rows
}

fn by_simd_csv(text: &[u8]) -> Rows {
    let mut reader = simd_csv::ZeroCopyReaderBuilder::new().has_headers(false).from_reader(text);
    let mut rows = Rows::default();
    while let Some(record) = reader.read_byte_record().unwrap() {
        add(&mut rows, record.iter());
    }
    rows
}

fn read_with(parse: fn(&[u8]) -> Rows, path: &Path) -> Table {
    let text = std::fs::read(path).unwrap();
    let line_end = |from: usize| {
        text.get(from..)
            .and_then(|rest| memchr::memchr(b'\n', rest))
            .map_or(text.len(), |at| from + at + 1)
    };
    let bounds: Vec<usize> = std::iter::successors(Some(line_end(0)), |&at| {
        (at < text.len()).then(|| line_end(at + (1 << 18)))
    })
    .collect();
    let (names, times): (Vec<_>, Vec<_>) =
        bounds.par_windows(2).map(|span| parse(&text[span[0]..span[1]])).unzip();
    Table::new(
        names.iter().flatten(),
        (1..=MACHINES).map(|number| format!("m{number}")),
        times.concat(),
    )
    .unwrap()
}

/// The median of five runs, in seconds.
fn timed<T>(work: impl Fn() -> T) -> f64 {
    let mut seconds = [(); 5].map(|()| {
        let (start, _result) = (Instant::now(), work());
        start.elapsed().as_secs_f64()
    });
    seconds.sort_by(f64::total_cmp);
    seconds[2]
}

fn main() {
    let (folder, table) =
        (tempfile::tempdir().unwrap(), generate(JOBS, MACHINES, Family::default(), 0).unwrap());
    let path = folder.path().join("times.csv");
    write_whole(&path, |out| write_table(&table, out)).unwrap();
    let rest = timed(|| {
        Plan::new(&table.clone().into(), &Default::default()).unwrap().award(&table.clone().into())
    });
    let ours = timed(|| read_table(&path, &Default::default()));
    for (name, seconds) in [
        ("edgeskip", ours),
        ("csv", timed(|| read_with(by_csv, &path))),
        ("simd-csv", timed(|| read_with(by_simd_csv, &path))),
    ] {
        let run = 2.0 * seconds + rest;
        println!(
            "{name:9} reads in {seconds:.2} s; a run takes {run:.2} s, {:.2} times ours",
            run / (2.0 * ours + rest)
        );
    }
}
