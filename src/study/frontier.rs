//! Consistency against robustness: what the theorems give, and what one prediction does.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::error::{Error, Result};
use crate::guarantee::{Conditions, Guarantee};
use crate::mechanism::{
    Definition, Design, EDGE_SKIP, EXPECTED_ERROR, GAMMA, SCALED_GREEDY, SOLVED_PART, Scale,
    Settings, Theorem, TwoMachine,
};
use crate::option::OptionName::{Mechanism, Robustness};
use crate::plan::{Certified, PlanOptions, Score, Trials};
use crate::table::{Prediction, limits};
use crate::units::Units;

/// The consistencies at which curves are tabulated.
const CONSISTENCIES: [f64; 11] = [1.1, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 12.0];

/// The trade-off on so many machines.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Frontier {
    /// The paper's n.
    pub machines: usize,
    /// The theorems' upper and lower bounds. There are none for a fleet with slots, ready times or
    /// owners of several machines.
    pub curves: Vec<Curve>,
    /// Given a prediction, the plan that `auto` makes at each step of robustness.
    pub plans: Vec<FrontierPlan>,
    /// Given a prediction: no schedule of its times ends sooner than this.
    pub lower_bound: Option<f64>,
    /// Given a prediction: the factor by which the plans' trials stray from it.
    pub expected_error: Option<f64>,
    #[serde(flatten)]
    pub(crate) units: Units,
}

/// What one step of robustness buys.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct FrontierPlan {
    /// The robustness that was asked for.
    pub robustness: f64,
    /// The mechanism that `auto` chose.
    pub mechanism: String,
    /// What is certified of its plan.
    pub guarantee: Guarantee,
    /// What that rests on.
    pub conditions: Conditions,
    /// The mean makespan when the bids stray from the prediction by the expected error.
    pub makespan: f64,
    /// The mean total payment on the same bids.
    pub total_payment: f64,
}

/// A theorem's robustness as a function of consistency.
#[derive(Clone, Debug)]
pub struct Curve {
    name: String,
    machines: f64,
    shape: Shape,
}

#[derive(Clone, Debug)]
enum Shape {
    Theorem { design: Design, kappa: f64 },
    ColeGuptaJangir,
    WeightedLowerBound,
    GeneralLowerBound,
}

impl Curve {
    /// Whose bound it is.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether no deterministic mechanism of its class can be below it, rather than one is on it.
    pub fn is_lower_bound(&self) -> bool {
        matches!(self.shape, Shape::WeightedLowerBound | Shape::GeneralLowerBound)
    }

    /// The robustness at this consistency; `None` where it is unbounded or the theorem says
    /// nothing.
    pub fn robustness(&self, consistency: f64) -> Option<f64> {
        let n = self.machines;
        match &self.shape {
            Shape::Theorem { design, kappa } => {
                let (definition, scale) = (design.definition()?, Scale::new(n, *kappa));
                let gamma = Some(definition.gamma_for_consistency(consistency, scale))
                    .filter(|&gamma| gamma > 0.0)?;
                definition.theorem(scale, &Settings::new(n as usize).with(&GAMMA, gamma)).robustness
            }
            Shape::ColeGuptaJangir => {
                (consistency > 2.0).then(|| n * (2.0 + 1.0 / (consistency - 2.0)))
            }
            Shape::WeightedLowerBound => {
                (consistency > 1.0).then(|| n.max((n - 1.0) * consistency / (consistency - 1.0)))
            }
            Shape::GeneralLowerBound => {
                (consistency > 1.0).then(|| n.max(consistency / (consistency - 1.0)))
            }
        }
    }

    /// The robustness at some round consistencies.
    pub fn points(&self) -> impl Iterator<Item = (f64, Option<f64>)> + Clone {
        CONSISTENCIES.into_iter().map(|consistency| (consistency, self.robustness(consistency)))
    }
}

impl Serialize for Curve {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let point =
            |(consistency, robustness)| Theorem { consistency: Some(consistency), robustness };
        let mut fields = serializer.serialize_struct("Curve", 3)?;
        fields.serialize_field("name", &self.name)?;
        fields.serialize_field("is_lower_bound", &self.is_lower_bound())?;
        fields.serialize_field("points", &self.points().map(point).collect::<Vec<_>>())?;
        fields.end()
    }
}

