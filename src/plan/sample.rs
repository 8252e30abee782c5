//! A smaller batch that behaves like a large one, for trying out plans.

use std::sync::Arc;

use super::options::PlanOptions;
use crate::error::Result;
use crate::fleet::Terms;
use crate::mechanism::{Reference, SolvedPrediction};
use crate::random::scramble;
use crate::table::{Prediction, Table};

const JOBS_PER_MACHINE: usize = 256;
/// A sample is worth taking if it leaves at most one job in this many.
const LEAST_STRIDE: usize = 3;

/// A sample of the jobs, solved, if the batch is large.
pub(super) fn sample(
    prediction: &Prediction,
    terms: &Terms,
    options: &PlanOptions,
) -> Result<Option<SolvedPrediction>> {
    let Table { jobs, machines, times, source, .. } = &**prediction;
    let stride = jobs.len() / (JOBS_PER_MACHINE * terms.slot_count(machines.len()));
    if stride < LEAST_STRIDE {
        return Ok(None);
    }
    // One job from each stride, at random, in case the names repeat in step with it.
    let pick =
        |stratum: usize| stratum * stride + (scramble(stratum as u64) % stride as u64) as usize;
    let picked = || (0..jobs.len() / stride).map(pick);
    let rows = |_, _| Ok(times.select(&picked().collect::<Vec<_>>(), |_, _, time| time));
    let table =
        Table::checked(source, picked().map(|job| &jobs[job]), machines.sorted().iter(), rows)?;

    // Ready times shrink with the batch.
    let mut terms = terms.clone();
    if let Some(fleet) = &mut terms.fleet {
        Arc::make_mut(&mut Arc::make_mut(fleet).slots)
            .ready
            .iter_mut()
            .for_each(|ready| *ready /= stride as f64);
    }
    SolvedPrediction::new(
        &table.into(),
        terms,
        &Reference::Search,
        options.mechanism.needs_optimal_duals(),
        Some(0),
        options.seed,
        &options.monitor.ticking(),
    )
    .map(Some)
}
