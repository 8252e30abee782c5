//! Loops that use the widest vector instructions of the processor at hand.
//!
//! Only minima, maxima and work on single cells are vectorised. None of these
//! rounds differently with the width, so every processor gives the same bits.

/// Compiles `$body` for each instruction set, and runs the best that is present.
macro_rules! vectorised {
    ($body:expr) => {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorised;

// Floats that are neither negative nor NaN order as their bits do, and the
// compiler vectorises a minimum of integers where it will not one of floats.

/// The least of some non-negative numbers; infinity if there are none.
#[inline(always)]
pub(crate) fn least(values: impl Iterator<Item = f64>) -> f64 {
    let bits =
        values.fold(f64::INFINITY.to_bits() as i64, |low, value| low.min(value.to_bits() as i64));
    f64::from_bits(bits as u64)
}

/// The greatest of some non-negative numbers; 0 if there are none.
#[inline(always)]
pub(crate) fn greatest(values: impl Iterator<Item = f64>) -> f64 {
    f64::from_bits(values.fold(0, |high: i64, value| high.max(value.to_bits() as i64)) as u64)
}

/// The first position of the least of some non-negative numbers, and that number, unless it is
/// infinite.
#[inline(always)]
pub(crate) fn first_least(mut values: impl Iterator<Item = f64> + Clone) -> Option<(usize, f64)> {
    let low = least(values.clone());
    values
        .position(|value| value == low)
        .filter(|_| low.is_finite())
        .map(|position| (position, low))
}
