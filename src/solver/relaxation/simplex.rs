//! A dual simplex for the relaxation, with long steps.
//!
//! Every job always sits on the machines where its priced time is least. Jobs
//! that are split tie the prices of their machines into trees. A tree is
//! *anchored* if one of its machines is at the price floor, which lets that
//! machine finish early; otherwise it *floats*. A step takes two floating
//! trees, raises the prices of the busier and lowers those of the other, and
//! moves the jobs that change their minds, until the two are level. The last
//! such job is split, which joins two trees. When one floating tree is left,
//! its level is the makespan, and a pivot cuts an edge whose share is negative.
//! Shares come from one pass up the forest, so nothing is ever factorised.

use super::exchange::{Exchange, Side};
use super::forest::{Forest, Tour};
use super::{Split, Vertex};
use crate::simd::{first_least, vectorised};
use crate::solver::prices::costs;
use crate::table::{EMPTY, Matrix};

/// A flow this small, relative to the terms it was summed from, is rounding noise.
const NOISE: f64 = 1e-12;

/// What hangs at and below a node.
#[derive(Clone, Copy, Default)]
struct Branch {
    /// Priced work, less the priced time that its machines have for it.
    excess: f64,
    /// The size of the terms in `excess`.
    scale: f64,
    machines: f64,
}

/// Priced work over price: the weighted mean load of some machines.
#[derive(Clone, Copy, Default)]
struct Level {
    work: f64,
    price: f64,
}

impl Level {
    fn load(self) -> f64 {
        self.work / self.price
    }
}

/// Which way a machine's price goes in a step.
#[derive(Clone, Copy, PartialEq)]
enum Trend {
    Rising,
    Falling,
    Still,
}

pub(super) struct Simplex<'a> {
    times: &'a Matrix,
    settled_loads: &'a [f64],
    floor: f64,
    prices: Vec<f64>,
    homes: Vec<usize>,
    /// Each machine's load from jobs that are not split.
    whole_loads: Vec<f64>,
    anchors: Vec<usize>,
    exchange: Exchange<'a>,
    forest: Forest,
    tour: Tour,
    // By position in the tour.
    branches: Vec<Branch>,
    trends: Vec<Trend>,
    sides: [Side; 3],
    /// By machine: the factor by which its cheapest mover prefers it to a falling, and to a still
    /// machine.
    preferences: [Vec<f64>; 2],
}

impl<'a> Simplex<'a> {
    /// Starts from prices that sum to 1 and respect `floor`. Every job needs a
    /// pair, no time may be 0, and `settled_loads` is work that cannot move.
    pub fn new(times: &'a Matrix, settled_loads: &'a [f64], floor: f64, prices: Vec<f64>) -> Self {
        let machines = times.machines();
        let cheapest =
            |row| first_least(costs(row, &prices, EMPTY)).map_or(0, |(machine, _)| machine);
        let mut simplex = Self {
            times,
            settled_loads,
            floor,
            homes: times.rows().map(|row| vectorised!(cheapest(row))).collect(),
            prices,
            whole_loads: vec![0.0; machines],
            anchors: Vec::new(),
            exchange: Exchange::new(times),
            forest: Forest::new(times.jobs(), machines),
            tour: Tour::default(),
            branches: Vec::new(),
            trends: Vec::new(),
            sides: Default::default(),
            preferences: [vec![EMPTY; machines], vec![EMPTY; machines]],
        };
        for job in 0..times.jobs() {
            simplex.exchange.arrive(job, simplex.homes[job]);
        }
        (0..machines).for_each(|machine| simplex.recount(machine));
        simplex
    }

    /// The optimal prices, and the vertex that goes with them.
    pub fn solve(mut self) -> (Vec<f64>, Vertex) {
        // Far beyond any count seen. Should rounding ever cause a cycle, the
        // prices still prove their bound, and the caller sees the gap.
        let mut pivots_left = 10_000 + 200 * (self.times.jobs() + self.times.machines());
        loop {
            let dearest =
                (0..self.prices.len()).max_by_key(|&machine| self.prices[machine].to_bits());
            let roots = self.anchors.iter().copied().chain(dearest).chain(0..self.prices.len());
            self.tour.walk(&self.forest, roots);
            if self.tour.trees.len() > self.anchors.len() + 1 {
                self.oppose_floating_trees();
            } else if let Some(position) = self.worst_edge().filter(|_| pivots_left > 0) {
                self.cut_above(position);
                pivots_left -= 1;
            } else {
                let vertex = self.vertex();
                return (self.prices, vertex);
            }
            vectorised!(self.step());
        }
    }

    /// A node's own priced work and price.
    #[inline(always)]
    fn level_at(&self, node: usize) -> Level {
        match self.forest.job_at(node) {
            Some(job) => {
                let home = self.homes[job];
                Level { work: self.prices[home] * self.times.at(job, home), price: 0.0 }
            }
            None => {
                Level { work: self.prices[node] * self.whole_loads[node], price: self.prices[node] }
            }
        }
    }

