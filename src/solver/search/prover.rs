//! Raises the lower bound by branch and bound.

use super::Instance;
use super::proof::Proof;
use crate::solver::Assignment;

/// Two proofs: that the best schedule is optimal, and a probe with an easier
/// goal, so that there is a better bound to show if the first never ends.
pub(super) struct Prover<'a> {
    instance: Instance<'a>,
    full: Option<Proof>,
    probe: Option<Proof>,
    /// How much of the gap a probe tries to close.
    reach: f64,
    pub bound: f64,
}

impl<'a> Prover<'a> {
    pub fn new(instance: Instance<'a>, bound: f64) -> Self {
        Self { instance, full: None, probe: None, reach: 0.5, bound }
    }

    /// Drops a probe that has stalled, and a proof whose first branches were chosen for a looser
    /// goal.
    pub fn begin_epoch(&mut self, makespan: f64) {
        if self.probe.take().is_some() {
            self.reach *= 0.6;
        }
        self.full.take_if(|proof| proof.goal > self.instance.grid.below(makespan));
    }

    /// Works for so many steps, and returns a schedule if it beats `best`.
    pub fn advance(&mut self, steps: u64, best: &Assignment, makespan: f64) -> Option<Assignment> {
        let Self { instance, reach, .. } = *self;
        let goal = instance.grid.below(makespan);
        let full = self.full.get_or_insert_with(|| Proof::new(instance, best, goal));
        full.goal = full.goal.min(goal);
        // Small proofs end too soon to need a probe.
        let mut probe_steps = if steps > 200_000 { steps / 4 } else { 0 };
        let found = full.advance(steps - probe_steps);
        if full.is_complete {
            self.bound = instance.grid.above(full.goal);
        }
        while found.is_none() && probe_steps > 0 && self.bound <= goal {
            let aim = goal.min(
                instance
                    .grid
                    .below(instance.grid.round_up(self.bound + reach * (makespan - self.bound))),
            );
            let probe = self.probe.get_or_insert_with(|| {
                Proof::new(instance, best, aim.max(self.bound * (1.0 + 1e-11)))
            });
            let start = probe.steps;
            let found = probe.advance(probe_steps);
            probe_steps = probe_steps
                .saturating_sub(probe.steps - start + instance.times.cells().len() as u64);
            if let Some(probe) = self.probe.take_if(|probe| probe.is_complete) {
                self.bound = self.bound.max(instance.grid.above(probe.goal));
            }
            if found.is_some() {
                return found;
            }
        }
        found
    }
}
