use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::exit::Exit;
use super::flags::Reading;
use super::output::Output;
use crate::error::Result;
use crate::files::Format;
use crate::plan::Plan;
use crate::report::write_json;

/// Search for a lie that would pay, taking the bids as the truth
#[derive(Args)]
#[command(after_help = "Example:\n  edgeskip audit plan.json bids.csv")]
pub(super) struct Audit {
    /// A plan file
    plan: PathBuf,
    /// The owners' true times: one table, a file for each machine, or a folder of them
    #[arg(required = true)]
    bids: Vec<PathBuf>,
    /// Write the findings
    #[arg(long, short, value_name = "FILE.json")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

impl Audit {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut output = Output::new(console, self.bids.iter().chain([&self.plan]))?;
        let file = output.target("-o", self.output.as_ref(), &[Format::Json])?;
        let plan = Plan::load(&self.plan)?;
        let audit = plan.audit(
            &self.reading.table_for(plan.unit(), &self.bids, console)?,
            console.seed,
            &console.monitor(),
        )?;
        console.warn(&plan.warnings());
        output.write(file, |_, out| write_json(&audit, out))?;
        output.finish(&audit)?;
        Ok(if audit.passed() { Exit::Done } else { Exit::Fault })
    }
}
