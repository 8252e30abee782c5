//! Which machine runs each job, by name.

use std::sync::Arc;

/// A machine for each job, perhaps from another solver.
#[derive(Clone, Debug)]
pub struct Schedule {
    /// What messages call this schedule: usually its file.
    pub(crate) source: Arc<str>,
    pub(crate) pairs: Vec<(String, String)>,
}

impl Schedule {
    /// A schedule from pairs of a job and its machine.
    pub fn new(pairs: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>) -> Self {
        let pairs = pairs.into_iter().map(|(job, machine)| (job.into(), machine.into())).collect();
        Self { source: "the schedule".into(), pairs }
    }

    /// Each job and its machine, as they were listed.
    pub fn pairs(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.pairs.iter().map(|(job, machine)| (job.as_str(), machine.as_str()))
    }
}
