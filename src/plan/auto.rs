//! `auto`: of the plans that meet the request, the one that does best in trials. It never sees a bid.

use super::build::{Certified, Draft, Request, gammas};
use super::trials::{Score, Trials};
use crate::mechanism::{EDGE_SKIP, Groundwork, Parsimonious, Priced, Recipe, Settings};
use crate::text::{counted, number, significant};
use crate::{PlanOptions, Result};

/// Makespans within this factor are close, and the cheaper plan wins.
const CLOSE: f64 = 1.01;

pub(super) fn choose(options: &PlanOptions, groundwork: &Groundwork) -> Result<Certified> {
    let scale = groundwork.scale();
    let asked = options.settings();
    let (consistency, robustness) = (asked.consistency(), asked.robustness(scale.machines));
    let asked = Settings { consistency: Some(consistency), robustness: Some(robustness), ..asked };

    let mut candidates: Vec<(&dyn Recipe, Settings)> = Vec::new();
    if robustness >= scale.machines {
        candidates.push((&Priced, asked));
    }
    if consistency > 2.0 {
        candidates.push((&Parsimonious, asked));
    }
    // A plan is often more robust than its theorem, so a γ below the theorem's may pass too.
    let [most, least] = gammas(&EDGE_SKIP, &asked, scale).map(Option::unwrap_or_default);
    for gamma in [least / 4.0, least, most] {
        let settings = Settings { gamma: Some(gamma), ..asked };
        if candidates.last().is_none_or(|(_, last)| *last != settings) {
            candidates.push((&EDGE_SKIP, settings));
        }
    }

    let trials = Trials::new(&groundwork.prediction.times, asked.expected_error(), options.seed);
    let mut request = Request::new(asked.consistency, asked.robustness);
    let mut best: Option<(Score, Certified)> = None;
    let mut shortest = f64::INFINITY;
    // One at a time, and certified only if it leads: a rule is as large as the prediction.
    for &(recipe, settings) in &candidates {
        let draft = Draft::new(recipe, settings, groundwork, options.reserve)?;
        let score = trials.score(&draft.rule);
        let leads = |best: &Score| {
            let is_close = |score: &Score, other: &Score| {
                score.makespan <= CLOSE * other.makespan.min(shortest)
            };
            !is_close(best, &score) || (is_close(&score, best) && score.payment < best.payment)
        };
        if best.as_ref().is_none_or(|(best, _)| leads(best)) {
            let certified = draft.certify(groundwork);
            if request.is_met_by(&certified.guarantee) {
                shortest = shortest.min(score.makespan);
                best = Some((score, certified));
            }
        }
    }
    let (_, certified) = best.ok_or_else(|| request.refusal("auto"))?;
    let reason = format!(
        "of the candidates within consistency {} and robustness {}, it did best in {} with times off by up to {}×",
        number(consistency),
        number(robustness),
        counted(trials.count, "trial"),
        significant(asked.expected_error(), 4),
    );
    Ok(Certified { reason: Some(reason), ..certified })
}
