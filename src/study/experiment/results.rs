//! An experiment's trials, averaged in the paper's order.

use serde::Serialize;

use super::{BatchResult, Experiment};
use crate::error::{Error, Result};
use crate::mechanism::TOLERANCE;
use crate::option::OptionName::Instances;
use crate::synthetic::Noise;
use crate::text::grouped;
use crate::warning::{Warning, WarningKind};

/// The table of an [`Experiment`], and the trials behind it.
///
/// It serialises as the command line's JSON.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ExperimentResults {
    /// The trials of one mechanism.
    pub trials: usize,
    /// The batches that they were made on.
    pub batches: usize,
    /// How many of those have a proven optimum. The others' makespans are divided by a lower bound.
    pub optima_proved: usize,
    /// The names of the tables that the batches were cut from.
    pub instances: Vec<String>,
    /// Whether those tables were generated.
    pub generated: bool,
    /// The columns, in order.
    pub mechanisms: Vec<String>,
    /// The tolerant mechanisms' η̄.
    pub tolerance: f64,
    /// By kind of noise, then size, then mechanism; the perfect prediction first.
    pub rows: Vec<ExperimentRow>,
    #[serde(skip)]
    experiment: Experiment,
    #[serde(skip)]
    results: Vec<BatchResult>,
}

/// One cell of the table.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ExperimentRow {
    /// `perfect`, or the name of a [`Noise`].
    pub noise: &'static str,
    /// The size of the error.
    pub eta: f64,
    /// The name that was asked for.
    pub mechanism: String,
    /// Makespan over the optimum, averaged over repeats, then batches, then constructions, then
    /// instances.
    pub mean: f64,
    /// The lower quartile of the instances' means.
    pub q25: f64,
    /// Their upper quartile.
    pub q75: f64,
    /// Total payment over Greedy's, averaged in the same way.
    pub payment: f64,
}

/// One mechanism on one prediction of one batch. Constructions, batches and repeats count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trial<'a> {
    /// The table that the batch was cut from.
    pub instance: &'a str,
    /// Which draw of machines and deal of jobs.
    pub construction: usize,
    /// Which batch of that deal.
    pub batch: usize,
    /// `perfect`, or the name of a [`Noise`].
    pub noise: &'static str,
    /// The size of the error.
    pub eta: f64,
    /// Which draw of the error.
    pub repeat: usize,
    /// The name that was asked for.
    pub mechanism: &'a str,
    /// The makespan on the true times.
    pub makespan: f64,
    /// The optimum if `optimal`, and otherwise a lower bound.
    pub optimum: f64,
    /// Whether the optimum is proven.
    pub optimal: bool,
    /// The makespan over it.
    pub ratio: f64,
    /// Total payment over Greedy's.
    pub payment: f64,
    /// The plan's certified consistency.
    pub consistency: f64,
    /// The plan's certified robustness.
    pub robustness: Option<f64>,
}

impl Experiment {
    /// Makes the table from the result of every batch, in any order.
    ///
    /// # Errors
    /// If these are not the results of this experiment, one for each batch.
    pub fn collect(self, mut results: Vec<BatchResult>) -> Result<ExperimentResults> {
        results.sort_by_key(|result| result.index);
        let (draws, columns) = (self.draws().count(), self.options.mechanisms.len());
        let is_whole = results.iter().map(|result| result.index).eq(0..self.batches())
            && results.iter().all(|result| result.measures.len() == draws * columns);
        if !is_whole {
            return Err(Error::request(
                "these are not the results of this experiment's batches, one of each",
            ));
        }
        // Every construction of an instance has as many batches, so one mean is the mean of their
        // means.
        let mut sums = vec![
            vec![(0.0, 0.0, 0.0); self.options.instances.len()];
            self.conditions.len() * columns
        ];
        for (batch, result) in self.batches.iter().zip(&results) {
            for ((condition, _), measures) in self.draws().zip(result.measures.chunks(columns)) {
                for (column, measure) in measures.iter().enumerate() {
                    let (sum, (ratio, payment)) = (
                        &mut sums[condition * columns + column][batch.instance],
                        result.ratios(measure),
                    );
                    *sum = (sum.0 + ratio, sum.1 + payment, sum.2 + 1.0);
                }
            }
        }
        let mechanisms: Vec<String> =
            self.options.mechanisms.iter().map(|design| design.name().to_owned()).collect();
        let row = |(cell, sums): (usize, &Vec<(f64, f64, f64)>)| {
            let mut means: Vec<f64> =
                sums.iter().map(|(ratios, _, count)| ratios / count).collect();
            means.sort_by(f64::total_cmp);
            let (noise, eta) = label(self.conditions[cell / columns]);
            ExperimentRow {
                noise,
                eta,
                mechanism: mechanisms[cell % columns].clone(),
                mean: means.iter().sum::<f64>() / means.len() as f64,
                q25: quantile(&means, 0.25),
                q75: quantile(&means, 0.75),
                payment: sums.iter().map(|(_, payments, count)| payments / count).sum::<f64>()
                    / means.len() as f64,
            }
        };
        Ok(ExperimentResults {
            trials: draws * self.batches(),
            batches: self.batches(),
            optima_proved: results.iter().filter(|result| result.proved).count(),
            instances: self.options.instances.iter().map(|(name, _)| name.clone()).collect(),
            generated: self.generated,
            tolerance: self.options.plan.settings(self.options.machines).get(&TOLERANCE),
            rows: sums.iter().enumerate().map(row).collect(),
            mechanisms,
            experiment: self,
            results,
        })
    }
}

impl ExperimentResults {
    /// Every trial of every mechanism.
    pub fn each_trial(&self) -> impl Iterator<Item = Trial<'_>> {
        let Self { experiment, results, mechanisms, .. } = self;
        experiment.batches.iter().zip(results).flat_map(move |(batch, result)| {
            let cells = experiment
                .draws()
                .flat_map(move |draw| mechanisms.iter().map(move |mechanism| (draw, mechanism)));
            cells.zip(&result.measures).map(move |(((condition, repeat), mechanism), measure)| {
                let ((noise, eta), (ratio, payment)) =
                    (label(experiment.conditions[condition]), result.ratios(measure));
                Trial {
                    instance: &self.instances[batch.instance],
                    construction: batch.construction + 1,
                    batch: batch.number + 1,
                    noise,
                    eta,
                    repeat: repeat + 1,
                    mechanism,
                    makespan: measure.makespan,
                    optimum: result.optimum,
                    optimal: result.proved,
                    ratio,
                    payment,
                    consistency: measure.consistency,
                    robustness: measure.robustness,
                }
            })
        })
    }

    /// What the user should know before reading the table.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if self.generated {
            warnings.push(Warning::new(WarningKind::GeneratedInstances, format!("no {Instances} given, so twelve Braun-style matrices were generated in place of the \
                 paper's"),
            ));
        }
        if self.optima_proved < self.batches {
            let (unproved, all) =
                (grouped(self.batches - self.optima_proved), grouped(self.batches));
            warnings.push(Warning::new(
                WarningKind::UnprovenOptima,
                format!(
                    "{unproved} of {all} batches were too large to prove, so their \
                 makespans are divided by a lower bound"
                ),
            ));
        }
        warnings
    }
}

fn label(condition: Option<(Noise, f64)>) -> (&'static str, f64) {
    condition.map_or(("perfect", 1.0), |(noise, eta)| (noise.name(), eta))
}

/// Interpolates between the two nearest ranks.
fn quantile(sorted: &[f64], share: f64) -> f64 {
    let rank = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    below + (above - below) * rank.fract()
}
