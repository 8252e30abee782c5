//! The bound and the 2-approximation of Lenstra, Shmoys and Tardos.

use super::Grid;
use super::prices::priced_bound;
use super::relaxation::{Problem, Relaxation};
use crate::simd::{greatest, least, vectorised};
use crate::table::{EMPTY, Matrix};

/// Prices which prove that no schedule ends before `value`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PricedBound {
    pub value: f64,
    pub prices: Vec<f64>,
}

impl PricedBound {
    /// The value, raised to the next that a makespan can take.
    pub fn rounded(&self, times: &Matrix) -> f64 {
        Grid::of(times, self.value).round_up(self.value)
    }

    /// Checks the proof in one pass: a schedule that ends sooner uses only shorter times.
    pub fn holds(&self, times: &Matrix) -> bool {
        self.value == 0.0
            || priced_bound(times, &self.prices, self.value.next_down())
                >= self.value * (1.0 - 1e-13)
    }
}

/// The least B at which the relaxation, on pairs no longer than B, fits in B.
pub(crate) struct Lst {
    /// The relaxation on all pairs.
    pub plain: Relaxation,
    /// A relaxation that fits in B, unless the plain one does.
    capped: Option<Relaxation>,
    /// B, from below.
    pub bound: PricedBound,
}

impl Lst {
    pub fn new(times: &Matrix) -> Self {
        let plain = Problem::plain(times).solve(None);
        let value = plain.bound.max(longest_job(times));
        let bound = PricedBound { value, prices: plain.prices.clone() };
        let mut lst = Self { plain, capped: None, bound };
        if lst.fitted().longest > value {
            lst.search_caps(times);
        }
        lst
    }

    /// The relaxation that fits in B. Its rounding ends by 2B.
    pub fn fitted(&self) -> &Relaxation {
        self.capped.as_ref().unwrap_or(&self.plain)
    }

    /// B, from above.
    pub fn ceiling(&self) -> f64 {
        self.fitted().makespan.max(self.fitted().longest)
    }

    /// Bisects the times between the bound and the ceiling, from the lowest, which often settles
    /// it.
    fn search_caps(&mut self, times: &Matrix) {
        let mut caps = vec![self.bound.value];
        let (mut first, mut last) = (0, 1);
        while first < last {
            let middle = (first + last - 1) / 2;
            let problem = Problem { cap: caps[middle], ..Problem::plain(times) };
            let relaxation = problem.solve(Some(&self.fitted().prices));
            let fits = relaxation.makespan <= problem.cap;
            let (proven, prices) = (relaxation.bound, relaxation.prices.clone());
            if relaxation.makespan.max(relaxation.longest) < self.ceiling() {
                self.capped = Some(relaxation);
            }
            if caps.len() == 1 {
                caps.extend(times_between(times, problem.cap, self.ceiling()));
                caps.push(self.ceiling());
                last = caps.len() - 1;
            }
            let value = proven.min(caps[middle + 1]);
            if value > self.bound.value {
                self.bound = PricedBound { value, prices };
            }
            (first, last) = if fits { (first, middle) } else { (middle + 1, last) };
            last = last.min(caps.partition_point(|&cap| cap < self.ceiling()));
        }
    }
}

/// The longest of the jobs' shortest times.
pub(super) fn longest_job(times: &Matrix) -> f64 {
    let longest = times.map_blocks(|jobs| {
        vectorised!({
            let mut longest: f64 = 0.0;
            for job in jobs {
                let shortest = least(times.row(job).iter().copied());
                longest = if shortest == EMPTY { longest } else { longest.max(shortest) };
            }
            longest
        })
    });
    greatest(longest.into_iter())
}

/// The distinct times strictly between `low` and `high`, ascending.
fn times_between(times: &Matrix, low: f64, high: f64) -> Vec<f64> {
    let mut between: Vec<f64> =
        times.cells().iter().copied().filter(|&time| low < time && time < high).collect();
    between.sort_unstable_by_key(|time| time.to_bits());
    between.dedup();
    between
}
