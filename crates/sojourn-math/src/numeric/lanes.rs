//! Two numbers at a time, for the innermost loops. The wasm is built for size, so the compiler would not pair them.

pub use wide::f64x2 as Pair;

#[inline(always)]
pub fn load(entries: &[f64; 2]) -> Pair {
    Pair::from_array(*entries)
}

#[inline(always)]
pub fn store(entries: &mut [f64; 2], pair: Pair) {
    *entries = pair.to_array();
}

/// The first `count` pairs.
#[inline(always)]
pub fn pairs(entries: &[f64], count: usize) -> &[[f64; 2]] {
    &entries.as_chunks().0[..count]
}

#[inline(always)]
pub fn pairs_mut(entries: &mut [f64], count: usize) -> &mut [[f64; 2]] {
    &mut entries.as_chunks_mut().0[..count]
}
