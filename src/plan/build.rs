//! From a mechanism and a request to a certified rule.

use super::auto;
use super::draft::{Certified, Draft, Request};
use super::options::PlanOptions;
use crate::error::Result;
use crate::mechanism::{Design, GAMMA, Greedy, SolvedPrediction, gammas};

impl Certified {
    /// The rule of `design` that `options` ask for. They must have been validated.
    pub fn new(design: &Design, options: &PlanOptions, solved: &SolvedPrediction) -> Result<Self> {
        let machines = solved.problem.machines();
        let definition = match design.definition() {
            _ if machines == 1 => &Greedy,
            Some(definition) => definition,
            None => return auto::choose(options, solved, None),
        };
        design.check_fit(machines, &solved.terms)?;

        // A bound that was asked for sets γ. With both, that of the consistency is tried first.
        let asked = options.settings(solved.problem.total_slots());
        let has_gamma = definition.parameters().iter().any(|it| it.name == GAMMA.name);
        let solved_gammas = gammas(definition, &asked, solved.scale()).into_iter().flatten();
        let mut tries: Vec<_> =
            solved_gammas.filter(|_| has_gamma).map(|gamma| asked.with(&GAMMA, gamma)).collect();
        if tries.is_empty() {
            tries.push(asked.clone());
        }

        let mut request = Request::new(&asked);
        for settings in tries {
            let certified = Draft::new(definition, &settings, solved)?.certify(solved);
            if request.is_met_by(&certified.guarantee) {
                return Ok(certified);
            }
        }
        Err(request.refusal(definition.name()))
    }
}
