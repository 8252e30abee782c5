//! The 0-1 knapsack problem, by dynamic programming on a core. See Kellerer, Pferschy and Pisinger,
//! "Knapsack Problems" (2004).
//!
//! A large knapsack is first cut down to its *core*, by dominance and by the bound of Dembo and
//! Hammer (1980). Where sizes lie in a narrow range, most of each size only counts the item, and
//! that part is taken off: the coefficient reduction of Bradley, Hammer and Wolsey (1974). The table
//! is then small, and exact. If it is not small, sizes are rounded down, which only raises the
//! optimum, so every result is an upper bound.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A table has at most so many columns if it is to be exact.
const MOST_EXACT_COLUMNS: u64 = 8192;
/// A rounded one has so many for each item that fits, within a range.
const COLUMNS_PER_ITEM: u64 = 64;
const ROUNDED_COLUMNS: (u64, u64) = (255, 2047);
/// No table has more entries than this.
const MOST_ENTRIES: u64 = 1 << 21;
/// With a smaller capacity than this, or with no more items than this, filling the whole table is
/// quicker than finding a core.
const LEAST_CAPACITY_FOR_CORE: u64 = 400;
const FEW_ITEMS: usize = 24;
/// The entries that are filled at once: two 256-bit vectors.
const LANES: usize = 16;
/// Filling this many entries counts as one step of the search.
const ENTRIES_PER_STEP: u64 = 96;

#[derive(Clone, Copy, Default)]
pub(super) struct Item {
    pub job: usize,
    pub size: u64,
    pub profit: i32,
    /// Whether it is in the last solution.
    pub is_packed: bool,
    /// The running mean of `is_packed`.
    pub share: f32,
}

#[derive(Clone, Default)]
pub(super) struct Knapsack {
    /// By rising size. Each fits on its own.
    pub items: Vec<Item>,
    pub capacity: u64,
    /// Only packings with as many items as can fit are of use.
    pub must_be_full: bool,
    /// The profit of the last solution.
    pub optimum: i32,
}

/// Working space that all knapsacks share.
#[derive(Default)]
pub(super) struct Workspace {
    /// The indices of the items in the core, and their sizes in columns.
    core: Vec<usize>,
    widths: Vec<usize>,
    /// The items that are packed whatever the core holds.
    sure: Vec<usize>,
    /// A row for each number of items: the most profit that fits in each number of columns.
    table: Vec<i32>,
    rows: [Vec<i32>; 2],
    by_ratio: Vec<(Reverse<u32>, u32)>,
    most_profitable: BinaryHeap<Reverse<i32>>,
    pub steps: u64,
}

/// How many of these rising sizes fit together.
fn fitting(sizes: impl Iterator<Item = u64>, mut room: u64) -> usize {
    sizes.map_while(|size| room.checked_sub(size).map(|left| room = left)).count()
}

impl Knapsack {
    pub fn most_items(&self) -> usize {
        fitting(self.items.iter().map(|item| item.size), self.capacity)
    }

    /// Sets `optimum`, and marks the items of a packing that has it.
    #[inline(always)]
    pub fn solve(&mut self, space: &mut Workspace) {
        space.steps += self.items.len() as u64;
        if self.capacity >= LEAST_CAPACITY_FOR_CORE && self.items.len() > FEW_ITEMS {
            return self.solve_by_core(space);
        }
        space.core.clear();
        space.core.extend((0..self.items.len()).filter(|&index| self.items[index].profit > 0));
        self.items.iter_mut().for_each(|item| item.is_packed = false);
        self.optimum = self.pack_core(self.capacity, space);
        space.core.iter().for_each(|&index| self.items[index].is_packed = true);
    }

    #[inline(always)]
    fn solve_by_core(&mut self, space: &mut Workspace) {
        // Seek only packings that beat a known one, which `is_packed` holds meanwhile.
        space.core.clear();
        self.drop_dominated(space);
        let (known, price) = self.pack_greedily(space);
        let gain = |item: &Item| f64::from(item.profit) - price * item.size as f64;
        let gains = space.core.iter().map(|&index| gain(&self.items[index]).max(0.0));
        // Profits are whole, and half a unit covers the rounding.
        let gap = price * self.capacity as f64 + gains.sum::<f64>() - f64::from(known) - 0.5;
        self.optimum = known;
        if gap <= 0.0 {
            return;
        }

        // A better packing has every item that gains more than the gap, and none that loses more.
        let (mut size, mut profit) = (0, 0);
        space.sure.clear();
        space.core.retain(|&index| {
            let item = &self.items[index];
            if gain(item) > gap {
                (size, profit) = (size + item.size, profit + item.profit);
                space.sure.push(index);
            }
            gain(item).abs() <= gap
        });
        let Some(room) = self.capacity.checked_sub(size) else { return };
        space.core.retain(|&index| self.items[index].size <= room);
        profit += self.pack_core(room, space);
        self.optimum = known.max(profit);
        if profit > known {
            self.items.iter_mut().for_each(|item| item.is_packed = false);
            space
                .sure
                .iter()
                .chain(&space.core)
                .copied()
                .for_each(|index| self.items[index].is_packed = true);
        }
    }

