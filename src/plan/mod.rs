//! All that is fixed before anyone bids.

mod auto;
mod build;
mod digest;
mod draft;
mod file;
mod options;
mod origin;
mod outlook;
mod parts;
mod ranges;
mod sample;
mod sheets;
mod trials;
mod warnings;

use std::sync::{Arc, OnceLock};

pub(crate) use draft::Certified;
pub(crate) use file::Unchecked;
pub use options::PlanOptions;
pub(crate) use origin::{Origin, PART, ReferenceKind, VERSION};
pub use outlook::{LooserPlan, Outlook, UsualRange};
pub(crate) use trials::{Score, Trials};

use crate::error::{Error, Result};
use crate::fleet::{Fleet, Terms};
use crate::guarantee::{Conditions, Guarantee};
use crate::mechanism::{SOLVED_PART, SolvedPrediction};
use crate::rule::Rule;
use crate::solver::{Assignment, DualBound};
use crate::table::{EMPTY, Names, Prediction, Table};
use crate::tolerance::within;
use crate::units::{TimeUnit, Units};

/// The rule that awards each job, and its guarantees. It can be published.
///
/// A plan is a function of the prediction and the options alone. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Plan(pub(crate) Arc<Contents>);

#[derive(Clone, Debug)]
pub(crate) struct Contents {
    pub prediction: Prediction,
    pub certified: Certified,
    pub reference: Assignment,
    /// The best proven bound on the prediction's makespan.
    pub lower_bound: f64,
    /// The part of that proof which one pass can check.
    pub certificate: DualBound,
    /// Whether the rest of `lower_bound` was proven by branch and bound.
    pub by_search: bool,
    /// `None` for a plan of format 1, which did not record it.
    pub origin: Option<Origin>,
    pub digest: OnceLock<String>,
    pub outlook: OnceLock<Outlook>,
}

impl Plan {
    /// Makes the plan for a prediction.
    ///
    /// # Errors
    /// If the options are [not valid](PlanOptions::validate) or do not fit the prediction, no plan
    /// meets the consistency and robustness that they ask for, or the monitor interrupts.
    pub fn new(prediction: &Prediction, options: &PlanOptions) -> Result<Self> {
        Self::certified_by(prediction, options, |options, solved| {
            Certified::new(&options.mechanism, options, solved)
        })
    }

    fn certified_by(
        prediction: &Prediction,
        options: &PlanOptions,
        certify: impl FnOnce(&PlanOptions, &SolvedPrediction) -> Result<Certified>,
    ) -> Result<Self> {
        options.validate()?;
        let (prediction, terms) = options.terms_for(prediction)?;
        options.mechanism.check_fit(prediction.machines.len(), &terms)?;
        let solved = options.solve_on(&prediction, terms)?;
        let rest = options.clone().monitor(options.monitor.stage(SOLVED_PART, 1.0));
        let plan = Self::assemble(certify(&rest, &solved)?, &solved, options);
        // The reader's own check, so that no plan is made that would not open again.
        plan.0.check_ranges().map_err(|cause| {
            Error::request(format!("these times and options are too extreme for a plan: {cause}"))
        })?;
        Ok(plan)
    }

    pub(crate) fn assemble(
        certified: Certified,
        solved: &SolvedPrediction,
        options: &PlanOptions,
    ) -> Self {
        let SolvedPrediction { prediction, problem, lst, reference, .. } = solved;
        Self(Arc::new(Contents {
            prediction: prediction.clone(),
            certified,
            reference: reference.schedule.clone(),
            lower_bound: reference.bound,
            certificate: lst.bound.clone(),
            by_search: !within(reference.bound, lst.bound.rounded(problem)),
            origin: Some(Origin::of(options, problem.total_slots())),
            digest: OnceLock::new(),
            outlook: OnceLock::new(),
        }))
    }

    /// The mechanism's name; for `auto`, the one that it chose.
    pub fn mechanism(&self) -> &str {
        &self.0.certified.mechanism
    }

