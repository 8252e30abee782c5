use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::exit::Exit;
use super::flags::{Tuning, mechanism, one_of};
use super::output::Output;
use crate::check::{Construction, lower_bound};
use crate::error::Result;
use crate::files::Format;
use crate::mechanism::Design;
use crate::report::write_json;

/// Show, step by step, the paper's proof that every truthful mechanism has bad cases
#[derive(Args)]
#[command(after_help = "\
Examples:
  edgeskip lower-bound general --machines 2 --consistency 1.5
  edgeskip lower-bound weighted --machines 4 --consistency 2 --mechanism simple-scaled-greedy")]
pub(super) struct LowerBound {
    /// general binds every truthful mechanism; weighted binds the job-wise weighted ones, and more
    /// tightly
    #[arg(value_parser = one_of::<Construction>(["general", "weighted"]))]
    construction: Construction,
    /// The number of machines
    #[arg(long, value_name = "N", default_value_t = 2)]
    machines: usize,
    /// The consistency that the construction assumes
    #[arg(long, value_name = "C")]
    consistency: f64,
    /// The mechanism; it gets an optimal reference schedule, and the γ for that consistency
    #[arg(long, value_name = "NAME", default_value = "edge-skip", value_parser = mechanism())]
    mechanism: Design,
    /// Write every step
    #[arg(long, short, value_name = "FILE.json")]
    output: Option<PathBuf>,
    #[command(flatten)]
    tuning: Tuning,
}

impl LowerBound {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut output = Output::new(console, [])?;
        let file = output.target("-o", self.output.as_ref(), &[Format::Json])?;
        let played = lower_bound(
            self.construction,
            self.machines,
            self.consistency,
            &self.tuning.options(self.mechanism, console),
        )?;
        output.write(file, |_, out| write_json(&played, out))?;
        output.finish(&played).map(|()| Exit::Done)
    }
}
