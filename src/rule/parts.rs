//! What a rule is made of. Other modules build and inspect rules through these, so that only this
//! folder knows the kinds of scoring.

use std::borrow::Cow;
use std::sync::Arc;

use super::par_times::ParTimes;
use super::tiered::Tiers;
use super::{Rule, Scoring};
use crate::fleet::Terms;
use crate::solver::Assignment;
use crate::table::{EMPTY, Matrix};
use crate::text::quoted;

/// The par times that decide a rule's worst case.
pub(crate) struct Contests<'a> {
    pub par_times: Cow<'a, ParTimes>,
    /// The job of each row, where jobs that add nothing are left out.
    pub jobs: Option<Vec<usize>>,
    /// A winner's bid may be this many times any other, whatever their par times.
    pub least_ratio: f64,
}

impl Rule {
    /// The lowest bid over its par time wins. A machine whose par time is empty is not invited.
    pub fn weighted(
        predicted: &Arc<Matrix>,
        targets: Assignment,
        par_times: impl Into<ParTimes>,
    ) -> Self {
        Self::new(predicted, targets, Scoring::Weighted(par_times.into()))
    }

    /// Bids up to `bound` are ranked by the machines' `weights`, and come before all others.
    pub fn tiered(
        predicted: &Arc<Matrix>,
        targets: Assignment,
        bound: f64,
        weights: Vec<f64>,
    ) -> Self {
        Self::new(predicted, targets, Scoring::Tiered(Tiers { bound, weights }))
    }

    /// The target wins unless it declines, and is paid its predicted time.
    pub fn fixed(predicted: &Arc<Matrix>, targets: Assignment) -> Self {
        Self::new(predicted, targets, Scoring::Fixed)
    }

    /// Records the weights from which a weighted rule's par times were made.
    pub fn with_machine_weights(self, weights: Vec<f64>) -> Self {
        Self { usual_weights: Some(weights), ..self }
    }

    pub fn with_terms(self, terms: Terms) -> Self {
        let has_invitations = terms.fleet.is_some()
            && self.par_times().is_some_and(|par| par.listed.cells().contains(&EMPTY));
        Self { terms, has_invitations, ..self }
    }

    /// The rule whose [`Self::kind`], [`Self::par_times`], [`Self::bound`] and
    /// [`Self::machine_weights`] these are, or why there is none.
    pub fn from_parts(
        predicted: &Arc<Matrix>,
        targets: Assignment,
        kind: &str,
        par_times: Option<ParTimes>,
        bound: Option<f64>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, String> {
        match (kind, par_times, bound, weights) {
            ("weighted", Some(par_times), None, usual_weights) => {
                Ok(Self { usual_weights, ..Self::weighted(predicted, targets, par_times) })
            }
            ("tiered", None, Some(bound), Some(weights)) => {
                Ok(Self::tiered(predicted, targets, bound, weights))
            }
            ("fixed", None, None, None) => Ok(Self::fixed(predicted, targets)),
            _ => Err(format!("there is no rule of the kind {} with these fields", quoted(kind))),
        }
    }

    /// What the plan file and the digest call its scoring.
    pub fn kind(&self) -> &'static str {
        match self.scoring {
            Scoring::Weighted(_) => "weighted",
            Scoring::Tiered(_) => "tiered",
            Scoring::Fixed => "fixed",
        }
    }

    /// The par times, if the rule is job-wise weighted.
    pub fn par_times(&self) -> Option<&ParTimes> {
        if let Scoring::Weighted(par_times) = &self.scoring { Some(par_times) } else { None }
    }

    /// The bid up to which par times apply, if there is one. Above it, the lowest bid wins.
    pub fn bound(&self) -> Option<f64> {
        if let Scoring::Tiered(tiers) = &self.scoring { Some(tiers.bound) } else { None }
    }

    /// A weight for each machine, where the rule comes from such. The plan file calls them prices.
    pub fn machine_weights(&self) -> Option<&[f64]> {
        match &self.scoring {
            Scoring::Tiered(tiers) => Some(&tiers.weights),
            _ => self.usual_weights.as_deref(),
        }
    }

    /// Whether the targets win whatever they bid. Such a rule is neither truthful nor robust.
    pub fn ignores_bids(&self) -> bool {
        self.scoring == Scoring::Fixed
    }

    /// `None` for a rule that ignores the bids.
    pub fn contests(&self) -> Option<Contests<'_>> {
        match &self.scoring {
            Scoring::Weighted(par_times) => {
                Some(Contests { par_times: Cow::Borrowed(par_times), jobs: None, least_ratio: 0.0 })
            }
            Scoring::Tiered(tiers) => {
                // Jobs differ only in their target, and a matching takes no more jobs than there
                // are machines.
                let machines = tiers.weights.len();
                let mut counts = vec![0; machines + 1];
                let mut is_needed = |job: &usize| {
                    let count = &mut counts[self.targets.get(*job).unwrap_or(machines)];
                    *count += 1;
                    *count <= machines
                };
                let jobs: Vec<usize> = (0..self.predicted.jobs()).filter(&mut is_needed).collect();
                let par_times = Matrix::build(jobs.len(), machines, |row, par_times| {
                    let target = self.targets.get(jobs[row]);
                    for (machine, par_time) in par_times.iter_mut().enumerate() {
                        *par_time = tiers.par_time(machine, target);
                    }
                });
                Some(Contests {
                    par_times: Cow::Owned(par_times.into()),
                    jobs: Some(jobs),
                    least_ratio: 1.0,
                })
            }
            Scoring::Fixed => None,
        }
    }
}
