//! What is worked out from a prediction before any mechanism looks at it.

use super::dealing::{deal_evenly, is_open};
use super::reference::{Reference, assignment_of};
use crate::error::{Error, Result};
use crate::fleet::{AlignedFleet, Terms};
use crate::monitor::Monitor;
use crate::rule::Rule;
use crate::solver::{Assignment, Incumbent, Limits, Lst, Problem, Stop, ratio, search};
use crate::table::{Matrix, Prediction};
use crate::text::number;

/// A search's default effort is so many steps a cell, within two limits. The upper limit grows with
/// the machines, from [`MANY_MACHINES`] on. More effort would gain less than the prediction's
/// error.
const EFFORT_PER_CELL: u64 = 400;
const LEAST_EFFORT: u64 = 100_000;
const MOST_EFFORT_PER_MACHINE: u64 = 30_000;
const MANY_MACHINES: usize = 128;

/// The quantities that the theorems' bounds depend on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// The paper's n.
    pub machines: f64,
    /// The reference schedule's makespan over the optimum, at most.
    pub kappa: f64,
    /// Greedy's robustness, which is the least that can be asked for. Without slots, it is n.
    pub least_robustness: f64,
    /// Whether there are slots, ready times or owners of several machines. The paper has none.
    pub is_fleet: bool,
}

impl Scale {
    /// In the paper's model.
    pub fn new(machines: f64, kappa: f64) -> Self {
        Self { machines, kappa, least_robustness: machines, is_fleet: false }
    }

    pub fn on(terms: &Terms, machines: usize, kappa: f64) -> Self {
        Self {
            least_robustness: terms.least_robustness(machines),
            is_fleet: terms.general_fleet().is_some(),
            ..Self::new(machines as f64, kappa)
        }
    }
}

/// A prediction with its relaxation, its reference schedule and its lower bound.
pub(crate) struct SolvedPrediction {
    pub prediction: Prediction,
    pub terms: Terms,
    pub problem: Problem,
    pub lst: Lst,
    /// Its makespan is that of the award's own order, longest first.
    pub reference: Incumbent,
    /// The makespan with the slots that the search chose, which may be shorter.
    pub best_makespan: f64,
    /// For a mechanism's own search.
    pub limits: Limits,
}

impl SolvedPrediction {
    pub fn new(
        prediction: &Prediction,
        terms: Terms,
        kind: &Reference,
        effort: Option<u64>,
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Self> {
        let times = &prediction.times;
        let most = MOST_EFFORT_PER_MACHINE * times.machines().max(MANY_MACHINES) as u64;
        let usual = (EFFORT_PER_CELL * times.cells().len() as u64).clamp(LEAST_EFFORT, most);
        let limits = Limits {
            effort: effort.or(Some(usual)),
            seed,
            monitor: monitor.clone(),
            ..Limits::default()
        };
        let given = match kind {
            Reference::Given(schedule) => Some(assignment_of(schedule, prediction)?),
            _ => None,
        };

        let problem = Problem::on_slots(times.clone(), terms.slots());
        let lst = Lst::new(&problem);
        let mut reference = match (kind, given) {
            (_, Some(given)) => Incumbent::new(&problem, &lst, given),
            (Reference::Search, _) => search(&problem, &lst, &limits),
            (Reference::Exact, _) => {
                search(&problem, &lst, &Limits { effort, must_prove: true, ..limits.clone() })
            }
            _ => Incumbent::rounded(&problem, &lst),
        };

        let best_makespan = reference.makespan;
        if reference.slots.take().is_some() {
            reference.makespan = problem.makespan(&reference.schedule);
            reference.bound = reference.bound.min(reference.makespan);
        }
        if reference.stop == Stop::Interrupted {
            return Err(Error::Interrupted);
        }
        if let Reference::Given(schedule) = kind
            && reference.bound == 0.0
            && reference.makespan > 0.0
        {
            let cause = format!(
                "the reference schedule ends at {}, but every job is predicted to take no time on \
                 some machine, so no factor bounds how much worse it is; put each job where its \
                 time is 0",
                number(reference.makespan)
            );
            return Err(Error::input(&*schedule.source, cause));
        }
        Ok(Self {
            prediction: prediction.clone(),
            terms,
            problem,
            lst,
            reference,
            best_makespan,
            limits,
        })
    }

    pub fn scale(&self) -> Scale {
        let kappa = ratio(self.reference.makespan, self.reference.bound);
        Scale::on(&self.terms, self.problem.machines(), kappa)
    }

    pub fn input(&self) -> MechanismInput<'_> {
        MechanismInput {
            prediction: &self.prediction,
            fleet: self.terms.general_fleet(),
            problem: &self.problem,
            reference: &self.reference.schedule,
            solved: Some(self),
        }
    }
}

/// What a mechanism may look at. There are no bids in it.
#[derive(Clone, Copy)]
pub(crate) struct MechanismInput<'a> {
    pub prediction: &'a Prediction,
    /// `None` in the paper's model.
    pub fleet: Option<&'a AlignedFleet>,
    pub problem: &'a Problem,
    pub reference: &'a Assignment,
    /// Missing when a published plan is rebuilt, which must not run the solver.
    pub solved: Option<&'a SolvedPrediction>,
}

impl<'a> MechanismInput<'a> {
    pub fn times(self) -> &'a Matrix {
        &self.prediction.times
    }

    /// For a mechanism that needs more of the solver than the reference schedule.
    pub fn solver(self) -> Result<&'a SolvedPrediction> {
        self.solved.ok_or_else(|| {
            Error::request("this mechanism's rule cannot be rebuilt without the solver")
        })
    }

    /// The best schedule that the search finds among the pairs of `admissible`.
    pub fn best_schedule(self, admissible: Matrix) -> Result<Assignment> {
        let (problem, limits) =
            (Problem::on_slots(admissible, self.problem.slots.as_ref()), &self.solver()?.limits);
        let schedule = search(&problem, &Lst::new(&problem), limits).schedule;
        limits.monitor.check().map(|()| schedule)
    }

    /// A weighted rule, where `fill` writes a job's par times from its predicted times and its
    /// target.
    ///
    /// It settles the cells that the paper does not have: a job with no estimate, or with a
    /// predicted 0, is dealt a target and gets the par time `equal` on every machine.
    pub fn weighted(
        self,
        mut targets: Assignment,
        equal: f64,
        fill: impl Fn(usize, &[f64], usize, &mut [f64]) + Sync,
    ) -> Rule {
        deal_evenly(self.problem, &mut targets);
        let par = self.times().derive(|job, predicted, par| match targets.get(job) {
            Some(target) if !is_open(predicted[target]) => fill(job, predicted, target, par),
            _ => par.fill(equal),
        });
        Rule::weighted(&self.prediction.times, targets, par)
    }
}
