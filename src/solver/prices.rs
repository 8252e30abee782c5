//! Prices on the machines' time, and what they prove.
//!
//! Under prices that sum to 1, a schedule's makespan is at least its priced
//! work, and that is at least the sum of each job's cheapest priced time.

use crate::simd::{least, vectorised};
use crate::table::{EMPTY, Matrix};

/// A job's priced time on each machine; infinite where its time is above `cap`.
#[inline(always)]
pub(crate) fn costs(row: &[f64], prices: &[f64], cap: f64) -> impl Iterator<Item = f64> + Clone {
    row.iter()
        .zip(prices)
        .map(move |(&time, &price)| if time <= cap { time * price } else { EMPTY })
}

/// A bound on the makespan of every schedule that uses no time above `cap`.
/// Jobs that no machine can run are left out. Prices must be positive.
pub(crate) fn priced_bound(times: &Matrix, prices: &[f64], cap: f64) -> f64 {
    let sums = times.map_blocks(|jobs| {
        vectorised!({
            let mut sum = 0.0;
            for job in jobs {
                let row = times.row(job);
                let cheapest = least(costs(row, prices, cap));
                if cheapest != EMPTY || row.iter().any(|&time| time != EMPTY) {
                    sum += cheapest;
                }
            }
            sum
        })
    });
    sums.iter().sum::<f64>() / prices.iter().sum::<f64>()
}

/// Scales prices so that, with those below `floor` raised to it, they sum to 1.
pub(crate) fn with_floor(prices: &[f64], floor: f64) -> Vec<f64> {
    let mut descending = prices.to_vec();
    descending.sort_by(|a, b| b.total_cmp(a));
    let (mut sum, mut scale) = (0.0, 0.0);
    for (rank, &price) in descending.iter().enumerate() {
        sum += price;
        let with_this = (1.0 - floor * (prices.len() - 1 - rank) as f64) / sum;
        if price * with_this < floor {
            break;
        }
        scale = with_this;
    }
    prices.iter().map(|price| (price * scale).max(floor)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_floor_takes_its_share_from_the_dearer_machines() {
        assert_eq!(with_floor(&[6.0, 0.0, 3.0], 0.25), [0.5, 0.25, 0.25]);
        assert_eq!(with_floor(&[1.0, 3.0], 0.5), [0.5, 0.5]);
    }

    #[test]
    fn a_job_with_no_pair_under_the_cap_makes_the_bound_infinite() {
        let times = Matrix::new(2, vec![2.0, 3.0, EMPTY, EMPTY]);
        assert_eq!(priced_bound(&times, &[0.5, 0.5], 2.0), 1.0);
        assert_eq!(priced_bound(&times, &[0.5, 0.5], 1.0), f64::INFINITY);
    }
}
