use std::path::PathBuf;

use clap::Args;
use clap::builder::RangedU64ValueParser;
use serde_json::json;

use super::console::Console;
use super::exit::Exit;
use super::flags::{Reading, noise, one_of};
use super::output::Output;
use crate::error::Result;
use crate::files::write_table_as;
use crate::report::write_json;
use crate::synthetic::{Family, Noise, generate, perturb};
use crate::table::Table;
use crate::text::counted;

/// Make a benchmark instance, or a noisy prediction of a table
#[derive(Args)]
#[command(after_help = "\
Examples:
  edgeskip generate --jobs 512 --machines 16 --family consistent-hilo -o times.csv
  edgeskip generate --perturb times.csv --noise machine-job --eta 2 -o prediction.csv")]
pub(super) struct Generate {
    /// The number of jobs
    #[arg(long, value_name = "M", required_unless_present = "perturb", value_parser = from_one())]
    jobs: Option<usize>,
    /// The number of machines
    #[arg(long, value_name = "N", required_unless_present = "perturb", value_parser = from_one())]
    machines: Option<usize>,
    /// The kind of instance; hi and lo are how much the jobs, and then the machines, differ
    /// [default: inconsistent-hihi]
    #[arg(long, value_name = "NAME", value_parser = one_of::<Family>(Family::all()))]
    family: Option<Family>,
    /// Make a noisy prediction of this table instead
    #[arg(long, value_name = "TIMES", requires = "eta", conflicts_with_all = ["jobs", "machines", "family"])]
    perturb: Option<PathBuf>,
    /// How the errors are spread [default: iid]
    #[arg(long, value_name = "KIND", conflicts_with = "jobs", value_parser = noise())]
    noise: Option<Noise>,
    /// The greatest factor between a time and its prediction
    #[arg(long, value_name = "X", conflicts_with = "jobs")]
    eta: Option<f64>,
    /// Write the table [default: standard output]
    #[arg(long, short, value_name = "FILE.csv|xlsx")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

fn from_one() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..)
}

impl Generate {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut output = Output::new(console, &self.perturb)?;
        let file = output.table_target(self.output.as_ref())?;
        let table = match self.perturb.zip(self.eta) {
            Some((path, eta)) => {
                let times = self.reading.table(&[path], console)?;
                Table::clone(&*perturb(
                    &times,
                    self.noise.unwrap_or(Noise::Iid),
                    eta,
                    console.seed,
                )?)
            }
            None => generate(
                self.jobs.unwrap_or(0),
                self.machines.unwrap_or(0),
                self.family.unwrap_or_default(),
                console.seed,
            )?,
        };
        output.write(file, |format, out| write_table_as(&table, format, out))?;
        let (jobs, machines) = (table.jobs.len(), table.machines.len());
        let text = format!("Wrote {} on {}.", counted(jobs, "job"), counted(machines, "machine"));
        output
            .finish_with(&text, |out| {
                write_json(&json!({ "jobs": jobs, "machines": machines }), out)
            })
            .map(|()| Exit::Done)
    }
}
