use std::path::PathBuf;

use clap::Args;

use super::award::Showing;
use super::console::Console;
use super::exit::Exit;
use super::flags::{Planning, Reading, mechanism};
use super::output::Output;
use crate::error::Result;
use crate::mechanism::Design;
use crate::plan::Plan;
use crate::table::{Bids, Prediction};

/// Up to this many machines, the default robustness often binds, and it costs little to find out.
const FEW_MACHINES: usize = 16;

/// Plan from a prediction, then award the bids: who runs what, for how much, and when the batch
/// ends
#[derive(Args)]
#[command(after_help = "\
Examples:
  edgeskip run prediction.csv bids.csv -o outcome.csv --report outcome.html
  edgeskip run prediction.xlsx bids/ --fleet fleet.csv --unit min --rate 45/h --statements statements/")]
pub(super) struct Run {
    /// The public estimate of each job's time on each machine
    prediction: PathBuf,
    /// The owners' times: one table, a file for each machine, or a folder of them
    #[arg(required = true)]
    bids: Vec<PathBuf>,
    /// The mechanism
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = mechanism())]
    mechanism: Design,
    #[command(flatten)]
    showing: Showing,
    #[command(flatten)]
    planning: Planning,
    #[command(flatten)]
    reading: Reading,
}

impl Run {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut output = Output::new(
            console,
            self.bids
                .iter()
                .chain([&self.prediction])
                .chain(self.planning.inputs())
                .chain(&self.showing.withdraw),
        )?;
        let targets = self.showing.targets(&mut output)?;
        let options = self.planning.options(self.mechanism, &self.reading, console)?;
        let prediction: Prediction = self.reading.table(&[self.prediction], console)?;
        // Reading fills the gaps in planning, and a fault in the bids cuts the planning short.
        let read = || {
            self.reading
                .table_for::<Bids>(prediction.unit(), &self.bids, console)
                .inspect_err(|_| options.monitor.interrupt())
        };
        let (bids, plan) = rayon::join(read, || Plan::new(&prediction, &options));
        let (bids, plan) = (bids?, plan?);
        let exit = self.showing.award(&plan, &bids, &self.reading, targets, output, console)?;
        if !console.quiet
            && plan.terms().slot_count(prediction.machines().len()) <= FEW_MACHINES
            && let Some(advice) = plan.outlook().and_then(|outlook| outlook.advice(plan.units()))
        {
            console.hint(&format!("{advice} Choose that before the next round's bids are in."));
        }
        Ok(exit)
    }
}
