//! Watching long work, and interrupting it.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, Result};

/// How far some long work has come.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The part that is done, from 0 to 1, where the end is known.
    pub done: Option<f64>,
    /// In a search, the best makespan so far.
    pub makespan: Option<f64>,
    /// In a search, the best proven bound so far.
    pub lower_bound: Option<f64>,
}

/// Receives progress, and carries a request to stop. Clones share both.
///
/// An interrupted [`solve`](crate::solve) returns its best schedule. All other work returns
/// [`Error::Interrupted`](crate::Error::Interrupted), since a plan must not depend on the clock.
#[derive(Clone, Default)]
pub struct Monitor {
    interrupted: Arc<AtomicBool>,
    listener: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Monitor {
    /// A monitor that calls `listener` now and then, from any thread.
    pub fn new(listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { interrupted: Arc::default(), listener: Some(Arc::new(listener)) }
    }

    /// Asks the work to stop soon.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.is_interrupted() { Err(Error::Interrupted) } else { Ok(()) }
    }

    pub(crate) fn report(&self, progress: Progress) {
        if let Some(listener) = &self.listener {
            listener(progress);
        }
    }

    /// Reports that `done` of `total` equal parts are done.
    pub(crate) fn count(&self, done: usize, total: usize) {
        self.report(Progress { done: Some(done as f64 / total as f64), ..Progress::default() });
    }

    /// For the stage of the work that takes it from one part done to another.
    pub(crate) fn stage(&self, from: f64, to: f64) -> Self {
        self.changed(move |progress| Progress {
            done: progress.done.map(|done| from + done * (to - from)),
            ..progress
        })
    }

    /// For one of `total` equal stages.
    pub(crate) fn nth_stage(&self, index: usize, total: usize) -> Self {
        self.stage(index as f64 / total as f64, (index + 1) as f64 / total as f64)
    }

    /// For a side task, whose figures would mislead. It only reports that the work goes on.
    pub(crate) fn ticking(&self) -> Self {
        self.changed(|_| Progress::default())
    }

    fn changed(&self, change: impl Fn(Progress) -> Progress + Send + Sync + 'static) -> Self {
        let Some(listener) = self.listener.clone() else { return self.clone() };
        let listener = Arc::new(move |progress| listener(change(progress)));
        Self { interrupted: self.interrupted.clone(), listener: Some(listener) }
    }

    /// For one of many small parts of the work: it can be interrupted, but reports nothing.
    pub(crate) fn muted(&self) -> Self {
        Self { interrupted: self.interrupted.clone(), listener: None }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor")
            .field("interrupted", &self.is_interrupted())
            .finish_non_exhaustive()
    }
}
