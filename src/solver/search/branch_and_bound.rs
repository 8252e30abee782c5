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
use super::lagrangian::LagrangianBound;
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

/// The subgradient steps that a node takes on the jobs' multipliers. The root starts cold.
const LAGRANGIAN_ROUNDS: usize = 5;
const ROOT_LAGRANGIAN_ROUNDS: usize = 40;
/// With fewer free jobs than this, branching is cheaper than the Lagrangian bound.
const LEAST_LAGRANGIAN_JOBS: usize = 12;
/// With more than this many for each machine, or in all, its knapsacks are too coarse to prune.
const MOST_LAGRANGIAN_JOBS_PER_MACHINE: usize = 24;
const MOST_LAGRANGIAN_JOBS: usize = 2048;

/// Looking at this many candidates counts as one step of the search.
const CANDIDATES_PER_STEP: u64 = 4;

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

struct Infeasible;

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
}

impl BranchAndBound {
    /// Sets out to meet `cutoff`, which `schedule` misses.
    pub fn new(context: Context<'_>, schedule: &Assignment, cutoff: f64) -> Self {
        let Context { problem, duals, granularity } = context;
        let reduced = ReducedProblem::new(context, schedule, cutoff, Breadth::ALL);
        let (jobs, machines) = (reduced.jobs.len(), duals.len());
        Self {
            classes: SymmetryClasses::find(&problem.times, &reduced),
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
            reduced,
        }
    }

    /// Goes on for so many steps, and returns the best schedule that they found.
    pub fn advance(&mut self, steps: u64) -> Option<Assignment> {
        let (end, first_cutoff) = (self.steps + steps, self.cutoff);
        while !self.is_complete && self.steps < end {
            match self.propagate() {
                Ok(Some((job, machine))) => self.branch(job, machine),
                Ok(None) => {
                    for (job, &home) in self.reduced.jobs.iter().zip(&self.homes) {
                        self.schedule.set(job.row, home);
                    }
                    self.cutoff =
                        self.granularity.cutoff_below(greatest(self.loads.iter().copied()));
                    self.backtrack();
                }
                Err(Infeasible) => self.backtrack(),
            }
        }
        (self.cutoff < first_cutoff).then(|| self.schedule.clone())
    }

    fn branch(&mut self, job: usize, machine: usize) {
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

    /// Works out what follows from the branches taken. Returns the pair to branch on, or none if
    /// all jobs are placed.
    fn propagate(&mut self) -> Result<Option<(usize, usize)>, Infeasible> {
        self.steps += (2 * self.loads.len() + self.free) as u64;
        if self.loads.iter().any(|&load| load > self.cutoff) {
            return Err(Infeasible);
        }
        self.trail.extend(
            self.duals.iter().enumerate().map(|(machine, &dual)| Undo::Dual { machine, dual }),
        );
        let mut has_lagrangian = false;
        loop {
            self.place_forced()?;
            if self.free == 0 {
                return Ok(None);
            }
            self.bound_capacities()?;
            let slack = self.improve_duals()?;
            let Some(pair) = self.filter_by_reduced_cost(slack) else { continue };

            // The Lagrangian bound is dear, so it comes last, and once only.
            let most =
                (MOST_LAGRANGIAN_JOBS_PER_MACHINE * self.loads.len()).min(MOST_LAGRANGIAN_JOBS);
            let is_worth_it = (LEAST_LAGRANGIAN_JOBS..=most).contains(&self.free);
            if has_lagrangian || !is_worth_it || !self.filter_by_lagrangian()? {
                return Ok(Some(pair));
            }
            has_lagrangian = true;
        }
    }

    /// Returns whether it removed any pair.
    fn filter_by_lagrangian(&mut self) -> Result<bool, Infeasible> {
        let free = &self.order[..self.free];
        self.trail.extend(
            free.iter().map(|&job| Undo::Multiplier { job, multiplier: self.multipliers[job] }),
        );
        let candidates = |&job: &usize| (job, &self.reduced.jobs[job].candidates[..self.live[job]]);
        self.lagrangian.load(&self.capacity, self.granularity.unit(), free.iter().map(candidates));
        let rounds =
            if self.branches.is_empty() { ROOT_LAGRANGIAN_ROUNDS } else { LAGRANGIAN_ROUNDS };
        let refuted = self.lagrangian.refute(free, &mut self.multipliers, rounds);
        self.steps += std::mem::take(&mut self.lagrangian.steps);
        if refuted {
            return Err(Infeasible);
        }
        let trail = self.trail.len();
        for position in 0..self.free {
            let job = self.order[position];
            self.remove_candidates(job, |tree, candidate| {
                tree.lagrangian.rules_out(job, candidate)
            });
        }
        Ok(self.trail.len() > trail)
    }

    /// Removes pairs that do not fit, and places jobs with one pair left, until neither
    /// applies.
    fn place_forced(&mut self) -> Result<(), Infeasible> {
        loop {
            let free = self.free;
            for position in (0..free).rev() {
                let job = self.order[position];
                self.remove_candidates(job, |tree, candidate| {
                    tree.loads[candidate.machine] + candidate.time > tree.cutoff
                });
                match *self.candidates(job) {
                    [] => return Err(Infeasible),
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
    fn bound_capacities(&mut self) -> Result<(), Infeasible> {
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
        if places < self.free as f64 { Err(Infeasible) } else { Ok(()) }
    }

    /// Improves the duals by subgradient steps. Returns the slack under the best of them: the
    /// machines' weighted capacity, less the least cost of the free jobs. A negative slack refutes
    /// the node.
    fn improve_duals(&mut self) -> Result<f64, Infeasible> {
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
                return Err(Infeasible);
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
