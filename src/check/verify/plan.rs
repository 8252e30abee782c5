//! Checks a plan's claims from its own certificates.

use super::differences::{prediction_faults, rule_faults};
use super::json::agree;
use super::ledger::{FieldStatus, Ledger};
use crate::error::Result;
use crate::guarantee::Guarantee;
use crate::mechanism::{
    Definition, Design, MechanismInput, Reference, Scale, SolvedPrediction, Theorem,
    definition_named,
};
use crate::monitor::Monitor;
use crate::plan::{Contents, Plan, ReferenceKind};
use crate::solver::{Problem, ratio};
use crate::table::{EMPTY, Prediction, Table};
use crate::text::{number, quoted};
use crate::tolerance::within;

const PREDICTION: [&str; 5] = [
    "plan.machines",
    "plan.jobs.job",
    "plan.jobs.predicted",
    "plan.jobs.sparse.machines",
    "plan.jobs.sparse.predicted",
];
const CERTIFICATE: [&str; 3] =
    ["plan.certificate.bound", "plan.certificate.prices", "plan.certificate.by_search"];
const TERMS: [&str; 7] = [
    "plan.mechanism",
    "plan.settings",
    "plan.reserve",
    "plan.rate",
    "plan.unit",
    "plan.currency",
    "plan.conditions",
];
const RULE: [&str; 8] = [
    "plan.rule.kind",
    "plan.rule.prices",
    "plan.rule.bound",
    "plan.jobs.target",
    "plan.jobs.par",
    "plan.jobs.sparse.par",
    "plan.jobs.sparse.other_par",
    "plan.jobs.sparse.least_price",
];
/// The parts of the guarantee that are only as good as the lower bound.
const BY_THE_BOUND: [&str; 4] = [
    "plan.guarantee.consistency",
    "plan.guarantee.kappa",
    "plan.guarantee.theorem.consistency",
    "plan.guarantee.theorem.robustness",
];
const ROBUSTNESS: [&str; 2] = ["plan.guarantee.robustness", "plan.guarantee.robustness_exact"];

/// `is_replanned` says that the plan was made again and came out the same, which vouches for all
/// that came from the solver.
pub(super) fn check(
    ledger: &mut Ledger,
    plan: &Plan,
    prediction: &Prediction,
    is_replanned: bool,
    monitor: &Monitor,
) -> Result<()> {
    ledger.check(
        &PREDICTION,
        "the plan was made from this prediction",
        prediction_faults(plan, prediction),
    );
    let definition = definition_named(plan.mechanism());
    let problem = Problem::on_slots(plan.prediction().times.clone(), plan.terms().slots());
    let mut checker = Checker { ledger, plan: &plan.0, problem, definition, is_replanned };
    checker.lower_bound(monitor)?;
    checker.placement();
    checker.terms();
    checker.fleet();
    let follows_theorem = checker.rule();
    checker.guarantee(follows_theorem);
    checker.choices();
    Ok(())
}

struct Checker<'a> {
    ledger: &'a mut Ledger,
    plan: &'a Contents,
    problem: Problem,
    /// `None` for a mechanism of the operator's own.
    definition: Option<&'static dyn Definition>,
    is_replanned: bool,
}

