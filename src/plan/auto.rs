//! `auto`: of the plans that meet the request, the one that does best in trials. It never sees a
//! bid.

use super::draft::{Certified, Draft, Request};
use super::options::PlanOptions;
use super::sample::sample;
use super::trials::{Score, Trials};
use crate::error::Result;
use crate::mechanism::{
    CONSISTENCY, DEFINITIONS, Definition, EXPECTED_ERROR, ROBUSTNESS, Settings, SolvedPrediction,
};
use crate::simd::least;
use crate::solver::ratio;
use crate::text::{counted, number, significant};

/// The weight of the trials with a surprise, together. The usual trials have the rest.
const SURPRISE_WEIGHT: f64 = 0.25;
/// The exchange rate between time and money: a bill that is 1% higher must end the batch this many
/// percent sooner.
const BILL_ELASTICITY: f64 = 0.2;
/// A mechanism's first offer is its safest. Trials are noisy, so a later one must beat it by this.
const CLEAR_GAIN: f64 = 1.01;
/// A larger rule is built again if it wins, since each is as large as the prediction.
const MOST_CELLS_KEPT: usize = 1 << 22;

struct Candidate {
    definition: &'static dyn Definition,
    settings: Settings,
    /// Its makespan in each trial, the usual ones first.
    makespans: Vec<f64>,
    /// Its mean payment in the usual trials.
    payment: f64,
    /// Its cost is multiplied by this.
    handicap: f64,
    draft: Option<Draft<'static>>,
}

/// The candidates so far, and the trials that they have all met.
struct Contest<'a> {
    trials: Trials<'a>,
    keeps_drafts: bool,
    candidates: Vec<Candidate>,
}

pub(super) fn choose(options: &PlanOptions, solved: &SolvedPrediction) -> Result<Certified> {
    let scale = solved.scale();
    let asked = options.settings(solved.problem.machines());
    let asked = asked.completed(&[CONSISTENCY, ROBUSTNESS, EXPECTED_ERROR]);

    // Try every offer, on a sample of the jobs if there are many.
    let sample = sample(&solved.prediction, options)?;
    let tried = sample.as_ref().unwrap_or(solved);
    let mut contest = Contest {
        trials: Trials::new(&tried.problem, asked.get(&EXPECTED_ERROR), options.seed),
        keeps_drafts: tried.prediction.times.cells().len() <= MOST_CELLS_KEPT,
        candidates: Vec::new(),
    };
    for &definition in DEFINITIONS {
        contest.enter_each(definition, definition.offers(&asked, scale), tried, options)?;
    }
    contest.vary_the_best(tried, options)?;

    // Take the best whose guarantee, on the whole prediction, meets the request.
    let mut request = Request::new(&asked);
    let mut last_resorts = DEFINITIONS.iter();
    while let Some(best) = contest.best() {
        let Candidate { definition, settings, draft, .. } = contest.candidates.remove(best);
        let draft = match draft.filter(|_| sample.is_none()) {
            Some(draft) => draft,
            None => Draft::new(definition, &settings, solved, options.reserve)?,
        };
        let certified = draft.certify(solved);
        if request.is_met_by(&certified.guarantee) {
            let reason = format!(
                "of the candidates within consistency {} and robustness {}, it did best in {} \
                 with times off by up to {}× and {} with a surprise",
                number(asked.get(&CONSISTENCY)),
                number(asked.get(&ROBUSTNESS)),
                counted(contest.trials.usual_count, "trial"),
                significant(asked.get(&EXPECTED_ERROR), 4),
                contest.trials.surprise_count,
            );
            return Ok(Certified { reason: Some(reason), ..certified });
        }
        for &definition in last_resorts.by_ref() {
            contest.enter_each(
                definition,
                definition.last_resorts(&asked, scale),
                tried,
                options,
            )?;
        }
    }
    Err(request.refusal("auto"))
}

impl Contest<'_> {
    fn enter_each(
        &mut self,
        definition: &'static dyn Definition,
        offers: Vec<Settings>,
        solved: &SolvedPrediction,
        options: &PlanOptions,
    ) -> Result<()> {
        for (rank, settings) in offers.into_iter().enumerate() {
            let handicap = if rank == 0 { 1.0 } else { CLEAR_GAIN };
            self.enter(Draft::new(definition, &settings, solved, options.reserve)?, handicap);
        }
        Ok(())
    }

    fn enter(&mut self, draft: Draft<'static>, handicap: f64) {
        let (usual, surprising) =
            (self.trials.usual(&draft.rule), self.trials.surprising(&draft.rule));
        self.candidates.push(Candidate {
            definition: draft.definition,
            settings: draft.settings.clone(),
            makespans: usual.iter().chain(&surprising).map(|score| score.makespan).collect(),
            payment: Score::mean(&usual).payment,
            handicap,
            draft: self.keeps_drafts.then_some(draft),
        });
    }

    /// Enters the variations of the best candidate that has any. They need no further search.
    fn vary_the_best(&mut self, solved: &SolvedPrediction, options: &PlanOptions) -> Result<()> {
        let costs = self.costs();
        let varies =
            |(it, _): &(&Candidate, f64)| !it.definition.variations(&it.settings).is_empty();
        let best =
            self.candidates.iter().zip(costs).filter(varies).min_by(|a, b| a.1.total_cmp(&b.1));
        let Some((&Candidate { definition, ref settings, handicap, ref draft, .. }, _)) = best
        else {
            return Ok(());
        };
        let original = match draft {
            Some(draft) => draft.rule.clone(),
            None => Draft::new(definition, settings, solved, options.reserve)?.rule,
        };
        for settings in definition.variations(settings) {
            options.monitor.check()?;
            if let Some(rule) = definition.rebuild(solved.input(), &settings, &original) {
                let rule = rule.with_reserve(options.reserve);
                self.enter(Draft { definition, settings, rule }, handicap);
            }
        }
        Ok(())
    }

    /// The position of the candidate with the least cost.
    fn best(&self) -> Option<usize> {
        let costs = self.costs();
        (0..costs.len()).min_by(|&a, &b| costs[a].total_cmp(&costs[b]))
    }

    /// Each candidate's makespan and bill as one number, of which less is better.
    ///
    /// A makespan counts relative to the shortest of any candidate in the same trial, so a trial
    /// that ruins them all decides nothing. The root mean square of those ratios is taken, since a
    /// plain mean would hide a rare disaster.
    fn costs(&self) -> Vec<f64> {
        let Trials { usual_count, surprise_count, .. } = self.trials;
        let weight = |trial: usize| match trial < usual_count {
            true => (1.0 - SURPRISE_WEIGHT) / usual_count as f64,
            false => SURPRISE_WEIGHT / surprise_count as f64,
        };
        let shortest: Vec<f64> = (0..usual_count + surprise_count)
            .map(|trial| least(self.candidates.iter().map(|it| it.makespans[trial])))
            .collect();
        let cost = |candidate: &Candidate| {
            let delays =
                candidate.makespans.iter().zip(&shortest).map(|(&own, &best)| ratio(own, best));
            let mean: f64 =
                delays.enumerate().map(|(trial, delay)| weight(trial) * delay * delay).sum();
            let bill = candidate.payment.max(f64::MIN_POSITIVE);
            candidate.handicap * mean.sqrt() * libm::pow(bill, BILL_ELASTICITY)
        };
        self.candidates.iter().map(cost).collect()
    }
}
