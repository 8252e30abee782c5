//! The dual simplex for a generalised network, with a long-step ratio test. See Ahuja, Magnanti and
//! Orlin, "Network Flows" (1993), chapter 15, and for long steps Kostina, "The long step rule in the
//! bounded-variable dual simplex method" (2002).
//!
//! Dual feasibility means that every job is on machines where its cost is least. A split job ties
//! the duals of its machines together, so the duals of one tree of the basis move as one. A tree is
//! *anchored* if one of its machines has the least dual allowed, which lets that machine finish
//! early. Any other tree *floats*: all its machines must finish together.
//!
//! - While two trees float, a step raises the duals of the busiest and lowers those of the idlest.
//! - When one is left, its load is the makespan. If some share is then negative, its edge leaves
//!   the basis, and the subtree that comes loose moves against the rest. If none is, this is the
//!   optimum.
//!
//! A step passes as many breakpoints as help, moving a whole job at each. The job at the last one
//! is split, which joins two trees. All shares come from one pass up the forest, so unlike a
//! general simplex this one factorises nothing.

use super::basis::{Forest, Traversal};
use super::ratios::{MachineSet, Ratios};
use super::vertex::{Split, Vertex};
use crate::simd::{first_least, vectorised};
use crate::solver::budget::Budget;
use crate::solver::duals::costs;
use crate::solver::incumbent::Stop;
use crate::table::{EMPTY, Matrix, Row};
use crate::tolerance::FEASIBILITY;

/// The limit on pivots is the first of these, plus the second for each job and machine. It is far
/// beyond any count seen, and only guards against a cycle that rounding might cause.
const BASE_PIVOTS: usize = 10_000;
const PIVOTS_PER_NODE: usize = 200;
/// A pivot goes through all the machines a few times.
const STEPS_PER_MACHINE: u64 = 12;

/// Indices into `Simplex::sides`, in the order of [`Trend`].
const FALLING: usize = 1;
const STILL: usize = 2;

/// Sums over the subtree at a node.
#[derive(Clone, Copy, Default)]
struct Subtree {
    /// The cost of its jobs, less the weighted time that its machines have for them. This is the
    /// flow on the edge to its parent.
    excess: f64,
    /// The size of the terms in `excess`.
    scale: f64,
    machines: f64,
}

/// The cost of some jobs and the duals of their machines, whose ratio is a weighted mean load.
#[derive(Clone, Copy, Default)]
struct Level {
    work: f64,
    dual: f64,
}

impl Level {
    fn load(self) -> f64 {
        self.work / self.dual
    }
}

/// Which way a machine's dual goes in a step.
#[derive(Clone, Copy, PartialEq)]
enum Trend {
    Rising,
    Falling,
    Still,
}

pub(super) struct Simplex<'a, R> {
    times: &'a Matrix,
    fixed_loads: &'a [f64],
    floor: f64,
    duals: Vec<f64>,
    /// Each job's machine; for a split job, one of them.
    homes: Vec<usize>,
    /// A split job's time on its home.
    home_times: Vec<f64>,
    /// Each machine's load from jobs that are not split.
    whole_loads: Vec<f64>,
    /// The machines at the floor that anchor a tree.
    anchors: Vec<usize>,
    ratios: R,
    forest: Forest,
    traversal: Traversal,
    // By position in the traversal.
    subtrees: Vec<Subtree>,
    trends: Vec<Trend>,
    /// The rising, the falling and the still machines.
    sides: [MachineSet; 3],
    /// By machine: the factor by which the duals must move before its first job goes to a falling
    /// machine, and to a still one.
    breakpoints: [Vec<f64>; 2],
}

