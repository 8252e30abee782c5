//! Strategyproof scheduling with predictions.
//!
//! A batch of jobs must run on machines that belong to different owners. From a
//! [`Prediction`] of the times, a [`Plan`] fixes how each job will be awarded and paid for.
//! Applied to the owners' [`Bids`], it gives an [`Outcome`]. Truth is every owner's best bid,
//! and the plan's [`Guarantee`] bounds how late the batch can end.
//!
//! ```
//! use edgeskip::{Bids, Plan, PlanOptions, Prediction, Table};
//!
//! let table = |times| Table::new(["render", "train", "index"], ["north", "south"], times);
//! let prediction = Prediction::from(table(vec![4.0, 6.0, 9.0, 5.0, 2.0, 3.0])?);
//! let plan = Plan::new(&prediction, &PlanOptions::default())?;
//!
//! let bids = Bids::from(table(vec![4.5, 6.0, 8.0, 5.5, 2.0, 3.5])?);
//! let outcome = plan.award(&bids)?;
//! assert_eq!(outcome.makespan(), 6.5);
//! for job in outcome.jobs() {
//!     println!("{} runs on {} for {:?}", job.job, job.machine, job.payment);
//! }
//! # Ok::<(), edgeskip::Error>(())
//! ```
//!
//! [`solve`] minimises the makespan of known times, and [`files`] reads tables as people have them.
//! [`check`] verifies and audits plans, and [`study`] compares mechanisms. The package's
//! `examples/` has whole programs.
//!
//! The mechanisms follow Chan, Lin and Wang, "Consistency–Robustness Tradeoffs for
//! Strategyproof Scheduling with Predictions", and add three of this project's own.

// Data flows down this list: a module uses only those above it.
mod digest;
mod option;
mod random;
mod simd;
mod text;
mod tolerance;

mod error;
mod warning;

mod monitor;

mod units;

mod table;

mod fleet;

mod history;

pub mod files;

mod solver;

mod rule;

mod mechanism;

mod guarantee;

mod synthetic;

mod plan;

mod outcome;

pub mod check;

pub mod study;

mod report;

#[cfg(feature = "cli")]
pub mod cli;

pub use error::{Error, InputErrorKind, OptionError, Result};
pub use fleet::{Fleet, FleetMachine};
pub use guarantee::{Condition, Conditions, Guarantee};
pub use history::{Forecast, ForecastSummary, History, LogColumns, PredictOptions, predict};
pub use mechanism::{Design, Reference, Theorem};
pub use monitor::{Monitor, Progress};
pub use option::{OptionName, Spelling};
pub use outcome::{
    AwardedJob, Change, Explanation, MachineTotal, Outcome, OwnerStatement, OwnerTotal,
    PredictionError, ScoredBid, Statement,
};
pub use plan::{LooserPlan, Outlook, Plan, PlanOptions, UsualRange};
pub use report::Export;
pub use rule::Award;
pub use solver::{
    MachineLoad, Method, ModelFormat, Placement, Solution, SolveOptions, Stop, solve, write_model,
    write_model_with,
};
pub use synthetic::{Family, Noise, generate, perturb};
pub use table::{Bids, Prediction, Schedule, Table, Withdrawal};
pub use units::{Rate, TimeUnit};
pub use warning::{Noted, Warning, WarningKind};

// Version 0.1 had these at the root.
#[doc(hidden)]
pub use check::{
    Audit, Construction, Lie, LowerBound, LowerBoundRow, LowerBoundStep, Mechanism, Verification,
    WorstCase, audit, general_lower_bound, lower_bound, verify,
};
#[doc(hidden)]
pub use study::{
    BatchResult, Comparison, ComparisonRow, Curve, Experiment, ExperimentOptions,
    ExperimentResults, ExperimentRow, Frontier, FrontierPlan, Trial, compare,
};
