//! Nearly optimal duals for many machines, by proportional fitting (Sinkhorn, "A relationship
//! between arbitrary positive matrices and doubly stochastic matrices", 1964) at falling
//! temperatures (Kosowsky and Yuille, "The invisible hand algorithm", 1994).
//!
//! Each job is shared among its cheap machines. A pair that is dearer than the cheapest by one
//! *temperature*, relatively, gets about 1/e of the cheapest's share. Machines above the mean load
//! get dearer, and the others cheaper. As the temperature falls, the duals near the optimal ones.
//! A pass takes time in proportion to the cells, whatever the number of machines.

use std::borrow::Cow;

use super::LinearProgram;
use crate::simd::{least, smaller, vectorised};
use crate::solver::duals::{costs, with_floor};
use crate::solver::incumbent::Stop;
use crate::table::{EMPTY, Matrix, Row};
use crate::tolerance::PERTURBATION;

/// The first stage's temperature, and the factor from each to the next.
const FIRST_TEMPERATURE: f64 = 0.5;
const COOLING: f64 = 0.25;
/// At this temperature, the duals prove nearly as much as the optimal ones.
pub(super) const COOL: f64 = 1e-4;
/// At this one, the simplex counts what is left of their errors as ties.
pub(super) const FROZEN: f64 = PERTURBATION;
/// A pair that is dearer than the cheapest by so many temperatures gets no share. Those within that
/// reach are listed when a stage starts, so a dual may move only half as far in one stage.
const REACH: f64 = 8.0;
/// A stage ends after so many passes, or once the loads' relative errors average less than this.
const PASSES_PER_STAGE: usize = 12;
const BALANCED: f64 = 0.03;
/// A dual moves by its step times the logarithm of its machine's relative load, in temperatures.
/// The step grows while the dual keeps its direction, and shrinks when it turns.
const FIRST_STEP: f64 = 0.8;
const STEP_GROWTH: f64 = 1.25;
const STEP_SHRINKAGE: f64 = 0.5;
/// No move is longer than so many temperatures.
const MOST_MOVE: f64 = 2.0;
/// A stage that leaves a greater mean error than this is repeated, up to so many times in all.
const UNBALANCED: f64 = 0.1;
const MOST_REPEATS: usize = 8;
/// With no more spare pairs within reach than this for each machine, further stages gain nothing.
const FEW_SPARE_PAIRS: usize = 32;
/// Pairs are listed if at most one in this many is within reach.
const LISTED_DIVISOR: usize = 8;

/// Improves `duals` down to the temperature `coldest` at most, and returns the last temperature.
pub(super) fn smooth(
    program: LinearProgram<'_>,
    duals: &mut Vec<f64>,
    coldest: f64,
) -> Result<f64, Stop> {
    let (mut temperature, mut repeats) = (FIRST_TEMPERATURE, 0);
    loop {
        program.budget.spend(0)?;
        let (pairs, spare) = within_reach(program, duals, REACH * temperature);
        let imbalance = fit(program, &pairs, duals, temperature)?;
        if imbalance > UNBALANCED && repeats < MOST_REPEATS {
            repeats += 1;
            continue;
        }
        if temperature <= coldest || temperature <= COOL && spare <= FEW_SPARE_PAIRS * duals.len() {
            return Ok(temperature);
        }
        temperature *= COOLING;
    }
}

/// A matrix with at least the pairs within `margin` of their job's cheapest, and how many there are
/// besides the cheapest.
fn within_reach<'a>(
    program: LinearProgram<'a>,
    duals: &[f64],
    margin: f64,
) -> (Cow<'a, Matrix>, usize) {
    let times = &*program.problem.times;
    let counted = times.map_rows(|_, row| {
        vectorised!({
            let duals = row.gather(duals);
            let costs = costs(row.cells, &duals, program.cap);
            let limit = least(costs.clone()) * (1.0 + margin);
            (limit, costs.filter(|&cost| cost < limit).count())
        })
    });
    let spare = counted.iter().map(|&(_, count)| count.saturating_sub(1)).sum();
    if !times.is_sparse() && spare > times.cells().len() / LISTED_DIVISOR {
        return (Cow::Borrowed(times), spare);
    }
    let rows = times.map_rows(|job, row| {
        let is_near = |&(machine, time): &(usize, f64)| {
            time * duals[machine] < counted[job].0 && time <= program.cap
        };
        row.pairs().filter(is_near).collect::<Vec<_>>()
    });
    (Cow::Owned(Matrix::sparse(times.machines(), rows)), spare)
}