impl Checker<'_> {
    fn lower_bound(&mut self, monitor: &Monitor) -> Result<()> {
        let Contents { prediction, certificate, lower_bound: claim, by_search, .. } = self.plan;
        let is_sound = certificate.holds(&self.problem);
        let proven = if is_sound { certificate.rounded(&self.problem) } else { 0.0 };
        let goes_beyond = !within(*claim, proven);
        let fault = if goes_beyond && (!by_search || proven == 0.0) {
            Some(format!(
                "lower_bound: the plan claims {claim}, but its prices prove only {proven}"
            ))
        } else if !is_sound {
            let value = certificate.value;
            Some(format!(
                "lower_bound: the plan claims that its prices prove {value}, and they do not"
            ))
        } else if *by_search && !goes_beyond {
            Some(format!("by_search: the plan claims a proof by search, but {claim} needs none"))
        } else {
            None
        };
        let fields = [&CERTIFICATE[..], &["plan.lower_bound"]].concat();
        let statement = match goes_beyond {
            true => format!("its prices prove a lower bound of {}", number(proven)),
            false => "its prices prove its lower bound".to_owned(),
        };
        if !self.ledger.check(&fields, &statement, fault) {
            self.ledger.mark(&BY_THE_BOUND, FieldStatus::Unchecked);
            return Ok(());
        }
        if !goes_beyond || self.is_replanned {
            return Ok(());
        }

        // The rest of the proof is not in the file. A shorter schedule would refute it.
        let searched = SolvedPrediction::new(
            prediction,
            self.plan.certified.rule.terms.clone(),
            &Reference::Search,
            false,
            None,
            0,
            monitor,
        )?;
        let at_hand = [
            searched.best_makespan,
            self.problem.makespan(&self.plan.reference),
            self.plan.certified.rule.totals(&prediction.times).makespan,
        ];
        let shorter = at_hand.into_iter().find(|&makespan| !within(*claim, makespan));
        let fault = shorter.map(|makespan| {
            format!("lower_bound: the plan claims {claim}, but a schedule ends at {makespan}")
        });
        self.ledger.mark(&BY_THE_BOUND, FieldStatus::Unchecked);
        if self.ledger.check(
            &["plan.lower_bound"],
            "a search finds no schedule that beats its lower bound",
            fault,
        ) {
            let (guarantee, stretch) = (self.plan.certified.guarantee, claim / proven);
            let what = format!(
                "the lower bound of {} rests on a proof by search. The prices prove {}, which \
                 gives consistency {} and kappa {}",
                number(*claim),
                number(proven),
                number(guarantee.consistency * stretch),
                number(guarantee.kappa * stretch),
            );
            self.ledger.leave(&["plan.lower_bound"], what);
        }
        Ok(())
    }

    fn placement(&mut self) {
        let Table { jobs, times, .. } = &*self.plan.prediction;
        let is_known = |job: usize| !times.row(job).is_blank();
        let awards = self.plan.certified.rule.award_all(times);
        let dropped = jobs.listed().filter(|&job| {
            is_known(job) && (self.plan.reference.get(job).is_none() || awards[job].is_none())
        });
        self.ledger.check(
            &["plan.jobs.reference"],
            "it places every job that has an estimate",
            dropped.map(|job| format!("job {}: the plan does not place it", quoted(&jobs[job]))),
        );
    }

    /// The reader has already refused numbers that are out of range, and wrong conditions.
    fn terms(&mut self) {
        let (certified, machines) = (&self.plan.certified, self.plan.prediction.machines.len());
        let parameters = self.definition.map_or(&[][..], |definition| definition.parameters());
        let name = quoted(&certified.mechanism);
        let lacking = parameters.iter().filter(|it| certified.settings.given(it).is_none());
        let lacking =
            lacking.map(|parameter| format!("settings: {name} needs its {}", parameter.name));
        let strays = certified
            .settings
            .iter()
            .filter(|(setting, _)| parameters.iter().all(|it| it.name != *setting));
        let strays =
            strays.map(|(setting, _)| format!("settings: {name} has no {setting}")).chain(lacking);
        let unfit = self.definition.and_then(|definition| {
            Design::of(definition).check_fit(machines, &certified.rule.terms).err()
        });
        self.ledger.check(
            &TERMS,
            "its settings, rate and reserve are ones that its mechanism takes",
            strays.chain(unfit.map(|error| format!("mechanism: {error}"))),
        );
    }

    /// The fleet is public, and the digest covers it. Whether it is true is for its owners to say.
    fn fleet(&mut self) {
        let (rule, jobs) = (&self.plan.certified.rule, &self.plan.prediction.jobs);
        let Some(fleet) = &rule.terms.fleet else { return };
        let fault = |job: usize| {
            let is_invited_twice = |machines: &Vec<usize>| {
                machines.iter().filter(|&&it| rule.is_invited(job, it)).count() > 1
            };
            let owner =
                quoted(&fleet.owner_names[fleet.holdings.iter().position(is_invited_twice)?]);
            Some(format!(
                "job {}: two machines of {owner} are invited, so it can gain by lying",
                quoted(&jobs[job])
            ))
        };
        let claim = "it invites at most one machine of each owner that its fleet lists to each job";
        self.ledger.check(&["plan.fleet"], claim, jobs.listed().filter_map(fault));
    }

    /// Returns whether the mechanism's theorem speaks for the published rule.
    fn rule(&mut self) -> bool {
        let Contents { prediction, reference, certified, certificate, .. } = self.plan;
        let (rule, name) = (&certified.rule, &certified.mechanism);
        let Some(definition) = self.definition else {
            let is_weighted = rule.par_times().is_some()
                && rule.machine_weights().is_none()
                && rule.targets.pairs().next().is_none();
            let fault = format!(
                "rule: {} is no built-in mechanism, so it must have par times alone",
                quoted(name)
            );
            self.ledger.check(&RULE, "its rule is a weighted one", (!is_weighted).then_some(fault));
            return false;
        };

        let input = MechanismInput {
            prediction,
            fleet: rule.terms.general_fleet(),
            problem: &self.problem,
            reference,
            solved: None,
        };
        let mut faults = match definition.rebuild(input, &certified.settings, rule) {
            Some(rebuilt) => rule_faults(self.plan, &rebuilt),
            None if definition.has_machine_weights() && rule.machine_weights().is_none() => {
                vec![format!("rule: a plan of {name} has prices, and this one has none")]
            }
            None => vec![format!("rule: {name} makes no such rule at these settings")],
        };
        if let Some(bound) = rule.bound()
            && !agree(Some(bound), Some(certificate.value))
        {
            let expected = certificate.value;
            faults.push(format!("rule: its bound is {bound}, but the certificate's is {expected}"));
        }
        // This is all that the proofs of robustness ask of the prices.
        if let Some((prices, limit)) = rule.machine_weights().zip(self.theorem().robustness) {
            let spread = match rule.terms.slots() {
                Some(slots) => slots.robustness_of_weights(prices),
                None => prices.iter().sum::<f64>() / prices.iter().copied().fold(EMPTY, f64::min),
            };
            if !within(spread, limit) {
                faults.push(format!(
                    "rule: its prices allow a robustness of {spread}, and {name} allows {limit}"
                ));
            }
        }
        let claim = match definition.has_machine_weights() {
            true => {
                format!("its par times follow from its prices and targets, as {name} sets them")
            }
            false => format!("its par times and targets are those of {name}"),
        };
        // A tiered rule's theorem has a margin in it, of which forged prices could take advantage.
        self.ledger.check(&RULE, &claim, faults) && rule.bound().is_none()
    }

    fn kappa(&self) -> f64 {
        ratio(self.problem.makespan(&self.plan.reference), self.plan.lower_bound)
    }

    fn theorem(&self) -> Theorem {
        let scale =
            Scale::on(&self.plan.certified.rule.terms, self.problem.machines(), self.kappa());
        self.definition
            .map(|definition| definition.theorem(scale, &self.plan.certified.settings))
            .unwrap_or_default()
    }

    fn guarantee(&mut self, follows_theorem: bool) {
        let (certified, theorem) = (&self.plan.certified, self.theorem());
        let trusted = if follows_theorem { theorem } else { Theorem::default() };
        let found = Guarantee {
            theorem,
            ..Guarantee::certify(&certified.rule, self.plan.lower_bound, self.kappa(), trusted)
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
        self.ledger.check(
            &[&BY_THE_BOUND[..], &ROBUSTNESS].concat(),
            "its consistency, robustness and kappa follow from its rule and its lower bound",
            wrong.chain(inexact).chain(broken),
        );
    }

    /// What the operator could have picked by hand, within the guarantee.
    fn choices(&mut self) {
        const EFFECT: &str = "They can favour one machine without breaking the guarantee";
        let Contents { certified, origin, .. } = self.plan;
        let is_given =
            origin.as_ref().is_some_and(|origin| origin.reference == ReferenceKind::Given);
        match self.definition {
            None => self.ledger.leave(
                &["plan.mechanism", "plan.jobs.par", "plan.jobs.sparse"],
                format!(
                    "{} is no built-in mechanism, so its par times are the operator's choice, and \
                     are unchecked. {EFFECT}",
                    quoted(&certified.mechanism)
                ),
            ),
            Some(definition) if definition.has_machine_weights() && !self.is_replanned => {
                self.ledger.leave(
                    &["plan.rule.prices", "plan.jobs.target", "plan.settings"],
                    format!(
                        "the prices and targets are the operator's choice, and are unchecked. \
                     {EFFECT}, and need not follow from the settings"
                    ),
                )
            }
            Some(definition) if definition.uses_reference() && (is_given || !self.is_replanned) => {
                self.ledger.leave(
                    &["plan.jobs.reference"],
                    format!(
                        "the machines of the reference schedule are the operator's choice, and are \
                         unchecked. {EFFECT}"
                    ),
                )
            }
            Some(_) => {}
        }

        self.ledger.mark(&["plan.reason"], FieldStatus::Holds);
        let reason =
            certified.reason.as_ref().map(|_| ("plan.reason", "the reason for its mechanism"));
        let origin =
            origin.as_ref().map(|_| ("plan.origin", "the version, seed and options that made it"));
        let (fields, stated): (Vec<&str>, Vec<&str>) = origin.into_iter().chain(reason).unzip();
        if !self.is_replanned && !fields.is_empty() {
            let what =
                format!("there is only the operator's word for {}", stated.join(", and for "));
            self.ledger.leave(&fields, what);
        }
    }
}
