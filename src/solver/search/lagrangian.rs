//! The Lagrangian relaxation of "each job runs once", which leaves a 0-1 knapsack for each machine:
//! Fisher, Jaikumar and Van Wassenhove, "A multiplier adjustment method for the generalized
//! assignment problem" (1986).
//!
//! Each job has a *multiplier*, which is its profit in every knapsack. Every machine packs the most
//! profit that fits its capacity, whatever the others take. A real schedule earns each multiplier
//! once. So if all the machines together earn less than their sum, there is no schedule.
//!
//! The knapsacks are solved by dynamic programming, on times and profits that are rounded down to
//! small integers so that it vectorises. The multipliers follow a deflected subgradient (Camerini,
//! Fratta and Maffioli, 1975) with Polyak's step.

use super::reduced_problem::Candidate;
use crate::simd::vectorised;
use crate::tolerance::{ACCURACY, FEASIBILITY};

/// A machine's capacity is measured in this many cells, or in the times' own unit if that takes
/// fewer. With the cell for 0, that is 24 vectors.
const CAPACITY_CELLS: f64 = 767.0;
/// Keeps the scale finite where a capacity is 0.
const MOST_CELLS_PER_TIME: f64 = 1e200;
/// The cells that are filled at once: a 512-bit vector of profits.
const LANES: usize = 32;
/// Filling this many cells counts as one step of the search.
const CELLS_PER_STEP: usize = 256;

/// The share of the last direction that is kept in the next.
const DEFLECTION: f64 = 0.5;
/// A step aims this far below a surplus of 0, as a share of the multipliers' sum.
const OVERSHOOT: f64 = 0.001;
/// After this many rounds that set no new low, the step size shrinks by this factor.
const MOST_STALLS: u32 = 3;
const STEP_DECAY: f64 = 0.6;
/// Keeps a multiplier above 0, from where it could not grow again.
const LEAST_SHARE: f64 = 1e-12;

/// A job that a machine may pack.
#[derive(Clone, Copy)]
struct Item {
    job: usize,
    /// Its time in cells, rounded down, so that what fits in truth fits here.
    size: usize,
}

#[derive(Clone, Default)]
struct Knapsack {
    items: Vec<Item>,
    cells: usize,
    cells_per_time: f64,
    /// The most profit that fits in each number of cells.
    profits: Vec<u16>,
}

impl Knapsack {
    fn size(&self, time: f64) -> usize {
        ((time * self.cells_per_time) as usize).min(self.cells)
    }
}

pub(super) struct LagrangianBound {
    knapsacks: Vec<Knapsack>,
    /// By job: its multiplier as an integer, how many machines packed it, and its part of the
    /// search direction.
    integer_multipliers: Vec<u16>,
    times_packed: Vec<f64>,
    direction: Vec<f64>,
    /// A row of profits for each number of items considered.
    table: Vec<u16>,
    /// What the machines earn beyond the sum of the multipliers.
    surplus: i64,
    pub steps: u64,
}

impl LagrangianBound {
    pub fn new(jobs: usize, machines: usize) -> Self {
        Self {
            knapsacks: vec![Knapsack::default(); machines],
            integer_multipliers: vec![0; jobs],
            times_packed: vec![0.0; jobs],
            direction: vec![0.0; jobs],
            table: Vec::new(),
            surplus: 0,
            steps: 0,
        }
    }

    /// Sets up a node from each machine's capacity and each free job's candidates.
    pub fn load<'a>(
        &mut self,
        capacity: &[f64],
        unit: Option<f64>,
        free: impl Iterator<Item = (usize, &'a [Candidate])>,
    ) {
        for (knapsack, &capacity) in self.knapsacks.iter_mut().zip(capacity) {
            knapsack.items.clear();
            // The allowance keeps a whole number of units from rounding down by one.
            knapsack.cells_per_time = (CAPACITY_CELLS / capacity)
                .min(unit.map_or(MOST_CELLS_PER_TIME, |unit| (1.0 + FEASIBILITY) / unit));
            knapsack.cells = (capacity * knapsack.cells_per_time * (1.0 + FEASIBILITY)) as usize;
        }
        for (job, candidates) in free {
            for candidate in candidates {
                let knapsack = &mut self.knapsacks[candidate.machine];
                knapsack.items.push(Item { job, size: knapsack.size(candidate.time) });
            }
        }
    }

