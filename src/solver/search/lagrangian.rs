//! The Lagrangian relaxation of "each job runs once", which leaves a 0-1 knapsack for each machine:
//! Fisher, Jaikumar and Van Wassenhove, "A multiplier adjustment method for the generalized
//! assignment problem" (1986). Åblad, Spensieri and Strömberg, "Exact makespan minimization of
//! unrelated parallel machines" (2021), showed how strong it is here.
//!
//! Each job has a *multiplier*, which is its profit in every knapsack. Every machine packs the most
//! profit that fits its capacity, whatever the others take. A real schedule earns each multiplier
//! once. So if the *surplus*, what all the machines earn less that sum, is negative, there is no
//! schedule. Nor is there one with a pair that would cost more than the surplus.
//!
//! The multipliers follow a deflected subgradient (Camerini, Fratta and Maffioli, 1975) with
//! Polyak's step. The running mean of the packings is a fractional schedule, as in the volume
//! algorithm of Barahona and Anbil (2000), and guides the branching.

use super::knapsack::{Item, Knapsack, Workspace};
use super::reduced_problem::Candidate;
use crate::simd::vectorised;
use crate::table::EMPTY;
use crate::tolerance::FEASIBILITY;

/// A capacity is measured in the times' own unit or, if that is finer, in this many parts.
const MOST_PARTS: f64 = (1u64 << 31) as f64;
/// Profits are whole numbers, scaled so that they sum to this and no sum of them overflows.
const TOTAL_PROFIT: f64 = (1 << 30) as f64;

/// The share of the last direction that stays in the next, which damps zigzags.
const DEFLECTION: f64 = 0.7;
/// A step aims below a surplus of 0 by this share of the surplus that the ascent began with.
const OVERSHOOT: f64 = 0.1;
/// The step size grows with each new best, up to the 2 of Polyak's theorem. It decays after so many
/// rounds without one.
const STEP_GROWTH: f64 = 1.02;
const LONGEST_STEP: f64 = 2.0;
const STEP_DECAY: f64 = 0.7;
const PATIENCE: u32 = 5;
/// The latest packing has at least this weight in the fractional schedule.
const LEAST_NEWNESS: f32 = 0.05;
/// The mixes that are tried at first, as the share of a job's own multiplier. The rest is the mean.
const OWN_SHARES: [f64; 4] = [1.0, 0.5, 0.25, 0.1];
/// An ascent pauses after this many steps, about a tenth of a second, so that a limit can be heeded.
const MOST_STEPS_AT_ONCE: u64 = 1 << 23;

/// What the knapsacks show.
pub(super) struct Refuted;

#[derive(Clone, Copy, Default)]
struct Job {
    profit: i32,
    /// 1, less the machines that packed it.
    subgradient: f64,
    direction: f64,
    /// How far its multiplier moves, relative to the others.
    weight: f64,
    multiplier: f64,
    /// What all the machines lose together if none may pack it.
    loss_without: i64,
}

#[derive(Default)]
pub(super) struct LagrangianBound {
    knapsacks: Vec<Knapsack>,
    jobs: Vec<Job>,
    space: Workspace,
    /// By machine and item: how much more is lost if the job goes there than if it goes nowhere.
    losses: Vec<Vec<i64>>,
    rounds: usize,
}

impl LagrangianBound {
    pub fn new(jobs: usize, machines: usize) -> Self {
        Self {
            knapsacks: vec![Knapsack::default(); machines],
            jobs: vec![Job::default(); jobs],
            losses: vec![Vec::new(); machines],
            ..Self::default()
        }
    }

    /// The steps that were taken since the last call.
    pub fn take_steps(&mut self) -> u64 {
        std::mem::take(&mut self.space.steps)
    }

    /// Sets up a node from each machine's capacity and each free job's candidates.
    pub fn load<'a>(
        &mut self,
        capacity: &[f64],
        unit: Option<f64>,
        free: impl ExactSizeIterator<Item = (usize, &'a [Candidate])>,
    ) -> Result<(), Refuted> {
        // Sizes are rounded down, so that what fits in truth fits here. The allowances keep a whole
        // number of units from rounding down by one.
        let per_time = |capacity: f64| {
            (MOST_PARTS / capacity).min(unit.map_or(f64::MAX, |unit| (1.0 + FEASIBILITY) / unit))
        };
        let scales: Vec<f64> = capacity.iter().copied().map(per_time).collect();
        for ((knapsack, capacity), scale) in self.knapsacks.iter_mut().zip(capacity).zip(&scales) {
            knapsack.items.clear();
            knapsack.capacity = (capacity * scale * (1.0 + FEASIBILITY)) as u64;
        }
        let jobs = free.len();
        for (job, candidates) in free {
            (self.jobs[job].direction, self.jobs[job].weight) = (0.0, EMPTY);
            for &Candidate { machine, time, .. } in candidates {
                let knapsack = &mut self.knapsacks[machine];
                let size = ((time * scales[machine]) as u64).min(knapsack.capacity);
                knapsack.items.push(Item { job, size, ..Item::default() });
            }
            self.space.steps += 3 * candidates.len() as u64;
        }
        self.knapsacks
            .iter_mut()
            .for_each(|it| it.items.sort_unstable_by_key(|item| (item.size, item.job)));
        let places: usize = self.knapsacks.iter().map(Knapsack::most_items).sum();
        self.knapsacks.iter_mut().for_each(|knapsack| knapsack.must_be_full = places == jobs);
        self.rounds = 0;
        if places < jobs { Err(Refuted) } else { Ok(()) }
    }

