//! Loops that use the widest vector instructions of the processor at hand.
//!
//! Only minima, maxima and work on single cells are vectorised. None of these
//! rounds differently with the width, so every processor gives the same bits.

/// Compiles `$body` for each instruction set, and runs the best that is present.
macro_rules! vectorised {
    ($body:expr) => {
        $crate::simd::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorised;

/// The bound makes the closure a plain `FnOnce`. Any other kind is called through a shim, which the
/// compiler may leave out of line, and so without the wider instructions.
#[inline(always)]
pub(crate) fn dispatch<T>(work: impl FnOnce() -> T) -> T {
    // A debug build makes just one copy, which compiles much sooner and gives the same results.
    if cfg!(debug_assertions) { work() } else { pulp::Arch::new().dispatch(work) }
}

// Floats that are neither negative nor NaN order as their bits do, and the
// compiler vectorises a minimum of integers where it will not one of floats.

/// The least of some non-negative numbers; infinity if there are none.
#[inline(always)]
pub(crate) fn least(values: impl Iterator<Item = f64>) -> f64 {
    // A loop is always inlined, and a `fold` is not.
    let mut bits = f64::INFINITY.to_bits() as i64;
    for value in values {
        bits = bits.min(value.to_bits() as i64);
    }
    f64::from_bits(bits as u64)
}

/// The greatest of some non-negative numbers; 0 if there are none.
#[inline(always)]
pub(crate) fn greatest(values: impl Iterator<Item = f64>) -> f64 {
    let mut bits = 0;
    for value in values {
        bits = bits.max(value.to_bits() as i64);
    }
    f64::from_bits(bits as u64)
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

// `f64::max` and `f64::min` also handle NaN, which cannot occur here and costs time.

#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
