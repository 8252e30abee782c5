//! Depth-first branch and bound (Land and Doig, 1960), with the surrogate and Lagrangian bounds of
//! Martello, Soumis and Toth, "Exact and approximation algorithms for makespan minimization on
//! unrelated parallel machines" (1997).
//!
//! It finds a schedule that ends by the *cutoff*, or proves that none does. Every schedule that it
//! finds lowers the cutoff, so when the tree is exhausted the last one is optimal.
//!
//! No linear program is solved in the tree. As in constraint programming, a node removes candidates
//! until nothing more follows, and a trail undoes that on the way back. It then branches on one
//! pair: first the job goes to that machine, and then it does not.

use super::context::Context;
use super::lagrangian::{LagrangianBound, Refuted};
use super::reduced_problem::{Breadth, Candidate, ReducedProblem};
use super::symmetry::SymmetryClasses;
use crate::simd::{greatest, least};
use crate::solver::assignment::Assignment;
use crate::solver::granularity::Granularity;
use crate::tolerance::FEASIBILITY;

/// The subgradient steps that a node takes on the machines' duals. It starts from its parent's, so
/// few are needed.
const DUAL_ROUNDS: usize = 3;
/// A step aims to remove this share of the slack, and changes no dual by more than this factor.
const DUAL_STEP: f64 = 0.5;
const MOST_DUAL_CHANGE: f64 = 2.0;
/// Within this range, no cost overflows or vanishes.
const DUAL_RANGE: (f64, f64) = (1e-30, 1e30);

/// The subgradient steps on the jobs' multipliers, for a node and for the root, which starts cold.
const NODE_ASCENT: Ascent = Ascent { rounds: 15, first_step: 0.5, worth_more: 0.5 };
const ROOT_ASCENT: Ascent = Ascent { rounds: 40, first_step: 1.0, worth_more: 0.97 };
/// A tree of no more jobs than this is so small that a quick, rough bound serves it best.
pub(super) const FEW_JOBS: usize = 40;
const BRIEF_ASCENT: Ascent = Ascent { rounds: 3, ..NODE_ASCENT };
/// The root also goes on until its step size has shrunk to this.
const LAST_ROOT_STEP: f64 = 0.05;
/// A job's favourite machine has the greatest share of it, less this times the part of the surplus
/// that the pair would cost.
const LOSS_WEIGHT: f32 = 0.5;
/// How split a job counts as when it is not split at all, so that its size still ranks it.
const LEAST_SPLIT: f64 = 0.3;
/// With fewer free jobs than this, branching is cheaper than the Lagrangian bound.
const LEAST_LAGRANGIAN_JOBS: usize = 14;
/// Looking at this many candidates counts as one step of the search.
const CANDIDATES_PER_STEP: u64 = 4;

struct Ascent {
    rounds: usize,
    first_step: f64,
    /// Another ascent follows if this one left less than this share of the surplus.
    worth_more: f64,
}

/// What to restore on the way back up.
enum Undo {
    Removed { job: usize },
    Placed { machine: usize, load: f64 },
    Dual { machine: usize, dual: f64 },
    Multiplier { job: usize, multiplier: f64 },
}

/// A pair that is being tried, and the length of the trail before it.
struct Branch {
    job: usize,
    machine: usize,
    trail: usize,
}

/// The times of the jobs that one machine may still get.
#[derive(Clone, Copy)]
struct Supply {
    total: f64,
    shortest: f64,
    longest: f64,
    count: f64,
}

const NO_SUPPLY: Supply = Supply { total: 0.0, shortest: f64::INFINITY, longest: 0.0, count: 0.0 };

/// What comes of working on a node.
enum Node {
    /// Every job has its machine.
    Solved,
    /// The job and the machine to branch on.
    Open(usize, usize),
    /// More may follow without a branch.
    Unfinished,
}

