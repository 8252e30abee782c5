//! Branch and bound: finds a schedule that ends by the goal, or proves that none does.
//!
//! Every schedule found lowers the goal, so when the tree is exhausted the last
//! one is optimal. A node strikes out the pairs that no longer fit, or whose
//! regret exceeds the slack that fresh prices leave, and then branches on one pair.

use super::Instance;
use super::knapsacks::Knapsacks;
use super::shortlist::{Breadth, Choice, Shortlist};
use super::twins::Twins;
use crate::simd::{greatest, least};
use crate::solver::Assignment;
use crate::solver::grid::Grid;

/// Slack must be this far below 0, relative to the priced time there is, before a node is pruned.
const MARGIN: f64 = 1e-12;
const PRICE_ROUNDS: usize = 3;
const KNAPSACK_ROUNDS: usize = 5;

/// What to restore on the way back up.
enum Undo {
    Struck { mover: usize },
    Placed { machine: usize, load: f64 },
    Priced { machine: usize, price: f64 },
    Rewarded { mover: usize, reward: f64 },
}

/// A pair that is being tried.
struct Branch {
    mover: usize,
    machine: usize,
    trail: usize,
}

/// The live pairs of one machine.
#[derive(Clone, Copy)]
struct Offers {
    total: f64,
    shortest: f64,
    longest: f64,
    count: f64,
}

const NO_OFFERS: Offers = Offers { total: 0.0, shortest: f64::INFINITY, longest: 0.0, count: 0.0 };

struct DeadEnd;

pub(super) struct Proof {
    list: Shortlist,
    twins: Twins,
    grid: Grid,
    /// The schedule that holds the jobs which cannot move, and then the best one found.
    schedule: Assignment,
    pub goal: f64,
    /// Whether it is proven that no schedule ends by `goal`.
    pub is_complete: bool,
    pub steps: u64,

    /// How many of each mover's choices, from the front, are still possible.
    live: Vec<usize>,
    /// The movers, of which the first `free` have no machine yet.
    order: Vec<usize>,
    free: usize,
    homes: Vec<usize>,
    loads: Vec<f64>,
    prices: Vec<f64>,
    rewards: Vec<f64>,
    trail: Vec<Undo>,
    branches: Vec<Branch>,

    // Scratch space for one node.
    offers: Vec<Offers>,
    room: Vec<f64>,
    demand: Vec<f64>,
    trial_prices: Vec<f64>,
    knapsacks: Knapsacks,
}

impl Proof {
    /// Sets out to meet `goal`, which `schedule` misses.
    pub fn new(
        Instance { times, prices, grid }: Instance<'_>,
        schedule: &Assignment,
        goal: f64,
    ) -> Self {
        let list = Shortlist::new(times, prices, schedule, goal, Breadth::ALL);
        let (movers, machines) = (list.movers.len(), prices.len());
        Self {
            twins: Twins::find(times, &list),
            grid,
            schedule: schedule.clone(),
            goal,
            is_complete: false,
            steps: 0,
            live: list.movers.iter().map(|mover| mover.choices.len()).collect(),
            order: (0..movers).collect(),
            free: movers,
            homes: vec![0; movers],
            loads: list.fixed_loads.clone(),
            prices: prices.to_vec(),
            rewards: list.movers.iter().map(|mover| mover.cost).collect(),
            trail: Vec::new(),
            branches: Vec::new(),
            offers: vec![NO_OFFERS; machines],
            room: vec![0.0; machines],
            demand: vec![0.0; machines],
            trial_prices: prices.to_vec(),
            knapsacks: Knapsacks::new(movers, machines),
            list,
        }
    }

    /// Goes on for so many steps, and returns the best schedule that they found.
    pub fn advance(&mut self, steps: u64) -> Option<Assignment> {
        let (end, first_goal) = (self.steps + steps, self.goal);
        while !self.is_complete && self.steps < end {
            match self.narrow() {
                Ok(Some((mover, machine))) => self.descend(mover, machine),
                Ok(None) => {
                    for (mover, &home) in self.list.movers.iter().zip(&self.homes) {
                        self.schedule.set(mover.job, home);
                    }
                    self.goal = self.grid.below(greatest(self.loads.iter().copied()));
                    self.retreat();
                }
                Err(DeadEnd) => self.retreat(),
            }
        }
        (self.goal < first_goal).then(|| self.schedule.clone())
    }

