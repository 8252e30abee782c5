//! The few pairs that a better schedule can use.
//!
//! A schedule's priced work is the prices' bound plus the regrets of its
//! pairs, and at most its makespan. So a pair whose regret alone exceeds the
//! gap from that bound to a goal is in no schedule that meets the goal.

use crate::random::scramble;
use crate::simd::{first_least, least, vectorised};
use crate::solver::Assignment;
use crate::solver::prices::{costs, priced_bound};
use crate::table::{EMPTY, Matrix};

/// A machine that a job may go to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub machine: usize,
    pub time: f64,
    /// The reduced cost: the priced time here, less the job's least.
    pub regret: f64,
}

/// A job that may move.
#[derive(Clone, Debug)]
pub(super) struct Mover {
    pub job: usize,
    /// Its least priced time.
    pub cost: f64,
    /// By regret.
    pub choices: Vec<Choice>,
}

/// How much of the list to keep.
#[derive(Clone, Copy)]
pub(super) struct Breadth {
    pub movers: usize,
    pub choices: usize,
}

impl Breadth {
    pub const ALL: Self = Self { movers: usize::MAX, choices: usize::MAX };
}

/// The jobs that may move, and the loads of those that stay where a schedule has them.
pub(super) struct Shortlist {
    pub movers: Vec<Mover>,
    pub fixed_loads: Vec<f64>,
    /// The bound that regrets are counted from.
    pub floor: f64,
}

impl Shortlist {
    pub fn new(
        times: &Matrix,
        prices: &[f64],
        schedule: &Assignment,
        goal: f64,
        breadth: Breadth,
    ) -> Self {
        let floor = priced_bound(times, prices, goal);
        let budget = goal * (1.0 + 1e-12) - floor;
        // The least regret of moving each job, with a number to break ties evenly.
        let tolls = times.map_rows(|job, row| {
            vectorised!({
                let home = schedule.get(job).filter(|&home| row[home] > 0.0)?;
                let costs = costs(row, prices, goal);
                let (cheapest, cost) = first_least(costs.clone())?;
                let others = costs
                    .enumerate()
                    .map(|(machine, cost)| if machine == home { EMPTY } else { cost });
                let toll = if cheapest == home { least(others) - cost } else { 0.0 };
                (toll <= budget).then_some((
                    toll.to_bits(),
                    scramble(job as u64) as u32,
                    job as u32,
                ))
            })
        });
        let mut tolls: Vec<(u64, u32, u32)> = tolls.into_iter().flatten().collect();
        if tolls.len() > breadth.movers {
            tolls.select_nth_unstable(breadth.movers);
            tolls.truncate(breadth.movers);
            tolls.sort_unstable_by_key(|&(.., job)| job);
        }
        let mover = |job: usize| {
            let row = times.row(job);
            let cost = least(costs(row, prices, goal));
            let choice =
                |(machine, priced)| Choice { machine, time: row[machine], regret: priced - cost };
            let all = costs(row, prices, goal).enumerate().map(choice);
            let mut choices: Vec<Choice> = all.filter(|choice| choice.regret <= budget).collect();
            // Regrets within rounding of each other, as on identical machines, come in an order of
            // the job's own.
            choices.sort_unstable_by_key(|choice| {
                (
                    (choice.regret / cost * 1e9) as u64,
                    scramble((job * row.len() + choice.machine) as u64),
                )
            });
            choices.truncate(breadth.choices);
            Mover { job, cost, choices }
        };
        let movers: Vec<Mover> = tolls.iter().map(|&(.., job)| mover(job as usize)).collect();
        let mut moving = movers.iter().map(|mover| mover.job).peekable();
        let mut fixed_loads = vec![0.0; times.machines()];
        for (job, machine) in schedule.pairs().filter(|(job, _)| moving.next_if_eq(job).is_none()) {
            fixed_loads[machine] += times.at(job, machine);
        }
        Self { movers, fixed_loads, floor }
    }
}
