//! A weighted rule's par times.
//!
//! Any machine may bid for any job, so every pair needs one. Where the prediction is sparse, only
//! the pairs that have an estimate are listed, and a short formula gives each job's others.

use std::borrow::Cow;

use crate::simd::{greatest, least, vectorised};
use crate::table::{EMPTY, Matrix, Row, limits};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ParTimes {
    pub listed: Matrix,
    /// For each job, if `listed` is sparse.
    pub others: Vec<Others>,
    /// The machines' weights that `others` refers to, if it does.
    pub weights: Vec<f64>,
}

/// A job's par times on the machines that are not listed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Others {
    pub par: f64,
    /// With this, `par` is divided by the machine's weight, or by this if that is more.
    pub least_weight: Option<f64>,
}

impl Others {
    pub fn equal(par: f64) -> Self {
        Self { par, least_weight: None }
    }

    #[inline(always)]
    pub fn on(self, weight: impl FnOnce() -> f64) -> f64 {
        self.least_weight.map_or(self.par, |least| self.par / least.max(weight()))
    }
}

impl From<Matrix> for ParTimes {
    fn from(dense: Matrix) -> Self {
        debug_assert!(!dense.is_sparse());
        Self { listed: dense, others: Vec::new(), weights: Vec::new() }
    }
}

impl ParTimes {
    /// The same par time for every pair of `times`.
    pub fn equal(times: &Matrix) -> Self {
        let others = vec![Others::equal(1.0); if times.is_sparse() { times.jobs() } else { 0 }];
        Self { listed: times.map(|_, _, _| 1.0), others, weights: Vec::new() }
    }

    /// From each job's listed pairs and its others.
    pub fn sparse(
        rows: Vec<(Vec<(usize, f64)>, Others)>,
        machines: usize,
        weights: &[f64],
    ) -> Self {
        let (listed, others): (Vec<_>, _) = rows.into_iter().unzip();
        Self { listed: Matrix::sparse(machines, listed), others, weights: weights.to_vec() }
    }

    pub fn jobs(&self) -> usize {
        self.listed.jobs()
    }

    pub fn machines(&self) -> usize {
        self.listed.machines()
    }

    #[inline(always)]
    pub fn at(&self, job: usize, machine: usize) -> f64 {
        let row = self.listed.row(job);
        match row.position(machine) {
            Some(position) => row.cells[position],
            None => self.others[job].on(|| self.weights[machine]),
        }
    }

    /// A job's par time on every machine.
    #[inline(always)]
    pub fn row(&self, job: usize) -> Cow<'_, [f64]> {
        let listed = self.listed.row(job);
        let Some(others) = self.others.get(job) else { return Cow::Borrowed(listed.cells) };
        let mut row: Vec<f64> =
            (0..self.machines()).map(|machine| others.on(|| self.weights[machine])).collect();
        listed.pairs().for_each(|(machine, par)| row[machine] = par);
        Cow::Owned(row)
    }

    /// The par time at each position of a job's `bids`.
    #[inline(always)]
    pub fn beside(&self, job: usize, bids: Row<'_>) -> Cow<'_, [f64]> {
        let listed = self.listed.row(job);
        match bids.machines {
            None => self.row(job),
            machines if machines == listed.machines => Cow::Borrowed(listed.cells),
            Some(_) => bids.pairs().map(|(machine, _)| self.at(job, machine)).collect(),
        }
    }

    /// For each job, two numbers that all its par times lie between. They are the least and the
    /// greatest if the par times are dense.
    pub fn ranges(&self) -> Vec<[f64; 2]> {
        let weights = || self.weights.iter().copied();
        let extremes = [greatest(weights()), least(weights())];
        self.listed.map_rows(|job, row| {
            let [low, high] = self
                .others
                .get(job)
                .map_or([EMPTY, 0.0], |others| extremes.map(|weight| others.on(|| weight)));
            let invited = row.cells.iter().map(|&par| if par == EMPTY { 0.0 } else { par });
            vectorised!([least(row.cells.iter().copied()).min(low), greatest(invited).max(high)])
        })
    }

    /// Whether a job's par times are stored alike in both, which is quicker to see than that they
    /// are equal.
    pub fn stores_alike(&self, other: &Self, job: usize) -> bool {
        self.listed.row(job) == other.listed.row(job)
            && self.others.get(job) == other.others.get(job)
    }

    /// A cell for every pair, or why there is no room for that.
    pub fn dense(&self) -> Result<Cow<'_, Matrix>, String> {
        if !self.listed.is_sparse() {
            return Ok(Cow::Borrowed(&self.listed));
        }
        limits::check_room(self.jobs(), self.machines())?;
        let copy = |job, row: &mut [f64]| row.copy_from_slice(&self.row(job));
        Ok(Cow::Owned(Matrix::build(self.jobs(), self.machines(), copy)))
    }
}
