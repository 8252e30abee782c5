//! `priced`, this project's own: weights from the relaxation's prices. `docs/proofs.md` has the
//! proof.
//!
//! Each machine's weights all lie in a range, and the ranges alone make the
//! rule R-robust. Within them, each job's target gets just enough favour.

use super::{Basis, Knob, Recipe, Scale, Settings, Theorem, robustness_from_n};
use crate::Result;
use crate::rule::Rule;
use crate::simd::{least, vectorised};
use crate::solver::{Assignment, Lst, Solved, with_floor};
use crate::table::{EMPTY, Matrix};

/// More than the last bits that an admissible target can lose to rounding.
const MOST_NUDGES: usize = 16;

pub(crate) struct Priced;

impl Recipe for Priced {
    fn name(&self) -> &str {
        "priced"
    }

    fn knobs(&self) -> &'static [Knob] {
        &[Knob::Robustness, Knob::ExpectedError, Knob::Hedge, Knob::Effort]
    }

    /// One surprise can ruin a `priced` plan, but it reaches some consistencies that no other does.
    fn last_resorts(&self, request: Settings, scale: Scale) -> Vec<Settings> {
        if request.robustness(scale.machines) < scale.machines {
            return Vec::new();
        }
        [0.0, 0.4].map(|hedge| Settings { hedge: Some(hedge), ..request }).into()
    }

    fn rule(&self, basis: Basis<'_>, settings: &Settings) -> Result<Rule> {
        let groundwork = basis.solver()?;
        let robustness = robustness_from_n(self.name(), basis.times().machines(), settings)?;
        // The proof needs only the floor and the sum. More even prices leave the cheap machines
        // room for favour.
        let hedged = |&price: &f64| libm::pow(price, 1.0 - settings.hedge());
        let prices: Vec<f64> = groundwork.lst.plain.prices.iter().map(hedged).collect();
        let ranges = Ranges::new(with_floor(&prices, 1.0 / robustness), robustness);
        let targets = {
            let admissible = ranges.admissible(basis.times());
            Solved::searched(&admissible, &Lst::new(&admissible), &groundwork.limits).schedule
        };
        groundwork.limits.monitor.check()?;
        Ok(ranges.rule(basis, targets, settings))
    }

    fn has_prices(&self) -> bool {
        true
    }

    fn rebuild(&self, basis: Basis<'_>, settings: &Settings, published: &Rule) -> Option<Rule> {
        let robustness = robustness_from_n(self.name(), basis.times().machines(), settings).ok()?;
        let ranges = Ranges::new(published.prices.clone()?, robustness);
        Some(ranges.rule(basis, published.targets.clone(), settings))
    }

    fn theorem(&self, scale: Scale, settings: &Settings) -> Theorem {
        Theorem::new(f64::INFINITY, settings.robustness(scale.machines))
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
    /// The cheapest pair always does, and every other has the cheapest as its rival.
    fn admissible(&self, times: &Matrix) -> Matrix {
        times.derive(|_, predicted, admissible| {
            vectorised!({
                let cheapest =
                    least(predicted.iter().zip(&self.high).map(|(time, high)| time * high));
                for ((cell, &time), low) in admissible.iter_mut().zip(predicted).zip(&self.low) {
                    *cell = if time * low <= cheapest { time } else { EMPTY };
                }
            })
        })
    }

    fn rule(self, basis: Basis<'_>, targets: Assignment, settings: &Settings) -> Rule {
        let usual_par: Vec<f64> = self.high.iter().map(|weight| 1.0 / weight).collect();
        let favour = settings.expected_error() * settings.expected_error();
        // Where par times must be equal they are R, since a weight of 1/R is within every range.
        let rule = basis.weighted(targets, self.robustness, |_, predicted, target, par| {
            par.copy_from_slice(&usual_par);
            let scores = predicted.iter().zip(&usual_par).map(|(time, par)| time / par).enumerate();
            let rival = vectorised!(least(scores.map(|(machine, score)| if machine == target {
                EMPTY
            } else {
                score
            })));
            par[target] = 1.0
                / (rival / (favour * predicted[target])).clamp(self.low[target], self.high[target]);
            // Without favour to spare this is a tie, which rounding must not lose.
            for _ in 0..MOST_NUDGES {
                if predicted[target] / par[target] <= rival {
                    break;
                }
                par[target] = par[target].next_up();
            }
        });
        Rule { prices: Some(self.high), ..rule }
    }
}
