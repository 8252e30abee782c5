//! A stronger bound than prices give: each machine packs whole jobs.
//!
//! Put any reward on each job, and let every machine pack the most reward that
//! fits its room, whatever the others take. A real schedule earns each reward
//! once. So if all the machines together earn less than that, there is none.

use super::shortlist::Choice;
use crate::simd::vectorised;

/// A machine's room is measured in this many cells, or in the times' own unit if that takes fewer.
const CELLS: f64 = 767.0;
/// The cells that are filled at once.
const LANES: usize = 32;

/// A job that a machine may pack.
#[derive(Clone, Copy)]
struct Item {
    mover: usize,
    /// Its time in cells, rounded down, so that what fits in truth fits here.
    size: usize,
}

#[derive(Clone, Default)]
struct Knapsack {
    items: Vec<Item>,
    cells: usize,
    cells_per_time: f64,
    /// The most reward that fits in each number of cells.
    earnings: Vec<u16>,
}

impl Knapsack {
    fn size(&self, time: f64) -> usize {
        ((time * self.cells_per_time) as usize).min(self.cells)
    }
}

pub(super) struct Knapsacks {
    knapsacks: Vec<Knapsack>,
    /// By mover: its reward as a whole number, the machines that packed it, and the way its reward
    /// is going.
    whole_rewards: Vec<u16>,
    takers: Vec<f64>,
    drift: Vec<f64>,
    /// A row of earnings for each number of items considered.
    table: Vec<u16>,
    /// What the machines earn beyond the sum of the rewards.
    surplus: i64,
    pub steps: u64,
}

impl Knapsacks {
    pub fn new(movers: usize, machines: usize) -> Self {
        Self {
            knapsacks: vec![Knapsack::default(); machines],
            whole_rewards: vec![0; movers],
            takers: vec![0.0; movers],
            drift: vec![0.0; movers],
            table: Vec::new(),
            surplus: 0,
            steps: 0,
        }
    }

    /// Sets up a node from each machine's room and each free mover's choices.
    pub fn load<'a>(
        &mut self,
        room: &[f64],
        unit: Option<f64>,
        free: impl Iterator<Item = (usize, &'a [Choice])>,
    ) {
        for (knapsack, &room) in self.knapsacks.iter_mut().zip(room) {
            knapsack.items.clear();
            // The nudge keeps a whole number of units from rounding down by one.
            knapsack.cells_per_time =
                (CELLS / room).min(unit.map_or(1e200, |unit| (1.0 + 1e-12) / unit));
            knapsack.cells = (room * knapsack.cells_per_time * (1.0 + 1e-12)) as usize;
        }
        for (mover, choices) in free {
            for choice in choices {
                let knapsack = &mut self.knapsacks[choice.machine];
                knapsack.items.push(Item { mover, size: knapsack.size(choice.time) });
            }
        }
    }

    /// Tunes the rewards of the `free` movers for some rounds. Returns whether they show that no
    /// schedule exists.
    pub fn refute(&mut self, free: &[usize], rewards: &mut [f64], rounds: usize) -> bool {
        free.iter().for_each(|&mover| self.drift[mover] = 0.0);
        let (mut pace, mut lowest, mut setbacks) = (1.0, f64::INFINITY, 0);
        for _ in 0..rounds {
            let total: f64 = free.iter().map(|&mover| rewards[mover]).sum();
            // All rewards together fit in 16 bits, so no machine's earnings overflow.
            let scale = f64::from(u16::MAX) / total;
            self.surplus = 0;
            for &mover in free {
                self.whole_rewards[mover] = (rewards[mover] * scale * (1.0 - 1e-9)) as u16;
                self.surplus -= i64::from(self.whole_rewards[mover]);
                self.takers[mover] = 0.0;
            }
            vectorised!(for machine in 0..self.knapsacks.len() {
                self.pack(machine)
            });
            if self.surplus < 0 {
                return true;
            }
            // A subgradient step with momentum, sized to bring the surplus just below 0.
            let surplus = self.surplus as f64 / scale;
            setbacks += u32::from(surplus / total >= lowest);
            lowest = lowest.min(surplus / total);
            if setbacks == 3 {
                (pace, setbacks) = (pace * 0.6, 0);
            }
            let mut norm = f64::MIN_POSITIVE;
            for &mover in free {
                self.drift[mover] = self.drift[mover] / 2.0 + 1.0 - self.takers[mover];
                norm += (rewards[mover] / total).sqrt() * self.drift[mover] * self.drift[mover];
            }
            let step = (pace * (surplus / total + 0.001) / norm).min(1.0);
            for &mover in free {
                let share = rewards[mover] / total;
                rewards[mover] = total
                    * (share + step * share.sqrt() * self.drift[mover]).max(share / 2.0 + 1e-12);
            }
        }
        false
    }

    /// Whether the last round shows that no schedule uses this pair.
    pub fn rules_out(&self, mover: usize, choice: &Choice) -> bool {
        let knapsack = &self.knapsacks[choice.machine];
        let beside = knapsack.earnings[knapsack.cells - knapsack.size(choice.time)];
        let with_it = i64::from(beside) + i64::from(self.whole_rewards[mover]);
        i64::from(knapsack.earnings[knapsack.cells]) - with_it > self.surplus
    }

    #[inline(always)]
    fn pack(&mut self, machine: usize) {
        let Knapsack { items, cells, earnings, .. } = &mut self.knapsacks[machine];
        // Rows are filled in whole vectors, which spill into padding that is never read back.
        let width = (*cells + LANES).next_multiple_of(LANES);
        self.table.resize(self.table.len().max((items.len() + 1) * width), 0);
        self.table[..width].fill(0);
        for (index, item) in items.iter().enumerate() {
            let (before, after) = self.table[index * width..][..2 * width].split_at_mut(width);
            let reward = self.whole_rewards[item.mover];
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
                    without[lane].max(beside[lane].wrapping_add(reward))
                });
            }
        }
        earnings.clear();
        earnings.extend_from_slice(&self.table[items.len() * width..][..width]);
        self.surplus += i64::from(earnings[*cells]);
        let mut left = *cells;
        for (index, item) in items.iter().enumerate().rev() {
            if self.table[(index + 1) * width + left] != self.table[index * width + left] {
                self.takers[item.mover] += 1.0;
                left -= item.size;
            }
        }
        self.steps += (items.len() * (1 + width / 256)) as u64;
    }
}
