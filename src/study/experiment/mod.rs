//! The paper's experiment: batches cut from larger tables, under noisy predictions.

mod results;

use std::sync::atomic::{AtomicUsize, Ordering};

use rand::seq::SliceRandom;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub use results::{ExperimentResults, ExperimentRow, Trial};

use crate::mechanism::{Greedy, Knob};
use crate::plan::Certified;
use crate::random::{generator, seed_from};
use crate::solver::{Limits, Lst, Solved, ratio};
use crate::text::quoted;
use crate::{
    Design, Error, Family, Noise, PlanOptions, Prediction, Progress, Reference, Result, Table,
    generate, perturb,
};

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
/// Keeps the table of trials within a few gigabytes.
const MOST_AWARDS: usize = 100_000_000;

/// The set-up of an [`Experiment`]. The default is the paper's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExperimentOptions {
    /// The tables that batches are cut from, with their names. If there are none, twelve are generated after Braun et al.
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
    /// Their parameters, the seed and the monitor. Here the reference is [`Reference::Lst`] by default.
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

/// An experiment that is checked and ready.
///
/// Its batches are independent, so they may run anywhere: see [`Experiment::run_batch`].
/// A trial's seed comes from what the trial is, so neither that nor the choice of mechanisms changes a result.
#[derive(Clone, Debug)]
pub struct Experiment {
    options: ExperimentOptions,
    generated: bool,
    batches: Vec<Batch>,
    /// The perfect prediction, and then each kind of noise at each size.
    conditions: Vec<Option<(Noise, f64)>>,
}

#[derive(Clone, Copy, Debug)]
struct Batch {
    instance: usize,
    construction: usize,
    number: usize,
}

/// All trials of one batch. It serialises, to travel between processes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BatchResult {
    index: usize,
    /// The optimum if `proved`, and otherwise a lower bound.
    optimum: f64,
    proved: bool,
    greedy_payment: f64,
    /// By condition, repeat and mechanism.
    measures: Vec<Measure>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Measure {
    makespan: f64,
    payment: f64,
    consistency: f64,
    robustness: Option<f64>,
}

impl Experiment {
    /// Checks the set-up.
    pub fn new(mut options: ExperimentOptions) -> Result<Self> {
        options.plan.reference.get_or_insert(Reference::Lst);
        options.etas.retain(|&eta| eta != 1.0);
        options.check()?;
        let generated = options.instances.is_empty();
        if generated {
            let (jobs, machines) = (options.batch_size.max(512), options.machines.max(16));
            let named = |family: Family| {
                Ok((family.to_string(), generate(jobs, machines, family, options.plan.seed)?))
            };
            options.instances = Family::all().take(12).map(named).collect::<Result<_>>()?;
        }
        let noisy = options
            .noises
            .iter()
            .flat_map(|&noise| options.etas.iter().map(move |&eta| Some((noise, eta))));
        let conditions: Vec<_> = [None].into_iter().chain(noisy).collect();
        let mut batches = Vec::new();
        for (instance, (name, table)) in options.instances.iter().enumerate() {
            let (jobs, machines) = (table.jobs.len(), table.machines.len());
            if jobs < options.batch_size || machines < options.machines {
                let (rows, columns) = (options.batch_size, options.machines);
                let cause = format!(
                    "{jobs} jobs × {machines} machines is too small for --batch-size {rows} and --machines {columns}"
                );
                return Err(Error::input(quoted(name), cause));
            }
            let count = (jobs / options.batch_size).min(options.batches.unwrap_or(usize::MAX));
            let factors = [
                options.instances.len(),
                options.constructions,
                count,
                conditions.len(),
                options.repeats,
                options.mechanisms.len(),
            ];
            if factors.into_iter().fold(1, usize::saturating_mul) > MOST_AWARDS {
                return Err(Error::request(
                    "the experiment is past the limit of 100 million trials over all mechanisms",
                ));
            }
            for construction in 0..options.constructions {
                batches.extend((0..count).map(|number| Batch { instance, construction, number }));
            }
        }
        Ok(Self { options, generated, batches, conditions })
    }

    /// Runs every batch, on all threads.
    pub fn run(self) -> Result<ExperimentResults> {
        let finished = AtomicUsize::new(0);
        let run = |index| {
            let result = self.run_batch(index);
            let done =
                (finished.fetch_add(1, Ordering::Relaxed) + 1) as f64 / self.batches() as f64;
            self.options.plan.monitor.report(Progress { done: Some(done), ..Progress::default() });
            result
        };
        let results =
            (0..self.batches()).into_par_iter().with_max_len(1).map(run).collect::<Result<_>>()?;
        self.collect(results)
    }

