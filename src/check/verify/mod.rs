//! Checks a published plan and its outcome, from their certificates and without the solver.

mod differences;
mod outcome;

use serde::Serialize;

use differences::{prediction_faults, rule_faults};

use crate::files::Document;
use crate::guarantee::within;
use crate::mechanism::{Basis, Scale, recipe_named};
use crate::plan::{Contents, Unchecked};
use crate::rule::{Scoring, Tiers};
use crate::simd::first_least;
use crate::solver::{Assignment, ratio};
use crate::table::EMPTY;
use crate::text::{number, quoted};
use crate::{Bids, Guarantee, Prediction, Result, Table, Theorem};

/// What [`verify`] found.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// Whether there are no faults.
    pub passed: bool,
    /// The digest of the plan's content. Compare it with the one published before the bidding.
    pub digest: String,
    /// What was checked and holds.
    pub checked: Vec<String>,
    /// What rests on the solver, and how much of it was checked.
    pub unchecked: Vec<String>,
    /// What does not hold, each naming the job or the claim.
    pub faults: Vec<String>,
}

/// Checks that a plan file belongs to `prediction` and that its claims hold; and, given the
/// bids and an outcome's JSON, that every winner and payment follows from them.
///
/// A false claim is a fault in the result. A file that cannot be read is an error.
pub fn verify(
    plan: &Document,
    prediction: &Prediction,
    round: Option<(&Bids, &Document)>,
) -> Result<Verification> {
    let Unchecked { plan, stated_digest } = Unchecked::parse(plan)?;
    let mut report = Verification { digest: plan.digest().to_owned(), ..Verification::default() };
    let changed = (plan.digest() != stated_digest).then(|| {
        format!("digest: the plan states {stated_digest}, but its content has changed since")
    });
    report.record("the plan matches its digest", changed);
    report.record("the plan was made from this prediction", prediction_faults(&plan, prediction));
    report.check_bound(&plan.0);
    report.check_guarantee(&plan.0);
    if let Some((bids, claimed)) = round {
        outcome::check(&mut report, &plan, bids, claimed)?;
    }
    report.passed = report.faults.is_empty();
    Ok(report)
}

impl Verification {
    fn record(&mut self, claim: &str, faults: impl IntoIterator<Item = String>) {
        const MOST: usize = 100;
        let before = self.faults.len();
        let mut faults = faults.into_iter();
        self.faults.extend(faults.by_ref().take(MOST));
        match faults.count() {
            0 if self.faults.len() == before => self.checked.push(claim.to_owned()),
            0 => {}
            more => self.faults.push(format!("and {more} more of the same kind")),
        }
    }

    fn check_bound(&mut self, plan: &Contents) {
        let (times, certificate) = (&*plan.prediction.times, &plan.certificate);
        let proven = if certificate.holds(times) { certificate.rounded(times) } else { 0.0 };
        let claim = plan.lower_bound;
        if within(claim, proven) || !plan.by_search || proven == 0.0 {
            let fault =
                format!("lower_bound: the plan claims {claim}, but its prices prove only {proven}");
            return self.record(
                "its prices prove its lower bound",
                (!within(claim, proven)).then_some(fault),
            );
        }
        let fastest = |job| first_least(times.row(job).iter().copied()).map(|(machine, _)| machine);
        let at_hand = [
            plan.reference.makespan(times),
            plan.certified.rule.totals(times).makespan,
            (0..times.jobs()).map(fastest).collect::<Assignment>().makespan(times),
        ];
        let shorter = at_hand.into_iter().find(|&makespan| !within(claim, makespan));
        let fault = shorter.map(|makespan| {
            format!("lower_bound: the plan claims {claim}, but a schedule ends at {makespan}")
        });
        self.record("no schedule at hand beats its lower bound", fault);
        let stretch = plan.lower_bound / proven;
        self.unchecked.push(format!(
            "the lower bound of {} rests on a proof by search. The prices prove {}, which gives \
             consistency {} and kappa {}",
            number(plan.lower_bound),
            number(proven),
            number(plan.certified.guarantee.consistency * stretch),
            number(plan.certified.guarantee.kappa * stretch),
        ));
    }