    /// Lists the core. If k items fit at most, an item is not needed where k others are no larger
    /// and no less profitable.
    #[inline(always)]
    fn drop_dominated(&self, space: &mut Workspace) {
        let (most, best) = (self.most_items(), &mut space.most_profitable);
        best.clear();
        for (index, item) in self.items.iter().enumerate().filter(|(_, item)| item.profit > 0) {
            if best.len() < most {
                best.push(Reverse(item.profit));
            } else if let Some(mut least) = best.peek_mut().filter(|least| least.0 < item.profit) {
                least.0 = item.profit;
            } else {
                continue;
            }
            space.core.push(index);
        }
        space.steps += 2 * space.core.len() as u64;
    }

    /// Packs by falling profit for size, unless the last packing is better. Returns the profit, and
    /// that ratio for the first item that did not fit.
    #[inline(always)]
    fn pack_greedily(&mut self, space: &mut Workspace) -> (i32, f64) {
        let ratio = |item: &Item| f64::from(item.profit) / (item.size as f64).max(1e-9);
        let key =
            |&index: &usize| (Reverse((ratio(&self.items[index]) as f32).to_bits()), index as u32);
        space.by_ratio.clear();
        space.by_ratio.extend(space.core.iter().map(key));
        space.by_ratio.sort_unstable();
        let (mut room, mut profit, mut price) = (self.capacity, 0, None);
        space.by_ratio.retain(|&(_, index)| {
            let item = &self.items[index as usize];
            let fits = item.size <= room;
            if fits {
                (room, profit) = (room - item.size, profit + item.profit);
            } else {
                price.get_or_insert(ratio(item));
            }
            fits
        });
        let last: i32 = self.items.iter().map(|item| item.profit * i32::from(item.is_packed)).sum();
        if profit > last {
            self.items.iter_mut().for_each(|item| item.is_packed = false);
            space
                .by_ratio
                .iter()
                .for_each(|&(_, index)| self.items[index as usize].is_packed = true);
        }
        (profit.max(last), price.unwrap_or(0.0))
    }

    /// Sets the widths of the core's items, and returns the last column, which stands for `room`.
    #[inline(always)]
    fn measure(&self, room: u64, space: &mut Workspace) -> usize {
        let sizes = || space.core.iter().map(|&index| self.items[index].size);
        let most = fitting(sizes(), room);
        // Taking the same off each size, and k times that off the room, changes nothing for k items.
        // One more must still not fit, and any fewer must still fit if they are of use.
        let too_many = sizes().take(most + 1).sum::<u64>().saturating_sub(room + 1);
        let fewer = room.saturating_sub(sizes().rev().take(most.saturating_sub(1)).sum());
        let common = too_many.min(sizes().next().unwrap_or(0));
        let common = if self.must_be_full { common } else { common.min(fewer) };
        let room = room - common * most as u64;

        let affordable = MOST_ENTRIES / (space.core.len() as u64 + 1);
        let columns = match room <= MOST_EXACT_COLUMNS.min(affordable) {
            true => room,
            false => (COLUMNS_PER_ITEM * most as u64)
                .clamp(ROUNDED_COLUMNS.0, ROUNDED_COLUMNS.1)
                .min(affordable),
        };
        let width = |size: u64| {
            if columns == room { size - common } else { (size - common) * columns / room }
        };
        let widths =
            space.core.iter().map(|&index| width(self.items[index].size).min(columns + 1) as usize);
        space.widths.clear();
        space.widths.extend(widths);
        columns as usize
    }

    /// Fills the table for the core. Returns the length of its rows. Unless it is to be `whole`, a
    /// row lacks the columns from which the last cannot be reached.
    #[inline(always)]
    fn fill_table(&self, last: usize, whole: bool, space: &mut Workspace) -> usize {
        let Workspace { core, widths, table, steps, .. } = space;
        // Rows are filled in whole vectors, which spill into padding that is never read back.
        let length = last + 1 + LANES;
        table.resize(table.len().max((core.len() + 1) * length), 0);
        table[..length].fill(0);
        let mut later: usize = widths.iter().sum();
        for (row, (&index, &width)) in core.iter().zip(&*widths).enumerate() {
            later -= width;
            let first = if whole { 0 } else { last.saturating_sub(later) };
            let (before, after) = table[row * length..][..2 * length].split_at_mut(length);
            add_item(before, after, first, width, self.items[index].profit);
            *steps += 1 + (length - first) as u64 / ENTRIES_PER_STEP;
        }
        length
    }

    /// The most profit of the core that fits in `room`. Only the items of that packing stay in the
    /// core.
    #[inline(always)]
    fn pack_core(&self, room: u64, space: &mut Workspace) -> i32 {
        if space.core.iter().map(|&index| self.items[index].size).sum::<u64>() <= room {
            return space.core.iter().map(|&index| self.items[index].profit).sum();
        }
        let mut column = self.measure(room, space);
        let length = self.fill_table(column, false, space);
        let profit = space.table[space.core.len() * length + column];
        for row in (0..space.core.len()).rev() {
            if space.table[(row + 1) * length + column] == space.table[row * length + column] {
                space.core.swap_remove(row);
            } else {
                column -= space.widths[row];
            }
        }
        profit
    }

