use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::exit::Exit;
use super::flags::Reading;
use super::output::{Output, Target};
use crate::error::Result;
use crate::outcome::{Outcome, Statement};
use crate::plan::Plan;
use crate::table::Bids;

/// Award the jobs of a plan, and set the payments
#[derive(Args)]
#[command(after_help = "\
Examples:
  edgeskip award plan.json bids/ -o outcome.json
  edgeskip award plan.json bids.csv --explain render")]
pub(super) struct Award {
    /// A plan file
    plan: PathBuf,
    /// The owners' times: one table, a file for each machine, or a folder of them
    #[arg(required = true)]
    bids: Vec<PathBuf>,
    #[command(flatten)]
    showing: Showing,
    #[command(flatten)]
    reading: Reading,
}

/// How an outcome is shown.
#[derive(Args)]
pub(super) struct Showing {
    /// Write the outcome: .csv, .json, or .svg for its chart
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the outcome as one self-contained page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Show every bid and score for one job, and where its payment comes from
    #[arg(long, value_name = "JOB")]
    explain: Option<String>,
    /// Show and write only one owner's jobs and payments, without the others' bids
    #[arg(long, value_name = "NAME", conflicts_with_all = ["explain", "report"])]
    machine: Option<String>,
}

impl Award {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut output = Output::new(console, self.bids.iter().chain([&self.plan]))?;
        let targets = self.showing.targets(&mut output)?;
        let plan = Plan::load(&self.plan)?;
        self.showing.award(
            &plan,
            &self.reading.table(&self.bids, console)?,
            targets,
            output,
            console,
        )
    }
}

impl Showing {
    pub fn targets(&self, output: &mut Output<'_>) -> Result<[Option<Target>; 2]> {
        let file = match self.machine {
            Some(_) => output.result_target::<Statement<'_>>(self.output.as_ref())?,
            None => output.result_target::<Outcome>(self.output.as_ref())?,
        };
        Ok([file, output.page_target(self.report.as_ref())?])
    }

    pub fn award(
        &self,
        plan: &Plan,
        bids: &Bids,
        [file, page]: [Option<Target>; 2],
        mut output: Output<'_>,
        console: &Console,
    ) -> Result<Exit> {
        let outcome = plan.award(bids)?;
        let exit = if outcome.unawarded().is_empty() { Exit::Done } else { Exit::Unawarded };
        console.warn(&plan.warnings());
        if let Some(machine) = &self.machine {
            let statement = outcome.statement(machine)?;
            // The warnings would tell of other owners' bids.
            if !outcome.warnings().is_empty() {
                console.say(
                    "warning",
                    "there are warnings about the bids; leave out --machine to see them",
                );
            }
            output.export([file], &statement)?;
            return output.finish(&statement).map(|()| exit);
        }
        let explanation = self.explain.as_ref().map(|job| outcome.explain(job)).transpose()?;
        console.warn(outcome.warnings());
        output.export([page, file], &outcome)?;
        match explanation {
            Some(explanation) => output.finish(&explanation)?,
            None => output.finish(&outcome)?,
        }
        Ok(exit)
    }
}
