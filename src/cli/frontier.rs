use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::exit::Exit;
use super::flags::{Planning, Reading};
use super::output::Output;
use crate::error::{Error, Result};
use crate::mechanism::Design;
use crate::study::Frontier;
use crate::table::Prediction;

/// Show how much sooner the usual batch ends if you accept a worse worst case
#[derive(Args)]
#[command(after_help = "\
Examples:
  edgeskip frontier --machines 8 -o frontier.svg
  edgeskip frontier prediction.csv --expected-error 1.5")]
pub(super) struct ShowFrontier {
    /// A prediction, whose plans are set beside the curves
    prediction: Option<PathBuf>,
    /// The number of machines, where there is no prediction
    #[arg(long, value_name = "N", required_unless_present = "prediction")]
    machines: Option<usize>,
    /// Write the frontier: .svg for its chart, .csv, .xlsx or .json
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    planning: Planning,
    #[command(flatten)]
    reading: Reading,
}

impl ShowFrontier {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut output =
            Output::new(console, self.prediction.iter().chain(self.planning.inputs()))?;
        let file = output.result_target::<Frontier>(self.output.as_ref())?;
        let frontier = match &self.prediction {
            Some(path) => {
                let prediction: Prediction = self.reading.table(&[path], console)?;
                if let Some(machines) =
                    self.machines.filter(|&machines| machines != prediction.machines.len())
                {
                    let cause = format!(
                        "it has {} machines, and --machines says {machines}",
                        prediction.machines.len()
                    );
                    return Err(Error::input(path.display(), cause));
                }
                Frontier::of(
                    &prediction,
                    &self.planning.options(Design::default(), &self.reading, console)?,
                )?
            }
            None if self.planning.is_given() => {
                return Err(Error::request(
                    "the options of a plan need a prediction; without one, give only --machines",
                ));
            }
            None => Frontier::new(self.machines.unwrap_or_default())?,
        };
        output.export([file], &frontier)?;
        output.finish(&frontier).map(|()| Exit::Done)
    }
}
