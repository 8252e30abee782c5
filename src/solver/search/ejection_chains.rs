//! Ejection-chain local search with adaptive penalties: Yagiura, Ibaraki and Glover, "An ejection
//! chain approach for the generalized assignment problem" (2004).
//!
//! The search aims at a *target* a little below the incumbent's makespan. It minimises the reduced
//! costs of its pairs, plus a penalty on each machine's load above the target. A move takes a job
//! to another machine, which may eject one of its own jobs, and so on, until a job finds room or
//! returns to the first machine. Penalties grow on machines that stay overloaded, and decay on the
//! others.
//!
//! Unlike that paper's tabu search, this one takes the first chain that it finds. It follows a
//! chain only while the gain so far is positive, as Lin and Kernighan do. The gain starts from a
//! random allowance, which accepts worse moves with the probability of simulated annealing.

use std::sync::Arc;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};

use super::context::Context;
use super::reduced_problem::{Breadth, ReducedProblem};
use crate::simd::greatest;
use crate::solver::assignment::Assignment;
use crate::tolerance::UNIT_ROUNDING;

// These were tuned on generated instances, not on those that the benchmarks report.

/// How far the target is from the incumbent's makespan towards the proven bound.
const TARGET_STEP: f64 = 0.01;
/// Penalties are updated after this many tries for each machine.
const TRIES_PER_UPDATE: usize = 4;
/// A try gives up after this many steps, and a chain after this many ejections.
const MOST_STEPS_PER_TRY: u64 = 128;
const MOST_EJECTIONS: usize = 7;
/// If a try draws a machine that is not overloaded, it draws again, up to this many times.
const REDRAWS: usize = 2;

/// On more machines than this, the search keeps to the overloaded ones. Between two updates, each
/// of them starts so many tries, and random machines start so many for each.
const MANY_MACHINES: usize = 64;
const FOCUSED_TRIES: usize = 8;
const RANDOM_TRIES: usize = 2;
/// The middle values of the [`Parameters`].
const TEMPERATURE: f64 = 0.01;
const PENALTY_GROWTH: f64 = 0.035;
const INITIAL_PENALTY: f64 = 0.5;
const LEAST_PENALTY: f64 = 0.04;
/// Each parameter is drawn from within this factor of its middle value.
const PARAMETER_SPREAD: f64 = 3.0;
/// Penalties hold steady when about this many machines are above the target.
const OVERLOADED_MACHINES: f64 = 2.0;
/// Keeps a penalty finite on a machine that can never meet the target.
const GREATEST_PENALTY: f64 = 1e6;
/// As shares of the mean dual: below the first a dual counts as 0, and the second is the least on
/// which a penalty is based.
const NEGLIGIBLE_DUAL: f64 = 1e-6;
const LEAST_PENALTY_BASE: f64 = 0.01;

/// The search keeps this many free jobs for each machine, and this many candidates for each job.
const JOBS_PER_MACHINE: usize = 64;
const CANDIDATES_PER_JOB: usize = 16;
/// What scales with the number of machines is set as if there were at least this many.
const FEW_MACHINES: usize = 8;

/// Allowances are drawn from a table of this many quantiles, which is quicker than a logarithm.
const QUANTILES: usize = 64;

/// The steps that each piece of work is charged, so that a step takes about the same time anywhere.
const STEPS_PER_TRY: u64 = 4;
const STEPS_PER_MOVE: u64 = 8;
const STEPS_PER_LINK: u64 = 2;
const JOBS_SCANNED_PER_STEP: u64 = 2;
const JOBS_COPIED_PER_STEP: u64 = 4;

/// No one setting suits every instance, so each restart draws its own.
#[derive(Clone, Copy)]
struct Parameters {
    /// The mean allowance, as a share of each machine's part of the gap from the bound to the
    /// target.
    temperature: f64,
    /// The factors on the penalty of a machine that is above the target, and of one that is not.
    penalty_increase: f64,
    penalty_decrease: f64,
    /// A penalty's first and least value, as shares of the machine's dual.
    initial_penalty: f64,
    least_penalty: f64,
}

impl Parameters {
    fn draw(machines: usize, random: &mut Xoshiro256PlusPlus) -> Self {
        let [temperature, growth, initial_penalty, least_penalty] =
            [TEMPERATURE, PENALTY_GROWTH, INITIAL_PENALTY, LEAST_PENALTY]
                .map(|middle| middle * libm::pow(PARAMETER_SPREAD, random.random_range(-1.0..1.0)));
        let decay = growth * OVERLOADED_MACHINES / machines.max(FEW_MACHINES) as f64;
        Self {
            temperature,
            penalty_increase: 1.0 + growth,
            penalty_decrease: 1.0 - decay,
            initial_penalty,
            least_penalty,
        }
    }
}

