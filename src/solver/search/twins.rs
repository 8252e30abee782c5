//! Jobs and machines that cannot be told apart.

use super::shortlist::Shortlist;
use crate::table::Matrix;

/// For each mover and each machine, the first that has all the same times.
pub(super) struct Twins {
    pub movers: Vec<usize>,
    pub machines: Vec<usize>,
}

impl Twins {
    pub fn find(times: &Matrix, list: &Shortlist) -> Self {
        let row =
            |mover: usize| times.row(list.movers[mover].job).iter().map(|time| time.to_bits());
        let column =
            |machine| list.movers.iter().map(move |mover| times.at(mover.job, machine).to_bits());
        Self {
            movers: first_equal(list.movers.len(), row),
            machines: first_equal(times.machines(), column),
        }
    }
}

fn first_equal<Key: Iterator<Item = u64>>(count: usize, key: impl Fn(usize) -> Key) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| key(a).cmp(key(b)));
    let mut first = vec![0; count];
    for group in order.chunk_by(|&a, &b| key(a).eq(key(b))) {
        group.iter().for_each(|&member| first[member] = group[0]);
    }
    first
}
