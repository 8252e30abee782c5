//! Options that several commands share.

use std::ffi::OsStr;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};

use super::console::Console;
use super::spelling::long_name;
use crate::error::{Error, Result};
use crate::files::{Clock, Decimal, ReadOptions, read_fleet, read_schedule, read_tables};
use crate::fleet::Fleet;
use crate::mechanism::{CONSISTENCY, Design, Reference, parameters};
use crate::plan::PlanOptions;
use crate::synthetic::Noise;
use crate::table::Table;
use crate::units::{Rate, TimeUnit};

#[derive(Args)]
#[command(next_help_heading = "Reading tables")]
pub(super) struct Reading {
    /// The table has a row for each machine, and a column for each job
    #[arg(long)]
    transpose: bool,
    /// For a file that is a bare list of times: how many jobs and machines it has, such as 512x16
    #[arg(long, value_name = "JOBSxMACHINES", value_parser = shape)]
    shape: Option<(usize, usize)>,
    /// The decimal mark, where the numbers do not show it
    #[arg(long, value_name = "point|comma")]
    decimal: Option<Decimal>,
    /// What a time such as 10:05 means
    #[arg(long, value_name = "h:mm|m:ss")]
    clock: Option<Clock>,
    /// The code page of text that is not Unicode, such as windows-1251
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The unit of bare numbers; times that state another are converted to it
    #[arg(long, value_name = "s|min|h")]
    unit: Option<TimeUnit>,
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let Self { transpose, shape, decimal, clock, unit, .. } = *self;
        ReadOptions {
            transpose,
            shape,
            decimal,
            clock,
            unit,
            encoding: self.encoding.clone(),
            sheet: self.sheet.clone(),
        }
    }

    /// Reads one table from all of `paths`.
    pub fn table<T: From<Table>>(
        &self,
        paths: &[impl AsRef<Path>],
        console: &Console,
    ) -> Result<T> {
        Ok(console.print_warnings(read_tables(paths, &self.options())?).into())
    }

    /// As [`Self::table`], for a plan in this unit. Bare numbers are in it, unless `--unit` names
    /// another.
    pub fn table_for<T: From<Table>>(
        &self,
        unit: Option<TimeUnit>,
        paths: &[impl AsRef<Path>],
        console: &Console,
    ) -> Result<T> {
        if self.unit.is_some() && unit.is_none() {
            return Err(Error::request(
                "--unit has no effect, as the plan has no unit to convert to; give it to plan",
            ));
        }
        let options = ReadOptions { unit: self.unit.or(unit), ..self.options() };
        Ok(console.print_warnings(read_tables(paths, &options)?).into())
    }

    pub fn fleet(&self, path: Option<&PathBuf>, console: &Console) -> Result<Option<Fleet>> {
        path.map(|path| Ok(console.print_warnings(read_fleet(path, &self.options())?))).transpose()
    }
}

fn shape(text: &str) -> Result<(usize, usize), String> {
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(jobs, machines)| jobs.parse().ok().zip(machines.parse().ok()));
    sides.ok_or_else(|| "a shape looks like 512x16".to_owned())
}

/// A number, perhaps with the × that edgeskip prints after a factor.
fn factor(text: &str) -> Result<f64, String> {
    let digits = text.strip_suffix(['x', '×']).unwrap_or(text);
    digits.parse().map_err(|_| match text.ends_with('%') {
        true => "expected a plain number; as a factor, 20% more is 1.2".to_owned(),
        false => "expected a number, such as 1.5".to_owned(),
    })
}

/// A count of steps, which people like to write as 1e9.
pub(super) fn steps(text: &str) -> Result<u64, String> {
    let whole = |steps: &f64| (0.0..1e19).contains(steps) && steps.fract() == 0.0;
    let steps = text
        .parse()
        .ok()
        .or_else(|| text.parse::<f64>().ok().filter(whole).map(|steps| steps as u64));
    steps.ok_or_else(|| "expected a whole number of steps, such as 5000000 or 5e6".to_owned())
}

/// Parses one of `names`, which also serve the help and the shells' completions.
pub(super) fn one_of<T>(
    names: impl IntoIterator<Item: ToString>,
) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names.into_iter().map(|name| name.to_string()))
        .try_map(|name| name.parse())
}

pub(super) fn mechanism() -> impl TypedValueParser<Value = Design> {
    one_of(Design::all().map(|design| design.name().to_owned()))
}

pub(super) fn noise() -> impl TypedValueParser<Value = Noise> {
    one_of(Noise::ALL.map(Noise::name))
}

