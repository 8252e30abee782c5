//! Objective integrality: if all times are multiples of one unit, so is every makespan, and a lower
//! bound can be rounded up to the next multiple. This is the rounding of Chvátal, "Edmonds
//! polytopes and a hierarchy of combinatorial problems" (1973), applied to the objective.
//!
//! Times come as decimals, so the unit is a whole number over a power of ten.

use crate::simd::vectorised;
use crate::table::Matrix;
use crate::tolerance::{FEASIBILITY, FINEST_UNIT, OPTIMALITY_GAP, UNIT_ROUNDING};

/// A unit may have up to this many decimal places.
const MOST_DECIMALS: u32 = 9;
/// Whole numbers below this are exact as floats, with room to spare.
const EXACT_INTEGERS: f64 = 1e15;

/// Cells are checked in runs of this many, which vectorises and still stops early.
const CELLS_AT_ONCE: usize = 256;

/// The unit `whole / scale`, where `scale` is a power of ten.
#[derive(Clone, Copy, Debug)]
pub(super) struct DecimalUnit {
    whole: f64,
    scale: f64,
}

impl DecimalUnit {
    /// The coarsest unit of which all times and ready times are multiples, if there is one.
    pub fn of(times: &Matrix, ready: &[f64]) -> Option<Self> {
        let makes_all_whole = |scale: &f64| {
            let is_whole = |time: &f64| (time * scale).round_ties_even() / scale == *time;
            times
                .cells()
                .chunks(CELLS_AT_ONCE)
                .chain([ready])
                .all(|row| vectorised!(row.iter().fold(true, |all, time| all & is_whole(time))))
        };
        let scale =
            (0..=MOST_DECIMALS).map(|digits| f64::from(10u32.pow(digits))).find(makes_all_whole)?;

        let mut divisor = 0;
        for &time in times.cells().iter().chain(ready).filter(|time| time.is_finite()) {
            let whole = (time * scale).round();
            divisor = if whole < EXACT_INTEGERS { gcd(whole as u64, divisor) } else { 1 };
            if divisor == 1 {
                break;
            }
        }
        Some(Self { whole: divisor as f64, scale })
    }
}

/// The values that a makespan can take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Granularity(Option<DecimalUnit>);

impl Granularity {
    /// Drops a unit that is too fine to matter where makespans are about `size`.
    pub fn new(unit: Option<DecimalUnit>, size: f64) -> Self {
        Self(unit.filter(|unit| {
            size * unit.scale < EXACT_INTEGERS && unit.whole / unit.scale > size * FINEST_UNIT
        }))
    }

    pub fn unit(self) -> Option<f64> {
        self.0.map(|unit| unit.whole / unit.scale)
    }

    /// The first makespan that a lower bound allows.
    pub fn round_up(self, bound: f64) -> f64 {
        let Some(DecimalUnit { whole, scale }) = self.0 else { return bound };
        (bound * (1.0 - UNIT_ROUNDING) * scale / whole).ceil() * whole / scale
    }

    /// The lower bound that follows if no schedule ends by `cutoff`.
    pub fn bound_above(self, cutoff: f64) -> f64 {
        let Some(DecimalUnit { whole, scale }) = self.0 else { return cutoff.next_up() };
        ((cutoff * (1.0 - FEASIBILITY) * scale / whole).floor() + 1.0) * whole / scale
    }

    /// The most that a load may be in a schedule that beats `makespan`.
    pub fn cutoff_below(self, makespan: f64) -> f64 {
        let one_unit_less =
            self.unit().map_or(f64::INFINITY, |unit| makespan * (1.0 + UNIT_ROUNDING) - unit);
        one_unit_less.min(makespan * (1.0 - OPTIMALITY_GAP))
    }
}

/// Whether `bound` proves a schedule with this makespan optimal.
pub(super) fn proves_optimal(bound: f64, makespan: f64) -> bool {
    // A little more than the gap, so that refuting `cutoff_below(makespan)` is always enough.
    bound >= makespan * (1.0 - 1.01 * OPTIMALITY_GAP)
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn granularity(times: &[f64]) -> Granularity {
        Granularity::new(DecimalUnit::of(&Matrix::new(1, times.to_vec()), &[]), 100.0)
    }

    #[test]
    fn bounds_round_up_to_the_common_unit() {
        assert_eq!(granularity(&[60.0, 0.0, f64::INFINITY, 90.0]).round_up(100.0), 120.0);
        assert_eq!(granularity(&[0.1, 0.25]).round_up(0.31), 0.35);
        assert_eq!(granularity(&[1.0 / 3.0, 1.0]).round_up(0.31), 0.31);
    }

    #[test]
    fn rounding_noise_does_not_lift_a_bound_by_a_unit() {
        assert_eq!(granularity(&[2.0, 3.0]).round_up(6.0f64.next_up()), 6.0);
    }
}
