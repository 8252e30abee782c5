//! `auto`: of the plans that meet the request, the one that does best in trials. It never sees a
//! bid.

use super::build::{Certified, Draft, Request};
use super::sample::sample;
use super::trials::{Score, Trials};
use crate::mechanism::{Groundwork, RECIPES, Recipe, Settings};
use crate::simd::least;
use crate::solver::ratio;
use crate::text::{counted, number, significant};
use crate::{PlanOptions, Result};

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
    recipe: &'static dyn Recipe,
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

pub(super) fn choose(options: &PlanOptions, groundwork: &Groundwork) -> Result<Certified> {
    let (asked, scale) = (options.settings(), groundwork.scale());
    let (consistency, robustness) = (asked.consistency(), asked.robustness(scale.machines));
    let asked = Settings { consistency: Some(consistency), robustness: Some(robustness), ..asked };

    let sample = sample(&groundwork.prediction, options)?;
    let tried = sample.as_ref().unwrap_or(groundwork);
    let mut contest = Contest {
        trials: Trials::new(&tried.prediction.times, asked.expected_error(), options.seed),
        keeps_drafts: tried.prediction.times.cells().len() <= MOST_CELLS_KEPT,
        candidates: Vec::new(),
    };
    for &recipe in RECIPES {
        contest.enter_each(recipe, recipe.offers(asked, scale), tried, options)?;
    }
    contest.vary_the_best(tried, options)?;

    let mut request = Request::new(asked.consistency, asked.robustness);
    let mut last_resorts = RECIPES.iter();
    while let Some(best) = contest.best() {
        let Candidate { recipe, settings, draft, .. } = contest.candidates.remove(best);
        let draft = match draft.filter(|_| sample.is_none()) {
            Some(draft) => draft,
            None => Draft::new(recipe, settings, groundwork, options.reserve)?,
        };
        let certified = draft.certify(groundwork);
        if request.is_met_by(&certified.guarantee) {
            let reason = format!(
                "of the candidates within consistency {} and robustness {}, it did best in {} \
                 with times off by up to {}× and {} with a surprise",
                number(consistency),
                number(robustness),
                counted(contest.trials.usual_count, "trial"),
                significant(asked.expected_error(), 4),
                contest.trials.surprise_count,
            );
            return Ok(Certified { reason: Some(reason), ..certified });
        }
        for &recipe in last_resorts.by_ref() {
            contest.enter_each(recipe, recipe.last_resorts(asked, scale), tried, options)?;
        }
    }
    Err(request.refusal("auto"))
}

impl Contest<'_> {
    fn enter_each(
        &mut self,
        recipe: &'static dyn Recipe,
        offers: Vec<Settings>,
        groundwork: &Groundwork,
        options: &PlanOptions,
    ) -> Result<()> {
        for (rank, settings) in offers.into_iter().enumerate() {
            let handicap = if rank == 0 { 1.0 } else { CLEAR_GAIN };
            self.enter(Draft::new(recipe, settings, groundwork, options.reserve)?, handicap);
        }
        Ok(())
    }

    fn enter(&mut self, draft: Draft<'static>, handicap: f64) {
        let (usual, surprising) =
            (self.trials.usual(&draft.rule), self.trials.surprising(&draft.rule));
        self.candidates.push(Candidate {
            recipe: draft.recipe,
            settings: draft.settings,
            makespans: usual.iter().chain(&surprising).map(|score| score.makespan).collect(),
            payment: Score::mean(&usual).payment,
            handicap,
            draft: self.keeps_drafts.then_some(draft),
        });
    }

    /// Enters the variations of the best candidate that has any. They need no further search.
    fn vary_the_best(&mut self, groundwork: &Groundwork, options: &PlanOptions) -> Result<()> {
        let costs = self.costs();
        let varies = |(it, _): &(&Candidate, f64)| !it.recipe.variations(it.settings).is_empty();
        let best =
            self.candidates.iter().zip(costs).filter(varies).min_by(|a, b| a.1.total_cmp(&b.1));
        let Some((&Candidate { recipe, settings, handicap, ref draft, .. }, _)) = best else {
            return Ok(());
        };
        let original = match draft {
            Some(draft) => draft.rule.clone(),
            None => Draft::new(recipe, settings, groundwork, options.reserve)?.rule,
        };
        for settings in recipe.variations(settings) {
            options.monitor.check()?;
            if let Some(mut rule) = recipe.rebuild(groundwork.basis(), &settings, &original) {
                rule.reserve = options.reserve;
                self.enter(Draft { recipe, settings, rule }, handicap);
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