    fn descend(&mut self, mover: usize, machine: usize) {
        self.branches.push(Branch { mover, machine, trail: self.trail.len() });
        let position = self.order[..self.free].iter().position(|&other| other == mover);
        let choice = self.choices(mover).iter().find(|choice| choice.machine == machine);
        if let Some((position, &choice)) = position.zip(choice) {
            self.place(position, choice);
        }
    }

    /// Undoes the last branch, and strikes out its pair and those that mirror it.
    fn retreat(&mut self) {
        let Some(Branch { mover, machine, trail }) = self.branches.pop() else {
            self.is_complete = true;
            return;
        };
        for undo in self.trail.drain(trail..).rev() {
            match undo {
                Undo::Struck { mover } => self.live[mover] += 1,
                Undo::Placed { machine, load } => {
                    (self.loads[machine], self.free) = (load, self.free + 1)
                }
                Undo::Priced { machine, price } => self.prices[machine] = price,
                Undo::Rewarded { mover, reward } => self.rewards[mover] = reward,
            }
        }
        for position in 0..self.free {
            let twin = self.order[position];
            if self.twins.movers[twin] == self.twins.movers[mover] {
                self.strike(twin, |proof, choice| {
                    proof.twins.machines[choice.machine] == proof.twins.machines[machine]
                        && proof.loads[choice.machine] == proof.loads[machine]
                });
            }
        }
    }

    fn choices(&self, mover: usize) -> &[Choice] {
        &self.list.movers[mover].choices[..self.live[mover]]
    }

    fn place(&mut self, position: usize, Choice { machine, time, .. }: Choice) {
        self.homes[self.order[position]] = machine;
        self.free -= 1;
        self.order.swap(position, self.free);
        self.trail.push(Undo::Placed { machine, load: self.loads[machine] });
        self.loads[machine] += time;
    }

    #[inline(always)]
    fn strike(&mut self, mover: usize, is_out: impl Fn(&Self, &Choice) -> bool) {
        self.steps += self.live[mover] as u64 / 4;
        for index in (0..self.live[mover]).rev() {
            if is_out(self, &self.list.movers[mover].choices[index]) {
                self.live[mover] -= 1;
                self.list.movers[mover].choices.swap(index, self.live[mover]);
                self.trail.push(Undo::Struck { mover });
            }
        }
    }

    /// Draws what follows from the branches taken. Returns the pair to branch on, or none if all
    /// jobs are placed.
    fn narrow(&mut self) -> Result<Option<(usize, usize)>, DeadEnd> {
        self.steps += (2 * self.loads.len() + self.free) as u64;
        if self.loads.iter().any(|&load| load > self.goal) {
            return Err(DeadEnd);
        }
        self.trail.extend(
            self.prices.iter().enumerate().map(|(machine, &price)| Undo::Priced { machine, price }),
        );
        let mut has_packed = false;
        loop {
            self.place_forced()?;
            if self.free == 0 {
                return Ok(None);
            }
            self.measure_room()?;
            let slack = self.reprice()?;
            let Some(pair) = self.strike_regrets(slack) else { continue };
            // A few jobs are quicker to try out, and many a machine are finer than a knapsack's
            // cells.
            let worth_packing = (12..=(24 * self.loads.len()).min(2048)).contains(&self.free);
            if has_packed || !worth_packing || !self.strike_by_knapsacks()? {
                return Ok(Some(pair));
            }
            has_packed = true;
        }
    }

    /// Returns whether it struck out any pair.
    fn strike_by_knapsacks(&mut self) -> Result<bool, DeadEnd> {
        let free = &self.order[..self.free];
        self.trail.extend(
            free.iter().map(|&mover| Undo::Rewarded { mover, reward: self.rewards[mover] }),
        );
        let choices =
            |&mover: &usize| (mover, &self.list.movers[mover].choices[..self.live[mover]]);
        self.knapsacks.load(&self.room, self.grid.unit(), free.iter().map(choices));
        let rounds = KNAPSACK_ROUNDS * if self.branches.is_empty() { 8 } else { 1 };
        let refuted = self.knapsacks.refute(free, &mut self.rewards, rounds);
        self.steps += std::mem::take(&mut self.knapsacks.steps);
        if refuted {
            return Err(DeadEnd);
        }
        let trail = self.trail.len();
        for position in 0..self.free {
            let mover = self.order[position];
            self.strike(mover, |proof, choice| proof.knapsacks.rules_out(mover, choice));
        }
        Ok(self.trail.len() > trail)
    }

