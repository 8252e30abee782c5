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
use crate::monitor::Monitor;
use crate::rule::Rule;
use crate::simd::least;
use crate::solver::ratio;
use crate::text::{counted, number, significant};
use crate::tolerance::within;

/// The weight of the trials with a surprise, together. The usual trials have the rest.
const SURPRISE_WEIGHT: f64 = 0.25;
/// The exchange rate between time and money: a bill that is 1% higher must end the batch this many
/// percent sooner.
const BILL_ELASTICITY: f64 = 0.2;
/// A mechanism's first offer is its safest. Trials are noisy, so a later one must beat it by this.
const CLEAR_GAIN: f64 = 1.01;
/// Where trials are costly, a mechanism makes only its first few offers.
const OFFERS_IF_COSTLY: usize = 2;
/// Above this many cells, candidates' rules are dropped to save memory, and the winner's is
/// rebuilt.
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
    /// The drafts that have not met them yet, with their handicaps.
    waiting: Vec<(Draft<'static>, f64)>,
    monitor: &'a Monitor,
    /// About how many candidates there will be.
    expected: usize,
}

/// With `only`, no other mechanism can win. The others still run, as the yardstick of each trial.
pub(super) fn choose(
    options: &PlanOptions,
    solved: &SolvedPrediction,
    only: Option<&dyn Definition>,
) -> Result<Certified> {
    let scale = solved.scale();
    let asked = options.settings(solved.problem.total_slots());
    let asked = asked.completed(&[CONSISTENCY, ROBUSTNESS, EXPECTED_ERROR]);

    // Try every offer, on a sample of the jobs if there are many.
    let sample = sample(&solved.prediction, &solved.terms, options)?;
    let tried = sample.as_ref().unwrap_or(solved);
    let mut contest = Contest {
        trials: Trials::new(&tried.problem, asked.get(&EXPECTED_ERROR), options.seed),
        keeps_drafts: tried.prediction.times.cells().len() <= MOST_CELLS_KEPT,
        candidates: Vec::new(),
        waiting: Vec::new(),
        monitor: &options.monitor,
        expected: 0,
    };
    let fitting = || DEFINITIONS.iter().filter(|it| it.serves_fleets() || !scale.is_fleet);
    let mut offers: Vec<_> = fitting().map(|&it| (it, it.offers(&asked, scale))).collect();
    if contest.trials.is_costly {
        offers.iter_mut().for_each(|(_, offers)| offers.truncate(OFFERS_IF_COSTLY));
    }
    // The variations and the winner's certificate count as one more offer each.
    contest.expected = offers.iter().map(|(_, offers)| offers.len()).sum::<usize>() + 2;
    for (definition, offers) in offers {
        contest.enter_each(definition, offers, tried)?;
    }
    contest.vary_the_best(tried, options)?;

    // Take the best whose guarantee, on the whole prediction, meets the request.
    let mut request = Request::new(&asked);
    let mut last_resorts = fitting();
    let mut best_robust = None;
    while let Some(best) = contest.best() {
        let Candidate { definition, settings, draft, .. } = contest.candidates.remove(best);
        if only.is_some_and(|only| only.name() != definition.name()) {
            continue;
        }
        let draft = match draft.filter(|_| sample.is_none()) {
            Some(draft) => draft,
            None => Draft::new(definition, &settings, solved)?,
        };
        let certified = draft.certify(solved);
        if request.is_met_by(&certified.guarantee) {
            let bounds = format!(
                "consistency {} and robustness {}",
                number(asked.get(&CONSISTENCY)),
                number(asked.get(&ROBUSTNESS))
            );
            return Ok(contest.explained(certified, &bounds, &asked));
        }
        if certified.guarantee.robustness.is_some_and(|it| within(it, asked.get(&ROBUSTNESS))) {
            best_robust.get_or_insert(certified);
        }
        for &definition in last_resorts.by_ref() {
            contest.enter_each(definition, definition.last_resorts(&asked, scale), tried)?;
        }
    }

    // No theorem promises the default consistency to a fleet, or with `only`, so it gives way.
    let gives_way = options.consistency.is_none() && (scale.is_fleet || only.is_some());
    let best_robust = best_robust.filter(|_| gives_way);
    let bounds = format!("robustness {}", number(asked.get(&ROBUSTNESS)));
    best_robust
        .map(|it| contest.explained(it, &bounds, &asked))
        .ok_or_else(|| request.refusal("auto"))
}

impl Contest<'_> {
    /// The winner, with the reason why it won among the candidates within `bounds`.
    fn explained(&self, winner: Certified, bounds: &str, asked: &Settings) -> Certified {
        let reason = format!(
            "of the candidates within {bounds}, it did best in {} with times off by up to {}× and \
             {} with a surprise",
            counted(self.trials.usual_count, "trial"),
            significant(asked.get(&EXPECTED_ERROR), 4),
            self.trials.surprise_count,
        );
        Certified { reason: Some(reason), ..winner }
    }

    fn enter_each(
        &mut self,
        definition: &'static dyn Definition,
        offers: Vec<Settings>,
        solved: &SolvedPrediction,
    ) -> Result<()> {
        for (rank, settings) in offers.into_iter().enumerate() {
            let handicap = if rank == 0 { 1.0 } else { CLEAR_GAIN };
            self.enter(Draft::new(definition, &settings, solved)?, handicap);
            self.monitor.count(
                (self.candidates.len() + self.waiting.len()).min(self.expected),
                self.expected,
            );
        }
        Ok(())
    }

    /// Drafts wait for each other, if there is room to keep them, and then meet the trials together.
    fn enter(&mut self, draft: Draft<'static>, handicap: f64) {
        self.waiting.push((draft, handicap));
        if !self.keeps_drafts {
            self.try_waiting();
        }
    }

    fn try_waiting(&mut self) {
        if self.waiting.is_empty() {
            return;
        }
        let rules: Vec<&Rule> = self.waiting.iter().map(|(draft, _)| &draft.rule).collect();
        let scores = self.trials.all(&rules);
        for ((draft, handicap), scores) in self.waiting.drain(..).zip(scores) {
            self.candidates.push(Candidate {
                definition: draft.definition,
                settings: draft.settings.clone(),
                makespans: scores.iter().map(|score| score.makespan).collect(),
                payment: Score::mean(&scores[..self.trials.usual_count]).payment,
                handicap,
                draft: self.keeps_drafts.then_some(draft),
            });
        }
    }

    /// Adds, as candidates, the variations of the best candidate that has some. They need no
    /// further search.
    fn vary_the_best(&mut self, solved: &SolvedPrediction, options: &PlanOptions) -> Result<()> {
        self.try_waiting();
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
            None => Draft::new(definition, settings, solved)?.rule,
        };
        for settings in definition.variations(settings) {
            options.monitor.check()?;
            if let Some(rule) = definition.rebuild(solved.input(), &settings, &original) {
                let rule = rule.with_terms(solved.terms.clone());
                self.enter(Draft { definition, settings, rule }, handicap);
            }
        }
        Ok(())
    }

    /// The position of the candidate with the least cost.
    fn best(&mut self) -> Option<usize> {
        self.try_waiting();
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