    /// Solves the knapsacks under the jobs' present multipliers. Returns the surplus, in their terms.
    fn pack(&mut self, free: &[usize]) -> Result<(i64, f64), Refuted> {
        let total: f64 = free.iter().map(|&job| self.jobs[job].multiplier).sum();
        let (scale, mut surplus) = (TOTAL_PROFIT / total, 0);
        for &job in free {
            let job = &mut self.jobs[job];
            (job.profit, job.subgradient) = ((job.multiplier * scale) as i32, 1.0);
            surplus -= i64::from(job.profit);
        }
        self.rounds += 1;
        let newness = (1.0 / self.rounds as f32).max(LEAST_NEWNESS);
        vectorised!(for knapsack in &mut self.knapsacks {
            knapsack.items.iter_mut().for_each(|item| item.profit = self.jobs[item.job].profit);
            knapsack.solve(&mut self.space);
            surplus += i64::from(knapsack.optimum);
            for item in &mut knapsack.items {
                self.jobs[item.job].subgradient -= f64::from(item.is_packed);
                item.share += newness * (f32::from(item.is_packed) - item.share);
            }
        });
        self.space.steps += (free.len() + 4 * self.knapsacks.len()) as u64;
        if surplus < 0 { Err(Refuted) } else { Ok((surplus, 1.0 / scale)) }
    }

    /// Tries the multipliers, and mixes of them with their mean, and keeps the best. Equal
    /// multipliers count jobs, which is what matters where times lie in a narrow range.
    pub fn try_counting(&mut self, free: &[usize], multipliers: &mut [f64]) -> Result<(), Refuted> {
        let mean = free.iter().map(|&job| multipliers[job]).sum::<f64>() / free.len() as f64;
        let mixed = |multiplier: f64, own: f64| own * multiplier + (1.0 - own) * mean;
        let mut best = (i64::MAX, 1.0);
        for own in OWN_SHARES {
            free.iter().for_each(|&job| self.jobs[job].multiplier = mixed(multipliers[job], own));
            let surplus = self.pack(free)?.0;
            if surplus >= best.0 {
                break;
            }
            best = (surplus, own);
        }
        free.iter().for_each(|&job| multipliers[job] = mixed(multipliers[job], best.1));
        Ok(())
    }

    /// Lowers the surplus by tuning the multipliers of the `free` jobs. They end as the best that
    /// were found, or as those that refute the node. Returns the surplus before and after.
    pub fn ascend(
        &mut self,
        free: &[usize],
        multipliers: &mut [f64],
        rounds: usize,
        step_size: &mut f64,
    ) -> Result<[f64; 2], Refuted> {
        for &job in free {
            self.jobs[job].multiplier = multipliers[job];
            self.jobs[job].weight = multipliers[job].sqrt();
        }
        let sum = |multipliers: &[f64]| free.iter().map(|&job| multipliers[job]).sum::<f64>();
        let total = sum(multipliers);
        let (mut first, mut lowest, mut stalls) = (None, EMPTY, 0);

        for _ in 0..rounds {
            let packed = self.pack(free);
            let surplus = packed.as_ref().map_or(-1.0, |&(surplus, scale)| surplus as f64 * scale);
            let first = *first.get_or_insert(surplus);
            stalls += 1;
            if surplus < lowest {
                (lowest, stalls) = (surplus, 0);
                *step_size = (*step_size * STEP_GROWTH).min(LONGEST_STEP);
                free.iter().for_each(|&job| multipliers[job] = self.jobs[job].multiplier);
            } else if stalls == PATIENCE {
                (*step_size, stalls) = (*step_size * STEP_DECAY, 0);
            }
            packed?;

            // Raise the multipliers of the jobs that no machine packed, and lower those of the jobs
            // that several did.
            let mut norm = 0.0;
            for &job in free {
                let job = &mut self.jobs[job];
                job.direction = job.direction * DEFLECTION + job.subgradient;
                norm += job.weight * job.direction * job.direction;
            }
            if norm == 0.0 || self.space.steps > MOST_STEPS_AT_ONCE {
                break;
            }
            let step = *step_size * (lowest + OVERSHOOT * first) / norm;
            for &job in free {
                let Job { multiplier, weight, direction, .. } = &mut self.jobs[job];
                *multiplier = (*multiplier + step * *weight * *direction)
                    .clamp(*multiplier / 2.0, *multiplier * 2.0 + lowest);
            }
        }

        // Shrinking them all lowers the surplus and proves nothing, so that is undone.
        let scale = total / sum(multipliers);
        free.iter().for_each(|&job| multipliers[job] *= scale);
        Ok([first.unwrap_or(EMPTY), lowest * scale])
    }

    /// Tells `keep` of each pair that a schedule may still use: its job, its machine, its share of
    /// the job in the fractional schedule, and the part of the surplus that it would cost.
    pub fn filter(
        &mut self,
        free: &[usize],
        multipliers: &[f64],
        mut keep: impl FnMut(usize, usize, f32, f32),
    ) -> Result<(), Refuted> {
        for &job in free {
            (self.jobs[job].multiplier, self.jobs[job].loss_without) = (multipliers[job], 0);
        }
        let (surplus, _) = self.pack(free)?;
        vectorised!(for (knapsack, losses) in self.knapsacks.iter().zip(&mut self.losses) {
            losses.resize(knapsack.items.len(), 0);
            knapsack.losses(&mut self.space, |index, with, without| {
                self.jobs[knapsack.items[index].job].loss_without += i64::from(without);
                losses[index] = i64::from(with) - i64::from(without);
            });
        });
        for (machine, (knapsack, losses)) in self.knapsacks.iter().zip(&self.losses).enumerate() {
            for (item, loss) in knapsack.items.iter().zip(losses) {
                let loss = loss + self.jobs[item.job].loss_without;
                if loss <= surplus {
                    keep(item.job, machine, item.share, loss as f32 / (surplus + 1) as f32);
                }
            }
        }
        Ok(())
    }
}