    fn tree_load(&self, tree: usize) -> f64 {
        let nodes = self.tour.visits[self.tour.trees[tree].clone()].iter();
        let levels = nodes.map(|visit| self.level_at(visit.node));
        let add = |a: Level, b: Level| Level { work: a.work + b.work, price: a.price + b.price };
        levels.fold(Level::default(), add).load()
    }

    /// Sets the busiest floating tree rising and the idlest falling.
    fn oppose_floating_trees(&mut self) {
        let floating = self.anchors.len()..self.tour.trees.len();
        let loads: Vec<_> = floating.map(|tree| (self.tree_load(tree).to_bits(), tree)).collect();
        self.trends.clear();
        self.trends.resize(self.tour.visits.len(), Trend::Still);
        for (extreme, trend) in
            [(loads.iter().max(), Trend::Rising), (loads.iter().min(), Trend::Falling)]
        {
            if let Some(&(_, tree)) = extreme {
                self.trends[self.tour.trees[tree].clone()].fill(trend);
            }
        }
    }

    /// Fills `branches`, and finds the node whose edge to its parent (for an
    /// anchor, whose slack) is the most negative, by an estimate of steepness.
    fn worst_edge(&mut self) -> Option<usize> {
        let makespan = self.tree_load(self.anchors.len());
        let floating_root = self.tour.trees[self.anchors.len()].start;
        let all = self.prices.len() as f64 + 1.0;
        self.branches.clear();
        self.branches.resize(self.tour.visits.len(), Branch::default());
        let (mut worst, mut worst_score) = (None, 0.0);
        for (position, visit) in self.tour.visits.iter().enumerate().rev() {
            let own = self.level_at(visit.node);
            let is_machine = own.price > 0.0;
            let mut branch = self.branches[position];
            branch.excess += own.work - own.price * makespan;
            branch.scale += own.work + own.price * makespan;
            branch.machines += f64::from(is_machine);
            if branch.excess.abs() <= NOISE * branch.scale {
                // Noise from dear machines must not drown a cheap one above them.
                (branch.excess, branch.scale) = (0.0, 0.0);
            }
            self.branches[position] = branch;
            if visit.parent != position {
                let above = &mut self.branches[visit.parent];
                above.excess += branch.excess;
                above.scale += branch.scale;
                above.machines += branch.machines;
            }
            let shortfall = if is_machine { branch.excess } else { -branch.excess };
            let score = shortfall * shortfall.abs() / (branch.machines * (all - branch.machines));
            if score > worst_score && position != floating_root {
                (worst, worst_score) = (Some(position), score);
            }
        }
        worst
    }

    /// Sets a branch loose, to move against the floating tree.
    fn cut_above(&mut self, position: usize) {
        let visit = self.tour.visits[position];
        let parent = self.tour.visits[visit.parent].node;
        // A machine's branch is too busy even without the job above it; a job's is too idle with
        // all of it.
        let (slot, machine, loose, floating) = match self.forest.job_at(visit.node) {
            None => (parent, visit.node, Trend::Rising, Trend::Falling),
            Some(_) => (visit.node, parent, Trend::Falling, Trend::Rising),
        };
        self.trends.clear();
        self.trends.resize(self.tour.trees[self.anchors.len()].start, Trend::Still);
        self.trends.resize(self.tour.visits.len(), floating);
        self.trends[position] = loose;
        for (below, visit) in self.tour.visits.iter().enumerate().skip(position + 1) {
            if self.trends[visit.parent] == loose {
                self.trends[below] = loose;
            }
        }
        let Some(job) = self.forest.job_at(slot) else {
            return self.anchors.retain(|&anchor| anchor != machine);
        };
        let keeper = self.forest.cut(slot, machine);
        if self.homes[job] == machine {
            self.relocate(job, keeper);
        }
        self.note_split(job);
    }

