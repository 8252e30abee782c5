//! The instance families of the literature.

use std::fmt;
use std::str::FromStr;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Gamma};

use crate::error::{Error, Result};
use crate::random::generator;
use crate::table::{Matrix, NameList, Table, limits};

/// A kind of random instance, parsed from its name. The default is `inconsistent-hihi`.
///
/// - `consistent-hihi` to `inconsistent-lolo`: range-based, after Braun et al. The first
///   `hi` or `lo` is how much the jobs differ, and the second how much the machines do.
/// - The same with `cvb-` in front: gamma-distributed, after Ali et al.
/// - `u1-100`, `u10-100`, `u100-120`, `u100-200`, `u1000-1100`, `job-correlated` and
///   `machine-correlated`: whole numbers, after Fanjul-Peyro and Ruiz.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Family(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Heterogeneous { gamma: bool, order: Order, high_jobs: bool, high_machines: bool },
    Uniform(u32, u32),
    JobCorrelated,
    MachineCorrelated,
}

/// Whether a machine that is faster for one job is faster for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Order {
    Consistent,
    Inconsistent,
    SemiConsistent,
}

impl Family {
    /// Every family, beginning with the twelve of Braun et al.
    pub fn all() -> impl Iterator<Item = Self> {
        let heterogeneous = (0..24).map(|index| Kind::Heterogeneous {
            gamma: index >= 12,
            order: [Order::Consistent, Order::Inconsistent, Order::SemiConsistent][index / 4 % 3],
            high_jobs: index & 2 == 0,
            high_machines: index & 1 == 0,
        });
        let uniform = [(1, 100), (10, 100), (100, 120), (100, 200), (1000, 1100)]
            .map(|(low, high)| Kind::Uniform(low, high));
        heterogeneous.chain(uniform).chain([Kind::JobCorrelated, Kind::MachineCorrelated]).map(Self)
    }

    fn fill(self, row: &mut [f64], machine_terms: &[f64], random: &mut ChaCha8Rng) {
        match self.0 {
            Kind::Heterogeneous { gamma, order, high_jobs, high_machines } => {
                let job = if gamma {
                    around(1000.0, high_jobs, random)
                } else {
                    random.random_range(1.0..if high_jobs { 3000.0 } else { 100.0 })
                };
                for time in &mut *row {
                    let exact = if gamma {
                        around(job, high_machines, random)
                    } else {
                        job * random.random_range(1.0..if high_machines { 1000.0 } else { 10.0 })
                    };
                    *time = (exact * 100.0).round().max(1.0) / 100.0;
                }
                order.impose(row);
            }
            Kind::Uniform(low, high) => row.fill_with(|| whole(low, high, random)),
            Kind::JobCorrelated => {
                let job = whole(1, 100, random);
                row.fill_with(|| job + whole(1, 20, random));
            }
            Kind::MachineCorrelated => row
                .iter_mut()
                .zip(machine_terms)
                .for_each(|(time, term)| *time = term + whole(1, 20, random)),
        }
    }
}

impl Order {
    fn impose(self, row: &mut [f64]) {
        let stride = match self {
            Self::Consistent => 1,
            Self::SemiConsistent => 2,
            Self::Inconsistent => return,
        };
        let mut sorted: Vec<f64> = row.iter().copied().step_by(stride).collect();
        sorted.sort_unstable_by(f64::total_cmp);
        row.iter_mut().step_by(stride).zip(sorted).for_each(|(cell, time)| *cell = time);
    }
}

fn whole(low: u32, high: u32, random: &mut ChaCha8Rng) -> f64 {
    random.random_range(low..=high).into()
}

/// A gamma variate with this mean, and a coefficient of variation of 0.6 or 0.1.
fn around(mean: f64, high: bool, random: &mut ChaCha8Rng) -> f64 {
    let variance = if high { 0.36 } else { 0.01 };
    Gamma::new(1.0 / variance, mean * variance).map_or(mean, |gamma| gamma.sample(random))
}

impl Default for Family {
    fn default() -> Self {
        Self(Kind::Heterogeneous {
            gamma: false,
            order: Order::Inconsistent,
            high_jobs: true,
            high_machines: true,
        })
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Kind::Heterogeneous { gamma, order, high_jobs, high_machines } => {
                let order = match order {
                    Order::Consistent => "consistent",
                    Order::Inconsistent => "inconsistent",
                    Order::SemiConsistent => "semi-consistent",
                };
                let [jobs, machines] =
                    [high_jobs, high_machines].map(|high| if high { "hi" } else { "lo" });
                write!(f, "{}{order}-{jobs}{machines}", if gamma { "cvb-" } else { "" })
            }
            Kind::Uniform(low, high) => write!(f, "u{low}-{high}"),
            Kind::JobCorrelated => f.write_str("job-correlated"),
            Kind::MachineCorrelated => f.write_str("machine-correlated"),
        }
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::all().find(|family| family.to_string() == name).ok_or_else(|| {
            let names: Vec<String> = Self::all().map(|family| family.to_string()).collect();
            Error::unknown_choice("family", name, names.iter().map(String::as_str))
        })
    }
}

/// A random table of times. The same arguments give the same table everywhere.
///
/// # Errors
/// If there are no jobs or no machines, or more than a table can hold.
pub fn generate(jobs: usize, machines: usize, family: Family, seed: u64) -> Result<Table> {
    limits::check_shape(jobs, machines).map_err(Error::request)?;
    let name = family.to_string();
    let identity = crate::random::seed_from(name.bytes().map(u64::from));
    let mut random = generator([seed, identity]);
    let machine_terms: Vec<f64> = (0..machines).map(|_| whole(1, 100, &mut random)).collect();
    let times = Matrix::build(jobs, machines, |job, row| {
        family.fill(row, &machine_terms, &mut generator([seed, identity, job as u64]))
    });
    Table::called(
        &name,
        NameList::numbered('j', jobs).iter(),
        NameList::numbered('m', machines).iter(),
        times.into_cells(),
    )
}
