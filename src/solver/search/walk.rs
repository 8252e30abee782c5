//! A random walk over schedules, by chains of ejections.
//!
//! The walk aims at a goal a little below the best makespan, and pays for
//! each pair's regret and a fine for each machine's load above the goal. A
//! move takes a job to another machine, which may eject one of its own, and so
//! on, until a job finds room or returns to the first machine. A chain is
//! followed only while it is ahead, counting a small random allowance. Fines
//! rise on machines that stay overloaded and fade elsewhere, which keeps the walk from settling.

use std::sync::Arc;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};

use super::Instance;
use super::shortlist::{Breadth, Shortlist};
use crate::simd::greatest;
use crate::solver::Assignment;

// These were tuned on generated instances, not on those that the benchmarks report.

/// How far the goal is from the best makespan towards the proven bound.
const AMBITION: f64 = 0.01;
/// Fines change after this many tries for each machine.
const TRIES_PER_FINE: usize = 4;
/// A try gives up after this many steps, and a chain after this many ejections.
const PATIENCE: u64 = 128;
const DEPTH: usize = 7;

/// How restless a walk is. No one setting suits every instance, so each walk draws its own.
#[derive(Clone, Copy)]
struct Temper {
    /// The mean allowance, as a share of each machine's part of the gap from the bound to the goal.
    heat: f64,
    /// The factors on the fine of a machine that is above the goal, and of one that is not.
    rise: f64,
    fall: f64,
    /// A fine's first and least value, as shares of the machine's price.
    first_fine: f64,
    least_fine: f64,
}

impl Temper {
    fn draw(machines: usize, random: &mut Xoshiro256PlusPlus) -> Self {
        let [heat, growth, first_fine, least_fine] = [0.01, 0.035, 0.5, 0.04]
            .map(|usual| usual * libm::pow(3.0, random.random_range(-1.0..1.0)));
        // Fines hold steady when about two machines are above the goal.
        let fall = 1.0 - growth * 2.0 / machines.max(8) as f64;
        Self { heat, rise: 1.0 + growth, fall, first_fine, least_fine }
    }
}

pub(super) fn breadth(machines: usize) -> Breadth {
    Breadth { movers: 64 * machines.max(8), choices: 16 }
}

#[derive(Clone, Copy)]
struct Resident {
    mover: usize,
    time: f64,
    regret: f64,
}

#[derive(Clone, Default)]
struct Machine {
    residents: Vec<Resident>,
    /// The load, less the goal.
    excess: f64,
    /// What a unit of excess costs.
    fine: f64,
    in_chain: bool,
}

impl Machine {
    /// How much its fine grows with `added` load.
    #[inline(always)]
    fn fine_for(&self, added: f64) -> f64 {
        let over = |excess: f64| if excess > 0.0 { excess } else { 0.0 };
        self.fine * (over(self.excess + added) - over(self.excess))
    }
}

/// A job, by where it is.
#[derive(Clone, Copy)]
struct Seat {
    machine: usize,
    place: usize,
}

pub(super) struct Walk<'a> {
    instance: Instance<'a>,
    list: Arc<Shortlist>,
    machines: Vec<Machine>,
    temper: Temper,
    random: Xoshiro256PlusPlus,
    /// Quantiles of the exponential distribution.
    allowances: [f64; 64],
    /// The jobs of the chain that was found, with where they go.
    chain: Vec<(Seat, usize)>,
    origin: usize,
    steps: u64,
    give_up_at: u64,
    /// The machine of each mover in the best schedule that this walk has found.
    record: Vec<usize>,
}

impl<'a> Walk<'a> {
    pub fn new(
        instance: Instance<'a>,
        list: Arc<Shortlist>,
        start: &Assignment,
        seed: u64,
    ) -> Self {
        let record: Vec<usize> =
            list.movers.iter().filter_map(|mover| start.get(mover.job)).collect();
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut walk = Self {
            instance,
            list,
            machines: vec![Machine::default(); instance.prices.len()],
            temper: Temper::draw(instance.prices.len(), &mut random),
            random,
            allowances: std::array::from_fn(|index| -libm::log((index as f64 + 0.5) / 64.0)),
            chain: Vec::new(),
            origin: 0,
            steps: 0,
            give_up_at: 0,
            record: record.clone(),
        };
        record.into_iter().enumerate().for_each(|(mover, machine)| walk.seat(mover, machine));
        for machine in 0..walk.machines.len() {
            walk.machines[machine].fine = walk.temper.first_fine * walk.base_fine(machine);
        }
        walk
    }

    /// Walks for so many steps, and returns a schedule if it beats `makespan`.
    /// `start` is the schedule that it began from, and no makespan is below `proven`.
    pub fn advance(
        &mut self,
        steps: u64,
        start: &Assignment,
        mut makespan: f64,
        proven: f64,
    ) -> Option<Assignment> {
        let (grid, end, to_beat) = (self.instance.grid, self.steps + steps, makespan);
        while self.steps < end && grid.below(makespan) >= proven {
            let enough = grid.below(makespan);
            let goal = enough
                .min(grid.round_up(makespan - AMBITION * (makespan - proven)) * (1.0 + 1e-11));
            for (machine, fixed) in self.machines.iter_mut().zip(&self.list.fixed_loads) {
                machine.excess = fixed
                    + machine.residents.iter().map(|resident| resident.time).sum::<f64>()
                    - goal;
            }
            let heat =
                self.temper.heat * (goal - self.list.floor).max(0.0) / self.machines.len() as f64;
            for _ in 0..TRIES_PER_FINE * self.machines.len() {
                if self.try_chain(heat)
                    && self.machines.iter().all(|machine| machine.excess <= enough - goal)
                {
                    makespan = self.keep_record(goal);
                    break;
                }
            }
            for index in 0..self.machines.len() {
                let least = self.temper.least_fine * self.base_fine(index);
                let machine = &mut self.machines[index];
                let factor = if machine.excess > 0.0 { self.temper.rise } else { self.temper.fall };
                machine.fine = (machine.fine * factor).clamp(least, 1e6);
            }
        }
        (makespan < to_beat).then(|| {
            let mut schedule = start.clone();
            self.list
                .movers
                .iter()
                .zip(&self.record)
                .for_each(|(mover, &home)| schedule.set(mover.job, home));
            schedule
        })
    }

