//! One call into the library.
//!
//! The work runs on a pool of threads. The calling thread waits without the interpreter lock,
//! and takes it back only to look for Ctrl-C and to run the user's functions. Those therefore
//! need not be thread-safe, and can be interrupted and debugged as any Python code.

use crate::spelling::KEYWORDS;
use std::cell::Cell;
use std::io::ErrorKind;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use edgeskip::{Error, Monitor, Noted, Progress, Result, Warning};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

const SIGNAL_PERIOD: Duration = Duration::from_millis(50);

type Errand = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

enum Message {
    Errand(Errand),
    Finished,
}

/// A call that is being set up.
pub struct Call {
    pub monitor: Monitor,
    pub caller: Caller,
    messages: Receiver<Message>,
    /// The progress so far, unless Python has been told of it.
    news: Arc<Mutex<Option<Progress>>>,
}

/// The way back from the pool to the calling thread.
#[derive(Clone)]
pub struct Caller(Sender<Message>);

/// Runs work that needs neither a monitor nor the user's functions.
pub fn run<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    Call::new().run(py, work)
}

impl Call {
    pub fn new() -> Self {
        let (sender, messages) = channel();
        let news: Arc<Mutex<Option<Progress>>> = Arc::default();
        let (shared, known) = (news.clone(), Mutex::new(Progress::default()));
        let monitor = Monitor::new(move |progress| {
            // A report leaves out what its part of the work does not know.
            let mut known = known.lock().unwrap_or_else(PoisonError::into_inner);
            known.done = progress.done.map(|done| done.min(1.0)).or(known.done);
            known.makespan = progress.makespan.or(known.makespan);
            known.lower_bound = progress.lower_bound.or(known.lower_bound);
            *shared.lock().unwrap_or_else(PoisonError::into_inner) = Some(*known);
        });
        Self { monitor, caller: Caller(sender), messages, news }
    }

    /// All work goes through here, however short: rayon's global pool would not survive a fork.
    pub fn run<T: Send>(
        self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> PyResult<T> {
        let (result, raised) = self.run_to_its_end(py, work)?;
        raised.map_or_else(|| result.map_err(|error| exception(py, &error)), Err)
    }

    /// What the work came to, and the exception of Python's that interrupted it, if one did.
    pub fn run_to_its_end<T: Send>(
        self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> PyResult<(Result<T>, Option<PyErr>)> {
        let pool = Pool::borrow(py)?;
        let (finished, mut result) = (FinishedOnDrop(self.caller.clone()), None);
        let served = py.detach(|| {
            pool.threads.in_place_scope(|scope| {
                scope.spawn(|_| {
                    let _finished = finished;
                    result = Some(work());
                });
                self.serve()
            })
        });
        pool.give_back(py);
        Ok((result.expect("the scope waits for its work"), served.err()))
    }

    /// Serves the work until it ends, or until Python raises an exception, which stops it.
    fn serve(self) -> PyResult<()> {
        let mut last_told = Instant::now();
        loop {
            let served = match self.messages.recv_timeout(SIGNAL_PERIOD) {
                Ok(Message::Errand(errand)) => {
                    Python::attach(|py| py.check_signals().and_then(|()| errand(py)))
                }
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals()),
                Ok(Message::Finished) | Err(RecvTimeoutError::Disconnected) => {
                    return self.tell_news();
                }
            };
            // Returning drops the errands that wait, which frees the threads that sent them.
            let is_due = last_told.elapsed() >= SIGNAL_PERIOD;
            if is_due {
                last_told = Instant::now();
            }
            served
                .and_then(|()| if is_due { self.tell_news() } else { Ok(()) })
                .inspect_err(|_| self.monitor.interrupt())?;
        }
    }

    fn tell_news(&self) -> PyResult<()> {
        let news = self.news.lock().unwrap_or_else(PoisonError::into_inner).take();
        let Some(Progress { done, makespan, lower_bound, .. }) = news else { return Ok(()) };
        Python::attach(|py| {
            py.import("edgeskip._progress")?
                .call_method1("report", (done, makespan, lower_bound))
                .map(drop)
        })
    }
}

impl Caller {
    /// Has the calling thread run `errand`. If that raises an exception, the whole call does.
    pub fn ask<T: Send + 'static>(
        &self,
        errand: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Result<T> {
        let (sender, answer) = channel();
        let errand = move |py: Python<'_>| errand(py).map(|value| drop(sender.send(value)));
        self.0.send(Message::Errand(Box::new(errand))).map_err(|_| Error::Interrupted)?;
        answer.recv().map_err(|_| Error::Interrupted)
    }
}

/// Wakes the calling thread also if the work panics.
struct FinishedOnDrop(Caller);

impl Drop for FinishedOnDrop {
    fn drop(&mut self) {
        let _ = self.0.0.send(Message::Finished);
    }
}

/// Threads that serve one call at a time. If calls shared them, a user's function that calls
/// the library would wait for the very threads that wait for it.
struct Pool {
    threads: ThreadPool,
    size: usize,
    process: u32,
}

/// Locked only under the interpreter lock, so never at the moment of a fork.
static IDLE_POOLS: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

thread_local! {
    /// 0 is rayon's default: a thread a core.
    static POOL_SIZE: Cell<usize> = const { Cell::new(0) };
}

/// Sets how many threads this thread's calls use, and returns how many they did.
#[pyfunction]
pub fn set_threads(count: usize) -> usize {
    POOL_SIZE.replace(count)
}

impl Pool {
    fn borrow(_: Python<'_>) -> PyResult<Self> {
        let (size, process) = (POOL_SIZE.get(), std::process::id());
        let mut idle = IDLE_POOLS.lock().unwrap_or_else(PoisonError::into_inner);
        // The threads of a parent's pool do not exist here, so they cannot even be told to end.
        idle.extract_if(.., |pool| pool.process != process).for_each(std::mem::forget);
        if let Some(index) = idle.iter().rposition(|pool| pool.size == size) {
            return Ok(idle.remove(index));
        }
        let threads = ThreadPoolBuilder::new().num_threads(size).build();
        let threads = threads.map_err(|cause| PyRuntimeError::new_err(cause.to_string()))?;
        Ok(Self { threads, size, process })
    }

    fn give_back(self, _: Python<'_>) {
        const MOST_IDLE: usize = 8;
        let mut idle = IDLE_POOLS.lock().unwrap_or_else(PoisonError::into_inner);
        if idle.len() == MOST_IDLE {
            idle.remove(0);
        }
        idle.push(self);
    }
}

/// The exception for an error, with its options spelled as keywords.
pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
    let message = KEYWORDS.apply(error);
    let Error::Io { source, .. } = error else { return PyValueError::new_err(message) };
    let class = if source.kind() == ErrorKind::NotFound { "MissingFileError" } else { "FileError" };
    let raised =
        py.import("edgeskip._errors").and_then(|errors| errors.call_method1(class, (message,)));
    raised.map_or_else(|failure| failure, PyErr::from_value)
}

/// Issues Python warnings.
pub fn warn(py: Python<'_>, warnings: &[Warning]) -> PyResult<()> {
    warnings.iter().try_for_each(|warning| {
        let kind = serde_json::to_value(warning.kind()).unwrap_or_default();
        let arguments = (KEYWORDS.apply(warning), kind.as_str(), warning.names());
        py.import("edgeskip._errors")?.call_method1("warn", arguments).map(drop)
    })
}

/// The value, once its warnings are issued.
pub fn issue_warnings<T>(py: Python<'_>, noted: Noted<T>) -> PyResult<T> {
    warn(py, &noted.warnings).map(|()| noted.value)
}
