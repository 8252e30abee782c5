//! Identical slots, and Graham's longest-processing-time rule for filling them ("Bounds on
//! multiprocessing timing anomalies", 1969).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::simd::greatest;

/// For each machine: how many jobs it runs at once, and from when.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Slots {
    pub counts: Vec<usize>,
    pub ready: Vec<f64>,
}

/// How far a rival's weight exceeds a machine's own, at least 1. It is 0 for one that takes no
/// part.
pub(crate) fn handicap(own: f64, rival: f64) -> f64 {
    if rival > 0.0 { (rival / own).max(1.0) } else { 0.0 }
}

impl Slots {
    /// One idle slot for each machine.
    pub fn plain(machines: usize) -> Self {
        Self { counts: vec![1; machines], ready: vec![0.0; machines] }
    }

    pub fn total(&self) -> usize {
        self.counts.iter().sum()
    }

    /// Whether some machine has several slots.
    pub fn is_pooled(&self) -> bool {
        self.counts.iter().any(|&count| count > 1)
    }

    /// Whether some machine is not ready at once.
    pub fn is_late(&self) -> bool {
        self.ready.iter().any(|&ready| ready > 0.0)
    }

    /// Whether every machine is one idle slot.
    pub fn is_plain(&self) -> bool {
        !self.is_pooled() && !self.is_late()
    }

    /// The robustness of list scheduling on `own`, where a job that it wins takes at most
    /// `ratios[i]` times as long as on machine i: the mean load of its slots, plus most of its
    /// longest job. `docs/proofs.md` has the proof.
    pub fn robustness(&self, own: usize, ratios: impl Iterator<Item = f64>) -> f64 {
        let (mut work, mut longest) = (0.0, 0.0_f64);
        for (ratio, &count) in ratios.zip(&self.counts) {
            (work, longest) = (work + count as f64 * ratio, longest.max(ratio));
        }
        let count = self.counts[own] as f64;
        work / count + (1.0 - 1.0 / count) * longest
    }

    /// The robustness of a rule with these weights for every job. A machine with a weight of 0
    /// takes no part.
    pub fn robustness_of_weights(&self, weights: &[f64]) -> f64 {
        let of_machine = |(own, &own_weight): (usize, &f64)| {
            self.robustness(own, weights.iter().map(|&weight| handicap(own_weight, weight)))
        };
        greatest(weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0).map(of_machine))
    }

    /// Greedy's robustness, which is the least that `guarded` takes. It is n on n single
    /// slots.
    pub fn least_robustness(&self) -> f64 {
        let fewest = self.counts.iter().copied().min().unwrap_or(1);
        1.0 + (self.total() - 1) as f64 / fewest as f64
    }

    /// Gives each of `times`, in turn, to the slot of `machine` that is free soonest. `place` is
    /// told each slot and start. Returns when the last job ends, or 0 if there is none.
    pub fn fill(
        &self,
        machine: usize,
        times: impl ExactSizeIterator<Item = f64>,
        mut place: impl FnMut(u32, f64),
    ) -> f64 {
        // Times are not negative, so they order as their bits do.
        let idle = |slot| Reverse((self.ready[machine].to_bits(), slot as u32));
        let mut free: BinaryHeap<_> =
            (0..self.counts[machine].min(times.len())).map(idle).collect();
        let mut last_end: f64 = 0.0;
        for time in times {
            let Some(mut soonest) = free.peek_mut() else { break };
            let Reverse((start, slot)) = &mut *soonest;
            let end = f64::from_bits(*start) + time;
            place(*slot, f64::from_bits(*start));
            (*start, last_end) = (end.to_bits(), last_end.max(end));
        }
        last_end
    }

    /// When the last job ends, if each machine runs its `times` longest first. It sorts them.
    pub fn makespan(&self, times: &mut [Vec<f64>]) -> f64 {
        greatest(times.iter_mut().enumerate().map(|(machine, times)| {
            times.sort_unstable_by_key(|time| Reverse(time.to_bits()));
            self.fill(machine, times.iter().copied(), |_, _| {})
        }))
    }
}