pub(super) struct BranchAndBound {
    reduced: ReducedProblem,
    classes: SymmetryClasses,
    granularity: Granularity,
    /// The schedule that holds the jobs which cannot move, and then the best one found.
    schedule: Assignment,
    pub cutoff: f64,
    /// Whether it is proven that no schedule ends by `cutoff`.
    pub is_complete: bool,
    pub steps: u64,

    /// How many of each job's candidates, from the front, are still possible.
    live: Vec<usize>,
    /// The jobs, of which the first `free` have no machine yet.
    order: Vec<usize>,
    free: usize,
    homes: Vec<usize>,
    loads: Vec<f64>,
    duals: Vec<f64>,
    multipliers: Vec<f64>,
    trail: Vec<Undo>,
    branches: Vec<Branch>,

    // Scratch space for one node.
    supply: Vec<Supply>,
    capacity: Vec<f64>,
    demand: Vec<f64>,
    trial_duals: Vec<f64>,
    lagrangian: LagrangianBound,
    /// By job: the machines that the Lagrangian bound leaves it, and its best among them.
    kept: Vec<Vec<usize>>,
    favourites: Vec<(f32, usize)>,
    /// The size of the root's subgradient steps. `None` before the first.
    root_step: Option<f64>,
    is_warm: bool,
    pub nodes: u64,
}

impl BranchAndBound {
    /// Sets out to meet `cutoff`, which `schedule` misses.
    pub fn new(context: Context<'_>, schedule: &Assignment, cutoff: f64) -> Self {
        let Context { duals, granularity, .. } = context;
        let reduced = ReducedProblem::new(context, schedule, cutoff, Breadth::ALL);
        let (jobs, machines) = (reduced.jobs.len(), duals.len());
        Self {
            classes: SymmetryClasses::find(&reduced),
            granularity,
            schedule: schedule.clone(),
            cutoff,
            is_complete: false,
            steps: 0,
            live: reduced.jobs.iter().map(|job| job.candidates.len()).collect(),
            order: (0..jobs).collect(),
            free: jobs,
            homes: vec![0; jobs],
            loads: reduced.fixed_loads.clone(),
            duals: duals.to_vec(),
            multipliers: reduced.jobs.iter().map(|job| job.cost).collect(),
            trail: Vec::new(),
            branches: Vec::new(),
            supply: vec![NO_SUPPLY; machines],
            capacity: vec![0.0; machines],
            demand: vec![0.0; machines],
            trial_duals: duals.to_vec(),
            lagrangian: LagrangianBound::new(jobs, machines),
            kept: vec![Vec::new(); jobs],
            favourites: vec![(0.0, 0); jobs],
            root_step: None,
            is_warm: false,
            nodes: 0,
            reduced,
        }
    }

    /// Starts from the multipliers that another tree ended with, by row.
    pub fn warmed(mut self, multipliers: &[f64]) -> Self {
        let known =
            || self.reduced.jobs.iter().map(|job| multipliers.get(job.row).copied().unwrap_or(0.0));
        self.is_warm = known().all(|multiplier| multiplier > 0.0);
        if self.is_warm {
            self.multipliers = known().collect();
        }
        self
    }

    /// How many jobs were free at the root.
    pub fn jobs(&self) -> usize {
        self.order.len()
    }

    /// Notes each free job's multiplier by its row.
    pub fn save_multipliers(&self, multipliers: &mut [f64]) {
        self.reduced
            .jobs
            .iter()
            .zip(&self.multipliers)
            .for_each(|(job, &own)| multipliers[job.row] = own);
    }

    /// Goes on for so many steps, and returns the best schedule that they found.
    pub fn advance(&mut self, steps: u64, may_branch: bool) -> Option<Assignment> {
        let (end, first_cutoff) = (self.steps + steps, self.cutoff);
        while !self.is_complete && self.steps < end && (may_branch || self.nodes == 0) {
            match self.propagate() {
                Ok(Node::Unfinished) => {}
                Ok(Node::Open(job, machine)) => self.branch(job, machine),
                Ok(Node::Solved) => {
                    for (job, &home) in self.reduced.jobs.iter().zip(&self.homes) {
                        self.schedule.set(job.row, home);
                    }
                    self.cutoff =
                        self.granularity.cutoff_below(greatest(self.loads.iter().copied()));
                    self.backtrack();
                }
                Err(Refuted) => self.backtrack(),
            }
        }
        (self.cutoff < first_cutoff).then(|| self.schedule.clone())
    }

