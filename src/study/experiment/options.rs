//! The set-up of an experiment.

use crate::error::{Error, Result};
use crate::mechanism::{CONSISTENCY, Design, GAMMA, ROBUSTNESS, Reference};
use crate::option::OptionName::{
    self, BatchSize, Batches, Consistency, Constructions, Etas, Machines, Mechanisms, Noises, Rate,
    Repeats, Reserve, Robustness,
};
use crate::option::setters;
use crate::plan::PlanOptions;
use crate::synthetic::Noise;
use crate::table::Table;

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

/// The set-up of an [`Experiment`](crate::study::Experiment). The default is the paper's.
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

setters!(ExperimentOptions {
    instances: impl IntoIterator<Item = (String, Table)> => instances.into_iter().collect(),
    machines: usize => machines,
    batch_size: usize => batch_size,
    constructions: usize => constructions,
    batches: usize => Some(batches),
    noises: impl IntoIterator<Item = Noise> => noises.into_iter().collect(),
    etas: impl IntoIterator<Item = f64> => etas.into_iter().collect(),
    repeats: usize => repeats,
    mechanisms: impl IntoIterator<Item = Design> => mechanisms.into_iter().collect(),
    plan: PlanOptions => plan,
});

impl ExperimentOptions {
    pub(super) fn check(&self) -> Result<()> {
        let counts = [
            (Machines, self.machines),
            (BatchSize, self.batch_size),
            (Constructions, self.constructions),
            (Batches, self.batches.unwrap_or(1)),
            (Repeats, self.repeats),
        ];
        if let Some((option, _)) = counts.iter().find(|(_, count)| *count == 0) {
            return Err(Error::request(format!("{option} must be at least 1")));
        }
        if self.mechanisms.is_empty() {
            return Err(Error::request(format!("{Mechanisms} must name at least one")));
        }
        let refused = [
            (Reserve, self.plan.reserve.is_some()),
            (Rate, self.plan.rate.is_some()),
            (OptionName::Fleet, self.plan.fleet.is_some()),
            (OptionName::Reference, matches!(self.plan.reference, Some(Reference::Given(_)))),
        ];
        if let Some((option, _)) = refused.iter().find(|(_, is_given)| *is_given) {
            return Err(Error::request(format!(
                "this {option} does not apply to an experiment, which awards every job of \
                 many batches"
            )));
        }
        let names: Vec<&str> = self.mechanisms.iter().map(Design::name).collect();
        let lists = [
            (Mechanisms, has_repeat(&names)),
            (Noises, has_repeat(&self.noises)),
            (Etas, has_repeat(&self.etas)),
        ];
        if let Some((option, _)) = lists.iter().find(|(_, repeats)| *repeats) {
            return Err(Error::request(format!("{option} lists something twice")));
        }
        let tuned = || self.mechanisms.iter().map(|design| tuning(design, &self.plan));
        if tuned().all(|tuned| tuned.consistency != self.plan.consistency)
            || tuned().all(|tuned| tuned.robustness != self.plan.robustness)
        {
            return Err(Error::request(format!(
                "{Consistency} or {Robustness} has no effect on these mechanisms"
            )));
        }
        self.etas.iter().try_for_each(|&eta| Noise::check_eta(eta))?;
        self.mechanisms
            .iter()
            .filter_map(Design::definition)
            .try_for_each(|definition| definition.check_machines(self.machines))?;
        Ok(self.plan.validate_for(&self.mechanisms)?)
    }
}

fn has_repeat<T: PartialEq>(items: &[T]) -> bool {
    items.iter().enumerate().any(|(index, item)| items[..index].contains(item))
}

/// `options`, without a bound that `design` cannot be tuned to. That would refuse its plans, and
/// leave its column empty.
pub(super) fn tuning(design: &Design, options: &PlanOptions) -> PlanOptions {
    let tunes = |bound| design.uses(GAMMA.name) || design.uses(bound);
    PlanOptions {
        consistency: options.consistency.filter(|_| tunes(CONSISTENCY.name)),
        robustness: options.robustness.filter(|_| tunes(ROBUSTNESS.name)),
        ..options.clone()
    }
}
