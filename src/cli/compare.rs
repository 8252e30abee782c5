use std::path::PathBuf;

use clap::Args;

use super::flags::{Planning, Reading, mechanism};
use super::output::{Format, Output, write_json};
use super::{Console, Exit};
use crate::{Design, Result, compare};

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
    /// Write the comparison: .csv, .json, or .svg for its chart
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
            self.bids.iter().chain([&self.prediction]).chain(self.planning.input()),
        )?;
        let file =
            output.target("-o", self.output.as_ref(), &[Format::Csv, Format::Json, Format::Svg])?;
        let page = output.target("--report", self.report.as_ref(), &[Format::Html])?;
        let options = self.planning.options(Design::default(), &self.reading, console)?;
        let (prediction, bids) = (
            self.reading.table(&[self.prediction], console)?,
            self.reading.table(&self.bids, console)?,
        );
        let comparison = console.heed(compare(&prediction, &bids, &self.mechanisms, &options)?);
        output.write(page, |_, out| out.write_all(comparison.to_html().as_bytes()))?;
        output.write(file, |format, out| match format {
            Format::Json => write_json(&comparison, out),
            Format::Svg => out.write_all(comparison.to_svg().as_bytes()),
            _ => comparison.write_csv(out),
        })?;
        output.finish(&comparison)?;
        Ok(if comparison.rows.iter().all(|row| row.unawarded > 0) {
            Exit::Unawarded
        } else {
            Exit::Done
        })
    }
}