    /// Tells `note`, for each item, how much less than `optimum` a packing has at least if it holds
    /// that item, and if it does not. Those are the item's reduced costs. They come from the table of
    /// the items before it, and the row of those after it.
    #[inline(always)]
    pub fn losses(&self, space: &mut Workspace, mut note: impl FnMut(usize, i32, i32)) {
        space.core.clear();
        space.core.extend(0..self.items.len());
        let last = self.measure(self.capacity, space);
        let length = self.fill_table(last, true, space);
        let [mut later, mut next] = std::mem::take(&mut space.rows);
        later.clear();
        later.resize(length, 0);
        next.resize(length, 0);
        for (index, item) in self.items.iter().enumerate().rev() {
            let (earlier, width) = (&space.table[index * length..][..length], space.widths[index]);
            let (with, without) = match item.is_packed {
                true => (0, self.optimum - best_split(earlier, &later, last)),
                false if width > last => (i32::MAX, 0),
                false => {
                    (self.optimum - best_split(earlier, &later, last - width) - item.profit, 0)
                }
            };
            note(index, with.max(0), without.max(0));
            add_item(&later, &mut next, 0, width, item.profit);
            std::mem::swap(&mut later, &mut next);
        }
        space.steps += self.items.len() as u64 * (2 + 2 * length as u64 / ENTRIES_PER_STEP);
        space.rows = [later, next];
    }
}

/// The most profit that two rows give with `last` columns between them.
#[inline(always)]
fn best_split(one: &[i32], other: &[i32], last: usize) -> i32 {
    let (one, other, mut best) = (&one[..=last], &other[..=last], 0);
    for column in 0..last + 1 {
        best = best.max(one[column].wrapping_add(other[last - column]));
    }
    best
}

/// The row `after` one more item, from the column `first` on.
#[inline(always)]
fn add_item(before: &[i32], after: &mut [i32], first: usize, width: usize, profit: i32) {
    let start = first.max(width);
    let too_small =
        after[first..].as_chunks_mut::<LANES>().0.iter_mut().zip(before[first..].as_chunks().0);
    for (after, before) in too_small.take((start - first).div_ceil(LANES)) {
        *after = *before;
    }
    let (after, without) =
        (after[start..].as_chunks_mut::<LANES>().0, before[start..].as_chunks::<LANES>().0);
    for ((after, without), beside) in
        after.iter_mut().zip(without).zip(before[start - width..].as_chunks::<LANES>().0)
    {
        // On copies, which the compiler can see do not overlap.
        let (mut best, beside) = (*without, *beside);
        for lane in 0..LANES {
            best[lane] = best[lane].max(beside[lane].wrapping_add(profit));
        }
        *after = best;
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn optima_and_losses_agree_with_brute_force() {
        let (mut random, mut space) = (crate::random::generator([1]), Workspace::default());
        for case in 0..600 {
            let sizes = [0..30, 100..121, 1000..1101, 1..2000, 1..1 << 30][case % 5].clone();
            let capacity = random.random_range(sizes.end..5 * sizes.end);
            let item = |_| {
                let size = random.random_range(sizes.clone());
                let profit =
                    (size * 1000 / sizes.end) as i32 + random.random_range(0..1 << (case % 11));
                Item { size, profit, ..Item::default() }
            };
            let mut items: Vec<Item> = (0..1 + case % 12).map(item).collect();
            items.sort_by_key(|item| item.size);
            let must_be_full = case % 7 == 0;
            let mut knapsack =
                Knapsack { items: items.clone(), capacity, must_be_full, optimum: 0 };

            if case % 2 == 0 {
                knapsack.solve(&mut space)
            } else {
                knapsack.solve_by_core(&mut space)
            }
            let least_items = if must_be_full { knapsack.most_items() as u32 } else { 0 };
            let best = |is_allowed: &dyn Fn(u32) -> bool| {
                let held =
                    |set: u32| items.iter().zip(0..).filter(move |(_, at)| set >> at & 1 == 1);
                let sets = (0..1u32 << items.len())
                    .filter(|&set| is_allowed(set) && set.count_ones() >= least_items);
                let fitting = sets
                    .filter(|&set| held(set).map(|(item, _)| item.size).sum::<u64>() <= capacity);
                fitting.map(|set| held(set).map(|(item, _)| item.profit).sum::<i32>()).max()
            };
            let is_exact = capacity <= MOST_EXACT_COLUMNS && !must_be_full;
            let check = |bound: i32, truth: Option<i32>| {
                assert!(
                    truth.is_none_or(|it| bound == it || bound > it && !is_exact),
                    "case {case}"
                )
            };
            check(knapsack.optimum, best(&|_| true));
            knapsack.losses(&mut space, |index, with, without| {
                check(knapsack.optimum - with, best(&|set| set >> index & 1 == 1));
                check(knapsack.optimum - without, best(&|set| set >> index & 1 == 0));
            });
        }
    }
}
