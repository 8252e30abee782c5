//! The public benchmarks and measurements, which `EDGESKIP_DATA` points to.

use std::fs;

use edgeskip::files::{ReadOptions, read_table};

use crate::common::public_data;

#[test]
fn every_benchmark_instance_is_read_to_the_last_digit() {
    let Some(data) = public_data("") else { return };
    for size in ["512x16", "1024x32", "2048x64", "4096x128"] {
        for entry in fs::read_dir(data.join("hcsp").join(size)).unwrap() {
            let path = entry.unwrap().path();
            let table = read_table(&path, &ReadOptions::default()).unwrap();
            assert!(table.warnings.is_empty());
            let (jobs, machines) = (table.value.jobs().len(), table.value.machines().len());
            assert_eq!(format!("{jobs}x{machines}"), size);
            let text = fs::read_to_string(&path).unwrap();
            let times = text.lines().skip(1).map(|time| time.trim().parse::<f64>().unwrap());
            assert!(times.eq(table.value.to_vec()), "{}", path.display());
        }
    }
}