pub(super) fn breadth(machines: usize) -> Breadth {
    Breadth { jobs: JOBS_PER_MACHINE * machines.max(FEW_MACHINES), candidates: CANDIDATES_PER_JOB }
}

/// A free job on its present machine.
#[derive(Clone, Copy)]
struct AssignedJob {
    job: usize,
    time: f64,
    reduced_cost: f64,
}

#[derive(Clone, Default)]
struct Machine {
    jobs: Vec<AssignedJob>,
    /// The load, less the target.
    excess: f64,
    /// What a unit of excess costs.
    penalty: f64,
    /// A chain visits a machine once only.
    in_chain: bool,
    /// Whether it is in the list of overloaded machines.
    is_listed: bool,
}

impl Machine {
    /// How much its penalty grows with `added` load.
    #[inline(always)]
    fn penalty_for(&self, added: f64) -> f64 {
        let over = |excess: f64| if excess > 0.0 { excess } else { 0.0 };
        self.penalty * (over(self.excess + added) - over(self.excess))
    }
}

/// A job, by where it is.
#[derive(Clone, Copy)]
struct Position {
    machine: usize,
    index: usize,
}

pub(super) struct EjectionChainSearch<'a> {
    context: Context<'a>,
    reduced: Arc<ReducedProblem>,
    machines: Vec<Machine>,
    /// Every machine above the target, and some that were so lately.
    overloaded: Vec<usize>,
    parameters: Parameters,
    random: Xoshiro256PlusPlus,
    /// Quantiles of the exponential distribution.
    allowances: [f64; QUANTILES],
    /// The jobs of the chain that was found, with where they go.
    chain: Vec<(Position, usize)>,
    /// The machine that the chain starts from.
    origin: usize,
    steps: u64,
    give_up_at: u64,
    /// The machine of each job in the best schedule that this search has found.
    best: Vec<usize>,
}

impl<'a> EjectionChainSearch<'a> {
    pub fn new(
        context: Context<'a>,
        reduced: Arc<ReducedProblem>,
        start: &Assignment,
        seed: u64,
    ) -> Self {
        let best: Vec<usize> = reduced.jobs.iter().filter_map(|job| start.get(job.row)).collect();
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut search = Self {
            context,
            reduced,
            machines: vec![Machine::default(); context.duals.len()],
            overloaded: Vec::new(),
            parameters: Parameters::draw(context.duals.len(), &mut random),
            random,
            allowances: std::array::from_fn(|index| {
                -libm::log((index as f64 + 0.5) / QUANTILES as f64)
            }),
            chain: Vec::new(),
            origin: 0,
            steps: 0,
            give_up_at: 0,
            best: best.clone(),
        };
        best.into_iter().enumerate().for_each(|(job, machine)| search.assign(job, machine));
        for machine in 0..search.machines.len() {
            search.machines[machine].penalty =
                search.parameters.initial_penalty * search.penalty_base(machine);
        }
        search
    }

    /// Searches for so many steps, and returns a schedule if it beats `makespan`. `start` is the
    /// schedule that it began from, and no makespan is below `proven`.
    pub fn advance(
        &mut self,
        steps: u64,
        start: &Assignment,
        mut makespan: f64,
        proven: f64,
    ) -> Option<Assignment> {
        let (granularity, end, to_beat) = (self.context.granularity, self.steps + steps, makespan);
        while self.steps < end && granularity.cutoff_below(makespan) >= proven {
            // Any schedule within the cutoff is an improvement. The target may be lower still.
            let cutoff = granularity.cutoff_below(makespan);
            let target = granularity.round_up(makespan - TARGET_STEP * (makespan - proven));
            let target = cutoff.min(target * (1.0 + UNIT_ROUNDING));
            self.measure_excess(target);

            let gap = (target - self.reduced.dual_bound).max(0.0);
            let temperature = self.parameters.temperature * gap / self.machines.len() as f64;
            let is_found = match self.machines.len() > MANY_MACHINES {
                true => self.focused_round(temperature, cutoff - target, end),
                false => self.round(temperature, cutoff - target),
            };
            if is_found {
                makespan = self.keep_best(target);
            }
        }
        (makespan < to_beat).then(|| {
            let mut schedule = start.clone();
            for (job, &machine) in self.reduced.jobs.iter().zip(&self.best) {
                schedule.set(job.row, machine);
            }
            schedule
        })
    }