    /// Why `auto` chose this mechanism, if it did.
    pub fn reason(&self) -> Option<&str> {
        self.0.certified.reason.as_deref()
    }

    /// What is certified of this plan.
    pub fn guarantee(&self) -> Guarantee {
        self.0.certified.guarantee
    }

    /// What its guarantee and its truthfulness rest on.
    pub fn conditions(&self) -> Conditions {
        Conditions::of(self.rule())
    }

    /// The prediction that it was made from.
    pub fn prediction(&self) -> &Prediction {
        &self.0.prediction
    }

    /// No schedule of the predicted times ends sooner than this.
    pub fn lower_bound(&self) -> f64 {
        self.0.lower_bound
    }

    /// The SHA-256 of its content, in hexadecimal. Published before the bidding, it shows that the
    /// rule was not changed after.
    pub fn digest(&self) -> &str {
        self.0.digest.get_or_init(|| digest::of(&self.0))
    }

    /// Each job's target, which wins a tie, in the order of the prediction.
    pub fn targets(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
        let Table { jobs, machines, .. } = &*self.0.prediction;
        jobs.listed().map(|job| self.rule().targets.get(job).map(|machine| &machines[machine]))
    }

    /// A weighted plan's weights: the lowest weight × bid wins. They are 1 over its par times,
    /// and empty where a machine is not invited.
    ///
    /// # Errors
    /// If the plan is not job-wise weighted, or a weight for every pair does not fit in memory.
    pub fn weights(&self) -> Result<Table> {
        let Some(par) = self.rule().par_times() else {
            return Err(Error::request(format!(
                "a {} plan is not weighted, so it has no weights",
                self.mechanism()
            )));
        };
        let par = par.dense().map_err(|cause| Error::input("the weights", cause))?;
        let weights = par.map(|_, _, par| if par == EMPTY { EMPTY } else { 1.0 / par });
        Ok(Table { unit: None, ..self.0.prediction.with_times(weights) })
    }

    /// The unit of its times, if it has one.
    pub fn unit(&self) -> Option<TimeUnit> {
        self.units().unit
    }

    /// The currency of its payments, if it has one.
    pub fn currency(&self) -> Option<&str> {
        self.units().currency.as_deref()
    }

    /// Its fleet, if it has one: every machine, with the defaults filled in.
    pub fn fleet(&self) -> Option<Fleet> {
        Some(self.terms().fleet.as_ref()?.listed(&self.prediction().machines))
    }

    /// Its owners' names. Without a fleet, each machine is its own owner.
    pub fn owners(&self) -> impl ExactSizeIterator<Item = &str> {
        let names = self.owner_names();
        names.listed().map(move |owner| &names[owner])
    }

    pub(crate) fn owner_names(&self) -> &Names {
        self.terms().fleet.as_ref().map_or(&self.prediction().machines, |fleet| &fleet.owner_names)
    }

    /// An owner's machines, in the order of the prediction.
    pub(crate) fn machines_of(&self, owner: usize) -> Vec<usize> {
        let Some(fleet) = &self.terms().fleet else { return vec![owner] };
        self.prediction()
            .machines
            .listed()
            .filter(|&machine| fleet.owners[machine] == owner)
            .collect()
    }

    /// Those of `machines` that are invited to some job.
    pub(crate) fn invited_among(&self, machines: &[usize]) -> Vec<usize> {
        let is_invited = |&machine: &usize| {
            (0..self.prediction().jobs.len()).any(|job| self.rule().is_invited(job, machine))
        };
        machines.iter().copied().filter(is_invited).collect()
    }

    pub(crate) fn terms(&self) -> &Terms {
        &self.rule().terms
    }

    pub(crate) fn units(&self) -> &Units {
        &self.terms().units
    }

    pub(crate) fn rule(&self) -> &Rule {
        &self.0.certified.rule
    }
}
