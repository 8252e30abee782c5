//! The Rust side of `python_overhead.py`, which runs it.
//!
//! For each line of its input, it plans and awards once, and prints the seconds and the makespan.

use std::error::Error;
use std::time::Instant;
use std::{env, fs, io};

use edgeskip::{Plan, PlanOptions, Table};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().collect();
    let [_, prediction, bids, machines, ..] = &arguments[..] else {
        println!("run this through benches/python_overhead.py");
        return Ok(());
    };
    let (prediction, bids, machines) = (numbers(prediction)?, numbers(bids)?, machines.parse()?);
    for mechanism in io::stdin().lines() {
        let mut options = PlanOptions::default();
        options.mechanism = mechanism?.parse()?;
        let start = Instant::now();
        let plan = Plan::new(&Table::from_rows(prediction.chunks(machines))?.into(), &options)?;
        let planned = Instant::now();
        let makespan = plan.award(&Table::from_rows(bids.chunks(machines))?.into())?.makespan();
        let seconds = [planned - start, planned.elapsed()].map(|time| time.as_secs_f64());
        println!("{} {} {makespan}", seconds[0], seconds[1]);
    }
    Ok(())
}

fn numbers(path: &str) -> io::Result<Vec<f64>> {
    Ok(fs::read(path)?.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes)).collect())
}