    /// A machine's price, unless that is too small to grow into a fine. One that had time to spare
    /// in the relaxation has no price to speak of, and gets the mean.
    fn base_fine(&self, machine: usize) -> f64 {
        let (price, mean) = (self.instance.prices[machine], 1.0 / self.machines.len() as f64);
        if price < 1e-6 * mean { mean } else { price.max(0.01 * mean) }
    }

    fn keep_record(&mut self, goal: f64) -> f64 {
        for (index, machine) in self.machines.iter().enumerate() {
            machine.residents.iter().for_each(|resident| self.record[resident.mover] = index);
        }
        self.steps += self.record.len() as u64 / 4;
        greatest(self.machines.iter().map(|machine| (machine.excess + goal).max(0.0)))
    }

    fn seat(&mut self, mover: usize, machine: usize) {
        let time = self.instance.times.at(self.list.movers[mover].job, machine);
        let regret = time * self.instance.prices[machine] - self.list.movers[mover].cost;
        self.machines[machine].residents.push(Resident { mover, time, regret });
        self.machines[machine].excess += time;
    }

    #[inline(always)]
    fn draw_below(&mut self, count: usize) -> usize {
        (((self.random.next_u64() >> 32) * count as u64) >> 32) as usize
    }

    /// Looks for a chain from a random job, and makes its moves if it finds one.
    fn try_chain(&mut self, heat: f64) -> bool {
        self.steps += 4;
        self.origin = self.draw_below(self.machines.len());
        // Further draws favour the machines that are overloaded.
        for _ in 0..2 {
            if self.machines[self.origin].excess <= 0.0 {
                self.origin = self.draw_below(self.machines.len());
            }
        }
        let place = self.draw_below(self.machines[self.origin].residents.len());
        let allowance = heat * self.allowances[self.draw_below(self.allowances.len())];
        let origin = &mut self.machines[self.origin];
        let Some(&first) = origin.residents.get(place) else { return false };
        let (gain, excess) =
            (allowance + first.regret - origin.fine_for(-first.time), origin.excess);
        (origin.excess, origin.in_chain) = (excess - first.time, true);
        self.give_up_at = self.steps + PATIENCE;
        let found = self.extend(Seat { machine: self.origin, place }, gain, DEPTH);
        let origin = &mut self.machines[self.origin];
        (origin.excess, origin.in_chain) = (excess, false);
        // The chain runs from its last job to its first, and new jobs sit at the back, so no seat
        // goes stale.
        for link in 0..self.chain.len() {
            let (seat, to) = self.chain[link];
            let resident = self.machines[seat.machine].residents.swap_remove(seat.place);
            self.machines[seat.machine].excess -= resident.time;
            self.seat(resident.mover, to);
            self.steps += 8;
        }
        self.chain.clear();
        found
    }

    /// Finds a place for the job that has left `seat`, at a cost below `gain`.
    fn extend(&mut self, seat: Seat, gain: f64, depth: usize) -> bool {
        let index = self.machines[seat.machine].residents[seat.place].mover;
        let mover = &self.list.movers[index];
        if seat.machine != self.origin {
            let time = self.instance.times.at(mover.job, self.origin);
            let regret = time * self.instance.prices[self.origin] - mover.cost;
            if regret + self.machines[self.origin].fine_for(time) < gain {
                self.chain.push((seat, self.origin));
                return true;
            }
        }
        let mut affordable = 0;
        for choice in mover.choices.iter().take_while(|choice| choice.regret < gain) {
            affordable += 1;
            let machine = &self.machines[choice.machine];
            if !machine.in_chain && choice.regret + machine.fine_for(choice.time) < gain {
                self.chain.push((seat, choice.machine));
                return true;
            }
        }
        self.steps += affordable as u64 + 2;
        if depth == 0 {
            return false;
        }
        let first = self.draw_below(affordable);
        for rank in (first..affordable).chain(0..first) {
            let choice = self.list.movers[index].choices[rank];
            if self.steps > self.give_up_at {
                break;
            }
            if !self.machines[choice.machine].in_chain
                && self.eject(choice.machine, choice.time, gain - choice.regret, depth - 1)
            {
                self.chain.push((seat, choice.machine));
                return true;
            }
        }
        false
    }

    /// Makes room on `machine` for `time` by sending one of its jobs on, at a cost below `gain`.
    #[inline(always)]
    fn eject(&mut self, machine: usize, time: f64, gain: f64, depth: usize) -> bool {
        let count = self.machines[machine].residents.len();
        let first = self.draw_below(count);
        self.steps += count as u64 / 2 + 1;
        self.machines[machine].in_chain = true;
        let found = (first..count).chain(0..first).any(|place| {
            let host = &self.machines[machine];
            let resident = host.residents[place];
            let left = gain + resident.regret - host.fine_for(time - resident.time);
            left > 0.0 && self.extend(Seat { machine, place }, left, depth)
        });
        self.machines[machine].in_chain = false;
        found
    }
}
