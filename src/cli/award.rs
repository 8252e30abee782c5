use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::exit::Exit;
use super::flags::{Reading, given_by};
use super::output::{Output, Target};
use crate::error::{Error, Result};
use crate::files::read_withdrawals;
use crate::outcome::{Outcome, OwnerStatement, Statement};
use crate::plan::Plan;
use crate::table::{Bids, Withdrawal};

/// Award the jobs of a plan, and set the payments
#[derive(Args)]
#[command(after_help = "\
Examples:
  edgeskip award plan.json bids/ -o outcome.json --statements statements/
  edgeskip award plan.json bids/ --withdraw south-a100
  edgeskip award plan.json bids.csv --explain render")]
pub(super) struct Award {
    /// A plan file
    plan: PathBuf,
    /// The owners' times: one table, a file for each owner, or a folder of them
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
    /// Write the outcome: .csv, .xlsx, .json, or .svg for its chart
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the outcome as one self-contained page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Show every bid and score for one job, and where its payment comes from
    #[arg(long, value_name = "JOB")]
    explain: Option<String>,
    /// Show and write only one owner's jobs and payments, without the others' bids
    #[arg(long, value_name = "NAME", conflicts_with_all = ["explain", "machine"])]
    owner: Option<String>,
    /// As --owner, for one machine
    #[arg(long, value_name = "NAME", conflicts_with_all = ["explain", "report"])]
    machine: Option<String>,
    /// Write a page for each owner, without the others' bids
    #[arg(long, value_name = "DIR")]
    statements: Option<PathBuf>,
    /// Award as if a machine or an owner had declined every job, or the job,machine rows of a file
    #[arg(long, value_name = "NAME|FILE")]
    pub withdraw: Vec<PathBuf>,
}

impl Award {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut output = Output::new(
            console,
            self.bids.iter().chain([&self.plan]).chain(&self.showing.withdraw),
        )?;
        let targets = self.showing.targets(&mut output)?;
        let plan = Plan::load(&self.plan)?;
        self.showing.award(
            &plan,
            &self.reading.table_for(plan.unit(), &self.bids, console)?,
            &self.reading,
            targets,
            output,
            console,
        )
    }
}

impl Showing {
    pub fn targets(&self, output: &mut Output<'_>) -> Result<[Option<Target>; 2]> {
        let file = match self.machine {
            _ if self.owner.is_some() => {
                output.result_target::<OwnerStatement<'_>>(self.output.as_ref())?
            }
            Some(_) => output.result_target::<Statement<'_>>(self.output.as_ref())?,
            None => output.result_target::<Outcome>(self.output.as_ref())?,
        };
        Ok([file, output.page_target(self.report.as_ref())?])
    }

    pub fn award(
        &self,
        plan: &Plan,
        bids: &Bids,
        reading: &Reading,
        [file, page]: [Option<Target>; 2],
        mut output: Output<'_>,
        console: &Console,
    ) -> Result<Exit> {
        let outcome = plan.award_without(bids, &self.withdrawals(plan, reading, console)?)?;
        let exit = if outcome.unawarded().is_empty() { Exit::Done } else { Exit::Unawarded };
        let of_owner = self
            .owner
            .as_ref()
            .map(|it| outcome.owner_statement(it))
            .transpose()
            .map_err(given_by("--owner"))?;
        let of_machine = self
            .machine
            .as_ref()
            .map(|it| outcome.statement(it))
            .transpose()
            .map_err(given_by("--machine"))?;
        let explanation = self
            .explain
            .as_ref()
            .map(|job| outcome.explain(job))
            .transpose()
            .map_err(given_by("--explain"))?;
        console.warn(&plan.warnings());
        if let Some(folder) = &self.statements {
            output.add(outcome.stage_statements(folder)?);
        }

        // The warnings would tell of other owners' bids.
        if (of_owner.is_some() || of_machine.is_some()) && !outcome.warnings().is_empty() {
            let flag = if of_owner.is_some() { "--owner" } else { "--machine" };
            console.say(
                "warning",
                &format!("there are warnings about the bids; leave out {flag} to see them"),
            );
        }
        if let Some(statement) = of_owner {
            output.export([page, file], &statement)?;
            return output.finish(&statement).map(|()| exit);
        }
        if let Some(statement) = of_machine {
            output.export([file], &statement)?;
            return output.finish(&statement).map(|()| exit);
        }
        console.warn(outcome.warnings());
        output.export([page, file], &outcome)?;
        match explanation {
            Some(explanation) => output.finish(&explanation)?,
            None => output.finish(&outcome)?,
        }
        Ok(exit)
    }

    /// A name goes before a file that is called the same.
    fn withdrawals(
        &self,
        plan: &Plan,
        reading: &Reading,
        console: &Console,
    ) -> Result<Vec<Withdrawal>> {
        let mut all = Vec::new();
        for given in &self.withdraw {
            let named = vec![Withdrawal::of_machine(given.to_string_lossy())];
            let flag = format!("--withdraw {}", given.display());
            all.extend(match plan.withdrawn_pairs(&named) {
                Ok(_) => named,
                Err(_) if given.exists() || given.as_os_str() == "-" => {
                    let listed =
                        console.print_warnings(read_withdrawals(given, &reading.options())?);
                    plan.withdrawn_pairs(&listed).map_err(given_by(flag))?;
                    listed
                }
                Err(Error::Input { cause, .. }) => {
                    return Err(Error::input(flag, format!("there is no such file, and {cause}")));
                }
                Err(other) => return Err(other),
            });
        }
        Ok(all)
    }
}
