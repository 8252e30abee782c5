//! Times that are all multiples of one unit leave only multiples as makespans.

use crate::table::Matrix;

/// Two makespans this close, relatively, count as equal. It leaves room for
/// rounding within the 1e-9 that the documentation promises.
const SAME: f64 = 5e-10;

/// The values that a makespan can take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    /// The unit as a whole number over a power of ten, unless it is too fine to matter.
    unit: Option<(f64, f64)>,
}

impl Grid {
    /// Finds the coarsest decimal unit of `times`, where makespans are about `size`.
    pub fn of(times: &Matrix, size: f64) -> Self {
        let scales = (0..10).map(|digits| f64::from(10u32.pow(digits)));
        let fits = |scale: &f64| {
            let on_grid = |time: &f64| (time * scale).round_ties_even() / scale == *time;
            times.rows().all(|row| {
                crate::simd::vectorised!(row.iter().fold(true, |all, time| all & on_grid(time)))
            })
        };
        let unit = scales.take_while(|scale| size * scale < 1e15).find(fits).map(|scale| {
            let mut divisor = 0;
            for &time in times.cells().iter().filter(|time| time.is_finite()) {
                let whole = (time * scale).round();
                divisor = if whole < 1e15 { gcd(divisor, whole as u64) } else { 1 };
                if divisor == 1 {
                    break;
                }
            }
            (divisor as f64, scale)
        });
        Self { unit: unit.filter(|(whole, scale)| whole / scale > size * 1e-8) }
    }

    pub fn unit(self) -> Option<f64> {
        self.unit.map(|(whole, scale)| whole / scale)
    }

    /// The first makespan that a lower bound allows.
    pub fn round_up(self, bound: f64) -> f64 {
        let Some((whole, scale)) = self.unit else { return bound };
        (bound * (1.0 - 1e-11) * scale / whole).ceil() * whole / scale
    }

    /// The lower bound that follows if no schedule ends by `goal`.
    pub fn above(self, goal: f64) -> f64 {
        let Some((whole, scale)) = self.unit else { return goal.next_up() };
        ((goal * (1.0 - 1e-12) * scale / whole).floor() + 1.0) * whole / scale
    }

    /// What a load may reach in a schedule that beats `makespan`, with room for rounding in its
    /// sum.
    pub fn below(self, makespan: f64) -> f64 {
        let on_grid = self.unit().map_or(f64::INFINITY, |unit| makespan * (1.0 + 1e-11) - unit);
        on_grid.min(makespan * (1.0 - SAME))
    }
}

/// Whether `bound` proves a schedule with this makespan optimal.
pub(super) fn settles(bound: f64, makespan: f64) -> bool {
    bound >= makespan * (1.0 - 1.01 * SAME)
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid(times: &[f64]) -> Grid {
        Grid::of(&Matrix::new(1, times.to_vec()), 100.0)
    }

    #[test]
    fn bounds_round_up_to_the_common_unit() {
        assert_eq!(grid(&[60.0, 0.0, f64::INFINITY, 90.0]).round_up(100.0), 120.0);
        assert_eq!(grid(&[0.1, 0.25]).round_up(0.31), 0.35);
        assert_eq!(grid(&[1.0 / 3.0, 1.0]).round_up(0.31), 0.31);
    }

    #[test]
    fn rounding_noise_does_not_lift_a_bound_by_a_unit() {
        assert_eq!(grid(&[2.0, 3.0]).round_up(6.0f64.next_up()), 6.0);
    }
}
