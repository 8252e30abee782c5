//! The robustness of a rule, from its par times.
//!
//! If machine h wins a job that the optimum gives to i, its time is at most
//! `par[h] / par[i]` times i's. So h's load is at most the optimum times the
//! heaviest matching of machines to jobs under those weights, and some bids reach that.

use std::borrow::Cow;
use std::cmp::Reverse;

use rayon::prelude::*;

use super::matching::{Edge, heaviest};
use crate::fleet::Slots;
use crate::rule::{Contests, ParTimes, Rule};
use crate::simd::{first_least, larger, vectorised};
use crate::table::EMPTY;
use crate::tolerance::RECOMPUTATION;

/// Up to this many machines, the matchings are solved.
const EXACT_UP_TO: usize = 128;
/// Past that, every pair of machines is still compared on every job, if it takes no more than this.
const AFFORDABLE_COMPARISONS: usize = 1 << 32;

/// So many jobs are compared at once, so that a victim's ratios stay in the processor's cache.
const JOBS_AT_ONCE: usize = 16;
/// `WAVE` matchings are solved in parallel; below `PARALLEL_CELLS` cells, one at a time.
const WAVE: usize = 8;
const PARALLEL_CELLS: usize = 1 << 12;

/// The matching behind a rule's worst case.
pub(crate) struct WorstMatching {
    /// The machine that wins all of the matched jobs, and so is overloaded.
    pub victim: usize,
    /// Each job, with the machine that the optimum gives it to.
    pub pairs: Vec<(usize, usize)>,
    /// The sum of the pairs' ratios of par times, for each of the victim's slots: bids can come as
    /// near to it as they like.
    pub reached: f64,
    /// No bids do worse than this.
    pub bound: f64,
}

/// The par times of the jobs that can matter.
struct Weighing<'a> {
    par: Cow<'a, ParTimes>,
    /// The least and the greatest par time in each row.
    ranges: Vec<[f64; 2]>,
    /// The job of each row, where some are left out.
    jobs: Option<Vec<usize>>,
    /// No pair weighs less. Above a tiered rule's bound, the plain lowest bid wins.
    floor: f64,
}

/// `None` for a rule that ignores the bids, which has no bound.
pub(crate) fn worst_matching(rule: &Rule) -> Option<WorstMatching> {
    let weighing = Weighing::of(rule)?;
    let slots = rule.terms.slots().filter(|slots| slots.is_pooled());
    let ceilings = weighing.ceilings(slots.map(|slots| &**slots));
    let mut victims: Vec<usize> = (0..ceilings.len()).collect();
    victims.sort_by(|&a, &b| ceilings[b].total_cmp(&ceilings[a]));
    if ceilings.len() > EXACT_UP_TO || slots.is_some() {
        let counts = slots.map_or_else(|| vec![1; ceilings.len()], |slots| slots.counts.clone());
        let mut matching =
            weighing.describe(victims[0], weighing.greedy_matching(victims[0], counts.clone()));
        matching.reached /= counts[victims[0]] as f64;
        return Some(WorstMatching { bound: ceilings[victims[0]], ..matching });
    }

    // Solve the machines in the order of their ceilings, until no ceiling is above the worst so
    // far.
    let solve = |&victim: &usize| weighing.describe(victim, weighing.heaviest_matching(victim));
    let mut worst = solve(&victims[0]);
    // In waves of a fixed size, so that the thread count cannot change which of two equals is kept.
    for wave in victims[1..].chunks(if weighing.par.listed.cells().len() < PARALLEL_CELLS {
        1
    } else {
        WAVE
    }) {
        let open = &wave[..wave
            .partition_point(|&victim| ceilings[victim] > worst.bound * (1.0 + RECOMPUTATION))];
        let solved: Vec<WorstMatching> = match open {
            [] => break,
            [victim] => vec![solve(victim)],
            _ => open.par_iter().map(solve).collect(),
        };
        worst = solved
            .into_iter()
            .fold(worst, |worst, next| if next.bound > worst.bound { next } else { worst });
    }
    Some(worst)
}

impl<'a> Weighing<'a> {
    fn of(rule: &'a Rule) -> Option<Self> {
        let Contests { par_times: par, jobs, least_ratio } = rule.contests()?;
        Some(Self { ranges: par.ranges(), par, jobs, floor: least_ratio })
    }

