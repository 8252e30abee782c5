//! EdgeSkip and TolerantEdgeSkip: Algorithm 1 and Theorems 1 and 2 of the paper.
//!
//! Jobs move from the reference schedule to faster machines, but a pair that
//! would take a machine's incoming load past γT is skipped. On the prediction,
//! the target then ties with every machine that is faster.

use super::definition::{Definition, Theorem, gammas};
use super::input::{MechanismInput, Scale};
use super::parameter::{GAMMA, Parameter, Settings, TOLERANCE};
use super::speedups;
use crate::error::Result;
use crate::rule::Rule;
use crate::table::Row;

pub(crate) struct EdgeSkip {
    tolerant: bool,
}

pub(crate) static EDGE_SKIP: EdgeSkip = EdgeSkip { tolerant: false };
pub(super) static TOLERANT: EdgeSkip = EdgeSkip { tolerant: true };

impl EdgeSkip {
    fn favour(&self, settings: &Settings) -> f64 {
        if self.tolerant { settings.squared(&TOLERANCE) } else { 1.0 }
    }
}

impl Definition for EdgeSkip {
    fn name(&self) -> &str {
        if self.tolerant { "tolerant-edge-skip" } else { "edge-skip" }
    }

    fn parameters(&self) -> &'static [Parameter] {
        if self.tolerant { &[GAMMA, TOLERANCE] } else { &[GAMMA] }
    }

    fn uses_reference(&self) -> bool {
        true
    }

    fn offers(&self, request: &Settings, scale: Scale) -> Vec<Settings> {
        if self.tolerant {
            return Vec::new();
        }
        // A plan is often more robust than its theorem, so a γ below the theorem's may pass too.
        let [most, least] = gammas(self, request, scale).map(Option::unwrap_or_default);
        let mut gammas = vec![least / 4.0, least, most];
        gammas.dedup();
        gammas.into_iter().map(|gamma| request.with(&GAMMA, gamma)).collect()
    }

    fn rule(&self, input: MechanismInput<'_>, settings: &Settings) -> Result<Rule> {
        let targets = speedups::targets(input, settings.get(&GAMMA), |incoming_load, time| {
            incoming_load + time
        });
        let favour = self.favour(settings);
        Ok(input.weighted(targets, 1.0, |_, Row { cells: predicted, .. }, target, par| {
            par.iter_mut()
                .zip(predicted)
                .for_each(|(par, time)| *par = time.min(predicted[target]));
            par[target] *= favour;
        }))
    }

    fn theorem(&self, Scale { machines: n, kappa, .. }: Scale, settings: &Settings) -> Theorem {
        let gamma = settings.get(&GAMMA);
        let of_forest = if gamma <= 1.0 / kappa {
            n - 1.0 + (n - 1.0 / kappa) / gamma
        } else if gamma <= 1.0 {
            n - 2.0 + n / gamma
        } else {
            n - 1.0 + (n - 1.0) / gamma
        };
        Theorem::new((1.0 + gamma) * kappa, 1.0 + self.favour(settings) * (of_forest.max(n) - 1.0))
    }

    fn gamma_for_robustness(
        &self,
        robustness: f64,
        Scale { machines: n, kappa, .. }: Scale,
        settings: &Settings,
    ) -> f64 {
        let plain = (1.0 + (robustness - 1.0) / self.favour(settings)).max(n);
        let many_leaves = (n / (plain - n + 2.0)).min((n - 1.0 / kappa) / (plain - n + 1.0));
        many_leaves.max((n - 1.0) / (plain - n + 1.0))
    }

    fn is_tolerant(&self) -> bool {
        self.tolerant
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn robustness(machines: f64, kappa: f64, gamma: f64) -> f64 {
        let settings = Settings::new(8).with(&GAMMA, gamma);
        EDGE_SKIP.theorem(Scale::new(machines, kappa), &settings).robustness.unwrap()
    }

    #[test]
    fn the_theorem_has_the_papers_points() {
        assert_eq!(robustness(8.0, 2.0, 1.0), 14.0);
        assert_eq!(robustness(8.0, 1.0, 0.5), 7.0 * 1.5 / 0.5);
        assert_eq!(robustness(8.0, 2.0, 100.0), 8.0);
    }

    #[test]
    fn gamma_inverts_each_piece_of_the_theorem() {
        for gamma in [0.25, 0.75, 1.0, 2.0] {
            let scale = Scale::new(8.0, 2.0);
            let found = EDGE_SKIP.gamma_for_robustness(
                robustness(8.0, 2.0, gamma),
                scale,
                &Settings::new(8),
            );
            assert!((found - gamma).abs() < 1e-12, "{found} for {gamma}");
        }
    }
}
