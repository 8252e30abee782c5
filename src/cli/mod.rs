//! The command line: a file for each command, and what they share.

mod audit;
mod award;
mod compare;
mod console;
mod exit;
mod experiment;
mod flags;
mod frontier;
mod generate;
mod lower_bound;
mod man;
mod output;
mod plan;
mod predict;
mod run;
mod solve;
mod spelling;
mod verify;
mod worst_case;

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};

use crate::error::Result;
use console::Console;
use exit::Exit;

/// Awards jobs to machines of different owners, so that the batch ends early and lying does not
/// pay.
#[derive(Parser)]
#[command(
    name = "edgeskip",
    bin_name = "edgeskip",
    version,
    max_term_width = 100,
    after_help = "\
A round has three steps. The owners bid between the last two:
  edgeskip predict log.txt --fill --unit min -o prediction.csv
  edgeskip plan prediction.csv --fleet fleet.csv --unit min -o plan.json --bid-sheets bids/
  edgeskip award plan.json bids/ -o outcome.json --statements statements/

To try it with bids that you already have:
  edgeskip run prediction.csv bids.csv -o outcome.csv

Exit codes: 0 done; 1 verify or audit found a fault; 2 bad input, nothing written;
3 some jobs drew no bid."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    console: Console,
}

#[derive(Subcommand)]
enum Command {
    Predict(predict::Predict),
    Plan(plan::MakePlan),
    Award(award::Award),
    Run(run::Run),
    Solve(solve::Solve),
    Verify(verify::Verify),
    Audit(audit::Audit),
    WorstCase(worst_case::WorstCase),
    LowerBound(lower_bound::LowerBound),
    Frontier(frontier::ShowFrontier),
    Compare(compare::Compare),
    Generate(generate::Generate),
    Experiment(experiment::RunExperiment),
    /// Print a script that completes edgeskip's commands in your shell
    #[command(
        after_help = "Example:\n  edgeskip completions bash > ~/.local/share/bash-completion/completions/edgeskip"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, for the man command
    #[command(after_help = "Example:\n  edgeskip man > ~/.local/share/man/man1/edgeskip.1")]
    Man,
}

fn command_line() -> clap::Command {
    // These commands refuse these options of a plan with the reason, and their help leaves them
    // out.
    let hide = |names: &'static [&str]| {
        move |command| {
            names.iter().fold(command, |command: clap::Command, name| {
                command.mut_arg(name, |it| it.hide(true))
            })
        }
    };
    Arguments::command()
        .mut_subcommands(|command| command.allow_negative_numbers(true))
        .mut_subcommand("frontier", hide(&["robustness"]))
        .mut_subcommand("experiment", hide(&["reserve", "rate", "fleet"]))
}

/// Runs `edgeskip` with these arguments, the first of which is the program's name, and returns its
/// exit code.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let parsed = command_line()
        .try_get_matches_from(arguments)
        .and_then(|matches| clap::FromArgMatches::from_arg_matches(&matches));
    let Arguments { command, console } = match parsed {
        Ok(arguments) => arguments,
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() { Exit::Refused } else { Exit::Done } as u8;
        }
    };
    let ended = console.start_threads().and_then(|()| command.run(&console));
    ended.unwrap_or_else(|error| {
        console.fail(&error);
        Exit::Refused
    }) as u8
}

impl Command {
    fn run(self, console: &Console) -> Result<Exit> {
        match self {
            Self::Run(command) => command.run(console),
            Self::Plan(command) => command.run(console),
            Self::Award(command) => command.run(console),
            Self::Solve(command) => command.run(console),
            Self::Verify(command) => command.run(console),
            Self::Audit(command) => command.run(console),
            Self::WorstCase(command) => command.run(console),
            Self::LowerBound(command) => command.run(console),
            Self::Frontier(command) => command.run(console),
            Self::Compare(command) => command.run(console),
            Self::Predict(command) => command.run(console),
            Self::Generate(command) => command.run(console),
            Self::Experiment(command) => command.run(console),
            Self::Man => {
                console::print(|out| man::write_page(command_line(), out)).map(|()| Exit::Done)
            }
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "edgeskip", &mut script);
                console::print(|out| out.write_all(&script)).map(|()| Exit::Done)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_an_example_that_parses() {
        for command in Arguments::command().get_subcommands() {
            let help = command.get_after_help().unwrap().to_string();
            let examples: Vec<&str> =
                help.lines().filter(|line| line.starts_with("  edgeskip ")).collect();
            assert!(!examples.is_empty(), "{}", command.get_name());
            for example in examples {
                let words = example.split(" > ").next().unwrap().split_whitespace();
                assert!(Arguments::try_parse_from(words).is_ok(), "{example}");
            }
        }
    }
}
