use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::exit::Exit;
use super::flags::Reading;
use super::output::Output;
use crate::error::Result;
use crate::files::{Columns, read_histories, read_job_list, write_table_as};
use crate::history::{PredictOptions, predict};

/// Make a prediction from measured past runs
#[derive(Args)]
#[command(after_help = "\
Predict from measured times, never from bids: an owner whose bids feed the next prediction can
gain by lying.

Examples:
  edgeskip predict history.csv --fill -o prediction.csv
  edgeskip predict jobs.txt --job-column JobName --machine-column Partition -o prediction.csv")]
pub(super) struct Predict {
    /// Logs, or folders of them: a row for each run, with its job, machine and time
    #[arg(required = true)]
    history: Vec<PathBuf>,
    /// Write the prediction [default: standard output]
    #[arg(long, short, value_name = "FILE.csv|xlsx")]
    output: Option<PathBuf>,
    /// This round's batch, a name a line; a job that was never seen gets an empty row
    #[arg(long, value_name = "FILE")]
    jobs: Option<PathBuf>,
    /// Estimate a job's time on the machines where it never ran
    #[arg(long)]
    fill: bool,
    /// The column that names the job [default: one such as job or name]
    #[arg(long, value_name = "TITLE")]
    job_column: Option<String>,
    /// The column that names the machine [default: one such as machine or host]
    #[arg(long, value_name = "TITLE")]
    machine_column: Option<String>,
    /// The column that holds the time [default: one such as elapsed or time]
    #[arg(long, value_name = "TITLE")]
    time_column: Option<String>,
    #[command(flatten)]
    reading: Reading,
}

impl Predict {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut output = Output::new(console, self.jobs.iter().chain(&self.history))?;
        let file = output.table_target(self.output.as_ref())?;
        let reading = self.reading.options();
        let columns =
            Columns { job: self.job_column, machine: self.machine_column, time: self.time_column };
        let history = console.print_warnings(read_histories(&self.history, &columns, &reading)?);
        let jobs = self
            .jobs
            .map(|path| read_job_list(path, &reading))
            .transpose()?
            .map(|jobs| console.print_warnings(jobs));
        let forecast = console.print_warnings(predict(
            &history,
            &PredictOptions { jobs, fill: self.fill, seed: console.seed },
        )?);
        output.write(file, |format, out| write_table_as(&forecast.prediction, format, out))?;
        if !output.shows_text() {
            forecast.summary.readings().iter().for_each(|reading| console.say("note", reading));
        }
        output.finish(&forecast.summary)?;
        if !self.fill && forecast.summary.pairs_empty > 0 {
            console.hint(
                "The plan will not count on a machine for a job that has no estimate there. --fill \
                 estimates the empty pairs.",
            );
        }
        Ok(Exit::Done)
    }
}