    /// For each victim, a bound on its heaviest matching: every machine takes its heaviest job.
    fn ceilings(&self, slots: Option<&Slots>) -> Vec<f64> {
        let (jobs, machines) = (self.par.jobs(), self.par.machines());
        let ceiling = |victim: usize, mut peaks: Vec<f64>| {
            if let Some(slots) = slots {
                return slots.robustness(victim, peaks.into_iter());
            }
            if machines <= EXACT_UP_TO || jobs < machines {
                peaks.sort_by(|a, b| b.total_cmp(a));
            }
            peaks.iter().take(jobs).map(|peak| peak.max(self.floor)).sum()
        };
        if machines <= EXACT_UP_TO || jobs * machines * machines <= AFFORDABLE_COMPARISONS {
            let peaks = self.peaks();
            let of_victim = |(victim, peaks): (usize, &[f64])| ceiling(victim, peaks.to_vec());
            return peaks.chunks_exact(machines).enumerate().map(of_victim).collect();
        }
        // That would take too long. Two cheaper bounds on a ratio of par times are the victim's
        // greatest over the other's least, and the greatest of each job over the other's.
        let [highest_par, highest_weight, highest_ratio] = self.extremes();
        let peak = |victim: usize, machine: usize| {
            if machine == victim {
                1.0
            } else {
                (highest_par[victim] * highest_weight[machine]).min(highest_ratio[machine])
            }
        };
        (0..machines)
            .into_par_iter()
            .map(|victim| {
                ceiling(victim, (0..machines).map(|machine| peak(victim, machine)).collect())
            })
            .collect()
    }

    /// For each machine, upper bounds on its par times, on 1 over them, and on a job's greatest par
    /// time over its own.
    fn extremes(&self) -> [Vec<f64>; 3] {
        let ParTimes { listed, others, weights } = &*self.par;
        let mut extremes = [(); 3].map(|()| vec![0.0; listed.machines()]);
        let note = |extremes: &mut [Vec<f64>; 3], machine: usize, par: f64, top: f64| {
            for (extreme, value) in extremes.iter_mut().zip([if_invited(par), 1.0 / par, top / par])
            {
                extreme[machine] = value.max(extreme[machine]);
            }
        };
        for (row, &[_, top]) in listed.rows().zip(&self.ranges) {
            row.pairs().for_each(|(machine, par)| note(&mut extremes, machine, par, top));
        }

        // An unlisted pair's weight is the greater of a number of its job, and another such number
        // times the machine's weight. So two maxima over the jobs serve for all machines.
        let (mut highest_par, mut plain, mut per_weight) = (0.0, [0.0; 2], [0.0; 2]);
        for (others, &[_, top]) in others.iter().zip(&self.ranges) {
            highest_par = top.max(highest_par);
            let scaled = |factor: f64| [1.0, top].map(|it| it * factor / others.par).into_iter();
            raise(&mut plain, scaled(others.least_weight.unwrap_or(1.0)));
            raise(&mut per_weight, scaled(others.least_weight.map_or(0.0, |_| 1.0)));
        }
        let [pars, rest @ ..] = &mut extremes;
        raise(pars, std::iter::repeat(highest_par));
        for (extremes, (plain, per_weight)) in
            rest.iter_mut().zip(plain.into_iter().zip(per_weight))
        {
            raise(extremes, std::iter::repeat(plain));
            raise(extremes, weights.iter().map(|weight| weight * per_weight));
        }
        extremes
    }

    /// For each victim and each machine, the greatest ratio of their par times over all jobs.
    fn peaks(&self) -> Vec<f64> {
        let machines = self.par.machines();
        let count = machines * machines;
        let peaks_of = |jobs: std::ops::Range<usize>| {
            let (mut peaks, mut pars, mut weights) = (vec![0.0; count], Vec::new(), Vec::new());
            vectorised!(for first in jobs.clone().step_by(JOBS_AT_ONCE) {
                pars.clear();
                (first..jobs.end.min(first + JOBS_AT_ONCE))
                    .for_each(|job| pars.extend_from_slice(&self.par.row(job)));
                weights.clear();
                weights.extend(pars.iter().map(|par| 1.0 / par));
                for (victim, peaks) in peaks.chunks_exact_mut(machines).enumerate() {
                    for (par, weights) in
                        pars.chunks_exact(machines).zip(weights.chunks_exact(machines))
                    {
                        let own = if_invited(par[victim]);
                        raise(peaks, weights.iter().map(|weight| own * weight));
                    }
                }
            });
            peaks
        };
        let middle = self.par.jobs() / 2;
        if self.par.jobs() * count < 1 << 16 {
            return peaks_of(0..self.par.jobs());
        }
        let (mut peaks, others) =
            rayon::join(|| peaks_of(0..middle), || peaks_of(middle..self.par.jobs()));
        raise(&mut peaks, others.into_iter());
        peaks
    }

