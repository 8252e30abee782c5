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
