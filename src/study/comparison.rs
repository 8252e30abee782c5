//! Every mechanism on one prediction and one set of bids.

use serde::Serialize;

use crate::error::{Error, Result};
use crate::guarantee::{Conditions, Guarantee};
use crate::mechanism::{Design, Greedy, SOLVED_PART};
use crate::option::OptionName::{Consistency, Robustness};
use crate::plan::{Certified, Plan, PlanOptions};
use crate::rule::{ParTimes, Rule};
use crate::solver::Assignment;
use crate::table::{Bids, Prediction};
use crate::units::Units;
use crate::warning::{Noted, Warning, WarningKind};

/// What each mechanism would have made of a past round.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// No schedule of the bids that counted ends sooner than this.
    pub lower_bound: f64,
    /// What the lower bound, and the figures of the truthful mechanisms, are about.
    pub conditions: Conditions,
    /// A row for each mechanism that could make a plan.
    pub rows: Vec<ComparisonRow>,
    #[serde(flatten)]
    pub(crate) units: Units,
    /// How many jobs the batch has.
    #[serde(skip)]
    pub(crate) jobs: usize,
    /// For the page, which is read apart from them.
    #[serde(skip)]
    pub(crate) warnings: Vec<Warning>,
}

/// One mechanism in a [`Comparison`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ComparisonRow {
    /// The name that was asked for.
    pub mechanism: String,
    /// The mechanism that the plan uses, which differs for `auto`.
    pub chosen: String,
    /// When the last machine finishes.
    pub makespan: f64,
    /// The sum of the payments.
    pub total_payment: f64,
    /// How many jobs stay unawarded, and so are missing from both.
    pub unawarded: usize,
    /// How many jobs are unpriced, and so are missing from the payments.
    pub unpriced: usize,
    /// What is certified of its plan.
    pub guarantee: Guarantee,
}

/// Awards the same bids under each of `mechanisms`, or under all if none is given.
/// `options` apply wherever a mechanism uses them; their own `mechanism` plays no part.
///
/// This is for past rounds. To pick a mechanism after seeing the bids ends truthfulness.
///
/// # Errors
/// As [`Plan::new`] and [`Plan::award`]. With no `mechanisms` given, one that cannot meet the
/// request is left out with a warning, unless none can.
pub fn compare(
    prediction: &Prediction,
    bids: &Bids,
    mechanisms: &[Design],
    options: &PlanOptions,
) -> Result<Noted<Comparison>> {
    let (prediction, terms) = options.terms_for(prediction)?;
    let fits = |design: &Design| design.check_fit(prediction.machines.len(), &terms).is_ok();
    let designs: Vec<Design> = if mechanisms.is_empty() {
        Design::all().filter(fits).collect()
    } else {
        mechanisms.to_vec()
    };
    options.validate_for(&designs)?;
    // All start from one relaxation, which must serve the one that asks most of it.
    let mechanism = designs.iter().find(|it| it.needs_optimal_duals()).cloned().unwrap_or_default();
    let solved = PlanOptions { mechanism, ..options.clone() }.solve_on(&prediction, terms)?;

    // Greedy awards every job that has a bid, so its bound and its warnings are about the bids
    // alone.
    let plain = PlanOptions::default();
    let mut baseline = Certified::new(&Design::of(&Greedy), &plain, &solved)?;
    let robustness = Conditions::of(&baseline.rule).robustness;
    // Each mechanism invites other machines, so the bound must be for the bids of all.
    if baseline.rule.has_invitations() {
        let (times, targets) = (&prediction.times, Assignment::empty(prediction.jobs.len()));
        baseline.rule =
            Rule::weighted(times, targets, ParTimes::equal(times)).with_terms(solved.terms.clone());
    }
    let greedy = Plan::assemble(baseline, &solved, &plain).award(bids)?;
    let mut warnings = greedy.warnings().to_vec();
    if mechanisms.is_empty() && solved.terms.general_fleet().is_some() {
        let others: Vec<Design> = Design::all()
            .filter(|it| designs.iter().all(|kept| kept.name() != it.name()))
            .collect();
        let message = "the other mechanisms are left out, since they do not cover slots, ready \
                       times, or owners of several machines";
        let names = others.iter().map(Design::name);
        warnings.push(Warning::new(WarningKind::MechanismLeftOut, message).about(names));
    }
    let mut rows = Vec::new();
    let monitor = options.monitor.stage(SOLVED_PART, 1.0);
    for (index, design) in designs.iter().enumerate() {
        monitor.count(index, designs.len());
        let options = options.clone().monitor(monitor.nth_stage(index, designs.len()));
        match Certified::new(design, &options, &solved) {
            Ok(Certified { mechanism, rule, guarantee, .. }) => {
                let totals = rule.totals(&greedy.bids);
                rows.push(ComparisonRow {
                    mechanism: design.name().to_owned(),
                    chosen: mechanism,
                    makespan: totals.makespan,
                    total_payment: totals.payment,
                    unawarded: totals.unawarded,
                    unpriced: totals.unpriced,
                    guarantee,
                });
            }
            Err(Error::Request(cause)) if mechanisms.is_empty() => warnings.push(
                Warning::new(WarningKind::MechanismLeftOut, format!("left out: {cause}"))
                    .about([design.name()]),
            ),
            Err(error) => return Err(error),
        }
    }
    if rows.is_empty() {
        return Err(Error::request(format!(
            "no mechanism can meet this {Consistency} and {Robustness}"
        )));
    }
    warnings.push(Warning::new(
        WarningKind::Hindsight,
        "picking a mechanism after seeing the bids ends truthfulness; compare past rounds only",
    ));
    Ok(Noted {
        value: Comparison {
            lower_bound: greedy.lower_bound(),
            conditions: Conditions { robustness, ..greedy.conditions() },
            units: solved.terms.units.clone(),
            rows,
            jobs: prediction.jobs.len(),
            warnings: warnings.clone(),
        },
        warnings,
    })
}
