//! Every allowance for floating-point rounding. All are relative.
//!
//! They come largest first. The assertions at the end hold the order that the proofs rely on: each
//! allowance must cover the ones that feed into it, and together they must stay within
//! [`ACCURACY`].

/// The favour that a tiered rule gives its target. Its ties come out of a linear program, so they
/// are far less exact than other ties. The mechanism's theorem states this factor.
pub(crate) const TIERED_FAVOUR: f64 = 1e-6;

/// A unit of time that is a smaller part of the makespan than this is not used to round bounds.
pub(crate) const FINEST_UNIT: f64 = 1e-8;

/// What the documentation promises of every number that is called certified, proven or optimal.
pub(crate) const ACCURACY: f64 = 1e-9;

/// A schedule must be shorter than the incumbent by this much to count as better.
pub(crate) const OPTIMALITY_GAP: f64 = 5e-10;

/// By how much the worst-case bids undercut each tie.
pub(crate) const UNDERBID: f64 = 1e-10;

/// How far the simplex's times are perturbed, so that no tie stalls it.
pub(crate) const PERTURBATION: f64 = 1e-11;

/// The error in a load or a bound that is allowed for when it is rounded to the unit of time.
pub(crate) const UNIT_ROUNDING: f64 = 1e-11;

/// The error in a sum or a short product that is allowed for when it is compared with a limit.
pub(crate) const FEASIBILITY: f64 = 1e-12;

/// The error that is allowed for when a bound that was computed once is computed again.
pub(crate) const RECOMPUTATION: f64 = 1e-13;

/// The least dual value of a machine. Positive duals keep every reduced cost defined.
pub(crate) const LEAST_DUAL: f64 = 1e-14;

/// Scores this close are tied, as 10.8 / 12.96 and 7.5 / 9 are in decimal.
pub(crate) const SCORE_TIE: f64 = 1e-14;

/// A cap is one product, which may round below the bid that equals it: 3 × 0.7 is less than 2.1.
pub(crate) const CAP_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Whether `value` is at most `limit`, within [`ACCURACY`].
pub(crate) fn within(value: f64, limit: f64) -> bool {
    value <= limit * (1.0 + ACCURACY)
}

const _: () = {
    // A schedule that is called optimal is so within the accuracy, with the other errors added.
    assert!(OPTIMALITY_GAP + PERTURBATION + UNIT_ROUNDING + UNDERBID < ACCURACY);
    // The least dual moves the relaxation's optimum by at most this, on the most machines.
    assert!(4096.0 * LEAST_DUAL < OPTIMALITY_GAP);
    // Rounding a bound must never skip a whole unit, and one unit must be a real improvement.
    assert!(UNIT_ROUNDING < FINEST_UNIT && OPTIMALITY_GAP < FINEST_UNIT);
    // A cutoff is raised by the first of these, and the bound that follows from it is lowered by
    // the second, so that bound still reaches the next unit.
    assert!(UNIT_ROUNDING > FEASIBILITY);
    // A bound that passes its check is still rounded down to a value that is proven.
    assert!(RECOMPUTATION < UNIT_ROUNDING);
    // The worst-case bids must win their ties, and a tiered target must win the simplex's.
    assert!(SCORE_TIE < UNDERBID && PERTURBATION < TIERED_FAVOUR);
};
