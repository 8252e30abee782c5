//! A destructive lower bound: Klein and Scholl, "Computing lower bounds by destructive improvement"
//! (1999). To refute a makespan is to prove a bound above it.
//!
//! Two trees share the steps. The *full* one tries to refute every makespan below the incumbent's,
//! which proves it optimal. The *probe* tries a lower one, which is easier, so that there is a
//! better bound to show if the full tree never ends.

use super::branch_and_bound::BranchAndBound;
use super::context::Context;
use crate::solver::assignment::Assignment;
use crate::tolerance::UNIT_ROUNDING;

/// The first probe tries to close this share of the gap.
const FIRST_REACH: f64 = 0.5;
/// The reach shrinks by this factor whenever a probe outlasts an epoch.
const REACH_DECAY: f64 = 0.6;
/// Probes get one step in this many.
const PROBE_DIVISOR: u64 = 4;
/// Slices up to this long have no probe. They come early, when a small instance is about to be
/// proven.
const LONGEST_SLICE_WITHOUT_PROBE: u64 = 200_000;

pub(super) struct DestructiveBound<'a> {
    context: Context<'a>,
    full: Option<BranchAndBound>,
    probe: Option<BranchAndBound>,
    /// How much of the gap a probe tries to close.
    reach: f64,
    pub bound: f64,
}

impl<'a> DestructiveBound<'a> {
    pub fn new(context: Context<'a>, bound: f64) -> Self {
        Self { context, full: None, probe: None, reach: FIRST_REACH, bound }
    }

    /// Drops a probe that has stalled, and a full tree whose first branches were chosen for a
    /// looser cutoff.
    pub fn begin_epoch(&mut self, makespan: f64) {
        if self.probe.take().is_some() {
            self.reach *= REACH_DECAY;
        }
        self.full.take_if(|tree| tree.cutoff > self.context.granularity.cutoff_below(makespan));
    }

    /// Works for so many steps, and returns a schedule if it beats `best`.
    pub fn advance(&mut self, steps: u64, best: &Assignment, makespan: f64) -> Option<Assignment> {
        let (context, granularity) = (self.context, self.context.granularity);
        let cutoff = granularity.cutoff_below(makespan);
        let mut probe_steps =
            if steps > LONGEST_SLICE_WITHOUT_PROBE { steps / PROBE_DIVISOR } else { 0 };

        let full = self.full.get_or_insert_with(|| BranchAndBound::new(context, best, cutoff));
        full.cutoff = full.cutoff.min(cutoff);
        let mut found = full.advance(steps - probe_steps);
        if full.is_complete {
            self.bound = granularity.bound_above(full.cutoff);
        }

        // Each probe that ends raises the bound, and the next starts from there.
        while found.is_none() && probe_steps > 0 && self.bound <= cutoff {
            let wanted = granularity.round_up(self.bound + self.reach * (makespan - self.bound));
            let aim = cutoff
                .min(granularity.cutoff_below(wanted))
                .max(self.bound * (1.0 + UNIT_ROUNDING));
            let probe = self.probe.get_or_insert_with(|| BranchAndBound::new(context, best, aim));
            let start = probe.steps;
            found = probe.advance(probe_steps);
            // Setting up a tree takes a pass over the cells.
            let spent = probe.steps - start + context.problem.times.cells().len() as u64;
            probe_steps = probe_steps.saturating_sub(spent);
            if let Some(probe) = self.probe.take_if(|probe| probe.is_complete) {
                self.bound = self.bound.max(granularity.bound_above(probe.cutoff));
            }
        }
        found
    }
}
