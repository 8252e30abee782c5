//! The machines' usual weights.

use super::limits::ROUNDING;
use crate::fleet::{Slots, handicap};
use crate::mechanism::input::MechanismInput;
use crate::mechanism::invitations::Invitations;
use crate::simd::{greatest, least};
use crate::solver::with_floor;

/// The steps of the bisection for the least floor, which then has all of its bits.
const BISECTIONS: usize = 60;

/// Step 1: the hedged duals, with the least floor that the robustness allows.
pub(super) fn usual_weights(
    input: MechanismInput<'_>,
    invitations: Option<&Invitations<'_>>,
    duals: &[f64],
    hedge: f64,
    robustness: f64,
) -> Vec<f64> {
    let of_slot = |(machine, dual): (usize, &f64)| {
        libm::pow(dual / input.problem.slot_count(machine) as f64, 1.0 - hedge)
    };
    let mut weights: Vec<f64> = duals.iter().enumerate().map(of_slot).collect();
    let takes_part = |machine: usize| invitations.is_none_or(|it| it.takes_part[machine]);

    // The relaxation has no use for a machine without estimates, so its dual says nothing.
    let is_known = input.times().filled_columns();
    let known = (0..weights.len()).filter(|&machine| is_known[machine] && takes_part(machine));
    let mut known: Vec<f64> = known.map(|machine| weights[machine]).collect();
    known.sort_by(f64::total_cmp);
    let median = known.get(known.len() / 2).copied().unwrap_or(1.0);
    for (machine, weight) in weights.iter_mut().enumerate() {
        *weight = if !takes_part(machine) {
            0.0
        } else if is_known[machine] {
            *weight
        } else {
            median
        };
    }

    let floored = match &input.problem.slots {
        Some(slots) => floored_on_slots(&weights, slots, robustness),
        None => {
            with_floor(&weights, 1.0 / robustness).iter().map(|share| share * robustness).collect()
        }
    };
    // Machines at the floor get exactly 1, so that equal bids from them tie.
    floored
        .into_iter()
        .map(|weight| if weight > 0.0 && weight < ROUNDING { 1.0 } else { weight })
        .collect()
}

/// With slots, the floor has no closed form. The weights are divided by it.
fn floored_on_slots(weights: &[f64], slots: &Slots, robustness: f64) -> Vec<f64> {
    let lifted = |floor: f64| -> Vec<f64> {
        weights.iter().map(|&weight| handicap(floor, weight)).collect()
    };
    let mut high = greatest(weights.iter().copied());
    let mut low = least(weights.iter().copied().filter(|&weight| weight > 0.0));
    for _ in 0..BISECTIONS {
        let middle = (low * high).sqrt();
        (low, high) = if slots.robustness_of_weights(&lifted(middle)) <= robustness {
            (low, middle)
        } else {
            (middle, high)
        };
    }
    lifted(high)
}
