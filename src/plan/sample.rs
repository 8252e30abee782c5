//! A smaller batch that behaves like a large one, for trying out plans.

use std::sync::Arc;

use rayon::prelude::*;
use sha2::{Digest, Sha256};

use super::options::PlanOptions;
use crate::error::Result;
use crate::fleet::Terms;
use crate::mechanism::{Reference, SolvedPrediction};
use crate::table::{Prediction, Table, folded};

const JOBS_PER_MACHINE: usize = 256;
/// A sample is worth taking if the batch is at least this many times as large.
const LEAST_SHRINKING: usize = 3;

/// A job's place in a random order of all jobs. All spellings that match its name have the same.
pub(super) fn hash_of(job: &str) -> u64 {
    let hash = Sha256::digest(folded(job).as_bytes());
    hash.iter().take(8).fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// A sample of the jobs, solved, if the batch is large.
///
/// It has the jobs with the least hashes. The first part of a batch therefore gives the same sample
/// as the whole batch, and `auto` makes the same choice for both.
pub(super) fn sample(
    prediction: &Prediction,
    terms: &Terms,
    options: &PlanOptions,
) -> Result<Option<SolvedPrediction>> {
    let Table { jobs, machines, times, source, .. } = &**prediction;
    let size = JOBS_PER_MACHINE * terms.slot_count(machines.len());
    if jobs.len() < LEAST_SHRINKING * size {
        return Ok(None);
    }
    let mut hashed: Vec<(u64, usize)> =
        (0..jobs.len()).into_par_iter().map(|job| (hash_of(&jobs[job]), job)).collect();
    let mut picked: Vec<usize> =
        hashed.select_nth_unstable(size).0.iter().map(|&(_, job)| job).collect();
    picked.sort_unstable();
    let rows = |_, _| Ok(times.select(&picked, |_, _, time| time));
    let table = Table::checked(
        source,
        picked.iter().map(|&job| &jobs[job]),
        machines.sorted().iter(),
        rows,
    )?;

    // Ready times shrink with the batch.
    let mut terms = terms.clone();
    if let Some(fleet) = &mut terms.fleet {
        Arc::make_mut(&mut Arc::make_mut(fleet).slots)
            .ready
            .iter_mut()
            .for_each(|ready| *ready *= size as f64 / jobs.len() as f64);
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
