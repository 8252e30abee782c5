//! The paper's experiment: batches cut from larger tables, under noisy predictions.

mod options;
mod results;

use std::sync::atomic::{AtomicUsize, Ordering};

use rand::seq::SliceRandom;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

pub use options::ExperimentOptions;
use options::tuning;
pub use results::{ExperimentResults, ExperimentRow, Trial};

use crate::error::{Error, Result};
use crate::guarantee::Guarantee;
use crate::mechanism::{Design, Greedy, Reference};
use crate::monitor::Progress;
use crate::option::OptionName::{BatchSize, Machines};
use crate::plan::{Certified, PlanOptions};
use crate::random::{generator, seed_from};
use crate::solver::{Budget, Limits, Lst, Problem, ratio, search};
use crate::synthetic::{Family, Noise, generate, perturb};
use crate::table::{Prediction, Table};
use crate::text::quoted;

/// Keeps the table of trials within a few gigabytes.
const MOST_AWARDS: usize = 100_000_000;

/// An experiment that is checked and ready.
///
/// Its batches are independent, so they may run anywhere: see [`Experiment::run_batch`]. A trial's
/// seed comes from what the trial is, so neither that nor the choice of mechanisms changes a
/// result.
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
    ///
    /// # Errors
    /// If an option is out of range or would be ignored, or an instance is smaller than a batch.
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
                let (rows, columns) =
                    (BatchSize.set_to(options.batch_size), Machines.set_to(options.machines));
                let cause = format!(
                    "{jobs} jobs × {machines} machines is too small for {rows} and {columns}"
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
    ///
    /// # Errors
    /// If a mechanism cannot make a plan, or the monitor interrupts.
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
    ///
    /// # Errors
    /// As [`Experiment::run`]; also if there is no such batch.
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
        let problem = Problem::new(table.times.clone());
        let best = search(&problem, &Lst::new(&problem, &Budget::default()), &limits);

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
            let solved = options.solve_prediction(&prediction)?;
            if condition == 0 {
                let greedy =
                    Certified::new(&Design::of(&Greedy), &PlanOptions::default(), &solved)?;
                result.greedy_payment = greedy.rule.totals(&table.times).payment;
            }
            for (design, options) in &columns {
                let Certified { rule, guarantee, .. } = Certified::new(design, options, &solved)?;
                let totals = rule.totals(&table.times);
                let Guarantee { consistency, robustness, .. } = guarantee;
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
        let identity = seed_from([self.options.plan.seed, seed_from(name.bytes().map(u64::from))]);
        let seed = seed_from([identity, batch.construction as u64]);
        let shuffled = |count: usize, seed: [u64; 2]| {
            let mut order: Vec<usize> = (0..count).collect();
            order.shuffle(&mut generator(seed));
            order
        };
        // Constructions take turns at one shuffle of the machines until it runs out. Each still
        // gets a uniform draw, but together they cover the table more evenly, so the seed matters
        // less.
        let hands = table.machines.len() / self.options.machines;
        let machines =
            shuffled(table.machines.len(), [identity, (batch.construction / hands) as u64]);
        let machines = &machines[batch.construction % hands * self.options.machines..]
            [..self.options.machines];
        let jobs = shuffled(table.jobs.len(), [seed, 0]);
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

impl BatchResult {
    /// A measure's makespan over the optimum, and its payment over Greedy's.
    fn ratios(&self, measure: &Measure) -> (f64, f64) {
        (ratio(measure.makespan, self.optimum), ratio(measure.payment, self.greedy_payment))
    }
}
