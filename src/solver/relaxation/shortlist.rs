//! Sifting by pairs, for many machines: partial pricing, as in Bixby et al., "Very large-scale
//! linear programming" (1992).
//!
//! The simplex sees only a *shortlist* of each job's cheap pairs. Pairs that its duals make cheaper
//! than those join the list, and it goes on from what is left of its basis.
//!
//! Where many pairs are nearly tied, the very cheapest would be on the same few machines for every
//! job. So they are drawn at random, the cheaper the likelier, by adding Gumbel noise to the costs:
//! Efraimidis and Spirakis, "Weighted random sampling with a reservoir" (2006).

use super::pair_lists::PairLists;
use super::simplex::Simplex;
use super::vertex::Vertex;
use super::{LinearProgram, MISPLACED_DIVISOR, TIED, jitter};
use crate::random::scramble;
use crate::simd::{least, vectorised};
use crate::solver::assignment::Assignment;
use crate::solver::duals::{costs, dual_bound};
use crate::solver::incumbent::Stop;
use crate::table::{EMPTY, Matrix};
use crate::tolerance::PERTURBATION;

/// A job starts with at most so many pairs, and gains at most so many in a round. One that is too
/// long for a machine gets that many for each machine that it would fill.
const FIRST_PAIRS: usize = 12;
const FURTHER_PAIRS: usize = 3;
/// The first list reaches this many temperatures above each job's least cost. Where jobs are few, it
/// reaches twice that cost, since a machine might otherwise have no job that can leave it.
const REACH: f64 = 128.0;
const FEW_JOBS_PER_MACHINE: usize = 32;
/// Listed times are perturbed less than the tolerance for ties, since the differences add up along
/// the basis. Pairs that are tied in truth would otherwise keep joining the list.
const LISTED_PERTURBATION: f64 = PERTURBATION / 4.0;
/// Each job reads its noise from one table, starting at one of so many places.
const NOISE_STARTS: usize = 1 << 13;
/// Costs are compared with the limit in runs of this many, which vectorises.
const RUN: usize = 32;

struct Sampler<'a> {
    program: LinearProgram<'a>,
    /// Logarithms of uniform numbers.
    noise: Vec<f64>,
    /// About the optimal makespan.
    makespan: f64,
}

impl Sampler<'_> {
    /// Draws about `count` pairs for each job. `range` turns the job and its least cost into the
    /// cost that a pair must stay below, and the size of the noise.
    fn draw(
        &self,
        duals: &[f64],
        count: usize,
        range: impl Fn(usize, f64) -> (f64, f64) + Sync,
    ) -> Vec<Vec<(usize, f64)>> {
        let LinearProgram { problem, cap, .. } = self.program;
        problem.times.map_rows(|job, row| {
            vectorised!({
                let duals = row.gather(duals);
                let cheapest = least(costs(row.cells, &duals, cap));
                let (limit, scale) = range(job, cheapest);
                if cheapest >= limit {
                    return Vec::new();
                }
                let most = count
                    * (1 + (cheapest * problem.machines() as f64 / self.makespan) as usize)
                        .min(row.cells.len());
                let noise = &self.noise[scramble(job as u64) as usize % NOISE_STARTS..];
                let (mut best, mut worst_rank) = (Vec::<(f64, usize)>::new(), EMPTY);
                let mut ranks = [EMPTY; RUN];
                for (start, (times, duals)) in
                    (0..).step_by(RUN).zip(row.cells.chunks(RUN).zip(duals.chunks(RUN)))
                {
                    for ((rank, cost), noise) in
                        ranks.iter_mut().zip(costs(times, duals, cap)).zip(&noise[start..])
                    {
                        *rank = if cost < limit { cost - cheapest + scale * noise } else { EMPTY };
                    }
                    if !ranks.iter().fold(false, |any, &rank| any | (rank < worst_rank)) {
                        continue;
                    }
                    for (&rank, position) in ranks[..times.len()].iter().zip(start..) {
                        if rank < worst_rank {
                            best.insert(
                                best.partition_point(|&(other, _)| other <= rank),
                                (rank, position),
                            );
                            best.truncate(most);
                            worst_rank = best.get(most - 1).map_or(EMPTY, |&(rank, _)| rank);
                        }
                    }
                }
                best.into_iter()
                    .map(|(_, position)| (row.machine(position), row.cells[position]))
                    .collect()
            })
        })
    }
}

/// The optimal vertex. `duals` start as those that were smoothed at `temperature`, and end as the
/// optimal ones. `rounding` has the jobs that take no time.
pub(super) fn optimise(
    program: LinearProgram<'_>,
    duals: &mut Vec<f64>,
    temperature: f64,
    mut rounding: Assignment,
) -> Result<Vertex, Stop> {
    let times = &program.problem.times;
    let sampler = Sampler {
        program,
        noise: (0..NOISE_STARTS + times.machines())
            .map(|at| libm::log(1.0 - jitter(at, 0)))
            .collect(),
        makespan: dual_bound(times, duals, program.cap),
    };
    let reach = if times.jobs() <= FEW_JOBS_PER_MACHINE * times.machines() {
        1.0
    } else {
        REACH * temperature
    };
    let first =
        sampler.draw(duals, FIRST_PAIRS, |_, cost| (cost * (1.0 + reach), cost * temperature));
    let mut pairs = Matrix::sparse(times.machines(), first);
    let (mut start, mut basis) = (duals.clone(), Vec::new());
    loop {
        // Solve for the jobs that have a choice, with the others as fixed loads.
        let (mut jobs, mut fixed_loads) = (Vec::new(), program.starting_loads());
        for (job, row) in pairs.rows().enumerate() {
            match row.cells {
                [] => {}
                [time] => {
                    rounding.set(job, row.machine(0));
                    fixed_loads[row.machine(0)] += time;
                }
                _ => jobs.push(job),
            }
        }
        let working = pairs.select(&jobs, |index, machine, time| {
            time * (1.0 + LISTED_PERTURBATION * (jitter(jobs[index], machine) - 0.5))
        });
        let mut simplex =
            Simplex::<PairLists>::new(&working, &fixed_loads, program.floor(), start.clone());
        simplex.restore(basis.iter().filter_map(|(job, machines): &(usize, Vec<usize>)| {
            Some((jobs.binary_search(job).ok()?, &machines[..]))
        }));
        let (found, vertex) = simplex.solve(program.budget)?;
        let vertex = vertex.placed_among(&jobs, rounding.clone());

        // The solution is optimal if no pair off the list is cheaper than all on it.
        let further = sampler.draw(&found, FURTHER_PAIRS, |job, cheapest| {
            let listed = least(pairs.row(job).pairs().map(|(machine, time)| time * found[machine]));
            if listed == EMPTY { (0.0, 0.0) } else { (listed / TIED, (listed - cheapest) / 4.0) }
        });
        let misplaced = further.iter().filter(|it| !it.is_empty()).count();
        if misplaced == 0 {
            *duals = found;
            return Ok(vertex);
        }
        basis.clear();
        if misplaced < times.jobs() / MISPLACED_DIVISOR {
            start = found;
            let kept = vertex.splits.iter().filter(|split| further[split.job].is_empty());
            basis.extend(kept.map(|split| {
                (split.job, split.shares.iter().map(|&(machine, _)| machine).collect())
            }));
        }
        let rows = pairs.rows().zip(further).map(|(row, further)| row.pairs().chain(further));
        pairs = Matrix::sparse(times.machines(), rows);
    }
}
