use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::exit::Exit;
use super::flags::{Planning, Reading, mechanism};
use super::output::Output;
use crate::error::Result;
use crate::mechanism::Design;
use crate::study::{Comparison, compare};
use crate::table::Prediction;

/// Set every mechanism side by side on a past round
#[derive(Args)]
#[command(after_help = "\
Picking a mechanism after seeing the bids ends truthfulness: use this to choose for the next round.

Example:
  edgeskip compare prediction.csv bids.csv --report comparison.html")]
pub(super) struct Compare {
    /// The public estimate of each job's time on each machine
    prediction: PathBuf,
    /// The owners' times: one table, a file for each machine, or a folder of them
    #[arg(required = true)]
    bids: Vec<PathBuf>,
    /// The mechanisms [default: all]
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', value_parser = mechanism())]
    mechanisms: Vec<Design>,
    /// Write the comparison: .csv, .xlsx, .json, or .svg for its chart
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the comparison as one self-contained page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    planning: Planning,
    #[command(flatten)]
    reading: Reading,
}

impl Compare {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut output = Output::new(
            console,
            self.bids.iter().chain([&self.prediction]).chain(self.planning.inputs()),
        )?;
        let file = output.result_target::<Comparison>(self.output.as_ref())?;
        let page = output.page_target(self.report.as_ref())?;
        let options = self.planning.options(Design::default(), &self.reading, console)?;
        let prediction: Prediction = self.reading.table(&[self.prediction], console)?;
        let bids = self.reading.table_for(prediction.unit(), &self.bids, console)?;
        let comparison =
            console.print_warnings(compare(&prediction, &bids, &self.mechanisms, &options)?);
        output.export([page, file], &comparison)?;
        output.finish(&comparison)?;
        Ok(if comparison.rows.iter().all(|row| row.unawarded > 0) {
            Exit::Unawarded
        } else {
            Exit::Done
        })
    }
}
