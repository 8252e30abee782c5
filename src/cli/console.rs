//! The terminal: results on standard output; warnings, errors and progress on standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::spelling::FLAGS;
use crate::error::{Error, Result};
use crate::monitor::{Monitor, Progress};
use crate::text::number;
use crate::warning::{Noted, Warning};

/// Work that ends sooner shows no progress.
const PATIENCE: Duration = Duration::from_millis(300);
const TICKS: f64 = 1000.0;

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub(super) struct Console {
    /// Print the result as one JSON object
    #[arg(long, global = true)]
    pub json: bool,
    /// Print no summary, warnings or progress; errors and --json still show
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// The seed of every random choice
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// How many threads to use; results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[arg(skip)]
    bar: Arc<Mutex<Option<ProgressBar>>>,
}

impl Console {
    pub fn start_threads(&self) -> Result<()> {
        let Some(threads) = self.threads else { return Ok(()) };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().map_err(|cause| Error::request(format!("--threads {threads}: {cause}")))
    }

    /// A monitor that shows progress, if someone is watching.
    pub fn monitor(&self) -> Monitor {
        if self.quiet || !io::stderr().is_terminal() {
            return Monitor::default();
        }
        let (bar, start) = (self.bar.clone(), Instant::now());
        Monitor::new(move |progress| {
            if let (true, Ok(mut bar)) = (start.elapsed() > PATIENCE, bar.lock()) {
                draw(bar.get_or_insert_with(|| new_bar(start)), progress);
            }
        })
    }

    pub fn clear_progress(&self) {
        if let Some(bar) = self.bar.lock().ok().and_then(|mut bar| bar.take()) {
            bar.finish_and_clear();
        }
    }

    pub fn warn<'a>(&self, warnings: impl IntoIterator<Item = &'a Warning>) {
        self.clear_progress();
        warnings.into_iter().for_each(|warning| self.say("warning", warning));
    }

    pub fn hint(&self, advice: &str) {
        self.say("hint", advice);
    }

    /// A line on standard error.
    pub fn say(&self, label: &str, message: &(impl Display + ?Sized)) {
        self.clear_progress();
        if !self.quiet {
            let _ = writeln!(io::stderr(), "{label}: {}", FLAGS.apply(message));
        }
    }

    /// Prints the warnings, and returns the value.
    pub fn print_warnings<T>(&self, noted: Noted<T>) -> T {
        self.warn(&noted.warnings);
        noted.value
    }

    pub fn fail(&self, error: &Error) {
        self.clear_progress();
        let _ = writeln!(io::stderr(), "error: {}", FLAGS.apply(error));
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}

/// A spinner, until it is known how much is done.
fn new_bar(start: Instant) -> ProgressBar {
    ProgressBar::no_length()
        .with_style(style("{spinner} {elapsed} {msg}"))
        .with_elapsed(start.elapsed())
}

fn draw(bar: &ProgressBar, progress: Progress) {
    if let Some((makespan, bound)) = progress.makespan.zip(progress.lower_bound) {
        bar.set_message(format!("makespan {}, lower bound {}", number(makespan), number(bound)));
    }
    let Some(done) = progress.done else { return bar.tick() };
    if bar.length().is_none() {
        bar.set_length(TICKS as u64);
        bar.set_style(style("{bar:30} {percent:>3}% {elapsed} {msg}"));
    }
    bar.set_position((done.min(1.0) * TICKS) as u64);
}

/// Writes to standard output. A reader that has seen enough, as `head` has, is no error.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io(Path::new("standard output"), error))
        }
        _ => Ok(()),
    }
}