    /// Moves the prices by their trends until two trees join or one is anchored.
    #[inline(always)]
    fn step(&mut self) {
        let [mut rising, mut falling] = self.take_sides();
        let [rising_side, falling_side, still_side] = &self.sides;
        let lowest = falling_side
            .machines
            .iter()
            .copied()
            .min_by_key(|&machine| self.prices[machine].to_bits());
        let lowest = lowest.expect("a tree has a machine");
        for index in 0..rising_side.machines.len() + still_side.machines.len() {
            let [rising_side, _, still_side] = &self.sides;
            let machine = rising_side.machines.get(index);
            self.reprice(
                *machine
                    .unwrap_or_else(|| &still_side.machines[index - rising_side.machines.len()]),
            );
        }

        // A point of the step is a factor for the rising prices and one for the falling, which keep
        // the sum.
        let odds = rising.price / falling.price;
        let rise_to = |up: f64| (up, (1.0 - (up - 1.0) * odds).max(0.0));
        let fall_to = |down: f64| (1.0 + (1.0 - down) / odds, down);
        let part_by = |ratio: f64| {
            let down = (1.0 + odds) / (1.0 + ratio * odds);
            (ratio * down, down)
        };
        let (up, down) = loop {
            let [rising_side, falling_side, still_side] = &self.sides;
            let [over_falling, over_still] = &self.preferences;
            let (mut point, mut next) =
                (fall_to((self.floor / self.prices[lowest]).min(1.0)), None);
            let mut consider =
                |from: &Side, preferences: &[f64], to: usize, reach: &dyn Fn(f64) -> (f64, f64)| {
                    let factors = from.machines.iter().map(|&machine| preferences[machine]);
                    if let Some((index, factor)) = first_least(factors) {
                        let (up, down) = reach(factor);
                        if up * point.1 < point.0 * down {
                            (point, next) = ((up, down), Some((from.machines[index], to)));
                        }
                    }
                };
            consider(rising_side, over_falling, 1, &part_by);
            consider(rising_side, over_still, 2, &|factor| rise_to(factor.max(1.0)));
            consider(still_side, over_falling, 1, &|factor| fall_to(1.0 / factor.max(1.0)));

            let Some((from, side)) = next else {
                self.anchors.push(lowest);
                break point;
            };
            let (job, to) = self.exchange.mover(from, &self.sides[side]);
            if rising_side.contains(from) {
                rising.work -= self.prices[from] * self.times.at(job, from);
            }
            if falling_side.contains(to) {
                falling.work += self.prices[to] * self.times.at(job, to);
            }
            if self.forest.is_split(job) || rising.load() <= falling.load() {
                self.forest.link(job, from, to);
                self.note_split(job);
                break point;
            }
            let stays_still = still_side.contains(to);
            self.relocate(job, to);
            self.reprice(from);
            if stays_still {
                self.reprice(to);
            }
        };
        for (side, factor) in self.sides.iter().zip([up, down]) {
            for &machine in &side.machines {
                self.prices[machine] = (self.prices[machine] * factor).max(self.floor);
            }
        }
    }

    /// Sorts the machines into `sides`, and returns the levels of the rising and the falling one.
    #[inline(always)]
    fn take_sides(&mut self) -> [Level; 2] {
        self.sides.iter_mut().for_each(|side| side.clear(self.prices.len()));
        let mut levels = [Level::default(); 3];
        for (visit, &trend) in self.tour.visits.iter().zip(&self.trends) {
            // A job that the cut left whole counts in its machine's load.
            let job = self.forest.job_at(visit.node);
            if job.is_none_or(|job| self.forest.is_split(job)) {
                let own = self.level_at(visit.node);
                levels[trend as usize].work += own.work;
                levels[trend as usize].price += own.price;
            }
            if job.is_none() {
                self.sides[trend as usize].add(visit.node, self.prices[visit.node]);
            }
        }
        [levels[0], levels[1]]
    }

    #[inline(always)]
    fn reprice(&mut self, machine: usize) {
        let [rising, falling, still] = &self.sides;
        let per_price = 1.0 / self.prices[machine];
        self.preferences[0][machine] = self.exchange.least_rate(machine, falling) * per_price;
        if rising.contains(machine) {
            self.preferences[1][machine] = self.exchange.least_rate(machine, still) * per_price;
        }
    }

    fn relocate(&mut self, job: usize, to: usize) {
        let from = std::mem::replace(&mut self.homes[job], to);
        self.exchange.leave(job, from);
        self.exchange.arrive(job, to);
        self.recount(from);
        self.recount(to);
    }

    fn note_split(&mut self, job: usize) {
        self.exchange.set_split(job, self.homes[job], self.forest.is_split(job));
        self.recount(self.homes[job]);
    }

    fn recount(&mut self, machine: usize) {
        self.whole_loads[machine] = self.settled_loads[machine] + self.exchange.whole_load(machine);
    }

    /// Reads the shares off `branches`.
    fn vertex(&self) -> Vertex {
        let mut shares = vec![Vec::new(); self.tour.visits.len()];
        for (position, visit) in self.tour.visits.iter().enumerate() {
            let excess = self.branches[position].excess;
            match self.forest.job_at(visit.node) {
                Some(_) => shares[position].push((self.tour.visits[visit.parent].node, excess)),
                None if visit.parent != position => {
                    shares[visit.parent].push((visit.node, -excess))
                }
                None => {}
            }
        }
        let mut vertex = Vertex {
            homes: self.homes.iter().map(|&home| Some(home)).collect(),
            splits: Vec::new(),
        };
        for (visit, mut shares) in self.tour.visits.iter().zip(shares) {
            let Some(job) = self.forest.job_at(visit.node) else { continue };
            shares.retain(|&(_, share)| share > 0.0);
            let total: f64 = shares.iter().map(|(_, share)| share).sum();
            shares.iter_mut().for_each(|(_, share)| *share /= total);
            // The last share is below the job if any is, and a machine is below one job only.
            if let Some(&(machine, _)) = shares.last() {
                vertex.homes.set(job, machine);
            }
            if shares.len() > 1 {
                vertex.splits.push(Split { job, shares });
            }
        }
        vertex
    }
}
