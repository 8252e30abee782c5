use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::exit::Exit;
use super::output::Output;
use crate::error::Result;
use crate::files::{Format, write_table_as};
use crate::plan::Plan;

/// Write the bids on which a plan does worst
#[derive(Args)]
#[command(after_help = "Example:\n  edgeskip worst-case plan.json -o worst.csv")]
pub(super) struct WorstCase {
    /// A plan file
    plan: PathBuf,
    /// Write the bids, as a table that award reads
    #[arg(long, short, value_name = "FILE.csv|xlsx")]
    output: Option<PathBuf>,
}

impl WorstCase {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut output = Output::new(console, [&self.plan])?;
        let file = output.target("-o", self.output.as_ref(), &[Format::Csv, Format::Xlsx])?;
        let worst = Plan::load(&self.plan)?.worst_case()?;
        output.write(file, |format, out| write_table_as(&worst.bids, format, out))?;
        output.finish(&worst).map(|()| Exit::Done)
    }
}