    fn branch(&mut self, job: usize, machine: usize) {
        self.nodes += 1;
        self.branches.push(Branch { job, machine, trail: self.trail.len() });
        let position = self.order[..self.free].iter().position(|&other| other == job);
        let candidate = self.candidates(job).iter().find(|candidate| candidate.machine == machine);
        if let Some((position, &candidate)) = position.zip(candidate) {
            self.place(position, candidate);
        }
    }

    /// Undoes the last branch, and removes its pair and those that are symmetric to it.
    fn backtrack(&mut self) {
        let Some(Branch { job, machine, trail }) = self.branches.pop() else {
            self.is_complete = true;
            return;
        };
        for undo in self.trail.drain(trail..).rev() {
            match undo {
                Undo::Removed { job } => self.live[job] += 1,
                Undo::Placed { machine, load } => {
                    (self.loads[machine], self.free) = (load, self.free + 1)
                }
                Undo::Dual { machine, dual } => self.duals[machine] = dual,
                Undo::Multiplier { job, multiplier } => self.multipliers[job] = multiplier,
            }
        }
        for position in 0..self.free {
            let other = self.order[position];
            if self.classes.jobs[other] == self.classes.jobs[job] {
                self.remove_candidates(other, |tree, candidate| {
                    tree.classes.machines[candidate.machine] == tree.classes.machines[machine]
                        && tree.loads[candidate.machine] == tree.loads[machine]
                });
            }
        }
    }

    fn candidates(&self, job: usize) -> &[Candidate] {
        &self.reduced.jobs[job].candidates[..self.live[job]]
    }

    fn place(&mut self, position: usize, Candidate { machine, time, .. }: Candidate) {
        self.homes[self.order[position]] = machine;
        self.free -= 1;
        self.order.swap(position, self.free);
        self.trail.push(Undo::Placed { machine, load: self.loads[machine] });
        self.loads[machine] += time;
    }

    #[inline(always)]
    fn remove_candidates(&mut self, job: usize, is_out: impl Fn(&Self, &Candidate) -> bool) {
        self.steps += self.live[job] as u64 / CANDIDATES_PER_STEP;
        for index in (0..self.live[job]).rev() {
            if is_out(self, &self.reduced.jobs[job].candidates[index]) {
                self.live[job] -= 1;
                self.reduced.jobs[job].candidates.swap(index, self.live[job]);
                self.trail.push(Undo::Removed { job });
            }
        }
    }

    /// Works out what follows from the branches taken.
    fn propagate(&mut self) -> Result<Node, Refuted> {
        self.steps += (2 * self.loads.len() + self.free) as u64;
        if self.loads.iter().any(|&load| load > self.cutoff) {
            return Err(Refuted);
        }
        self.trail.extend(
            self.duals.iter().enumerate().map(|(machine, &dual)| Undo::Dual { machine, dual }),
        );
        let pair = loop {
            self.place_forced()?;
            if self.free == 0 {
                return Ok(Node::Solved);
            }
            self.bound_capacities()?;
            let slack = self.improve_duals()?;
            if let Some(pair) = self.filter_by_reduced_cost(slack) {
                break pair;
            }
        };
        if self.free < LEAST_LAGRANGIAN_JOBS {
            return Ok(Node::Open(pair.0, pair.1));
        }
        let node = self.filter_by_lagrangian();
        self.steps += self.lagrangian.take_steps();
        node
    }