    /// Sums the loads afresh, so that the rounding of many moves does not build up.
    fn measure_excess(&mut self, target: f64) {
        for (machine, fixed) in self.machines.iter_mut().zip(&self.reduced.fixed_loads) {
            machine.excess = fixed + machine.jobs.iter().map(|job| job.time).sum::<f64>() - target;
        }
        (0..self.machines.len()).for_each(|machine| self.list_if_overloaded(machine));
    }

    /// Tries chains from all the machines, and then updates the penalties. Returns whether it stopped
    /// early, with no excess above `allowed`.
    fn round(&mut self, temperature: f64, allowed: f64) -> bool {
        let is_found = (0..TRIES_PER_UPDATE * self.machines.len()).any(|_| {
            let mut origin = self.draw_below(self.machines.len());
            for _ in 0..REDRAWS {
                if self.machines[origin].excess <= 0.0 {
                    origin = self.draw_below(self.machines.len());
                }
            }
            self.try_chain(origin, temperature)
                && self.machines.iter().all(|machine| machine.excess <= allowed)
        });
        self.raise_penalties();
        self.lower_penalties(self.parameters.penalty_decrease);
        is_found
    }

    /// As [`Self::round`], where a random machine would hardly ever be an overloaded one. Most tries
    /// start from those, as in Papadimitriou, "On selecting a satisfying truth assignment" (1991).
    fn focused_round(&mut self, temperature: f64, allowed: f64, end: u64) -> bool {
        let (mut tries, mut decrease) = (0, 1.0);
        self.steps += self.machines.len() as u64 + self.best.len() as u64 / JOBS_COPIED_PER_STEP;
        while tries < TRIES_PER_UPDATE * self.machines.len() && self.steps < end {
            for _ in 0..FOCUSED_TRIES {
                for index in 0..self.overloaded.len() {
                    let origin = self.overloaded[index];
                    if self.machines[origin].excess > 0.0 {
                        self.try_chain(origin, temperature);
                        tries += 1;
                    }
                }
                if self.overloaded.iter().all(|&machine| self.machines[machine].excess <= allowed) {
                    self.lower_penalties(decrease);
                    return true;
                }
            }
            for _ in 0..RANDOM_TRIES * self.overloaded.len() {
                let origin = self.draw_below(self.machines.len());
                self.try_chain(origin, temperature);
            }
            self.raise_penalties();
            decrease *= self.parameters.penalty_decrease;
        }
        self.lower_penalties(decrease);
        false
    }

    fn raise_penalties(&mut self) {
        self.overloaded.retain(|&index| {
            let machine = &mut self.machines[index];
            machine.is_listed = machine.excess > 0.0;
            if machine.is_listed {
                machine.penalty =
                    (machine.penalty * self.parameters.penalty_increase).min(GREATEST_PENALTY);
            }
            machine.is_listed
        });
    }

    fn lower_penalties(&mut self, factor: f64) {
        for index in 0..self.machines.len() {
            let least = self.parameters.least_penalty * self.penalty_base(index);
            let machine = &mut self.machines[index];
            machine.penalty =
                (machine.penalty * if machine.excess > 0.0 { 1.0 } else { factor }).max(least);
        }
    }

    /// What a machine's penalty is measured in: its dual. A machine with time to spare in the
    /// relaxation has a dual of next to 0, which would never grow into a penalty, so it gets the
    /// mean.
    fn penalty_base(&self, machine: usize) -> f64 {
        let (dual, mean) = (self.context.duals[machine], 1.0 / self.machines.len() as f64);
        if dual < NEGLIGIBLE_DUAL * mean { mean } else { dual.max(LEAST_PENALTY_BASE * mean) }
    }

    /// Notes the present schedule as the best, and returns its makespan.
    fn keep_best(&mut self, target: f64) -> f64 {
        for (index, machine) in self.machines.iter().enumerate() {
            machine.jobs.iter().for_each(|assigned| self.best[assigned.job] = index);
        }
        self.steps += self.best.len() as u64 / JOBS_COPIED_PER_STEP;
        greatest(self.machines.iter().map(|machine| (machine.excess + target).max(0.0)))
    }

    fn assign(&mut self, job: usize, machine: usize) {
        let time = self.context.problem.times.at(self.reduced.jobs[job].row, machine);
        let reduced_cost = time * self.context.duals[machine] - self.reduced.jobs[job].cost;
        self.machines[machine].jobs.push(AssignedJob { job, time, reduced_cost });
        self.machines[machine].excess += time;
        self.list_if_overloaded(machine);
    }

