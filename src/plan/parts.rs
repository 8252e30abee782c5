//! A batch that is planned in parts.
//!
//! `guarded`'s robustness rests only on its usual weights, so plans that share those are robust
//! together. A *model* is a small plan that carries the weights, the settings and the terms.

use std::num::NonZeroUsize;
use std::sync::{Arc, OnceLock};

use super::draft::Certified;
use super::options::PlanOptions;
use super::origin::{Origin, PART};
use super::sample::hash_of;
use super::{Contents, Plan, auto};
use crate::error::{Error, Result};
use crate::guarantee::Guarantee;
use crate::mechanism::{Definition, Guarded, MechanismInput, Scale, search_limits};
use crate::monitor::Monitor;
use crate::solver::{Assignment, DualBound, Problem, ratio};
use crate::table::{EMPTY, Prediction, Table};

impl Plan {
    /// Starts to plan a batch that is too large for one table, from a fair sample of its jobs.
    ///
    /// The result is a small `guarded` plan with the prices and the settings for the whole batch.
    /// All its [parts](Plan::part) together keep the robustness of its theorem.
    ///
    /// # Errors
    /// As [`Plan::new`]. Also if there is a fleet or just one machine, or the mechanism is neither
    /// `guarded` nor `auto`.
    pub fn for_parts(sample: &Prediction, options: &PlanOptions) -> Result<Self> {
        let plan = Self::certified_by(sample, options, |options, solved| {
            match options.mechanism.definition() {
                None if solved.problem.machines() > 1 => {
                    auto::choose(options, solved, Some(&Guarded))
                }
                _ => Certified::new(&options.mechanism, options, solved),
            }
        })?;
        let Table { jobs, machines, times, unit, .. } = &**plan.prediction();
        let first =
            Table::new([&jobs[0]], machines.sorted().iter(), times.full_row(0).into_owned())?;
        let first = Table { unit: *unit, ..first }.into();
        plan.part(&first, &plan.part_targets(&first)?)
    }

    /// Which of so many `parts` a job belongs in. All spellings that match its name give the same.
    ///
    /// Part 0 is the best sample for [`Plan::for_parts`]: if it has 768 jobs or more for each
    /// machine, `auto` tries its candidates on the same jobs as it would for the whole batch.
    pub fn part_of(job: &str, parts: NonZeroUsize) -> usize {
        ((u128::from(hash_of(job)) * parts.get() as u128) >> 64) as usize
    }

    /// Searches for the targets of other jobs under this plan's prices. Each is a column of
    /// `prediction`, and they follow its rows.
    ///
    /// # Errors
    /// If this is not a `guarded` plan without a fleet, or the prediction has other machines.
    pub fn part_targets(&self, prediction: &Prediction) -> Result<Vec<usize>> {
        let (prediction, origin) = self.checked_part(prediction)?;
        let problem = Problem::new(prediction.times.clone());
        let limits = search_limits(&problem.times, origin.effort, origin.seed, &Monitor::default());
        let (settings, duals) = (&self.0.certified.settings, &self.0.certificate.duals);
        let targets =
            Guarded::targets_under(&problem, self.usual_weights(), settings, duals, &limits);
        let columns = prediction.machines.positions();
        Ok(prediction
            .jobs
            .listed()
            .filter_map(|job| Some(columns[targets.get(job)?] as usize))
            .collect())
    }

    /// The plan of other jobs with this plan's prices, settings and terms, and with these targets.
    /// It runs no search, so a part can be stored as just its prediction and its targets.
    ///
    /// # Errors
    /// As [`Plan::part_targets`]. Also if the targets are not those of a schedule of the prediction.
    pub fn part(&self, prediction: &Prediction, targets: &[usize]) -> Result<Self> {
        let (prediction, origin) = self.checked_part(prediction)?;
        let Table { jobs, machines, times, source, .. } = &*prediction;
        let unfit =
            || Error::input(source, "the targets are not those of a schedule of these jobs");
        if targets.len() != jobs.len() || targets.iter().any(|&column| column >= machines.len()) {
            return Err(unfit());
        }
        let (mut placed, mut reference) =
            (Assignment::empty(jobs.len()), Assignment::empty(jobs.len()));
        for (job, &column) in jobs.listed().zip(targets) {
            let machine = machines.index_at(column);
            placed.set(job, machine);
            if times.at(job, machine) != EMPTY {
                reference.set(job, machine);
            } else if !times.row(job).is_blank() {
                return Err(unfit());
            }
        }

        let (problem, settings) = (Problem::new(times.clone()), self.0.certified.settings.clone());
        let input = MechanismInput {
            prediction: &prediction,
            fleet: None,
            problem: &problem,
            reference: &reference,
            solved: None,
        };
        let rule = Guarded::rule_with(input, self.usual_weights(), &settings, placed)?
            .with_terms(self.terms().clone());
        let certificate = DualBound::by(&problem, self.0.certificate.duals.clone());
        let lower_bound = certificate.value;
        let kappa = ratio(problem.makespan(&reference), lower_bound).max(1.0);
        let theorem = Guarded.theorem(Scale::new(machines.len() as f64, kappa), &settings);
        let guarantee = Guarantee::certify(&rule, lower_bound, kappa, theorem);
        let contents = Contents {
            certified: Certified {
                mechanism: Guarded.name().to_owned(),
                reason: None,
                settings,
                rule,
                guarantee,
            },
            origin: Some(Origin { mechanism: PART.to_owned(), ..origin.clone() }),
            prediction: prediction.clone(),
            reference,
            lower_bound,
            certificate,
            by_search: false,
            digest: OnceLock::new(),
            outlook: OnceLock::new(),
        };
        contents.check_ranges().map_err(|cause| Error::input(source, cause))?;
        Ok(Self(Arc::new(contents)))
    }

    fn usual_weights(&self) -> &[f64] {
        self.rule().machine_weights().unwrap_or_default()
    }

    /// The prediction in this plan's unit, if it can be a part of the same batch.
    fn checked_part(&self, prediction: &Prediction) -> Result<(Prediction, &Origin)> {
        let is_fit = self.mechanism() == Guarded.name()
            && !self.usual_weights().is_empty()
            && self.terms().fleet.is_none();
        let origin = self.0.origin.as_ref().filter(|_| is_fit).ok_or_else(|| {
            Error::request(
                "only a guarded plan on two or more machines, with no fleet, can be made in parts",
            )
        })?;
        if prediction.machines.sorted() != self.prediction().machines.sorted() {
            return Err(Error::input(
                &prediction.source,
                "a part must have the same machines as its plan",
            ));
        }
        Ok((Table { unit: self.unit(), ..prediction.in_any_unit(self.unit())? }.into(), origin))
    }
}