    /// Tunes the multipliers, and removes the pairs that the knapsacks then rule out.
    fn filter_by_lagrangian(&mut self) -> Result<Node, Refuted> {
        // Lower the surplus.
        let (free, is_small) = (&self.order[..self.free], self.jobs() <= FEW_JOBS);
        let is_root = self.nodes == 0 && !is_small;
        if !self.branches.is_empty() {
            let undo = |&job: &usize| Undo::Multiplier { job, multiplier: self.multipliers[job] };
            self.trail.extend(free.iter().map(undo));
        }
        let candidates = |&job: &usize| (job, &self.reduced.jobs[job].candidates[..self.live[job]]);
        self.lagrangian.load(
            &self.capacity,
            self.granularity.unit(),
            free.iter().map(candidates),
        )?;
        if self.nodes == 0 && self.root_step.is_none() && !self.is_warm {
            self.lagrangian.try_counting(free, &mut self.multipliers)?;
        }
        let Ascent { rounds, first_step, worth_more } = if is_small {
            BRIEF_ASCENT
        } else if is_root {
            ROOT_ASCENT
        } else {
            NODE_ASCENT
        };
        let mut node_step = first_step;
        let step = if is_root { self.root_step.get_or_insert(first_step) } else { &mut node_step };
        let [before, after] = self.lagrangian.ascend(free, &mut self.multipliers, rounds, step)?;
        let step = *step;

        // Keep the pairs that cost no more than it.

        for &job in free {
            self.kept[job].clear();
            self.favourites[job] = (f32::MIN, 0);
        }

        self.lagrangian.filter(free, &self.multipliers, |job, machine, share, loss| {
            self.kept[job].push(machine);
            if share - LOSS_WEIGHT * loss > self.favourites[job].0 {
                self.favourites[job] = (share - LOSS_WEIGHT * loss, machine);
            }
        })?;
        let mut is_forced = false;
        for position in 0..self.free {
            let job = self.order[position];
            if self.kept[job].len() < self.live[job] {
                self.remove_candidates(job, |tree, candidate| {
                    tree.kept[job].binary_search(&candidate.machine).is_err()
                });
            }
            is_forced |= self.live[job] <= 1;
        }
        let is_falling = after < before * worth_more;
        if is_forced || is_falling || is_root && step > LAST_ROOT_STEP {
            return Ok(Node::Unfinished);
        }

        // Branch on a large job that is split, and has few candidates.
        let score = |&job: &usize| {
            let (share, cost) = (f64::from(self.favourites[job].0), self.reduced.jobs[job].cost);
            cost * cost * (LEAST_SPLIT + share.min(1.0 - share)) / self.live[job] as f64
        };
        let job = self.order[..self.free].iter().max_by(|a, b| score(a).total_cmp(&score(b)));
        Ok(job.map_or(Node::Unfinished, |&job| Node::Open(job, self.favourites[job].1)))
    }

    /// Removes pairs that do not fit, and places jobs with one pair left, until neither
    /// applies.
    fn place_forced(&mut self) -> Result<(), Refuted> {
        loop {
            let free = self.free;
            for position in (0..free).rev() {
                let job = self.order[position];
                self.remove_candidates(job, |tree, candidate| {
                    tree.loads[candidate.machine] + candidate.time > tree.cutoff
                });
                match *self.candidates(job) {
                    [] => return Err(Refuted),
                    [only] => self.place(position, only),
                    _ => {}
                }
            }
            if self.free == free {
                return Ok(());
            }
        }
    }

    /// Finds how much time each machine can still use, and checks that they can take enough jobs.
    fn bound_capacities(&mut self) -> Result<(), Refuted> {
        self.supply.fill(NO_SUPPLY);
        for &job in &self.order[..self.free] {
            for &Candidate { machine, time, .. } in
                &self.reduced.jobs[job].candidates[..self.live[job]]
            {
                let supply = &mut self.supply[machine];
                supply.total += time;
                supply.count += 1.0;
                supply.shortest = if time < supply.shortest { time } else { supply.shortest };
                supply.longest = if time > supply.longest { time } else { supply.longest };
            }
        }
        let mut places = 0.0;
        for ((capacity, load), supply) in
            self.capacity.iter_mut().zip(&self.loads).zip(&self.supply)
        {
            let left = self.cutoff * (1.0 + FEASIBILITY) - load;
            let most_jobs = ((left / supply.shortest).min(supply.count) as u64) as f64;
            *capacity = left.min(supply.total).min(most_jobs * supply.longest);
            places += most_jobs;
        }
        if places < self.free as f64 { Err(Refuted) } else { Ok(()) }
    }

