use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::exit::Exit;
use super::flags::{Planning, Reading, mechanism, noise};
use super::output::Output;
use crate::error::{Error, Result};
use crate::files::read_folder;
use crate::mechanism::Design;
use crate::study::{Experiment, ExperimentOptions};
use crate::synthetic::Noise;

/// Run the paper's experiment, or one of your own
#[derive(Args)]
#[command(after_help = "\
The reference schedule is lst by default here, as in the paper.

Examples:
  edgeskip experiment --instances hcsp/512x16 -o results/
  edgeskip experiment --mechanisms edge-skip,auto --expected-error 2 --noise iid --eta 1.5,2")]
pub(super) struct RunExperiment {
    /// A folder of tables to cut batches from [default: twelve generated after Braun et al.]
    #[arg(long, value_name = "DIR")]
    instances: Option<PathBuf>,
    /// Write the table as CSV and LaTeX, every trial, and the figures
    #[arg(long, short, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The columns [default: the paper's]
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', value_parser = mechanism())]
    mechanisms: Vec<Design>,
    /// The machines in a batch [default: 8]
    #[arg(long, value_name = "N")]
    machines: Option<usize>,
    /// The jobs in a batch [default: 32]
    #[arg(long, value_name = "M")]
    batch_size: Option<usize>,
    /// How many times the machines are drawn and the jobs dealt [default: 3]
    #[arg(long, value_name = "N")]
    constructions: Option<usize>,
    /// At most this many batches of each construction [default: all]
    #[arg(long, value_name = "N")]
    batches: Option<usize>,
    /// The kinds of error [default: all]
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', value_parser = noise())]
    noise: Vec<Noise>,
    /// The sizes of error [default: 1.1,1.25,1.5,2,3,5,10]
    #[arg(long, value_name = "X,Y,...", value_delimiter = ',')]
    eta: Vec<f64>,
    /// The predictions drawn for each batch, kind and size [default: 3]
    #[arg(long, value_name = "N")]
    repeats: Option<usize>,
    #[command(flatten)]
    planning: Planning,
    #[command(flatten)]
    reading: Reading,
}

impl RunExperiment {
    pub fn run(self, console: &Console) -> Result<Exit> {
        if let Some(file) = self.output.as_ref().filter(|path| path.exists() && !path.is_dir()) {
            return Err(Error::input(
                format!("-o {}", file.display()),
                "this is a file, and the experiment writes a folder",
            ));
        }
        let instances = self
            .instances
            .map(|folder| read_folder(folder, &self.reading.options()))
            .transpose()?;
        let paper = ExperimentOptions::default();
        let options = ExperimentOptions {
            instances: instances
                .map(|instances| console.print_warnings(instances))
                .unwrap_or_default(),
            machines: self.machines.unwrap_or(paper.machines),
            batch_size: self.batch_size.unwrap_or(paper.batch_size),
            constructions: self.constructions.unwrap_or(paper.constructions),
            batches: self.batches,
            noises: given_or(self.noise, paper.noises),
            etas: given_or(self.eta, paper.etas),
            repeats: self.repeats.unwrap_or(paper.repeats),
            mechanisms: given_or(self.mechanisms, paper.mechanisms),
            plan: self.planning.options(Design::default(), &self.reading, console)?,
        };
        let results = Experiment::new(options)?.run()?;
        console.warn(&results.warnings());
        self.output.map(|folder| results.save(folder)).transpose()?;
        Output::new(console, [])?.finish(&results).map(|()| Exit::Done)
    }
}

fn given_or<T>(given: Vec<T>, default: Vec<T>) -> Vec<T> {
    if given.is_empty() { default } else { given }
}