impl Frontier {
    /// The theorems' curves.
    ///
    /// # Errors
    /// If there are fewer than 2 machines, or more than a table can have.
    pub fn new(machines: usize) -> Result<Self> {
        if !(2..=limits::MACHINES).contains(&machines) {
            return Err(Error::request(format!(
                "a frontier needs 2 to {} machines, not {machines}",
                limits::MACHINES
            )));
        }
        let theorem = |name: &str, definition: &'static dyn Definition, kappa: f64| {
            (
                format!("{name}, κ = {kappa}"),
                Shape::Theorem { design: Design::of(definition), kappa },
            )
        };
        let mut shapes = vec![
            theorem("EdgeSkip", &EDGE_SKIP, 1.0),
            theorem("EdgeSkip", &EDGE_SKIP, 2.0),
            theorem("ScaledGreedy", &SCALED_GREEDY, 1.0),
            theorem("ScaledGreedy", &SCALED_GREEDY, 2.0),
            ("Cole–Gupta–Jangir".to_owned(), Shape::ColeGuptaJangir),
        ];
        if machines == 2 {
            shapes.push(theorem("Two-machine", &TwoMachine, 2.0));
        }
        shapes.push(("Lower bound, weighted".to_owned(), Shape::WeightedLowerBound));
        shapes.push(("Lower bound, general".to_owned(), Shape::GeneralLowerBound));
        let curves = shapes
            .into_iter()
            .map(|(name, shape)| Curve { name, machines: machines as f64, shape })
            .collect();
        Ok(Self {
            machines,
            curves,
            plans: Vec::new(),
            lower_bound: None,
            expected_error: None,
            units: Units::default(),
        })
    }

    /// The curves, and the plans that `auto` makes of `prediction` from the least robustness, which
    /// is n without slots, to 8 times that.
    ///
    /// # Errors
    /// As [`Frontier::new`] and [`Plan::new`](crate::Plan::new); also if the options set a
    /// mechanism or a robustness.
    pub fn of(prediction: &Prediction, options: &PlanOptions) -> Result<Self> {
        let mut frontier = Self::new(prediction.machines.len())?;
        let auto = Design::default();
        if options.mechanism.name() != auto.name() || options.robustness.is_some() {
            return Err(Error::request(format!(
                "a frontier steps through {Mechanism} and {Robustness} itself; leave them out"
            )));
        }
        options.validate()?;
        let solved = options.solve_prediction(prediction)?;
        if solved.scale().is_fleet {
            frontier.curves.clear();
        }
        let (n, slots) = (solved.scale().least_robustness, solved.problem.total_slots());
        let expected_error = options.settings(slots).get(&EXPECTED_ERROR);
        let trials = Trials::held_out(&solved.problem, expected_error, options.seed);
        let mut steps =
            vec![n, 1.25 * n, 1.5 * n, 2.0 * slots as f64 - 2.0, 3.0 * n, 4.0 * n, 8.0 * n];
        steps.sort_by(f64::total_cmp);
        steps.dedup();
        for (index, &robustness) in steps.iter().enumerate() {
            let monitor = options.monitor.stage(SOLVED_PART, 1.0).nth_stage(index, steps.len());
            let options = options.clone().monitor(monitor);
            let plan = |consistency| {
                Certified::new(
                    &auto,
                    &PlanOptions { robustness: Some(robustness), consistency, ..options.clone() },
                    &solved,
                )
            };
            // The least robustness may cost more consistency than the default allows.
            let certified = match plan(options.consistency)
                .or_else(|_| plan(options.consistency.or(Some(n))))
            {
                Err(Error::Request(_)) => continue,
                certified => certified?,
            };
            let score = Score::mean(&trials.usual(&certified.rule));
            frontier.plans.push(FrontierPlan {
                robustness,
                mechanism: certified.mechanism,
                guarantee: certified.guarantee,
                conditions: Conditions::of(&certified.rule),
                makespan: score.makespan,
                total_payment: score.payment,
            });
        }
        Ok(Self {
            lower_bound: Some(solved.reference.bound),
            expected_error: Some(expected_error),
            units: solved.terms.units.clone(),
            ..frontier
        })
    }
}
