//! A short schedule for known times, with a proof of how good it is: `cargo run --example solve`.

use edgeskip::{Method, Result, SolveOptions, Table, solve};

fn main() -> Result<()> {
    let cannot = f64::INFINITY;
    let times = [[4.0, 6.0], [9.0, 5.0], [2.0, 3.0], [cannot, 1.0]];
    let table =
        Table::new(["render", "train", "index", "backup"], ["north", "south"], times.concat())?;

    let solution = solve(&table, &SolveOptions::default().method(Method::Exact).time_limit(10.0))?;
    for placement in solution.jobs() {
        println!("{} runs on {}, and takes {}.", placement.job, placement.machine, placement.time);
    }
    println!("No schedule ends before {}.", solution.lower_bound());
    assert_eq!((solution.makespan(), solution.is_optimal()), (Some(6.0), true));
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
