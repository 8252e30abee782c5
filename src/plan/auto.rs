//! `auto`: of the plans that meet the request, the one that does best in trials. It never sees a
//! bid.

use super::build::{Certified, Draft, Request, gammas};
use super::trials::{Score, Trials};
use crate::mechanism::{EDGE_SKIP, Groundwork, Parsimonious, Priced, Recipe, Scale, Settings};
use crate::random::scramble;
use crate::simd::least;
use crate::text::{counted, number, significant};
use crate::{PlanOptions, Reference, Result, Table};

/// Makespans within this factor are close, and the cheaper plan wins.
const CLOSE: f64 = 1.01;
/// A batch with several times this many jobs for each machine is tried on a sample.
const SAMPLE_PER_MACHINE: usize = 256;
/// A larger rule is built again if it wins, since each is as large as the prediction.
const MOST_CELLS_KEPT: usize = 1 << 22;

struct Candidate {
    recipe: &'static dyn Recipe,
    settings: Settings,
    score: Score,
    draft: Option<Draft<'static>>,
}

pub(super) fn choose(options: &PlanOptions, groundwork: &Groundwork) -> Result<Certified> {
    let (asked, scale) = (options.settings(), groundwork.scale());
    let (consistency, robustness) = (asked.consistency(), asked.robustness(scale.machines));
    let asked = Settings { consistency: Some(consistency), robustness: Some(robustness), ..asked };

    let sample = sample(groundwork, options)?;
    let tried = sample.as_ref().unwrap_or(groundwork);
    let trials = Trials::new(&tried.prediction.times, asked.expected_error(), options.seed);
    let keeps = sample.is_none() && tried.prediction.times.cells().len() <= MOST_CELLS_KEPT;
    let mut candidates = Vec::new();
    for (recipe, settings) in entrants(asked, scale) {
        let draft = Draft::new(recipe, settings, tried, options.reserve)?;
        candidates.push(Candidate {
            recipe,
            settings,
            score: trials.score(&draft.rule),
            draft: keeps.then_some(draft),
        });
    }

    let mut request = Request::new(asked.consistency, asked.robustness);
    while let Some(Candidate { recipe, settings, draft, .. }) = take_best(&mut candidates) {
        let draft =
            draft.map_or_else(|| Draft::new(recipe, settings, groundwork, options.reserve), Ok)?;
        let certified = draft.certify(groundwork);
        if request.is_met_by(&certified.guarantee) {
            let reason = format!(
                "of the candidates within consistency {} and robustness {}, it did best in {} \
                 with times off by up to {}×",
                number(consistency),
                number(robustness),
                counted(trials.count, "trial"),
                significant(asked.expected_error(), 4),
            );
            return Ok(Certified { reason: Some(reason), ..certified });
        }
    }
    Err(request.refusal("auto"))
}

/// The mechanisms that might meet the request, with their settings.
fn entrants(asked: Settings, scale: Scale) -> Vec<(&'static dyn Recipe, Settings)> {
    let mut entrants: Vec<(&dyn Recipe, Settings)> = Vec::new();
    if asked.robustness(scale.machines) >= scale.machines {
        entrants.extend(
            [0.0, 0.4].map(|hedge| (&Priced as _, Settings { hedge: Some(hedge), ..asked })),
        );
    }
    if asked.consistency() > 2.0 {
        entrants.push((&Parsimonious, asked));
    }
    // A plan is often more robust than its theorem, so a γ below the theorem's may pass too.
    let [most, least] = gammas(&EDGE_SKIP, &asked, scale).map(Option::unwrap_or_default);
    let mut gammas = vec![least / 4.0, least, most];
    gammas.dedup();
    entrants.extend(
        gammas.into_iter().map(|gamma| (&EDGE_SKIP as _, Settings { gamma: Some(gamma), ..asked })),
    );
    entrants
}

/// The cheapest of the candidates that are close to the shortest.
fn take_best(candidates: &mut Vec<Candidate>) -> Option<Candidate> {
    let shortest = least(candidates.iter().map(|candidate| candidate.score.makespan));
    let close = candidates
        .iter()
        .enumerate()
        .filter(|(_, candidate)| candidate.score.makespan <= CLOSE * shortest);
    let (best, _) = close.min_by(|(_, a), (_, b)| a.score.payment.total_cmp(&b.score.payment))?;
    Some(candidates.remove(best))
}

/// The groundwork of a smaller batch like this one, if this one is large.
fn sample(groundwork: &Groundwork, options: &PlanOptions) -> Result<Option<Groundwork>> {
    let Table { jobs, machines, times, source } = &*groundwork.prediction;
    let stride = jobs.len() / (SAMPLE_PER_MACHINE * machines.len());
    if stride < 3 {
        return Ok(None);
    }
    // One job from each stride, at random, lest the names repeat in step with it.
    let pick =
        |stratum: usize| stratum * stride + (scramble(stratum as u64) % stride as u64) as usize;
    let picked = || (0..jobs.len() / stride).map(pick);
    let cells = picked().flat_map(|job| times.row(job)).copied().collect();
    let table =
        Table::called(source, picked().map(|job| &jobs[job]), machines.sorted().iter(), cells)?;
    Groundwork::new(&table.into(), &Reference::Lst, Some(0), options.seed, &options.monitor)
        .map(Some)
}