/// One stage. Returns the mean relative error of the loads.
fn fit(
    program: LinearProgram<'_>,
    pairs: &Matrix,
    duals: &mut Vec<f64>,
    temperature: f64,
) -> Result<f64, Stop> {
    let mut motions = vec![Motion { moved: 0.0, step: FIRST_STEP, last_error: 0.0 }; duals.len()];
    let mut imbalance = 0.0;
    for _ in 0..PASSES_PER_STAGE {
        program.budget.spend(0)?;
        let loads = shared_loads(program, pairs, duals, temperature);
        let mean: f64 = loads.iter().zip(&*duals).map(|(load, dual)| load * dual).sum();
        imbalance = 0.0;
        if mean == 0.0 {
            break;
        }
        for ((dual, motion), load) in duals.iter_mut().zip(&mut motions).zip(loads) {
            imbalance += *dual * (load / mean - 1.0).abs();
            *dual *= libm::exp(motion.next(libm::log(load / mean)) * temperature);
        }
        let sum: f64 = duals.iter().sum();
        duals.iter_mut().for_each(|dual| *dual = (*dual / sum).max(program.floor()));
        if imbalance < BALANCED {
            break;
        }
    }
    *duals = with_floor(duals, program.floor());
    Ok(imbalance)
}

/// One dual's way through a stage, in temperatures.
#[derive(Clone, Copy)]
struct Motion {
    moved: f64,
    step: f64,
    last_error: f64,
}

impl Motion {
    /// The next move, if the logarithm of the machine's relative load is `error`.
    fn next(&mut self, error: f64) -> f64 {
        if self.last_error != 0.0 {
            self.step *=
                if (error > 0.0) == (self.last_error > 0.0) { STEP_GROWTH } else { STEP_SHRINKAGE };
        }
        self.last_error = error;
        let total = (self.moved + (self.step * error).clamp(-MOST_MOVE, MOST_MOVE))
            .clamp(-REACH / 2.0, REACH / 2.0);
        total - std::mem::replace(&mut self.moved, total)
    }
}

fn shared_loads(
    program: LinearProgram<'_>,
    pairs: &Matrix,
    duals: &[f64],
    temperature: f64,
) -> Vec<f64> {
    let blocks = pairs.map_blocks(|jobs| {
        let (mut loads, mut shares) = (vec![0.0; duals.len()], Vec::new());
        vectorised!(for job in jobs {
            let row = pairs.row(job);
            let Some(per_share) = share_out(row, duals, program.cap, temperature, &mut shares)
            else {
                continue;
            };
            // An empty cell has no share, and must add nothing.
            let work = row
                .cells
                .iter()
                .zip(&shares)
                .map(|(&time, share)| smaller(time, f64::MAX) * share * per_share);
            match row.machines {
                None => loads.iter_mut().zip(work).for_each(|(load, work)| *load += work),
                Some(machines) => {
                    machines.iter().zip(work).for_each(|(&at, work)| loads[usize::from(at)] += work)
                }
            }
        });
        loads
    });
    let mut loads = program.starting_loads();
    for block in blocks {
        loads.iter_mut().zip(block).for_each(|(load, part)| *load += part);
    }
    loads
}

/// Sets a job's `shares`, and returns 1 over their sum. `None` if the job takes no time.
#[inline(always)]
fn share_out(
    row: Row<'_>,
    duals: &[f64],
    cap: f64,
    temperature: f64,
    shares: &mut Vec<f64>,
) -> Option<f64> {
    shares.resize(row.cells.len(), 0.0);
    match row.machines {
        None => shares
            .iter_mut()
            .zip(costs(row.cells, duals, cap))
            .for_each(|(share, cost)| *share = cost),
        Some(_) => shares
            .iter_mut()
            .zip(row.pairs())
            .for_each(|(share, (at, time))| *share = time * duals[at]),
    }
    let cheapest =
        Some(least(shares.iter().copied())).filter(|&cost| cost > 0.0 && cost != EMPTY)?;
    let slope = 1.0 / (cheapest * REACH * temperature);
    for share in shares.iter_mut() {
        // (1 − x/8)⁸ is close to exp(−x), and much quicker.
        let base = 1.0 - (*share - cheapest) * slope;
        let square = if base > 0.0 { base * base } else { 0.0 };
        *share = (square * square) * (square * square);
    }
    // Eight running sums vectorise, and round alike on every processor.
    let (runs, rest) = shares.as_chunks::<8>();
    let sums =
        runs.iter().fold([0.0; 8], |sums, run| std::array::from_fn(|lane| sums[lane] + run[lane]));
    Some(1.0 / sums.iter().chain(rest).sum::<f64>())
}
