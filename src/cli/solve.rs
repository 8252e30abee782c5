use std::path::PathBuf;
use std::process;

use clap::Args;

use super::console::Console;
use super::exit::Exit;
use super::flags::{Reading, one_of, steps};
use super::output::Output;
use crate::error::Result;
use crate::files::Format;
use crate::monitor::Monitor;
use crate::solver::{Method, ModelFormat, Solution, SolveOptions, solve, write_model_with};
use crate::table::Table;

/// Find a short schedule for known times, with a proof of how good it is
#[derive(Args)]
#[command(after_help = "\
Ctrl-C stops the search and prints the best schedule so far.

Examples:
  edgeskip solve times.csv --time-limit 10 -o schedule.csv
  edgeskip solve times.csv --method exact
  edgeskip solve tests.csv --fleet runners.csv")]
pub(super) struct Solve {
    /// Each job's time on each machine; an empty cell may not be used
    times: PathBuf,
    /// search finds a short schedule; exact goes on until it is proven best; lst is quick, and at most
    /// twice as long as the best; lp gives only the lower bound
    #[arg(long, default_value = "search", value_parser = one_of::<Method>(["search", "lst", "exact", "lp"]))]
    method: Method,
    /// The steps that the search may take [default: a second or two's worth; none for exact or with
    /// --time-limit]
    #[arg(long, value_name = "N", value_parser = steps)]
    effort: Option<u64>,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// Stop within this fraction of the lower bound, such as 0.01
    #[arg(long, value_name = "FRACTION")]
    gap: Option<f64>,
    /// A table of the machines, with a count of identical slots and a ready time for each
    #[arg(long, value_name = "FILE")]
    fleet: Option<PathBuf>,
    /// Write the schedule: .csv, .xlsx, .json, or .svg for its chart
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the schedule as one self-contained page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Write the integer program for another solver: .mps or .lp
    #[arg(long, value_name = "FILE")]
    write_model: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Solve {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut output = Output::new(console, self.fleet.iter().chain([&self.times]))?;
        let file = output.result_target::<Solution>(self.output.as_ref())?;
        let page = output.page_target(self.report.as_ref())?;
        let model = output.target(
            "--write-model",
            self.write_model.as_ref(),
            &[Format::Mps, Format::Lp],
        )?;
        let times: Table = self.reading.table(&[&self.times], console)?;

        let Self { method, effort, time_limit, gap, .. } = self;
        let options = SolveOptions {
            method,
            effort,
            time_limit,
            gap,
            fleet: self.reading.fleet(self.fleet.as_ref(), console)?,
            seed: console.seed,
            monitor: console.monitor(),
        };
        interrupt_on_ctrl_c(options.monitor.clone());
        let solution = solve(&times, &options)?;
        console.warn(&solution.warnings());
        output.write(model, |format, out| {
            let format = if format == Format::Lp { ModelFormat::Lp } else { ModelFormat::Mps };
            write_model_with(&times, options.fleet.as_ref(), format, out)
                .map(|warnings| console.warn(&warnings))
        })?;
        output.export([page, file], &solution)?;
        output.finish(&solution)?;
        Ok(if solution.unawarded().is_empty() { Exit::Done } else { Exit::Unawarded })
    }
}

/// A second Ctrl-C ends the process, as it would have without this.
fn interrupt_on_ctrl_c(monitor: Monitor) {
    let _ = ctrlc::set_handler(move || {
        if monitor.is_interrupted() { process::exit(130) } else { monitor.interrupt() }
    });
}
