use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::exit::Exit;
use super::flags::{Planning, Reading, mechanism};
use super::output::Output;
use crate::error::Result;
use crate::files::{Format, write_table_as};
use crate::mechanism::Design;
use crate::plan::Plan;

/// Fix how each job will be awarded, before anyone bids
#[derive(Args)]
#[command(after_help = "\
Examples:
  edgeskip plan prediction.csv -o plan.json --bid-sheets bids/
  edgeskip plan prediction.csv --mechanism edge-skip --consistency 1.5 -o plan.json")]
pub(super) struct MakePlan {
    /// The public estimate of each job's time on each machine
    prediction: PathBuf,
    /// The mechanism
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = mechanism())]
    mechanism: Design,
    /// Write the plan file
    #[arg(long, short, value_name = "FILE.json")]
    output: Option<PathBuf>,
    /// Write the plan's weights, if it has them: a job goes to the lowest weight times bid
    #[arg(long, value_name = "FILE.csv|xlsx")]
    weights: Option<PathBuf>,
    /// Write a blank sheet for each owner, which award reads once it is filled in
    #[arg(long, value_name = "DIR")]
    bid_sheets: Option<PathBuf>,
    /// The format of the bid sheets
    #[arg(long, value_name = "FORMAT", default_value = "csv", value_parser = ["csv", "xlsx"], requires = "bid_sheets")]
    bid_sheet_format: String,
    #[command(flatten)]
    planning: Planning,
    #[command(flatten)]
    reading: Reading,
}

impl MakePlan {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut output =
            Output::new(console, [&self.prediction].into_iter().chain(self.planning.inputs()))?;
        let file = output.target("-o", self.output.as_ref(), &[Format::Json])?;
        let weights_file =
            output.target("--weights", self.weights.as_ref(), &[Format::Csv, Format::Xlsx])?;
        let options = self.planning.options(self.mechanism, &self.reading, console)?;
        let plan = Plan::new(&self.reading.table(&[self.prediction], console)?, &options)?;
        console.warn(&plan.warnings());
        if weights_file.is_some() {
            let weights = plan.weights()?;
            output.write(weights_file, |format, out| write_table_as(&weights, format, out))?;
        }
        output.write(file, |_, out| plan.write_json(out))?;
        if let Some(folder) = &self.bid_sheets {
            plan.write_bid_sheets_as(
                folder,
                if self.bid_sheet_format == "xlsx" { Format::Xlsx } else { Format::Csv },
            )?;
        }
        // The text has the advice in it, but the plan file has not.
        if !output.shows_text()
            && !console.quiet
            && let Some(advice) = plan.outlook().and_then(|outlook| outlook.advice(plan.units()))
        {
            console.hint(&advice);
        }
        output.finish_with(&plan, |out| plan.write_full_json(out)).map(|()| Exit::Done)
    }
}
