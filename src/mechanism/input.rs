//! What is worked out from a prediction before any mechanism looks at it.

use std::borrow::Cow;

use super::dealing::{deal_evenly, is_open};
use super::reference::{Reference, assignment_of};
use crate::error::{Error, Result};
use crate::fleet::{AlignedFleet, Terms};
use crate::monitor::Monitor;
use crate::rule::{Others, ParTimes, Rule};
use crate::solver::{Assignment, Budget, Incumbent, Limits, Lst, Problem, Stop, ratio, search};
use crate::table::{EMPTY, Matrix, Prediction, Row};
use crate::text::number;

/// A search's default effort is so many steps for each cell, within two limits. The upper one grows
/// with the machines, once they are many. More effort would gain less than the prediction's error.
const EFFORT_PER_CELL: u64 = 400;
const LEAST_EFFORT: u64 = 100_000;
const MOST_EFFORT: u64 = 1_500_000;
const MOST_EFFORT_PER_MACHINE: u64 = 4_000;
/// At its peak, planning holds about so many more copies of the prediction.
const COPIES: usize = 3;

/// About this part of planning is done once the prediction is solved.
pub(crate) const SOLVED_PART: f64 = 0.2;

/// The limits of each search for a plan of `times`.
pub(crate) fn search_limits(
    times: &Matrix,
    effort: Option<u64>,
    seed: u64,
    monitor: &Monitor,
) -> Limits {
    let most = MOST_EFFORT.max(MOST_EFFORT_PER_MACHINE * times.machines() as u64);
    let usual = (EFFORT_PER_CELL * times.cells().len() as u64).clamp(LEAST_EFFORT, most);
    Limits { effort: effort.or(Some(usual)), seed, monitor: monitor.clone(), ..Limits::default() }
}

/// The best schedule that the search finds, where the relaxation's duals are near to `duals`.
pub(super) fn search_near(problem: &Problem, duals: &[f64], limits: &Limits) -> Assignment {
    search(problem, &Lst::near(problem, duals, &limits.budget()), limits).schedule
}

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
    /// Whether the relaxation was solved to its optimum. On many machines it may not be.
    pub has_optimal_duals: bool,
}

impl Scale {
    /// In the paper's model.
    pub fn new(machines: f64, kappa: f64) -> Self {
        Self {
            machines,
            kappa,
            least_robustness: machines,
            is_fleet: false,
            has_optimal_duals: true,
        }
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
    /// Whether the reference comes from a search.
    is_searched: bool,
    /// For a mechanism's own search.
    pub limits: Limits,
}

impl SolvedPrediction {
    pub fn new(
        prediction: &Prediction,
        terms: Terms,
        kind: &Reference,
        needs_optimal_duals: bool,
        effort: Option<u64>,
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Self> {
        prediction.check_memory(COPIES)?;
        let times = &prediction.times;
        let limits = search_limits(times, effort, seed, &monitor.stage(0.0, SOLVED_PART));
        let given = match kind {
            Reference::Given(schedule) => Some(assignment_of(schedule, prediction)?),
            _ => None,
        };

        let problem = Problem::on_slots(times.clone(), terms.slots());
        let budget = match kind {
            Reference::Search | Reference::Given(_) if !needs_optimal_duals => limits.budget(),
            _ => Budget::new(None, None, monitor),
        };
        let lst = Lst::new(&problem, &budget);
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
            is_searched: matches!(kind, Reference::Search | Reference::Exact),
            limits: Limits { monitor: monitor.ticking(), ..limits },
        })
    }

    pub fn scale(&self) -> Scale {
        let kappa = ratio(self.reference.makespan, self.reference.bound);
        Scale {
            has_optimal_duals: self.lst.stop.is_none(),
            ..Scale::on(&self.terms, self.problem.machines(), kappa)
        }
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
        let SolvedPrediction { lst, limits, is_searched, .. } = self.solver()?;
        if *is_searched
            && self.reference.pairs().all(|(job, machine)| admissible.at(job, machine) != EMPTY)
        {
            return Ok(self.reference.clone());
        }
        let problem = Problem::on_slots(admissible, self.problem.slots.as_ref());
        let schedule = search_near(&problem, &lst.plain.duals, limits);
        limits.monitor.check().map(|()| schedule)
    }

    /// A weighted rule, where `fill` writes a job's par times from its predicted times and its
    /// target's position among them.
    ///
    /// It settles the cells that the paper does not have: a job with no estimate, or with a
    /// predicted 0, is dealt a target and gets the par time `equal` on every machine.
    pub fn weighted(
        self,
        targets: Assignment,
        equal: f64,
        fill: impl Fn(usize, Row<'_>, usize, &mut [f64]) + Sync,
    ) -> Rule {
        self.weighted_beside(None, targets, equal, fill)
    }

    /// As [`Self::weighted`]. With `usual_weights`, those are the weights of the pairs that a sparse
    /// prediction does not list.
    pub fn weighted_beside(
        self,
        usual_weights: Option<&[f64]>,
        mut targets: Assignment,
        equal: f64,
        fill: impl Fn(usize, Row<'_>, usize, &mut [f64]) + Sync,
    ) -> Rule {
        deal_evenly(self.problem, &mut targets);
        let times = self.times();
        let target = |job: usize| targets.get(job).filter(|&it| !is_open(times.at(job, it)));
        if !times.is_sparse() {
            let par = times.derive(|job, predicted, par| match target(job) {
                Some(target) => fill(job, predicted, target, par),
                None => par.fill(equal),
            });
            return Rule::weighted(&self.prediction.times, targets, par);
        }
        let rows = times.map_rows(|job, predicted| {
            let Some(target) = target(job).and_then(|target| predicted.position(target)) else {
                return (Vec::new(), Others::equal(equal));
            };
            // One more cell stands for all the machines that have no estimate.
            let cells = [predicted.cells, &[EMPTY]].concat();
            let mut par = vec![0.0; cells.len()];
            fill(job, predicted.with(&cells), target, &mut par);
            let listed = predicted.pairs().zip(&par).map(|((machine, _), &par)| (machine, par));
            let others = match usual_weights {
                Some(_) => Others { par: 1.0, least_weight: Some(0.0) },
                None => Others::equal(par[predicted.cells.len()]),
            };
            (listed.collect(), others)
        });
        let par = ParTimes::sparse(rows, times.machines(), usual_weights.unwrap_or_default());
        Rule::weighted(&self.prediction.times, targets, par)
    }

    /// The predicted times with a cell for every pair, for a rule that needs one.
    pub fn dense_times(self) -> Result<Cow<'a, Matrix>> {
        self.times().dense().map_err(|cause| Error::input(&self.prediction.source, cause))
    }
}