    /// Strikes out pairs that do not fit, and places jobs with one pair left, until neither
    /// applies.
    fn place_forced(&mut self) -> Result<(), DeadEnd> {
        loop {
            let free = self.free;
            for position in (0..free).rev() {
                let mover = self.order[position];
                self.strike(mover, |proof, choice| {
                    proof.loads[choice.machine] + choice.time > proof.goal
                });
                match *self.choices(mover) {
                    [] => return Err(DeadEnd),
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
    fn measure_room(&mut self) -> Result<(), DeadEnd> {
        self.offers.fill(NO_OFFERS);
        for &mover in &self.order[..self.free] {
            for &Choice { machine, time, .. } in
                &self.list.movers[mover].choices[..self.live[mover]]
            {
                let offers = &mut self.offers[machine];
                offers.total += time;
                offers.count += 1.0;
                offers.shortest = if time < offers.shortest { time } else { offers.shortest };
                offers.longest = if time > offers.longest { time } else { offers.longest };
            }
        }
        let mut seats = 0.0;
        for ((room, load), offers) in self.room.iter_mut().zip(&self.loads).zip(&self.offers) {
            let left = self.goal * (1.0 + MARGIN) - load;
            let most_jobs = ((left / offers.shortest).min(offers.count) as u64) as f64;
            *room = left.min(offers.total).min(most_jobs * offers.longest);
            seats += most_jobs;
        }
        if seats < self.free as f64 { Err(DeadEnd) } else { Ok(()) }
    }

    /// Improves the prices by a few gradient steps, and returns the priced room that the free jobs
    /// leave.
    fn reprice(&mut self) -> Result<f64, DeadEnd> {
        self.trial_prices.copy_from_slice(&self.prices);
        let (mut least_share, mut least_slack) = (f64::INFINITY, 0.0);
        for _ in 0..PRICE_ROUNDS {
            self.demand.fill(0.0);
            for &mover in &self.order[..self.free] {
                let choices = &self.list.movers[mover].choices[..self.live[mover]];
                let (machine, cost) = cheapest(choices, &self.trial_prices);
                self.demand[machine] += cost;
                self.steps += choices.len() as u64 / 4;
            }
            let (mut supply, mut slack, mut norm) = (0.0, 0.0, 0.0);
            for ((demand, price), room) in
                self.demand.iter_mut().zip(&self.trial_prices).zip(&self.room)
            {
                *demand -= price * room;
                supply += price * room;
                slack -= *demand;
                norm += *demand * *demand;
            }
            let slack = slack + MARGIN * supply;
            if slack < 0.0 {
                return Err(DeadEnd);
            }
            if slack / supply < least_share {
                (least_share, least_slack) = (slack / supply, slack);
                self.prices.copy_from_slice(&self.trial_prices);
            }
            let pace = (0.5 * slack / norm.max(f64::MIN_POSITIVE)).min(f64::MAX);
            for (price, excess) in self.trial_prices.iter_mut().zip(&self.demand) {
                *price = (*price * (1.0 + pace * excess).clamp(0.5, 2.0)).clamp(1e-30, 1e30);
            }
        }
        Ok(least_slack)
    }

    /// Strikes out the pairs whose regret exceeds `slack`. Returns the pair to
    /// branch on, unless that left some job with no choice to make.
    fn strike_regrets(&mut self, slack: f64) -> Option<(usize, usize)> {
        let (mut best, mut best_score, mut forced) = (None, -1.0, false);
        for position in 0..self.free {
            let mover = self.order[position];
            let (machine, cost) = cheapest(self.choices(mover), &self.prices);
            self.strike(mover, |proof, choice| {
                choice.time * proof.prices[choice.machine] > cost + slack
            });
            forced |= self.live[mover] == 1;
            // Big jobs first, and those with little else to choose.
            let others = self.choices(mover).iter().filter(|choice| choice.machine != machine);
            let score = least(others.map(|choice| choice.time * self.prices[choice.machine]))
                / self.live[mover] as f64;
            if score > best_score {
                (best, best_score) = (Some((mover, machine)), score);
            }
        }
        best.filter(|_| !forced)
    }
}

#[inline(always)]
fn cheapest(choices: &[Choice], prices: &[f64]) -> (usize, f64) {
    choices.iter().fold((0, f64::INFINITY), |best, choice| {
        let cost = choice.time * prices[choice.machine];
        std::hint::select_unpredictable(cost < best.1, (choice.machine, cost), best)
    })
}