impl<'a, R: Ratios<'a>> Simplex<'a, R> {
    /// Starts from duals that sum to 1 and respect `floor`. Every job needs a
    /// pair, no time may be 0, and `fixed_loads` is work that cannot move.
    pub fn new(times: &'a Matrix, fixed_loads: &'a [f64], floor: f64, duals: Vec<f64>) -> Self {
        let machines = times.machines();
        let cheapest = |row: Row<'_>| {
            first_least(costs(row.cells, &row.gather(&duals), EMPTY))
                .map_or(0, |(at, _)| row.machine(at))
        };
        let mut simplex = Self {
            times,
            fixed_loads,
            floor,
            homes: times.rows().map(|row| vectorised!(cheapest(row))).collect(),
            home_times: vec![0.0; times.jobs()],
            duals,
            whole_loads: vec![0.0; machines],
            anchors: Vec::new(),
            ratios: R::new(times),
            forest: Forest::new(times.jobs(), machines),
            traversal: Traversal::default(),
            subtrees: Vec::new(),
            trends: Vec::new(),
            sides: Default::default(),
            breakpoints: [vec![EMPTY; machines], vec![EMPTY; machines]],
        };
        for job in 0..times.jobs() {
            simplex.ratios.insert(job, simplex.homes[job]);
        }
        (0..machines).for_each(|machine| simplex.recount(machine));
        simplex
    }

    /// Splits jobs as an earlier basis with the same duals did, each among machines where it is
    /// cheapest. That saves a step for each pair.
    pub fn restore<'s>(&mut self, splits: impl Iterator<Item = (usize, &'s [usize])>) {
        for (job, machines) in splits {
            self.relocate(job, machines[0]);
            machines[1..].iter().for_each(|&machine| self.forest.link(job, machines[0], machine));
            self.note_split(job);
        }
    }

    /// The optimal duals, and the vertex that goes with them.
    pub fn solve(mut self, budget: &Budget) -> Result<(Vec<f64>, Vertex), Stop> {
        let mut pivots_left =
            BASE_PIVOTS + PIVOTS_PER_NODE * (self.times.jobs() + self.times.machines());
        let steps = if R::COUNTS_STEPS { STEPS_PER_MACHINE * self.duals.len() as u64 } else { 0 };
        loop {
            budget.spend(steps)?;
            // Anchored trees come first. The root of a floating tree has the greatest dual, where
            // rounding does the least harm.
            let greatest_dual =
                (0..self.duals.len()).max_by_key(|&machine| self.duals[machine].to_bits());
            let roots =
                self.anchors.iter().copied().chain(greatest_dual).chain(0..self.duals.len());
            self.traversal.run(&self.forest, roots);
            if self.traversal.trees.len() > self.anchors.len() + 1 {
                self.oppose_floating_trees();
            } else if let Some(position) = self.leaving_edge() {
                self.cut_above(position);
                pivots_left = pivots_left.checked_sub(1).ok_or(Stop::Effort)?;
            } else {
                let vertex = self.vertex();
                return Ok((self.duals, vertex));
            }
            vectorised!(self.step());
        }
    }

    /// A node's own weighted work and dual.
    #[inline(always)]
    fn level_at(&self, node: usize) -> Level {
        match self.forest.job_at(node) {
            Some(job) => {
                Level { work: self.duals[self.homes[job]] * self.home_times[job], dual: 0.0 }
            }
            None => {
                Level { work: self.duals[node] * self.whole_loads[node], dual: self.duals[node] }
            }
        }
    }

    fn tree_load(&self, tree: usize) -> f64 {
        let nodes = self.traversal.visits[self.traversal.trees[tree].clone()].iter();
        let levels = nodes.map(|visit| self.level_at(visit.node));
        let add = |a: Level, b: Level| Level { work: a.work + b.work, dual: a.dual + b.dual };
        levels.fold(Level::default(), add).load()
    }

    /// Sets the busiest floating tree rising and the idlest falling.
    fn oppose_floating_trees(&mut self) {
        let floating = self.anchors.len()..self.traversal.trees.len();
        let loads: Vec<_> = floating.map(|tree| (self.tree_load(tree).to_bits(), tree)).collect();
        self.trends.clear();
        self.trends.resize(self.traversal.visits.len(), Trend::Still);
        for (extreme, trend) in
            [(loads.iter().max(), Trend::Rising), (loads.iter().min(), Trend::Falling)]
        {
            if let Some(&(_, tree)) = extreme {
                self.trends[self.traversal.trees[tree].clone()].fill(trend);
            }
        }
    }

    /// Chooses the leaving edge: the most negative flow to a parent (for an anchor, the most
    /// negative slack). As an estimate of the steepest edge, it is scaled by the sizes of the two
    /// parts that a cut would leave. This also fills `subtrees`.
    fn leaving_edge(&mut self) -> Option<usize> {
        let makespan = self.tree_load(self.anchors.len());
        let floating_root = self.traversal.trees[self.anchors.len()].start;
        let all = self.duals.len() as f64 + 1.0;
        self.subtrees.clear();
        self.subtrees.resize(self.traversal.visits.len(), Subtree::default());
        let (mut worst, mut worst_score) = (None, 0.0);
        for (position, visit) in self.traversal.visits.iter().enumerate().rev() {
            let own = self.level_at(visit.node);
            let is_machine = own.dual > 0.0;
            let mut subtree = self.subtrees[position];
            subtree.excess += own.work - own.dual * makespan;
            subtree.scale += own.work + own.dual * makespan;
            subtree.machines += f64::from(is_machine);
            if subtree.excess.abs() <= FEASIBILITY * subtree.scale {
                // This is rounding noise, which could outweigh a machine with a tiny dual above it.
                (subtree.excess, subtree.scale) = (0.0, 0.0);
            }
            self.subtrees[position] = subtree;
            if visit.parent != position {
                let above = &mut self.subtrees[visit.parent];
                above.excess += subtree.excess;
                above.scale += subtree.scale;
                above.machines += subtree.machines;
            }
            let shortfall = if is_machine { subtree.excess } else { -subtree.excess };
            let score = shortfall * shortfall.abs() / (subtree.machines * (all - subtree.machines));
            if score > worst_score && position != floating_root {
                (worst, worst_score) = (Some(position), score);
            }
        }
        worst
    }

    /// Takes the edge above a node out of the basis, so that its subtree moves against the floating
    /// tree.
    fn cut_above(&mut self, position: usize) {
        let visit = self.traversal.visits[position];
        let parent = self.traversal.visits[visit.parent].node;
        // Below a machine there is too much work even without the job above it, so the duals there
        // rise. Below a job there is too little even with all of that job, so they fall.
        let (job_node, machine, loose, floating) = match self.forest.job_at(visit.node) {
            None => (parent, visit.node, Trend::Rising, Trend::Falling),
            Some(_) => (visit.node, parent, Trend::Falling, Trend::Rising),
        };
        self.trends.clear();
        self.trends.resize(self.traversal.trees[self.anchors.len()].start, Trend::Still);
        self.trends.resize(self.traversal.visits.len(), floating);
        self.trends[position] = loose;
        for (below, visit) in self.traversal.visits.iter().enumerate().skip(position + 1) {
            if self.trends[visit.parent] == loose {
                self.trends[below] = loose;
            }
        }
        let Some(job) = self.forest.job_at(job_node) else {
            return self.anchors.retain(|&anchor| anchor != machine);
        };
        let keeper = self.forest.cut(job_node, machine);
        if self.homes[job] == machine {
            self.relocate(job, keeper);
        }
        self.note_split(job);
    }

    /// Moves the duals by their trends until two trees join or one is anchored.
    #[inline(always)]
    fn step(&mut self) {
        let [mut rising, mut falling] = self.take_sides();
        let lowest = self.sides[FALLING]
            .machines
            .iter()
            .copied()
            .min_by_key(|&machine| self.duals[machine].to_bits());
        let lowest = lowest.expect("a tree has a machine");

        // Jobs can leave the rising and the still machines.
        let [rising_side, falling_side, still_side] = &self.sides;
        let [over_falling, over_still] = &mut self.breakpoints;
        self.ratios.least_ratios(&[rising_side, still_side], falling_side, over_falling);
        self.ratios.least_ratios(&[rising_side], still_side, over_still);
        for breakpoints in &mut self.breakpoints {
            breakpoints.iter_mut().zip(&self.duals).for_each(|(ratio, dual)| *ratio /= dual);
        }

        // A point along the step is a pair of factors, for the rising and the falling duals, that
        // keeps the sum of the duals. Each of these finds the point from one thing that is known of
        // it.
        let odds = rising.dual / falling.dual;
        let rise_to = |up: f64| (up, (1.0 - (up - 1.0) * odds).max(0.0));
        let fall_to = |down: f64| (1.0 + (1.0 - down) / odds, down);
        let part_by = |ratio: f64| {
            let down = (1.0 + odds) / (1.0 + ratio * odds);
            (ratio * down, down)
        };
        let (up, down) = loop {
            // Find the nearest breakpoint: a job changes machine, or a dual reaches the floor.
            let [rising_side, falling_side, still_side] = &self.sides;
            let [over_falling, over_still] = &self.breakpoints;
            let (mut point, mut next) = (fall_to((self.floor / self.duals[lowest]).min(1.0)), None);
            let mut consider = |from: &MachineSet,
                                breakpoints: &[f64],
                                to: usize,
                                reach: &dyn Fn(f64) -> (f64, f64)| {
                let factors = from.machines.iter().map(|&machine| breakpoints[machine]);
                if let Some((index, factor)) = first_least(factors) {
                    let (up, down) = reach(factor);
                    if up * point.1 < point.0 * down {
                        (point, next) = ((up, down), Some((from.machines[index], to)));
                    }
                }
            };
            consider(rising_side, over_falling, FALLING, &part_by);
            consider(rising_side, over_still, STILL, &|factor| rise_to(factor.max(1.0)));
            consider(still_side, over_falling, FALLING, &|factor| fall_to(1.0 / factor.max(1.0)));

            let Some((from, side)) = next else {
                self.anchors.push(lowest);
                break point;
            };

            // If moving all of that job would overshoot, it is split, and the step ends.
            let (job, to) = self.ratios.entering_pair(from, &self.sides[side]);
            if rising_side.contains(from) {
                rising.work -= self.duals[from] * self.times.at(job, from);
            }
            if falling_side.contains(to) {
                falling.work += self.duals[to] * self.times.at(job, to);
            }
            if self.forest.is_split(job) || rising.load() <= falling.load() {
                self.forest.link(job, from, to);
                self.note_split(job);
                break point;
            }

            // Otherwise it moves, and the step goes on.
            let stays_still = still_side.contains(to);
            self.relocate(job, to);
            self.update_breakpoints(from);
            if stays_still {
                self.update_breakpoints(to);
            }
        };
        for (side, factor) in self.sides.iter().zip([up, down]) {
            for &machine in &side.machines {
                self.duals[machine] = (self.duals[machine] * factor).max(self.floor);
            }
        }
    }

    /// Sorts the machines into `sides`, and returns the levels of the rising and the falling one.
    #[inline(always)]
    fn take_sides(&mut self) -> [Level; 2] {
        self.sides.iter_mut().for_each(|side| side.clear(self.duals.len()));
        let mut levels = [Level::default(); 3];
        for (visit, &trend) in self.traversal.visits.iter().zip(&self.trends) {
            // A job that the cut left whole counts in its machine's load.
            let job = self.forest.job_at(visit.node);
            if job.is_none_or(|job| self.forest.is_split(job)) {
                let own = self.level_at(visit.node);
                levels[trend as usize].work += own.work;
                levels[trend as usize].dual += own.dual;
            }
            if job.is_none() {
                self.sides[trend as usize].add(visit.node, self.duals[visit.node]);
            }
        }
        [levels[0], levels[1]]
    }

    #[inline(always)]
    fn update_breakpoints(&mut self, machine: usize) {
        let [rising, falling, still] = &self.sides;
        let dual = self.duals[machine];
        self.breakpoints[0][machine] = self.ratios.least_ratio(machine, falling) / dual;
        if rising.contains(machine) {
            self.breakpoints[1][machine] = self.ratios.least_ratio(machine, still) / dual;
        }
    }

    fn relocate(&mut self, job: usize, to: usize) {
        let from = std::mem::replace(&mut self.homes[job], to);
        self.ratios.remove(job, from);
        self.ratios.insert(job, to);
        self.recount(from);
        self.recount(to);
    }

    fn note_split(&mut self, job: usize) {
        self.home_times[job] = self.times.at(job, self.homes[job]);
        self.ratios.set_split(job, self.homes[job], self.forest.is_split(job));
        self.recount(self.homes[job]);
    }

    fn recount(&mut self, machine: usize) {
        self.whole_loads[machine] = self.fixed_loads[machine] + self.ratios.whole_load(machine);
    }

    /// Reads the shares off `subtrees`.
    fn vertex(&self) -> Vertex {
        let mut shares = vec![Vec::new(); self.traversal.visits.len()];
        for (position, visit) in self.traversal.visits.iter().enumerate() {
            let excess = self.subtrees[position].excess;
            match self.forest.job_at(visit.node) {
                Some(_) => {
                    shares[position].push((self.traversal.visits[visit.parent].node, excess))
                }
                None if visit.parent != position => {
                    shares[visit.parent].push((visit.node, -excess))
                }
                None => {}
            }
        }
        let mut vertex = Vertex {
            rounding: self.homes.iter().map(|&home| Some(home)).collect(),
            splits: Vec::new(),
        };
        for (visit, mut shares) in self.traversal.visits.iter().zip(shares) {
            let Some(job) = self.forest.job_at(visit.node) else { continue };
            shares.retain(|&(_, share)| share > 0.0);
            let total: f64 = shares.iter().map(|(_, share)| share).sum();
            shares.iter_mut().for_each(|(_, share)| *share /= total);
            // Rounding gives the job to one of its children in the forest, if it has any with a
            // share. A machine is the child of one job only, so it gains at most one.
            if let Some(&(machine, _)) = shares.last() {
                vertex.rounding.set(job, machine);
            }
            if shares.len() > 1 {
                vertex.splits.push(Split { job, shares });
            }
        }
        vertex
    }
}
