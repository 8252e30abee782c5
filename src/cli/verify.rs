use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::exit::Exit;
use super::flags::Reading;
use super::output::Output;
use crate::check::{FieldStatus, VerifyOptions, verify_with};
use crate::error::Result;
use crate::files::{Document, Format};
use crate::report::write_json;
use crate::table::Bids;

/// Check a published plan's claims, and that an outcome follows from the bids
#[derive(Args)]
#[command(after_help = "\
Examples:
  edgeskip verify plan.json --prediction prediction.csv --digest PUBLISHED --replan
  edgeskip verify plan.json --prediction prediction.csv --bids bids/ --outcome outcome.json")]
pub(super) struct Verify {
    /// A plan file
    plan: PathBuf,
    /// The prediction that the plan should belong to
    #[arg(long, value_name = "FILE")]
    prediction: PathBuf,
    /// The bids: one table, a file for each machine, or a folder of them
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "outcome")]
    bids: Vec<PathBuf>,
    /// The JSON that award or run wrote
    #[arg(long, value_name = "FILE", requires = "bids")]
    outcome: Option<PathBuf>,
    /// The digest that was published before the bidding; another is a fault
    #[arg(long, value_name = "HEX")]
    digest: Option<String>,
    /// Make the plan again from the options that it records, to show that its prices and targets
    /// were not picked by hand
    #[arg(long)]
    replan: bool,
    /// Write the findings
    #[arg(long, short, value_name = "FILE.json")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Verify {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut output = Output::new(
            console,
            [&self.plan, &self.prediction].into_iter().chain(&self.bids).chain(&self.outcome),
        )?;
        let file = output.target("-o", self.output.as_ref(), &[Format::Json])?;
        let plan = Document::read(&self.plan)?;
        let unit = plan.unit_of_plan()?;
        let prediction = self.reading.table_for(unit, &[&self.prediction], console)?;
        let round: Option<(Bids, Document)> = match &self.outcome {
            Some(outcome) => {
                Some((self.reading.table_for(unit, &self.bids, console)?, Document::read(outcome)?))
            }
            None => None,
        };
        let round = round.as_ref().map(|(bids, outcome)| (bids, outcome));
        let options =
            VerifyOptions { digest: self.digest, replan: self.replan, monitor: console.monitor() };
        let verification = verify_with(&plan, &prediction, round, &options)?;
        output.write(file, |_, out| write_json(&verification, out))?;
        output.finish(&verification)?;
        if !self.replan && verification.fields.get("plan.origin") == Some(&FieldStatus::Unchecked) {
            console.hint("--replan makes the plan again, which checks the operator's choices too.");
        }
        Ok(if verification.passed { Exit::Done } else { Exit::Fault })
    }
}
