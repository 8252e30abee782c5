//! The paper's three kinds of prediction error.

use std::str::FromStr;

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_distr::StandardNormal;

use crate::error::{Error, Result};
use crate::option::OptionName::Eta;
use crate::random::generator;
use crate::simd::greatest;
use crate::table::{EMPTY, Matrix, Prediction, Row, Table, limits};

/// How the errors of a prediction are spread over its cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Noise {
    /// Each cell errs on its own.
    Iid,
    /// A machine's cells err together, and so do a job's.
    MachineJob,
    /// One cell in twenty errs.
    Sparse,
}

impl Noise {
    pub(crate) const ALL: [Self; 3] = [Self::Iid, Self::MachineJob, Self::Sparse];

    /// `iid`, `machine-job` or `sparse`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Iid => "iid",
            Self::MachineJob => "machine-job",
            Self::Sparse => "sparse",
        }
    }

    /// An exponent for each of `cells`, before scaling.
    fn exponents(self, times: &Matrix, cells: &[usize], seed: u64) -> Vec<f64> {
        let mut random = generator([seed]);
        match self {
            Self::Iid => cells.iter().map(|_| random.random_range(-1.0..=1.0)).collect(),
            Self::MachineJob => {
                let mut normal = || random.sample::<f64, _>(StandardNormal);
                let machines: Vec<f64> = (0..times.machines()).map(|_| normal()).collect();
                let jobs: Vec<f64> = (0..times.jobs()).map(|_| normal()).collect();
                let effects = |(row, job): (Row<'_>, &f64)| -> Vec<f64> {
                    row.pairs().map(|(machine, _)| machines[machine] + job).collect()
                };
                let effects: Vec<f64> = times.rows().zip(&jobs).flat_map(effects).collect();
                cells.iter().map(|&cell| effects[cell] + 0.15 * normal()).collect()
            }
            Self::Sparse => {
                let mut exponents = vec![0.0; cells.len()];
                let erring = ((cells.len() + 10) / 20).max(1);
                exponents
                    .iter_mut()
                    .take(erring)
                    .for_each(|exponent| *exponent = random.random_range(-1.0..=1.0));
                exponents.shuffle(&mut random);
                exponents
            }
        }
    }

    pub(crate) fn check_eta(eta: f64) -> Result<()> {
        if (1.0..=1e12).contains(&eta) {
            Ok(())
        } else {
            Err(Error::request(format!("{Eta} must be at least 1 and at most 1e12, not {eta:?}")))
        }
    }
}

impl FromStr for Noise {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL
            .into_iter()
            .find(|noise| noise.name() == name)
            .ok_or_else(|| Error::unknown_choice("noise", name, Self::ALL.map(Self::name)))
    }
}

/// A prediction of `table` whose error is exactly `eta`. Zeros and empty cells stay as they are.
///
/// # Errors
/// If `eta` is below 1 or above 1e12.
pub fn perturb(table: &Table, noise: Noise, eta: f64, seed: u64) -> Result<Prediction> {
    Noise::check_eta(eta)?;
    let mut times = table.times.cells().to_vec();
    let cells: Vec<usize> =
        (0..times.len()).filter(|&cell| times[cell] != 0.0 && times[cell] != EMPTY).collect();
    let exponents = noise.exponents(&table.times, &cells, seed);
    let largest = greatest(exponents.iter().map(|exponent| exponent.abs()));
    for (cell, exponent) in
        cells.into_iter().zip(exponents).filter(|&(_, exponent)| exponent != 0.0)
    {
        times[cell] = (times[cell] * libm::pow(eta, exponent / largest))
            .clamp(limits::SHORTEST_TIME, limits::LONGEST_TIME);
    }
    Ok(table.with_times(table.times.with_cells(times)).into())
}
