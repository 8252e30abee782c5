//! The set-up of an experiment.

use crate::mechanism::Knob;
use crate::{Design, Error, Noise, PlanOptions, Reference, Result, Table};

/// The paper's seven methods, with both forms of ErrorTolerantScaledGreedy.
const PAPER_MECHANISMS: [&str; 8] = [
    "edge-skip",
    "scaled-greedy",
    "tolerant-edge-skip",
    "error-tolerant-scaled-greedy",
    "error-tolerant-scaled-greedy-unmoved",
    "simple-scaled-greedy",
    "greedy",
    "prediction-only",
];

/// The set-up of an [`Experiment`](crate::Experiment). The default is the paper's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExperimentOptions {
    /// The tables that batches are cut from, with their names. If there are none, twelve are
    /// generated after Braun et al.
    pub instances: Vec<(String, Table)>,
    /// The machines in a batch.
    pub machines: usize,
    /// The jobs in a batch.
    pub batch_size: usize,
    /// How many times the machines are drawn, and the jobs dealt into batches.
    pub constructions: usize,
    /// At most this many batches of each construction; by default, all that are full.
    pub batches: Option<usize>,
    /// The kinds of error. The perfect prediction is always tried too.
    pub noises: Vec<Noise>,
    /// The sizes of error: the paper's η.
    pub etas: Vec<f64>,
    /// The predictions that are drawn for each batch, kind and size.
    pub repeats: usize,
    /// The columns of the table.
    pub mechanisms: Vec<Design>,
    /// Their parameters, the seed and the monitor. Here the reference is [`Reference::Lst`] by
    /// default.
    pub plan: PlanOptions,
}

impl Default for ExperimentOptions {
    fn default() -> Self {
        Self {
            instances: Vec::new(),
            machines: 8,
            batch_size: 32,
            constructions: 3,
            batches: None,
            noises: Noise::ALL.to_vec(),
            etas: vec![1.1, 1.25, 1.5, 2.0, 3.0, 5.0, 10.0],
            repeats: 3,
            mechanisms: PAPER_MECHANISMS.iter().filter_map(|name| name.parse().ok()).collect(),
            plan: PlanOptions::default(),
        }
    }
}

impl ExperimentOptions {
    pub(super) fn check(&self) -> Result<()> {
        let counts = [
            ("--machines", self.machines),
            ("--batch-size", self.batch_size),
            ("--constructions", self.constructions),
            ("--batches", self.batches.unwrap_or(1)),
            ("--repeats", self.repeats),
            ("the number of --mechanisms", self.mechanisms.len()),
        ];
        if let Some((option, _)) = counts.iter().find(|(_, count)| *count == 0) {
            return Err(Error::request(format!("{option} must be at least 1")));
        }
        let refused = [
            ("--reserve", self.plan.reserve.is_some()),
            ("--rate", self.plan.rate.is_some()),
            ("a --reference schedule", matches!(self.plan.reference, Some(Reference::Given(_)))),
        ];
        if let Some((option, _)) = refused.iter().find(|(_, is_given)| *is_given) {
            return Err(Error::request(format!(
                "{option} does not apply to an experiment, which awards every job of many batches"
            )));
        }
        let names: Vec<&str> = self.mechanisms.iter().map(Design::name).collect();
        let lists = [
            ("--mechanisms", has_repeat(&names)),
            ("--noise", has_repeat(&self.noises)),
            ("--eta", has_repeat(&self.etas)),
        ];
        if let Some((option, _)) = lists.iter().find(|(_, repeats)| *repeats) {
            return Err(Error::request(format!("{option} lists something twice")));
        }
        let tuned = || self.mechanisms.iter().map(|design| tuning(design, &self.plan));
        if tuned().all(|tuned| tuned.consistency != self.plan.consistency)
            || tuned().all(|tuned| tuned.robustness != self.plan.robustness)
        {
            return Err(Error::request(
                "--consistency or --robustness has no effect on these mechanisms",
            ));
        }
        self.etas.iter().try_for_each(|&eta| Noise::check_eta(eta))?;
        self.mechanisms
            .iter()
            .filter_map(Design::recipe)
            .try_for_each(|recipe| recipe.check_machines(self.machines))?;
        self.plan.check(&self.mechanisms)
    }
}

fn has_repeat<T: PartialEq>(items: &[T]) -> bool {
    items.iter().enumerate().any(|(index, item)| items[..index].contains(item))
}

/// `options`, without a request that `design` could not be tuned to: its column is wanted all the
/// same.
pub(super) fn tuning(design: &Design, options: &PlanOptions) -> PlanOptions {
    let tunes = |knob| design.uses(Knob::Gamma) || design.uses(knob);
    PlanOptions {
        consistency: options.consistency.filter(|_| tunes(Knob::Consistency)),
        robustness: options.robustness.filter(|_| tunes(Knob::Robustness)),
        ..options.clone()
    }
}