    fn list_if_overloaded(&mut self, index: usize) {
        let machine = &mut self.machines[index];
        if machine.excess > 0.0 && !std::mem::replace(&mut machine.is_listed, true) {
            self.overloaded.push(index);
        }
    }

    /// A number below `count`, by Lemire's multiplication, which needs no division.
    #[inline(always)]
    fn draw_below(&mut self, count: usize) -> usize {
        (((self.random.next_u64() >> 32) * count as u64) >> 32) as usize
    }

    /// Looks for a chain from a random job of `origin`, and makes its moves if it finds one.
    fn try_chain(&mut self, origin: usize, temperature: f64) -> bool {
        self.steps += STEPS_PER_TRY;
        self.origin = origin;
        let index = self.draw_below(self.machines[self.origin].jobs.len());
        let allowance = temperature * self.allowances[self.draw_below(self.allowances.len())];
        let origin = &mut self.machines[self.origin];
        let Some(&first) = origin.jobs.get(index) else { return false };

        // Take the job off, and look for a chain that costs less than that gains.
        let (gain, excess) =
            (allowance + first.reduced_cost - origin.penalty_for(-first.time), origin.excess);
        (origin.excess, origin.in_chain) = (excess - first.time, true);
        self.give_up_at = self.steps + MOST_STEPS_PER_TRY;
        let found = self.extend(Position { machine: self.origin, index }, gain, MOST_EJECTIONS);
        let origin = &mut self.machines[self.origin];
        (origin.excess, origin.in_chain) = (excess, false);

        // Make the moves. The chain lists its last job first, and a job that arrives goes to the
        // end of its machine's list, so the positions that are still to come stay valid.
        for link in 0..self.chain.len() {
            let (position, to) = self.chain[link];
            let assigned = self.machines[position.machine].jobs.swap_remove(position.index);
            self.machines[position.machine].excess -= assigned.time;
            self.assign(assigned.job, to);
            self.steps += STEPS_PER_MOVE;
        }
        self.chain.clear();
        found
    }

    /// Finds a machine for the job that has left `position`, at a cost below `gain`.
    fn extend(&mut self, position: Position, gain: f64, depth: usize) -> bool {
        let index = self.machines[position.machine].jobs[position.index].job;
        let job = &self.reduced.jobs[index];

        // Close the chain into a cycle, if the job can go to the first machine.
        if position.machine != self.origin {
            let time = self.context.problem.times.at(job.row, self.origin);
            let reduced_cost = time * self.context.duals[self.origin] - job.cost;
            if reduced_cost + self.machines[self.origin].penalty_for(time) < gain {
                self.chain.push((position, self.origin));
                return true;
            }
        }

        // Or end it on a machine that takes the job without ejecting another.
        let mut affordable = 0;
        for candidate in job.candidates.iter().take_while(|candidate| candidate.reduced_cost < gain)
        {
            affordable += 1;
            let machine = &self.machines[candidate.machine];
            if !machine.in_chain
                && candidate.reduced_cost + machine.penalty_for(candidate.time) < gain
            {
                self.chain.push((position, candidate.machine));
                return true;
            }
        }
        self.steps += affordable as u64 + STEPS_PER_LINK;
        if depth == 0 {
            return false;
        }

        // Or go on by an ejection, trying the candidates from a random one.
        let first = self.draw_below(affordable);
        for rank in (first..affordable).chain(0..first) {
            let candidate = self.reduced.jobs[index].candidates[rank];
            if self.steps > self.give_up_at {
                break;
            }
            if !self.machines[candidate.machine].in_chain
                && self.eject(
                    candidate.machine,
                    candidate.time,
                    gain - candidate.reduced_cost,
                    depth - 1,
                )
            {
                self.chain.push((position, candidate.machine));
                return true;
            }
        }
        false
    }

    /// Makes room on `machine` for `time` by sending one of its jobs on, at a cost below `gain`.
    #[inline(always)]
    fn eject(&mut self, machine: usize, time: f64, gain: f64, depth: usize) -> bool {
        let count = self.machines[machine].jobs.len();
        let first = self.draw_below(count);
        self.steps += count as u64 / JOBS_SCANNED_PER_STEP + 1;
        self.machines[machine].in_chain = true;
        let found = (first..count).chain(0..first).any(|index| {
            let receiver = &self.machines[machine];
            let assigned = receiver.jobs[index];
            let left = gain + assigned.reduced_cost - receiver.penalty_for(time - assigned.time);
            left > 0.0 && self.extend(Position { machine, index }, left, depth)
        });
        self.machines[machine].in_chain = false;
        found
    }
}