/// The options of a plan, but for its mechanism.
#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Options of a plan")]
pub(super) struct Planning {
    #[arg(long, value_name = "X", help = CONSISTENCY.help, value_parser = factor)]
    consistency: Option<f64>,
    /// Cap bids and payments at F times the predicted time, which also prices a sole bidder
    #[arg(long, value_name = "F", value_parser = factor)]
    reserve: Option<f64>,
    /// What a machine's time costs, such as '$45/h' or '0.75 EUR/min'. A bare number is for one
    /// unit of the plan's times [default: 1]
    #[arg(long, value_name = "RATE")]
    rate: Option<Rate>,
    /// A table of the machines, with any of the columns count, owner, rate and ready
    #[arg(long, value_name = "FILE")]
    fleet: Option<PathBuf>,
    #[command(flatten)]
    tuning: Tuning,
    /// The reference schedule: lst, search, exact, or a table of job and machine [default: search]
    #[arg(long, value_name = "HOW|FILE")]
    reference: Option<PathBuf>,
}

/// The options of a plan that a lower bound does not set itself.
#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Options of a plan")]
pub(super) struct Tuning {
    #[command(flatten)]
    parameters: Parameters,
    /// How long to search for a good plan, in steps such as 1e8. Unlike a time limit, it gives the
    /// same plan on every computer [default: grows with the prediction]
    #[arg(long, value_name = "N", value_parser = steps)]
    effort: Option<u64>,
}

/// A flag for each parameter that a mechanism declares. The consistency is left to each command,
/// since `lower-bound` means another thing by it.
#[derive(Default, PartialEq)]
struct Parameters(Vec<(&'static str, f64)>);

impl Parameters {
    /// Each one's name and help. The robustness, which matters most, comes first.
    fn declared() -> impl Iterator<Item = (&'static str, &'static str)> {
        let all = parameters().into_iter().rev().map(|parameter| (parameter.name, parameter.help));
        all.filter(|(name, _)| *name != CONSISTENCY.name)
    }
}

impl Args for Parameters {
    fn augment_args(command: Command) -> Command {
        command.args(Self::declared().map(|(name, help)| {
            Arg::new(name).long(long_name(name)).value_name("X").help(help).value_parser(factor)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Parameters {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(
            Self::declared()
                .filter_map(|(name, _)| Some((name, *matches.get_one(name)?)))
                .collect(),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|parameters| *self = parameters)
    }
}

impl Tuning {
    pub fn options(&self, mechanism: Design, console: &Console) -> PlanOptions {
        let options = PlanOptions { effort: self.effort, ..PlanOptions::default() }
            .mechanism(mechanism)
            .seed(console.seed)
            .monitor(console.monitor());
        self.parameters
            .0
            .iter()
            .fold(options, |options, &(name, value)| options.parameter(name, value))
    }
}

impl Planning {
    pub fn is_given(&self) -> bool {
        *self != Self::default()
    }

    /// The files of the fleet and of the reference schedule, where there are such.
    pub fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.reference
            .iter()
            .filter(|path| named_reference(path.as_os_str()).is_err())
            .chain(&self.fleet)
    }

    pub fn options(
        &self,
        mechanism: Design,
        reading: &Reading,
        console: &Console,
    ) -> Result<PlanOptions> {
        let reference = |path: &PathBuf| match named_reference(path.as_os_str()) {
            Err(_) if path.exists() || path.as_os_str() == "-" => Ok(Reference::Given(
                console.print_warnings(read_schedule(path, &reading.options())?),
            )),
            Err(_) => Err(Error::input(
                format!("--reference {}", path.display()),
                "there is no such file, and it is none of lst, search and exact",
            )),
            named => named,
        };
        let Self { consistency, reserve, .. } = *self;
        let reference = self.reference.as_ref().map(reference).transpose()?;
        let fleet = reading.fleet(self.fleet.as_ref(), console)?;
        let options = PlanOptions {
            consistency,
            reserve,
            reference,
            fleet,
            unit: reading.unit,
            ..self.tuning.options(mechanism, console)
        };
        Ok(self.rate.iter().cloned().fold(options, PlanOptions::rate))
    }
}

/// Has an error about a name say which flag gave that name.
pub(super) fn given_by(flag: impl Display) -> impl FnOnce(Error) -> Error {
    move |error| match error {
        Error::Input { cause, kind, .. } => Error::input(flag, cause).of_kind(kind),
        other => other,
    }
}

fn named_reference(name: &OsStr) -> Result<Reference> {
    name.to_string_lossy().parse()
}