    fn check_guarantee(&mut self, plan: &Contents) {
        let (Table { jobs, times, .. }, certified) = (&*plan.prediction, &plan.certified);
        let is_known = |job: usize| times.row(job).iter().any(|&time| time != EMPTY);
        let awards = certified.rule.award_all(times);
        let dropped = jobs.listed().filter(|&job| {
            is_known(job) && (plan.reference.get(job).is_none() || awards[job].is_none())
        });
        self.record(
            "it places every job that has an estimate",
            dropped.map(|job| format!("job {}: the plan does not place it", quoted(&jobs[job]))),
        );

        let scale = Scale {
            machines: times.machines() as f64,
            kappa: ratio(plan.reference.makespan(times), plan.lower_bound),
        };
        let recipe = recipe_named(&certified.mechanism);
        let theorem =
            recipe.map(|recipe| recipe.theorem(scale, &certified.settings)).unwrap_or_default();
        let basis =
            Basis { prediction: &plan.prediction, reference: &plan.reference, groundwork: None };
        let rebuilt =
            recipe.and_then(|recipe| recipe.rebuild(basis, &certified.settings, &certified.rule));
        match (&rebuilt, &certified.rule.scoring) {
            (Some(rebuilt), _) => {
                self.record(
                    &format!("its par times are those of {}", certified.mechanism),
                    rule_faults(plan, rebuilt),
                );
            }
            (None, scoring) => {
                if let Scoring::Tiered(Tiers { bound, .. }) = *scoring {
                    let fault = format!(
                        "rule: its bound is {bound}, but the certificate's is {}",
                        plan.certificate.value
                    );
                    self.record(
                        "its rule has the proven bound",
                        (!agree(Some(bound), Some(plan.certificate.value))).then_some(fault),
                    );
                }
                self.unchecked.push(format!(
                    "the rule of {} cannot be worked out again here. Its guarantee was \
                     checked as it stands",
                    quoted(&certified.mechanism)
                ));
            }
        }

        // A theorem speaks for the rule only if the rule follows from the reference schedule alone.
        let trusted = if rebuilt.is_some_and(|rule| rule.prices.is_none()) {
            theorem
        } else {
            Theorem::default()
        };
        let found = Guarantee {
            theorem,
            ..Guarantee::certify(&certified.rule, plan.lower_bound, scale.kappa, trusted)
        };
        let claimed = certified.guarantee;
        let claims = [
            ("consistency", Some(claimed.consistency), Some(found.consistency)),
            ("robustness", claimed.robustness, found.robustness),
            ("kappa", Some(claimed.kappa), Some(found.kappa)),
            ("theorem.consistency", claimed.theorem.consistency, theorem.consistency),
            ("theorem.robustness", claimed.theorem.robustness, theorem.robustness),
        ];
        let shown =
            |value: Option<f64>| value.map_or("no bound".to_owned(), |value| value.to_string());
        let wrong = claims.into_iter().filter(|&(_, claimed, found)| !agree(claimed, found));
        let wrong = wrong.map(|(name, claimed, found)| {
            format!("{name}: the plan claims {}, but it is {}", shown(claimed), shown(found))
        });
        let inexact = (claimed.robustness_exact && !found.robustness_exact)
            .then(|| "robustness_exact: the robustness is only a bound".to_owned());
        let broken = found
            .breaks_theorem()
            .then(|| "theorem: the rule does worse than its mechanism's theorem allows".to_owned());
        self.record(
            "its consistency, robustness and kappa are as claimed",
            wrong.chain(inexact).chain(broken),
        );
    }
}

fn agree(a: Option<f64>, b: Option<f64>) -> bool {
    a == b || a.zip(b).is_some_and(|(a, b)| within(a, b) && within(b, a))
}
