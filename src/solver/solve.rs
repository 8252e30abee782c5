//! [`solve`] and its options.

use std::str::FromStr;
use std::time::{Duration, Instant};

use super::budget::Budget;
use super::incumbent::Incumbent;
use super::limits::Limits;
use super::lst::Lst;
use super::optimise::search;
use super::problem::Problem;
use super::relaxation::LinearProgram;
use super::slot_relaxation::{self, Capped};
use super::solution::Solution;
use crate::error::{Error, OptionError, Result};
use crate::fleet::Fleet;
use crate::monitor::Monitor;
use crate::option::OptionName::{Effort, Gap, TimeLimit};
use crate::option::setters;
use crate::table::{Matrix, Table};

/// The default effort is this times the fourth root of the cells, up to a limit. That grows slowly,
/// so that a small instance is not kept waiting, and a large one still ends in a second or two.
const EFFORT_FACTOR: u64 = 20_000_000;
const MOST_DEFAULT_EFFORT: u64 = 120_000_000;
/// Past either of these, the search no longer fits a processor's cache. A step then takes twice as
/// long, so there are half as many.
const CACHED_CELLS: usize = 1 << 20;
const CACHED_MACHINES: usize = 512;
/// At its peak, the solver holds about so many more copies of the times.
const COPIES: usize = 2;
/// A time limit is kept within these, in seconds, so that it can be divided by and added to a
/// clock.
const SHORTEST_LIMIT: f64 = 1e-9;
const LONGEST_LIMIT: f64 = 1e9;

/// How to look for a schedule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Local search and branch and bound, from [`Method::Lst`] and never worse than it.
    #[default]
    Search,
    /// The 2-approximation of Lenstra, Shmoys and Tardos.
    Lst,
    /// As [`Method::Search`], but until the schedule is proven optimal.
    Exact,
    /// The plain linear relaxation: a bound and prices, and no schedule.
    Lp,
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = [
            ("search", Self::Search),
            ("lst", Self::Lst),
            ("exact", Self::Exact),
            ("lp", Self::Lp),
        ];
        let found = known.iter().find(|(known, _)| *known == name);
        found
            .map(|&(_, method)| method)
            .ok_or_else(|| Error::unknown_choice("method", name, known.map(|(name, _)| name)))
    }
}

/// What [`solve`] should do, and when it may stop.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// How to look for a schedule.
    pub method: Method,
    /// The steps that the search may take. The default grows with the instance and lasts about
    /// a second; there is none with a time limit, or for [`Method::Exact`].
    pub effort: Option<u64>,
    /// The seconds that the search may take. The result then depends on the machine's speed.
    pub time_limit: Option<f64>,
    /// Stop once the makespan is within this fraction of the lower bound.
    pub gap: Option<f64>,
    /// The slots and the ready times of the machines. Owners and rates play no part.
    pub fleet: Option<Fleet>,
    /// The seed of the search's random choices.
    pub seed: u64,
    /// Receives progress, and can interrupt.
    pub monitor: Monitor,
}

setters!(SolveOptions {
    method: Method => method,
    effort: u64 => Some(effort),
    time_limit: f64 => Some(time_limit),
    gap: f64 => Some(gap),
    fleet: Fleet => Some(fleet),
    seed: u64 => seed,
    monitor: Monitor => monitor,
});

impl SolveOptions {
    /// Checks the options on their own, as [`solve`] does first.
    ///
    /// # Errors
    /// If a limit is negative or not finite, or the method does not search.
    pub fn validate(&self) -> Result<(), OptionError> {
        let effort = self.effort.map(|effort| effort as f64);
        for (option, value) in [(Effort, effort), (TimeLimit, self.time_limit), (Gap, self.gap)] {
            let Some(value) = value else { continue };
            if matches!(self.method, Method::Lst | Method::Lp) {
                let on = "this method, which does not search".to_owned();
                return Err(OptionError::NoEffect {
                    option,
                    on,
                    advice: "leave it out".to_owned(),
                });
            }
            if !(value >= 0.0 && value.is_finite()) {
                let range = "a finite number, at least 0".to_owned();
                return Err(OptionError::OutOfRange { option, value, range });
            }
        }
        Ok(())
    }

    fn limits(&self, times: &Matrix) -> Result<Limits> {
        let (cells, machines) = (times.cells().len(), times.machines());
        self.validate()?;
        let now = Instant::now();
        let must_prove = self.method == Method::Exact;
        let usual = (EFFORT_FACTOR * cells.isqrt().isqrt() as u64).min(MOST_DEFAULT_EFFORT);
        let usual =
            if cells > CACHED_CELLS || machines > CACHED_MACHINES { usual / 2 } else { usual };
        Ok(Limits {
            effort: self.effort.or((!must_prove && self.time_limit.is_none()).then_some(usual)),
            period: self.time_limit.map(|seconds| {
                (now, now + Duration::from_secs_f64(seconds.clamp(SHORTEST_LIMIT, LONGEST_LIMIT)))
            }),
            gap: self.gap,
            must_prove,
            seed: self.seed,
            monitor: self.monitor.clone(),
        })
    }
}

/// Finds a schedule that ends early, with a proof of how early any can end.
///
/// An empty cell is a pair that may not be used. A job with none but empty cells is left out.
///
/// # Errors
/// If the options are [not valid](SolveOptions::validate), or the fleet does not fit the table. An
/// interruption is no error.
///
/// # Examples
/// ```
/// let times = edgeskip::Table::from_rows([[2.0, 3.0], [2.0, 3.0], [4.0, 9.0]])?;
/// let solution = edgeskip::solve(&times, &Default::default())?;
/// assert_eq!((solution.makespan(), solution.is_optimal()), (Some(6.0), true));
/// # Ok::<(), edgeskip::Error>(())
/// ```
pub fn solve(table: &Table, options: &SolveOptions) -> Result<Solution> {
    let limits = options.limits(&table.times)?;
    table.check_memory(COPIES)?;
    let (table, fleet) = &match &options.fleet {
        Some(fleet) => {
            fleet.aligned_for_solving(table).map(|(table, fleet)| (table, Some(fleet)))?
        }
        None => (table.clone(), None),
    };
    let problem = &Problem::on_slots(table.times.clone(), fleet.as_ref().map(|fleet| &fleet.slots));
    let budget = &match options.method {
        Method::Lp | Method::Lst => Budget::new(None, None, &options.monitor),
        _ => limits.budget(),
    };
    if options.method == Method::Lp {
        let relaxation = match &problem.slots {
            Some(slots) => slot_relaxation::solve(problem, slots, Capped::Machines, None, budget).0,
            None => LinearProgram::plain(problem, budget).solve(None),
        };
        return Ok(Solution::relaxed(table, fleet.clone(), &relaxation));
    }
    let lst = Lst::new(problem, budget);
    let incumbent = match options.method {
        Method::Lst => Incumbent::rounded(problem, &lst),
        _ => search(problem, &lst, &limits),
    };
    Ok(Solution::scheduled(table, fleet.clone(), incumbent, lst.plain.duals))
}
