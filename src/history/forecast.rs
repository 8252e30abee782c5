//! The prediction for a batch of jobs, and how far to trust it.

use std::fmt::{self, Display};

use serde::Serialize;

use super::History;
use super::fill::Filler;
use super::held_out::Misses;
use super::logs::LogColumns;
use super::pairs::{Pairs, pairs_of};
use crate::error::{Error, Result};
use crate::option::OptionName::{self, ExpectedError};
use crate::option::setters;
use crate::table::{EMPTY, Matcher, Matrix, Names, Prediction, Table, limits};
use crate::text::{counted, grouped, printable, quoted, significant, some_names};
use crate::tolerance::ACCURACY;
use crate::units::TimeUnit;
use crate::warning::{Noted, Warning, WarningKind};

/// The share of held-out times that lie within the suggested expected error.
const COVERED: f64 = 0.9;

/// What [`predict`] is asked for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PredictOptions {
    /// This round's batch, in place of all the history's jobs. A job never seen gets an empty row.
    pub jobs: Option<Vec<String>>,
    /// Estimates the pairs that never ran, from the job's other times and the machine's.
    pub fill: bool,
    /// Picks the runs that are held out to measure the error. The prediction does not depend on it.
    pub seed: u64,
}

setters!(PredictOptions {
    jobs: impl IntoIterator<Item: Into<String>> => Some(jobs.into_iter().map(Into::into).collect()),
    fill: bool => fill,
    seed: u64 => seed,
});

/// A prediction, with what is known about its quality. It displays as its summary.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Forecast {
    /// The estimated times.
    pub prediction: Prediction,
    /// What they rest on, and how far off they may be.
    pub summary: ForecastSummary,
}

/// What a [`Forecast`] rests on. An error is a factor of at least 1, or `None` if none was
/// measured.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ForecastSummary {
    /// The timed runs in the history.
    pub runs: usize,
    /// The prediction's jobs.
    pub jobs: usize,
    /// The prediction's machines.
    pub machines: usize,
    /// The cells that are the median of their own runs.
    pub pairs_seen: usize,
    /// The cells that were estimated from other pairs.
    pub pairs_filled: usize,
    /// The cells without an estimate.
    pub pairs_empty: usize,
    /// The runs that were held out: one of each pair that has several.
    pub held_out_runs: usize,
    /// The median error on those runs.
    pub held_out_error: Option<f64>,
    /// The median error of filling in pairs that were held out.
    pub fill_error: Option<f64>,
    /// The error that nine cells in ten should stay within: a value for a plan's `expected_error`.
    pub expected_error: Option<f64>,
    /// The unit of the times, if that is known.
    pub unit: Option<TimeUnit>,
    /// The columns that were taken from each file.
    pub columns: Vec<LogColumns>,
}

/// Predicts each pair's time as the median of its past runs.
///
/// # Errors
/// If the list of jobs is empty or has a blank or repeated name, or the table would be too large.
///
/// # Examples
/// ```
/// use edgeskip::{History, PredictOptions, predict};
///
/// let runs = [("render", "a", 10.0), ("render", "a", 11.0), ("render", "a", 95.0)];
/// let forecast = predict(&History::new(runs)?, &PredictOptions::default())?.value;
/// assert_eq!(forecast.prediction.time(0, 0), Some(11.0));
/// # Ok::<(), edgeskip::Error>(())
/// ```
pub fn predict(history: &History, options: &PredictOptions) -> Result<Noted<Forecast>> {
    let pairs = Pairs::of(history);
    let (jobs, past_jobs) = batch(&pairs.jobs, options.jobs.as_deref())?;
    let machines = pairs.machines.len();
    limits::check_room(jobs.len(), machines)
        .map_err(|cause| Error::input(&history.source, cause))?;

    let medians = pairs.medians();
    let has_gaps = medians.len() < pairs.jobs.len() * machines;
    let filler =
        (options.fill && has_gaps).then(|| Filler::fit(pairs.jobs.len(), machines, &medians));
    let times = Matrix::build(jobs.len(), machines, |job, row| {
        row.fill(EMPTY);
        let Some(past) = past_jobs[job] else { return };
        let seen = pairs_of(past, &medians);
        if let Some(filler) = filler.as_ref().filter(|_| seen.len() < machines) {
            filler.estimate(past, row);
            row.iter_mut().for_each(|time| *time = rounded(*time));
        }
        for pair in seen {
            // The middle of 0 and the shortest legal time is no legal time.
            row[pair.machine as usize] = limits::check_time(pair.time).unwrap_or(0.0);
        }
    });

    let pairs_seen = past_jobs.iter().flatten().map(|&past| pairs_of(past, &medians).len()).sum();
    let pairs_empty = times.cells().iter().filter(|&&time| time == EMPTY).count();
    let pairs_filled = times.cells().len() - pairs_seen - pairs_empty;
    let of_runs = Misses::of_runs(&pairs, options.seed);
    let of_fill = match pairs_filled {
        0 => Misses::default(),
        _ => Misses::of_fill(&pairs, &medians, options.seed),
    };
    let expected = Misses::quantile([(&of_runs, pairs_seen), (&of_fill, pairs_filled)], COVERED);
    let summary = ForecastSummary {
        runs: history.runs.len(),
        jobs: jobs.len(),
        machines,
        pairs_seen,
        pairs_filled,
        pairs_empty,
        held_out_runs: of_runs.len(),
        held_out_error: of_runs.median(),
        fill_error: of_fill.median(),
        expected_error: expected.map(|factor| (factor * 100.0 - ACCURACY).ceil() / 100.0),
        unit: history.unit,
        columns: history.columns.clone(),
    };
    let table = Table {
        unit: history.unit,
        ..Table::from_sorted(&history.source, jobs, pairs.machines, times)
    };
    let warnings = history.warnings.iter().cloned().chain(warn_of_new_jobs(&table)).collect();
    Ok(Noted { value: Forecast { prediction: table.into(), summary }, warnings })
}

