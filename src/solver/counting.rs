//! Bounds that count jobs.

use super::incumbent::Incumbent;
use super::problem::Problem;
use crate::simd::{greatest, least};
use crate::table::{EMPTY, Row};
use crate::tolerance::FEASIBILITY;

/// With more jobs than this for each slot, one job more or less hardly matters, and counting would
/// only take time.
const MOST_JOBS_PER_SLOT: usize = 256;

/// A lower bound, or 0 if counting cannot help `incumbent`.
pub(super) fn counting_bound(problem: &Problem, incumbent: &Incumbent) -> f64 {
    if problem.times.jobs() > MOST_JOBS_PER_SLOT * problem.total_slots() {
        return 0.0;
    }
    by_fullest_slots(problem).max(by_places(problem, incumbent.makespan))
}

/// The bound of Dell'Amico and Martello, "Optimal scheduling of tasks on identical parallel
/// processors" (1995), on each job's shortest time.
///
/// If qn + r jobs are shared among n slots, the r slots with the most jobs hold at least r(q + 1) of
/// them. One of those r slots has at least an r-th of their time. That is applied to the longest
/// jobs, for every number of them.
fn by_fullest_slots(problem: &Problem) -> f64 {
    let mut times: Vec<f64> =
        problem.shortest_times.iter().copied().filter(|&time| time != EMPTY).collect();
    times.sort_unstable_by_key(|time| time.to_bits());
    // Summed from the shortest up, so that a huge job cannot swallow the differences of small ones.
    let mut sums = vec![0.0];
    times.iter().for_each(|time| sums.push(sums[sums.len() - 1] + time));

    let slots = problem.total_slots();
    let ready = problem.slots.as_ref().map_or(0.0, |slots| least(slots.ready.iter().copied()));
    greatest((1..=times.len()).map(|longest| {
        let (rounds, fullest) = ((longest - 1) / slots, (longest - 1) % slots + 1);
        let (first, held) = (times.len() - longest, fullest * (rounds + 1));
        let error = sums[first + held] * FEASIBILITY;
        ready + (sums[first + held] - sums[first] - error).max(0.0) / fullest as f64
    }))
}

/// A slot's k-th job ends no sooner than its machine's k shortest times, added up. So some job ends
/// no sooner than the n-th of all those sums, for n jobs. This is exact for equal jobs: Dessouky,
/// Lageweg, Lenstra and van de Velde, "Scheduling identical jobs on uniform parallel machines"
/// (1990). No sum past `makespan` is listed.
fn by_places(problem: &Problem, makespan: f64) -> f64 {
    let jobs = problem.shortest_times.iter().filter(|&&time| time != EMPTY).count();
    // A machine's shortest times so far. They are trimmed to those that fit whenever they double.
    let mut shortest = vec![Vec::new(); problem.machines()];
    let mut limits = vec![(makespan.next_up(), 1); problem.machines()];
    let trim = |times: &mut Vec<f64>| {
        times.sort_unstable_by_key(|time| time.to_bits());
        let mut sum = 0.0;
        let fits = |&&time: &&f64| {
            sum += time;
            sum <= makespan * (1.0 + FEASIBILITY)
        };
        let fitting = times.iter().take_while(fits).count();
        let first_out = times.get(fitting).copied();
        times.truncate(fitting + 1);
        first_out
    };
    for (machine, time) in problem.times.rows().flat_map(Row::pairs) {
        let (times, (limit, room)) = (&mut shortest[machine], &mut limits[machine]);
        if time < *limit {
            times.push(time);
            if times.len() > *room {
                (*limit, *room) = (trim(times).unwrap_or(*limit), 2 * times.len());
            }
        }
    }

    let mut ends = Vec::new();
    for (machine, times) in shortest.iter_mut().enumerate() {
        trim(times);
        let mut end = problem.slots.as_ref().map_or(0.0, |slots| slots.ready[machine]);
        for time in times {
            end += *time;
            ends.push((end, problem.slot_count(machine)));
        }
    }
    ends.sort_unstable_by_key(|(end, _)| end.to_bits());
    let mut places = 0;
    let is_enough = |&(_, count): &(f64, usize)| {
        places += count;
        places >= jobs
    };
    ends.into_iter().find(is_enough).map_or(0.0, |(end, _)| end * (1.0 - FEASIBILITY))
}
