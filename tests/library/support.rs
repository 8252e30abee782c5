//! Small random instances, and brute force.

use edgeskip::{Design, Outcome, Plan, PlanOptions, Table};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub const EMPTY: f64 = f64::INFINITY;

pub type Rows = Vec<Vec<f64>>;

pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn table<T: From<Table>>(rows: &[impl AsRef<[f64]>]) -> T {
    Table::from_rows(rows).unwrap().into()
}

pub fn rows_of(table: &Table) -> Rows {
    table.to_vec().chunks(table.machines().len()).map(<[f64]>::to_vec).collect()
}

pub fn options(mechanism: &str) -> PlanOptions {
    let mut options = PlanOptions::default();
    options.mechanism = mechanism.parse().unwrap();
    options
}

pub fn award(plan: &Plan, bids: &[impl AsRef<[f64]>]) -> Outcome {
    plan.award(&table(bids)).unwrap()
}

pub fn json(plan: &Plan) -> String {
    let mut text = Vec::new();
    plan.write_json(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[track_caller]
pub fn assert_at_most(value: f64, limit: f64, context: &dyn std::fmt::Debug) {
    assert!(value <= limit * (1.0 + 1e-9), "{value} is above {limit}: {context:?}");
}

#[track_caller]
pub fn assert_close(value: f64, expected: f64, context: &dyn std::fmt::Debug) {
    assert_at_most(value, expected, context);
    assert_at_most(expected, value, context);
}

/// Times of one of the kinds that trip schedulers: ties, twins, a huge job, wide ranges, zeros and
/// empty cells.
pub fn random_rows(random: &mut ChaCha8Rng, jobs: usize, machines: usize) -> Rows {
    let kind = random.random_range(0..8);
    let speeds: Vec<f64> = (0..machines).map(|_| random.random_range(1..4).into()).collect();
    let [zeros, empties] = [0.1, 0.3].map(|share| *[0.0, 0.0, share].choose(random).unwrap());
    let mut rows = vec![vec![0.0; machines]; jobs];
    for (job, row) in rows.iter_mut().enumerate() {
        let size = f64::from(random.random_range(1..10));
        for (time, speed) in row.iter_mut().zip(&speeds) {
            *time = match kind {
                0 => random.random_range(1..4).into(),
                1 => f64::from(random.random_range(1..30)) / 10.0,
                2 => size,
                3 => size * speed / 7.0,
                4 => 10f64.powf(random.random_range(-6.0..6.0)),
                5 if job == 0 => random.random_range(500.0..1000.0),
                6 => random.random_range(100..104).into(),
                _ => size * random.random_range(1.0..10.0),
            };
            if random.random_bool(zeros) {
                *time = 0.0;
            } else if random.random_bool(empties) {
                *time = EMPTY;
            }
        }
    }
    rows
}

/// The least makespan of the jobs that have a time.
pub fn brute_force(rows: &[Vec<f64>]) -> f64 {
    fn place(rows: &[&Vec<f64>], loads: &mut [f64], best: &mut f64) {
        let Some((row, rest)) = rows.split_first() else {
            *best = loads.iter().copied().fold(0.0, f64::max).min(*best);
            return;
        };
        for machine in 0..loads.len() {
            let load = loads[machine];
            if load + row[machine] < *best {
                loads[machine] += row[machine];
                place(rest, loads, best);
                loads[machine] = load;
            }
        }
    }
    let possible: Vec<&Vec<f64>> =
        rows.iter().filter(|row| row.iter().any(|&time| time != EMPTY)).collect();
    let mut best = EMPTY;
    place(&possible, &mut vec![0.0; rows[0].len()], &mut best);
    best
}

/// A small prediction, and a plan of it with random options.
#[derive(Debug)]
pub struct Case {
    pub name: String,
    pub predicted: Rows,
    pub options: PlanOptions,
    pub plan: Plan,
}

impl Case {
    pub fn new(design: &Design, random: &mut ChaCha8Rng) -> Self {
        let name = design.name().to_owned();
        // On one machine every mechanism is Greedy.
        let most = if name == "two-machine" { 2 } else { 4 };
        let machines = if random.random_bool(0.03) { 1 } else { random.random_range(2..=most) };
        let jobs = random.random_range(1..=7);
        let predicted = random_rows(random, jobs, machines);
        let mut options = options(&name);
        options.reference =
            Some(["lst", "search", "exact"].choose(random).unwrap().parse().unwrap());
        options.reserve = *[None, None, None, Some(3.0), Some(1.1)].choose(random).unwrap();
        options.rate = *[None, None, Some(0.04), Some(7.0)].choose(random).unwrap();
        options.seed = random.random_range(0..3);
        // Each option is kept if this mechanism takes it.
        type Setter = fn(&mut PlanOptions, f64);
        let choices: [(Setter, &[f64]); 5] = [
            (|options, value| options.gamma = Some(value), &[0.1, 0.5, 0.75, 1.0, 3.0]),
            (|options, value| options.tolerance = Some(value), &[1.0, 1.2, 1.5, 2.0, 3.0]),
            (|options, value| options.hedge = Some(value), &[0.0, 0.4, 1.0]),
            (
                |options, value| *options = options.clone().parameter("margin", value),
                &[1.0, 1.25, 9.0],
            ),
            (|options, value| options.expected_error = Some(value), &[1.0, 1.25, 2.0]),
        ];
        let mut plan = Plan::new(&table(&predicted), &options).unwrap();
        for (set, values) in choices {
            let mut tried = options.clone();
            set(&mut tried, *values.choose(random).unwrap());
            match Plan::new(&table(&predicted), &tried) {
                Ok(made) => (plan, options) = (made, tried),
                Err(error) => {
                    assert!(error.to_string().contains("has no effect"), "{error}: {predicted:?}")
                }
            }
        }
        // A request may be out of reach, and takes the place of γ.
        let mut tried = options.clone();
        let times_n =
            [None, None, Some(1.0), Some(1.3), Some(2.0), Some(10.0)].choose(random).unwrap();
        tried.robustness = times_n.map(|factor| factor * machines as f64);
        tried.consistency =
            *[None, None, None, Some(1.2), Some(2.5), Some(6.0)].choose(random).unwrap();
        if tried.robustness.or(tried.consistency).is_some() {
            tried.gamma = None;
            match Plan::new(&table(&predicted), &tried) {
                Ok(made) => (plan, options) = (made, tried),
                Err(error) => {
                    let causes = ["found no plan with", "above 2"];
                    assert!(causes.iter().any(|cause| error.to_string().contains(cause)), "{error}")
                }
            }
        }
        Self { name, predicted, options, plan }
    }

    /// Calls `check` on so many cases of every built-in mechanism.
    pub fn each(count: u64, check: impl Fn(&Case, &mut ChaCha8Rng)) {
        let count = std::env::var("EDGESKIP_CASES").map_or(count, |count| count.parse().unwrap());
        for design in Design::all() {
            for seed in 0..count {
                let mut random = seeded(seed);
                check(&Case::new(&design, &mut random), &mut random);
            }
        }
    }

    /// The baseline, which promises neither truthfulness nor robustness.
    pub fn ignores_bids(&self) -> bool {
        self.plan.mechanism() == "prediction-only"
    }

    /// Bids that are unrelated to the prediction, or near it with some cells tied, or exactly at a
    /// cap or a tolerance.
    pub fn random_bids(&self, random: &mut ChaCha8Rng) -> Rows {
        if random.random_bool(0.5) {
            return random_rows(random, self.predicted.len(), self.predicted[0].len());
        }
        let [cap, edge] =
            [self.options.reserve, self.options.tolerance].map(|it| it.unwrap_or(1.0));
        let mut stray = |time: &f64| {
            let factors = [1.0, 1.0, 0.5, 2.0, 0.9, 1.1, 0.01, cap, cap, edge, 1.0 / edge];
            as_typed(time * factors.choose(random).unwrap())
        };
        self.predicted.iter().map(|row| row.iter().map(&mut stray).collect()).collect()
    }

    pub fn counted(&self, bids: &Rows) -> Rows {
        counted(&self.predicted, self.options.reserve, bids)
    }

    pub fn rate(&self) -> f64 {
        self.options.rate.unwrap_or(1.0)
    }
}

/// A product of short decimals as a person would write it: 2.1 for 3 × 0.7.
pub fn as_typed(value: f64) -> f64 {
    let short: f64 = format!("{value:.8e}").parse().unwrap();
    if (short - value).abs() <= value * 2.0 * f64::EPSILON { short } else { value }
}

/// The bids that count under a reserve, worked out apart from the product.
pub fn counted(predicted: &Rows, reserve: Option<f64>, bids: &Rows) -> Rows {
    let count = |(predicted, bids): (&Vec<f64>, &Vec<f64>)| {
        let estimates = predicted.iter().copied().filter(|&time| time != EMPTY);
        let largest = estimates.reduce(f64::max).unwrap_or(EMPTY);
        let cap = |time: f64| {
            reserve.map_or(EMPTY, |reserve| reserve * time.min(largest) * (1.0 + 1e-15))
        };
        predicted
            .iter()
            .zip(bids)
            .map(|(&time, &bid)| if bid <= cap(time) { bid } else { EMPTY })
            .collect()
    };
    predicted.iter().zip(bids).map(count).collect()
}

/// The row or column of a name such as `j3` or `m1`.
pub fn index(name: &str) -> usize {
    name[1..].parse::<usize>().unwrap() - 1
}
