//! The reference schedule, from which the paper's mechanisms start.

use std::str::FromStr;

use crate::error::{Error, Result};
use crate::solver::Assignment;
use crate::table::{EMPTY, NameList, Prediction, Schedule};
use crate::text::{counted, quoted, some_of};

/// Where a plan's reference schedule comes from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Reference {
    /// A search with a fixed effort, usually within a percent or two of the optimum.
    #[default]
    Search,
    /// The paper's choice: the 2-approximation of Lenstra, Shmoys and Tardos.
    Lst,
    /// A schedule that is proven optimal, however long that takes, unless an effort is set.
    Exact,
    /// A schedule of the caller's.
    Given(Schedule),
}

impl FromStr for Reference {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "search" => Ok(Self::Search),
            "lst" => Ok(Self::Lst),
            "exact" => Ok(Self::Exact),
            _ => Err(Error::unknown_choice("reference", name, ["search", "lst", "exact"])),
        }
    }
}

/// A user's schedule, which must place every job that has an estimate, on a pair that has one.
pub(super) fn assignment_of(schedule: &Schedule, prediction: &Prediction) -> Result<Assignment> {
    let (source, times) = (&*schedule.source, &prediction.times);
    let listed: NameList = schedule.pairs.iter().map(|(job, _)| job).collect();
    let jobs = prediction.jobs.match_all(&listed, "job", source, "the prediction")?;
    let mut machines = std::collections::HashMap::new();
    let mut assignment = Assignment::empty(times.jobs());
    for (job, (_, name)) in jobs.into_iter().zip(&schedule.pairs) {
        if !machines.contains_key(name) {
            let found = prediction.machines.match_all(
                &[name].into_iter().collect(),
                "machine",
                source,
                "the prediction",
            )?;
            machines.insert(name, found[0]);
        }
        if times.at(job, machines[name]) == EMPTY {
            let cause = format!(
                "job {} has no estimate on machine {}",
                quoted(&prediction.jobs[job]),
                quoted(name)
            );
            return Err(Error::input(source, cause));
        }
        assignment.set(job, machines[name]);
    }
    let is_missing = |&job: &usize| assignment.get(job).is_none() && !times.row(job).is_blank();
    let missing: Vec<usize> = prediction.jobs.listed().filter(is_missing).collect();
    if !missing.is_empty() {
        let names = some_of(missing.iter().map(|&job| quoted(&prediction.jobs[job])));
        return Err(Error::input(
            source,
            format!("the reference schedule leaves out {}: {names}", counted(missing.len(), "job")),
        ));
    }
    Ok(assignment)
}