    /// Improves the duals by subgradient steps. Returns the slack under the best of them: the
    /// machines' weighted capacity, less the least cost of the free jobs. A negative slack refutes
    /// the node.
    fn improve_duals(&mut self) -> Result<f64, Refuted> {
        self.trial_duals.copy_from_slice(&self.duals);
        let (mut least_share, mut least_slack) = (f64::INFINITY, 0.0);
        for _ in 0..DUAL_ROUNDS {
            // Give each job to its cheapest machine.
            self.demand.fill(0.0);
            for &job in &self.order[..self.free] {
                let candidates = &self.reduced.jobs[job].candidates[..self.live[job]];
                let (machine, cost) = cheapest(candidates, &self.trial_duals);
                self.demand[machine] += cost;
                self.steps += candidates.len() as u64 / CANDIDATES_PER_STEP;
            }

            // A machine's demand less its weighted capacity is its part of the subgradient.
            let (mut total, mut slack, mut norm) = (0.0, 0.0, 0.0);
            for ((demand, dual), capacity) in
                self.demand.iter_mut().zip(&self.trial_duals).zip(&self.capacity)
            {
                *demand -= dual * capacity;
                total += dual * capacity;
                slack -= *demand;
                norm += *demand * *demand;
            }
            let slack = slack + FEASIBILITY * total;
            if slack < 0.0 {
                return Err(Refuted);
            }
            if slack / total < least_share {
                (least_share, least_slack) = (slack / total, slack);
                self.duals.copy_from_slice(&self.trial_duals);
            }

            // Polyak's step, taken on the logarithms of the duals.
            let step = (DUAL_STEP * slack / norm.max(f64::MIN_POSITIVE)).min(f64::MAX);
            for (dual, excess) in self.trial_duals.iter_mut().zip(&self.demand) {
                let factor = (1.0 + step * excess).clamp(1.0 / MOST_DUAL_CHANGE, MOST_DUAL_CHANGE);
                *dual = (*dual * factor).clamp(DUAL_RANGE.0, DUAL_RANGE.1);
            }
        }
        Ok(least_slack)
    }

    /// Removes the pairs whose reduced cost exceeds `slack`. Returns the pair to
    /// branch on, unless that left some job with just one candidate.
    fn filter_by_reduced_cost(&mut self, slack: f64) -> Option<(usize, usize)> {
        let (mut best, mut best_score, mut forced) = (None, -1.0, false);
        for position in 0..self.free {
            let job = self.order[position];
            let (machine, cost) = cheapest(self.candidates(job), &self.duals);
            self.remove_candidates(job, |tree, candidate| {
                candidate.time * tree.duals[candidate.machine] > cost + slack
            });
            forced |= self.live[job] == 1;
            // Branch first on a job whose second choice is dear, and which has few candidates.
            let others =
                self.candidates(job).iter().filter(|candidate| candidate.machine != machine);
            let score =
                least(others.map(|candidate| candidate.time * self.duals[candidate.machine]))
                    / self.live[job] as f64;
            if score > best_score {
                (best, best_score) = (Some((job, machine)), score);
            }
        }
        best.filter(|_| !forced)
    }
}

#[inline(always)]
fn cheapest(candidates: &[Candidate], duals: &[f64]) -> (usize, f64) {
    candidates.iter().fold((0, f64::INFINITY), |best, candidate| {
        let cost = candidate.time * duals[candidate.machine];
        std::hint::select_unpredictable(cost < best.1, (candidate.machine, cost), best)
    })
}