    /// Tunes the multipliers of the `free` jobs for some rounds. Returns whether they show that no
    /// schedule exists.
    pub fn refute(&mut self, free: &[usize], multipliers: &mut [f64], rounds: usize) -> bool {
        free.iter().for_each(|&job| self.direction[job] = 0.0);
        let (mut step_size, mut lowest, mut stalls) = (1.0, f64::INFINITY, 0);
        for _ in 0..rounds {
            // Solve the knapsacks.
            let total: f64 = free.iter().map(|&job| multipliers[job]).sum();
            // All multipliers together fit in 16 bits, so no machine's profits overflow.
            let scale = f64::from(u16::MAX) / total;
            self.surplus = 0;
            for &job in free {
                self.integer_multipliers[job] =
                    (multipliers[job] * scale * (1.0 - ACCURACY)) as u16;
                self.surplus -= i64::from(self.integer_multipliers[job]);
                self.times_packed[job] = 0.0;
            }
            vectorised!(for machine in 0..self.knapsacks.len() {
                self.pack(machine)
            });
            if self.surplus < 0 {
                return true;
            }

            // Raise the multipliers of the jobs that no machine packed, and lower those of the jobs
            // that several did. Each moves in proportion to its square root, and at most halves.
            let surplus = self.surplus as f64 / scale;
            stalls += u32::from(surplus / total >= lowest);
            lowest = lowest.min(surplus / total);
            if stalls == MOST_STALLS {
                (step_size, stalls) = (step_size * STEP_DECAY, 0);
            }
            let mut norm = f64::MIN_POSITIVE;
            for &job in free {
                self.direction[job] =
                    self.direction[job] * DEFLECTION + 1.0 - self.times_packed[job];
                norm +=
                    (multipliers[job] / total).sqrt() * self.direction[job] * self.direction[job];
            }
            let step = (step_size * (surplus / total + OVERSHOOT) / norm).min(1.0);
            for &job in free {
                let share = multipliers[job] / total;
                multipliers[job] = total
                    * (share + step * share.sqrt() * self.direction[job])
                        .max(share / 2.0 + LEAST_SHARE);
            }
        }
        false
    }

    /// Whether the last round shows that no schedule uses this pair: forcing the job into this
    /// knapsack would lose more than the surplus.
    pub fn rules_out(&self, job: usize, candidate: &Candidate) -> bool {
        let knapsack = &self.knapsacks[candidate.machine];
        let beside = knapsack.profits[knapsack.cells - knapsack.size(candidate.time)];
        let with_it = i64::from(beside) + i64::from(self.integer_multipliers[job]);
        i64::from(knapsack.profits[knapsack.cells]) - with_it > self.surplus
    }

    /// Solves one machine's knapsack, and counts the jobs in its solution.
    #[inline(always)]
    fn pack(&mut self, machine: usize) {
        let Knapsack { items, cells, profits, .. } = &mut self.knapsacks[machine];
        // Rows are filled in whole vectors, which spill into padding that is never read back.
        let width = (*cells + LANES).next_multiple_of(LANES);
        self.table.resize(self.table.len().max((items.len() + 1) * width), 0);
        self.table[..width].fill(0);
        for (index, item) in items.iter().enumerate() {
            let (before, after) = self.table[index * width..][..2 * width].split_at_mut(width);
            let multiplier = self.integer_multipliers[item.job];
            let (too_small, _) =
                after[..item.size.next_multiple_of(LANES)].as_chunks_mut::<LANES>();
            too_small
                .iter_mut()
                .zip(before.as_chunks().0)
                .for_each(|(after, before)| *after = *before);
            let (after, _) = after[item.size..].as_chunks_mut::<LANES>();
            let (without, _) = before[item.size..].as_chunks::<LANES>();
            for ((after, without), beside) in
                after.iter_mut().zip(without).zip(before.as_chunks::<LANES>().0)
            {
                *after = std::array::from_fn(|lane| {
                    without[lane].max(beside[lane].wrapping_add(multiplier))
                });
            }
        }
        profits.clear();
        profits.extend_from_slice(&self.table[items.len() * width..][..width]);
        self.surplus += i64::from(profits[*cells]);

        // Trace the solution back through the table.
        let mut left = *cells;
        for (index, item) in items.iter().enumerate().rev() {
            if self.table[(index + 1) * width + left] != self.table[index * width + left] {
                self.times_packed[item.job] += 1.0;
                left -= item.size;
            }
        }
        self.steps += (items.len() * (1 + width / CELLS_PER_STEP)) as u64;
    }
}
