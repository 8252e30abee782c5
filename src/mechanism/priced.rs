//! `priced`, this project's own: weights from the relaxation's duals. `docs/proofs.md` has the
//! proof.
//!
//! Each machine's weights all lie in a range, and the ranges alone make the
//! rule R-robust. Within them, each job's target gets just enough favour.

use super::definition::{Definition, Theorem, robustness_from_n};
use super::guarded;
use super::input::{MechanismInput, Scale};
use super::parameter::{EXPECTED_ERROR, Parameter, ROBUSTNESS, Settings};
use crate::error::Result;
use crate::rule::Rule;
use crate::simd::{least, vectorised};
use crate::solver::{Assignment, with_floor};
use crate::table::{EMPTY, Matrix};

const HEDGE: Parameter = Parameter { default: |_| 0.0, ..guarded::HEDGE };
/// The hedges that `auto` falls back on.
const OFFERED_HEDGES: [f64; 2] = [0.0, 0.4];
/// A par time is raised by at most this many ulps, which is more than a tie can lose to rounding.
const MOST_NUDGES: usize = 16;

pub(crate) struct Priced;

impl Definition for Priced {
    fn name(&self) -> &str {
        "priced"
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[ROBUSTNESS, EXPECTED_ERROR, HEDGE]
    }

    fn searches(&self) -> bool {
        true
    }

    /// One surprise can ruin a `priced` plan, but it reaches some consistencies that no other does.
    fn last_resorts(&self, request: &Settings, scale: Scale) -> Vec<Settings> {
        if request.get(&ROBUSTNESS) < scale.machines {
            return Vec::new();
        }
        OFFERED_HEDGES.map(|hedge| request.with(&HEDGE, hedge)).into()
    }

    fn rule(&self, input: MechanismInput<'_>, settings: &Settings) -> Result<Rule> {
        let solved = input.solver()?;
        let robustness = robustness_from_n(self.name(), input, settings)?;
        // The proof needs only the floor and the sum, so the duals may be evened out. That lifts
        // machines off the floor, where they could give their targets no favour.
        let hedged = |&dual: &f64| libm::pow(dual, 1.0 - settings.get(&HEDGE));
        let duals: Vec<f64> = solved.lst.plain.duals.iter().map(hedged).collect();
        let ranges = Ranges::new(with_floor(&duals, 1.0 / robustness), robustness);
        let targets = input.best_schedule(ranges.admissible(input.times()))?;
        Ok(ranges.rule(input, targets, settings))
    }

    fn has_machine_weights(&self) -> bool {
        true
    }

    fn rebuild(
        &self,
        input: MechanismInput<'_>,
        settings: &Settings,
        published: &Rule,
    ) -> Option<Rule> {
        let robustness = robustness_from_n(self.name(), input, settings).ok()?;
        let ranges = Ranges::new(published.machine_weights()?.to_vec(), robustness);
        Some(ranges.rule(input, published.targets.clone(), settings))
    }

    fn theorem(&self, _: Scale, settings: &Settings) -> Theorem {
        Theorem::new(f64::INFINITY, settings.get(&ROBUSTNESS))
    }
}

/// Each machine's least and greatest weight.
struct Ranges {
    low: Vec<f64>,
    high: Vec<f64>,
    robustness: f64,
}

impl Ranges {
    fn new(high: Vec<f64>, robustness: f64) -> Self {
        let low = |machine: usize| {
            // The sum of the others, not 1 less its own, which would cancel where one machine has
            // nearly all.
            let others: f64 = high[..machine].iter().chain(&high[machine + 1..]).sum();
            (others / (robustness - 1.0)).min(high[machine])
        };
        Self { low: (0..high.len()).map(low).collect(), high, robustness }
    }

    /// The pairs that, at their lowest weight, beat all others at their highest.
    /// Each is compared with the cheapest pair at the highest weights, which is itself admissible.
    fn admissible(&self, times: &Matrix) -> Matrix {
        times.derive(|_, row, admissible| {
            let (predicted, high, low) = (row.cells, row.gather(&self.high), row.gather(&self.low));
            vectorised!({
                let cheapest = least(predicted.iter().zip(&*high).map(|(time, high)| time * high));
                for ((cell, &time), low) in admissible.iter_mut().zip(predicted).zip(&*low) {
                    *cell = if time * low <= cheapest { time } else { EMPTY };
                }
            })
        })
    }

    fn rule(self, input: MechanismInput<'_>, targets: Assignment, settings: &Settings) -> Rule {
        let usual_par: Vec<f64> = self.high.iter().map(|weight| 1.0 / weight).collect();
        let favour = settings.squared(&EXPECTED_ERROR);
        // Where par times must be equal they are R, since a weight of 1/R is within every range.
        let usual = Some(&self.high[..]);
        let rule = input.weighted_beside(usual, targets, self.robustness, |_, row, target, par| {
            let (predicted, usual_par, machine) =
                (row.cells, row.gather(&usual_par), row.machine(target));
            par[..usual_par.len()].copy_from_slice(&usual_par);
            let scores =
                predicted.iter().zip(&*usual_par).map(|(time, par)| time / par).enumerate();
            let rival = vectorised!(least(scores.map(|(position, score)| if position == target {
                EMPTY
            } else {
                score
            })));
            par[target] = 1.0
                / (rival / (favour * predicted[target]))
                    .clamp(self.low[machine], self.high[machine]);
            // At its lowest weight, the target may only tie with its rival. Rounding must not lose
            // that.
            for _ in 0..MOST_NUDGES {
                if predicted[target] / par[target] <= rival {
                    break;
                }
                par[target] = par[target].next_up();
            }
        });
        rule.with_machine_weights(self.high)
    }
}
