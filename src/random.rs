//! Seeds that come from what a thing is, never from when or where it runs.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// Scrambles 64 bits (the finaliser of SplitMix64).
#[inline(always)]
pub(crate) fn scramble(bits: u64) -> u64 {
    let bits = bits.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// One seed from the numbers that identify a random choice.
pub(crate) fn seed_from(parts: impl IntoIterator<Item = u64>) -> u64 {
    parts.into_iter().fold(0, |seed, part| scramble(seed ^ scramble(part)))
}

/// A generator whose stream is the same on every platform.
pub(crate) fn generator(parts: impl IntoIterator<Item = u64>) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed_from(parts))
}