    /// How many batches there are.
    pub fn batches(&self) -> usize {
        self.batches.len()
    }

    /// Runs one batch, counted from 0. Hand the results of all to [`Experiment::collect`].
    pub fn run_batch(&self, index: usize) -> Result<BatchResult> {
        let batch = *self
            .batches
            .get(index)
            .ok_or_else(|| Error::request(format!("the experiment has no batch {index}")))?;
        let (table, seed) = self.cut(batch)?;
        let options =
            PlanOptions { monitor: self.options.plan.monitor.muted(), ..self.options.plan.clone() };
        let columns: Vec<_> = self
            .options
            .mechanisms
            .iter()
            .map(|design| (design, tuning(design, &options)))
            .collect();
        let cells = table.times.cells().len();
        let effort = if cells <= 256 {
            4_000_000_000
        } else if cells <= 1024 {
            200_000_000
        } else {
            20_000_000
        };
        let limits = Limits {
            effort: Some(effort),
            must_prove: true,
            monitor: options.monitor.clone(),
            ..Limits::default()
        };
        let best = Solved::searched(&table.times, &Lst::new(&table.times), &limits);

        let mut result = BatchResult {
            index,
            optimum: best.bound,
            proved: best.is_optimal(),
            greedy_payment: 0.0,
            measures: Vec::new(),
        };
        for (condition, repeat) in self.draws() {
            let prediction = match self.conditions[condition] {
                Some((noise, eta)) => perturb(
                    &table,
                    noise,
                    eta,
                    seed_from([seed, noise as u64, eta.to_bits(), repeat as u64]),
                )?,
                None => Prediction::from(table.clone()),
            };
            let groundwork = options.groundwork(&prediction)?;
            if condition == 0 {
                let greedy =
                    Certified::new(&Design::of(&Greedy), &PlanOptions::default(), &groundwork)?;
                result.greedy_payment = greedy.rule.totals(&table.times).payment;
            }
            for (design, options) in &columns {
                let Certified { rule, guarantee, .. } =
                    Certified::new(design, options, &groundwork)?;
                let totals = rule.totals(&table.times);
                let crate::Guarantee { consistency, robustness, .. } = guarantee;
                result.measures.push(Measure {
                    makespan: totals.makespan,
                    payment: totals.payment,
                    consistency,
                    robustness,
                });
            }
        }
        Ok(result)
    }

    /// Each prediction of a batch: its condition, and which repeat it is.
    fn draws(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        let repeats = |condition| if condition == 0 { 1 } else { self.options.repeats };
        (0..self.conditions.len()).flat_map(move |condition| {
            (0..repeats(condition)).map(move |repeat| (condition, repeat))
        })
    }

    /// A batch's true times, and its seed.
    fn cut(&self, batch: Batch) -> Result<(Table, u64)> {
        let (name, table) = &self.options.instances[batch.instance];
        let seed = seed_from([
            self.options.plan.seed,
            seed_from(name.bytes().map(u64::from)),
            batch.construction as u64,
        ]);
        let mut random = generator([seed]);
        let [machines, jobs] = [table.machines.len(), table.jobs.len()].map(|count| {
            let mut order: Vec<usize> = (0..count).collect();
            order.shuffle(&mut random);
            order
        });
        let machines = &machines[..self.options.machines];
        let jobs = &jobs[batch.number * self.options.batch_size..][..self.options.batch_size];
        let times = jobs
            .iter()
            .flat_map(|&job| machines.iter().map(move |&machine| table.times.at(job, machine)))
            .collect();
        let cut = Table::called(
            name,
            jobs.iter().map(|&job| &table.jobs[job]),
            machines.iter().map(|&machine| &table.machines[machine]),
            times,
        )?;
        Ok((cut, seed_from([seed, batch.number as u64])))
    }
}

/// `options`, without a request that `design` could not be tuned to: its column is wanted all the same.
fn tuning(design: &Design, options: &PlanOptions) -> PlanOptions {
    let tunes = |knob| design.uses(Knob::Gamma) || design.uses(knob);
    PlanOptions {
        consistency: options.consistency.filter(|_| tunes(Knob::Consistency)),
        robustness: options.robustness.filter(|_| tunes(Knob::Robustness)),
        ..options.clone()
    }
}

impl BatchResult {
    /// A measure's makespan over the optimum, and its payment over Greedy's.
    fn ratios(&self, measure: &Measure) -> (f64, f64) {
        (ratio(measure.makespan, self.optimum), ratio(measure.payment, self.greedy_payment))
    }
}

impl ExperimentOptions {
    fn check(&self) -> Result<()> {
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
