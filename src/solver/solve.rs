//! The solver's public face.

use std::str::FromStr;
use std::time::{Duration, Instant};

use super::{Limits, Lst, Problem, Solution, Solved};
use crate::text::unknown_choice;
use crate::{Error, Monitor, Result, Table};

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
            .ok_or_else(|| unknown_choice("method", name, known.map(|(name, _)| name)))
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
    /// The seed of the search's random choices.
    pub seed: u64,
    /// Receives progress, and can interrupt.
    pub monitor: Monitor,
}

impl SolveOptions {
    fn limits(&self, cells: usize) -> Result<Limits> {
        let given = [
            ("--effort", self.effort.is_some()),
            ("--time-limit", self.time_limit.is_some()),
            ("--gap", self.gap.is_some()),
        ];
        if let (Method::Lst | Method::Lp, Some((flag, _))) =
            (self.method, given.iter().find(|(_, given)| *given))
        {
            return Err(Error::request(format!(
                "{flag} limits a search, and this method does not search"
            )));
        }
        for (flag, value) in [("--time-limit", self.time_limit), ("--gap", self.gap)] {
            if let Some(value) = value.filter(|value| !(*value >= 0.0 && value.is_finite())) {
                return Err(Error::request(format!(
                    "{flag} must be a finite number, at least 0, not {value}"
                )));
            }
        }
        let now = Instant::now();
        let must_prove = self.method == Method::Exact;
        let usual = (20_000_000 * cells.isqrt().isqrt() as u64).min(500_000_000);
        Ok(Limits {
            effort: self.effort.or((!must_prove && self.time_limit.is_none()).then_some(usual)),
            period: self
                .time_limit
                .map(|seconds| (now, now + Duration::from_secs_f64(seconds.clamp(1e-9, 1e9)))),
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
/// ```
/// let times = edgeskip::Table::from_rows([[2.0, 3.0], [2.0, 3.0], [4.0, 9.0]])?;
/// let solution = edgeskip::solve(&times, &Default::default())?;
/// assert_eq!((solution.makespan(), solution.is_optimal()), (Some(6.0), true));
/// # Ok::<(), edgeskip::Error>(())
/// ```
pub fn solve(table: &Table, options: &SolveOptions) -> Result<Solution> {
    let times = &*table.times;
    let limits = options.limits(times.cells().len())?;
    if options.method == Method::Lp {
        return Ok(Solution::relaxed(table, &Problem::plain(times).solve(None)));
    }
    let lst = Lst::new(times);
    let solved = match options.method {
        Method::Lst => Solved::rounded(times, &lst),
        _ => Solved::searched(times, &lst, &limits),
    };
    Ok(Solution::scheduled(table, solved, lst.plain.prices))
}
