//! A history's runs, gathered by job and machine.

use super::History;
use crate::table::{Names, Roster, Run};

/// The runs in the order of their names and then of their times, so no result depends on a file's.
pub(super) struct Pairs {
    pub jobs: Names,
    pub machines: Names,
    runs: Vec<Run>,
}

impl Pairs {
    pub fn of(history: &History) -> Self {
        let names = |roster: &Roster| {
            Names::new(roster.names().clone()).expect("a history's names are distinct and checked")
        };
        let (jobs, machines) = (names(&history.runs.jobs), names(&history.runs.machines));
        let by_name = |run: Run| Run {
            job: jobs.index_at(run.job as usize) as u32,
            machine: machines.index_at(run.machine as usize) as u32,
            time: run.time,
        };
        let mut runs: Vec<Run> = history.runs.iter().map(by_name).collect();
        // No time is negative, so their bits sort as they do.
        runs.sort_unstable_by_key(|run| (run.job, run.machine, run.time.to_bits()));
        Self { jobs, machines, runs }
    }

    /// The runs of each pair that has any, from the shortest to the longest.
    pub fn iter(&self) -> impl Iterator<Item = &[Run]> {
        self.runs.chunk_by(|a, b| (a.job, a.machine) == (b.job, b.machine))
    }

    /// Each pair with the median of its times, which no few outliers can move far.
    pub fn medians(&self) -> Vec<Run> {
        let median = |runs: &[Run]| Run { time: median(runs.len(), |at| runs[at].time), ..runs[0] };
        self.iter().map(median).collect()
    }
}

/// The median of `count` numbers, of which `sorted` gives the one at a place in rising order.
pub(super) fn median(count: usize, sorted: impl Fn(usize) -> f64) -> f64 {
    sorted((count - 1) / 2).midpoint(sorted(count / 2))
}

/// The median of `numbers`, which are left in another order.
pub(super) fn median_of(numbers: &mut [f64]) -> f64 {
    let is_even = numbers.len().is_multiple_of(2);
    let (below, &mut upper, _) = numbers.select_nth_unstable_by(numbers.len() / 2, f64::total_cmp);
    let lower = if is_even { below.iter().copied().fold(f64::MIN, f64::max) } else { upper };
    lower.midpoint(upper)
}

/// A job's stretch of `pairs`, which are in the order of their jobs.
pub(super) fn pairs_of(job: usize, pairs: &[Run]) -> &[Run] {
    let start = |job: usize| pairs.partition_point(|pair| (pair.job as usize) < job);
    &pairs[start(job)..start(job + 1)]
}