    /// The rows and machines of the victim's heaviest matching. Only its n heaviest jobs can
    /// matter.
    fn heaviest_matching(&self, victim: usize) -> Vec<(usize, usize)> {
        let machines = self.par.machines();
        // Weights are not negative, so they order as their bits do.
        let heavier_first = |edge: &Edge| (Reverse(edge.weight.to_bits()), edge.job);
        let keep_heaviest = |edges: &mut Vec<Edge>| {
            let last = machines.min(edges.len()) - 1;
            let lightest = edges.select_nth_unstable_by_key(last, heavier_first).1.weight;
            edges.truncate(machines);
            lightest
        };
        // Once a machine has seen n jobs, a job that is lighter than all of those can be skipped.
        // The jobs on which the victim is most favoured are heavy, so they go first.
        let favour = |row: usize| {
            (Reverse((if_invited(self.par.at(row, victim)) / self.ranges[row][0]).to_bits()), row)
        };
        let mut order: Vec<(Reverse<u64>, usize)> = (0..self.par.jobs()).map(favour).collect();
        let first = machines.min(order.len());
        order.select_nth_unstable(first - 1);

        let mut edges: Vec<Vec<Edge>> =
            (0..machines).map(|_| Vec::with_capacity(2 * machines)).collect();
        let (mut cutoffs, mut weights) = (vec![-1.0; machines], vec![0.0; machines]);
        vectorised!(for (seen, &(_, job)) in order.iter().enumerate() {
            let par = self.par.row(job);
            let mut any_heavier = false;
            for ((weight, other), cutoff) in weights.iter_mut().zip(&*par).zip(&cutoffs) {
                *weight = (if_invited(par[victim]) / other).max(self.floor);
                any_heavier |= *weight > *cutoff;
            }
            for ((&weight, cutoff), edges) in weights
                .iter()
                .zip(&mut cutoffs)
                .zip(&mut edges)
                .take(if any_heavier { machines } else { 0 })
            {
                if weight > *cutoff {
                    edges.push(Edge { job, weight });
                    if edges.len() == 2 * machines || seen + 1 == first {
                        *cutoff = keep_heaviest(edges);
                    }
                }
            }
        });
        for edges in &mut edges {
            keep_heaviest(edges);
            edges.sort_unstable_by_key(heavier_first);
        }
        let matching = heaviest(&edges, self.par.jobs()).into_iter().enumerate();
        matching.filter_map(|(machine, edge)| Some((edge?.job, machine))).collect()
    }

    /// A heavy matching, where the heaviest would take too long. Each machine takes up to `room`
    /// rows.
    fn greedy_matching(&self, victim: usize, mut room: Vec<usize>) -> Vec<(usize, usize)> {
        let spread = |row: usize| if_invited(self.par.at(row, victim)) / self.ranges[row][0];
        let spreads: Vec<f64> = (0..self.par.jobs()).map(spread).collect();
        let mut order: Vec<usize> = (0..spreads.len()).filter(|&row| spreads[row] > 0.0).collect();
        order.sort_by(|&a, &b| spreads[b].total_cmp(&spreads[a]));
        let total: usize = room.iter().sum();
        let mut take = |row: usize| {
            let par = self.par.row(row);
            let open =
                par.iter().zip(&room).map(|(&par, &room)| if room > 0 { par } else { EMPTY });
            let (machine, _) = first_least(open)?;
            room[machine] -= 1;
            Some((row, machine))
        };
        let mut pairs: Vec<_> = order.into_iter().filter_map(&mut take).take(total).collect();
        pairs.sort_by_key(|&(_, machine)| machine);
        pairs
    }

    fn describe(&self, victim: usize, mut rows: Vec<(usize, usize)>) -> WorstMatching {
        let ratio = |&(row, machine): &(usize, usize)| {
            if_invited(self.par.at(row, victim)) / self.par.at(row, machine)
        };
        rows.retain(|pair| ratio(pair) > 0.0);
        let (matched, ratios) = (|| rows.iter().copied(), || rows.iter().map(ratio));
        let job = |row: usize| self.jobs.as_ref().map_or(row, |jobs| jobs[row]);
        WorstMatching {
            victim,
            pairs: matched().map(|(row, machine)| (job(row), machine)).collect(),
            reached: ratios().sum(),
            bound: ratios().map(|ratio| ratio.max(self.floor)).sum(),
        }
    }
}

/// A par time as the top of a ratio. A machine that is not invited wins nothing.
#[inline(always)]
fn if_invited(par_time: f64) -> f64 {
    if par_time == EMPTY { 0.0 } else { par_time }
}

#[inline(always)]
fn raise(peaks: &mut [f64], values: impl Iterator<Item = f64>) {
    for (peak, value) in peaks.iter_mut().zip(values) {
        *peak = larger(value, *peak);
    }
}