/// The jobs to predict, and the index of each among the `past` ones.
fn batch(past: &Names, listed: Option<&[String]>) -> Result<(Names, Vec<Option<usize>>)> {
    let Some(listed) = listed else {
        return Ok((past.clone(), (0..past.len()).map(Some).collect()));
    };
    let refuse = |cause| Error::input("the list of jobs", cause);
    limits::check_shape(listed.len(), 1).map_err(refuse)?;
    let jobs = Names::new(listed.iter().collect())
        .map_err(|fault| refuse(fault.describe("job", |at| format!("place {}", at + 1))))?;
    let matcher = Matcher::new(past);
    let indices = jobs.sorted().iter().map(|job| matcher.find(job)).collect();
    Ok((jobs, indices))
}

/// An estimate to six digits, which is more than it can claim.
fn rounded(time: f64) -> f64 {
    format!("{time:.5e}").parse().unwrap_or(time)
}

fn warn_of_new_jobs(table: &Table) -> Option<Warning> {
    let is_new = |&job: &usize| table.times.row(job).is_blank();
    let new: Vec<&str> = table.jobs.listed().filter(is_new).map(|job| &table.jobs[job]).collect();
    let (source, count, names) = (&table.source, counted(new.len(), "job"), some_names(&new));
    let message = format!("{source}: no run, and so no estimate, for {count}: {names}");
    (!new.is_empty()).then(|| Warning::new(WarningKind::JobsWithoutEstimates, message).about(new))
}

impl ForecastSummary {
    /// How the logs were read, a sentence for each way.
    pub(crate) fn readings(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        for LogColumns { job, machine, time, .. } in &self.columns {
            let machine = machine.as_deref().map_or_else(|| "the file's name".to_owned(), quoted);
            let sentence = format!(
                "Jobs are from the column {}, machines from {machine}, and times from {}.",
                quoted(job),
                quoted(time)
            );
            if !sentences.contains(&sentence) {
                sentences.push(printable(&sentence).into_owned());
            }
        }
        sentences.extend(self.unit.map(|unit| {
            format!(
                "The times are in {}, so plan with {}.",
                unit.plural(),
                OptionName::Unit.set_to(unit)
            )
        }));
        sentences
    }
}

impl Display for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.summary.fmt(f)
    }
}

impl Display for ForecastSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (jobs, machines) = (counted(self.jobs, "job"), counted(self.machines, "machine"));
        writeln!(f, "Predicted {jobs} on {machines} from {}.", counted(self.runs, "run"))?;
        self.readings().iter().try_for_each(|line| writeln!(f, "{line}"))?;
        let [seen, filled, empty] =
            [self.pairs_seen, self.pairs_filled, self.pairs_empty].map(grouped);
        writeln!(f, "Pairs: {seen} seen, {filled} filled, {empty} empty.")?;
        if let Some(error) = self.held_out_error {
            let (runs, error) = (counted(self.held_out_runs, "run"), significant(error, 4));
            writeln!(
                f,
                "As a test, it predicted {runs} from the others, and was typically off by {error}×."
            )?;
        }
        if let Some(error) = self.fill_error {
            let error = significant(error, 4);
            writeln!(f, "In a test of filling in pairs, it was typically off by {error}×.")?;
        }
        match self.expected_error {
            Some(error) => {
                write!(
                    f,
                    "Nine in ten of the times should be right to within {}.",
                    ExpectedError.set_to(error)
                )
            }
            None => write!(f, "There are too few repeated runs to measure the error."),
        }
    }
}
