//! `priced`, this project's own: weights from the relaxation's prices. `docs/proofs.md` has the proof.
//!
//! Machine i's weights all lie in a range `low[i] ..= high[i]`, and the ranges
//! alone make the rule R-robust. Within them, each job's target gets just enough favour.

use super::{Basis, Knob, Recipe, Scale, Settings, Theorem};
use crate::rule::Rule;
use crate::simd::{first_least, least, vectorised};
use crate::solver::{Lst, Solved, with_floor};
use crate::table::EMPTY;
use crate::text::number;
use crate::{Error, Result};

pub(crate) struct Priced;

impl Recipe for Priced {
    fn name(&self) -> &str {
        "priced"
    }

    fn knobs(&self) -> &'static [Knob] {
        &[Knob::Robustness, Knob::ExpectedError, Knob::Hedge, Knob::Effort]
    }

    fn rule(&self, basis: Basis<'_>, settings: &Settings) -> Result<Rule> {
        let groundwork = basis.solver()?;
        let machines = basis.times().machines() as f64;
        let robustness = settings.robustness(machines);
        if robustness < machines * (1.0 - 1e-9) {
            let asked = number(robustness);
            return Err(Error::request(format!(
                "priced cannot be {asked}-robust on {machines} machines; the nearest robustness is {machines}"
            )));
        }
        let robustness = robustness.max(machines);
        // The proof needs only the floor and the sum. More even prices leave the cheap machines room for favour.
        let hedged = |&price: &f64| libm::pow(price, 1.0 - settings.hedge());
        let prices: Vec<f64> = groundwork.lst.plain.prices.iter().map(hedged).collect();
        let high = with_floor(&prices, 1.0 / robustness);
        // The sum of the others, not 1 less its own, which would cancel where one machine has nearly all.
        let others = |machine| {
            high.iter()
                .enumerate()
                .filter(|&(other, _)| other != machine)
                .map(|(_, weight)| weight)
                .sum::<f64>()
        };
        let low: Vec<f64> = (0..high.len())
            .map(|machine| (others(machine) / (robustness - 1.0)).min(high[machine]))
            .collect();

        // A pair is admissible if, at its lowest weight, it beats all others at their highest.
        // The cheapest pair always is, and every other has the cheapest as its rival.
        let admissible = basis.times().derive(|_, predicted, admissible| {
            vectorised!({
                let cheapest = least(predicted.iter().zip(&high).map(|(time, high)| time * high));
                for ((cell, &time), low) in admissible.iter_mut().zip(predicted).zip(&low) {
                    *cell = if time * low <= cheapest { time } else { EMPTY };
                }
            })
        });
        let targets =
            Solved::searched(&admissible, &Lst::new(&admissible), &groundwork.limits).schedule;
        groundwork.limits.monitor.check()?;
        drop(admissible);

        let usual_par: Vec<f64> = high.iter().map(|weight| 1.0 / weight).collect();
        let favour = settings.expected_error() * settings.expected_error();
        // A weight of 1/R is within every machine's range.
        Ok(basis.weighted(targets, robustness, |_, predicted, target, par| {
            par.copy_from_slice(&usual_par);
            let scores = predicted.iter().zip(&usual_par).map(|(time, par)| time / par);
            let rivals = scores
                .enumerate()
                .map(|(machine, score)| if machine == target { EMPTY } else { score });
            let Some((_, rival)) = vectorised!(first_least(rivals)) else { return };
            par[target] =
                1.0 / (rival / (favour * predicted[target])).clamp(low[target], high[target]);
            // Without favour to spare this is a tie, which rounding must not lose.
            while predicted[target] / par[target] > rival {
                par[target] = par[target].next_up();
            }
        }))
    }

    fn theorem(&self, scale: Scale, settings: &Settings) -> Theorem {
        Theorem::new(f64::INFINITY, settings.robustness(scale.machines))
    }
}
