//! Numerical methods that know no queue.

pub mod band;
pub mod complex;
pub mod exponential;
pub mod lanes;
pub mod matrix;
mod order;
pub mod panels;
pub mod poisson;
pub mod quadrature;
pub mod roots;
pub mod simplex;
pub mod special;
pub mod student;
pub mod tail;
pub mod wide;

pub use order::{rising_order, sort, sort_by};

/// (1 − e^(−`rate`·t))/`rate`, which is t at a rate of 0.
pub fn decay_integral(rate: f64, t: f64) -> f64 {
    if (rate * t).abs() < 1e-17 { t } else { -libm::expm1(-rate * t) / rate }
}

/// The probability of being in the second of two exponential stages at time t, at rates `first` and `second`.
///
/// The slower exponential is factored out, so equal or distant rates neither cancel nor overflow.
pub fn in_second_stage(first: f64, second: f64, t: f64) -> f64 {
    first * decay_integral((first - second).abs(), t) * libm::exp(-first.min(second) * t)
}

pub fn square(x: f64) -> f64 {
    x * x
}

/// For each entry, the sum of it and all after it.
pub fn sums_from_each(entries: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sums: Vec<f64> = entries.collect();
    (1..sums.len()).rev().for_each(|i| sums[i - 1] += sums[i]);
    sums
}

/// ln(eᵃ + eᵇ).
pub fn log_sum(a: f64, b: f64) -> f64 {
    let greater = a.max(b);
    if greater.is_infinite() { greater } else { greater + libm::log1p(libm::exp(-(a - b).abs())) }
}

/// Which nodes of a graph can be reached from those that are marked.
pub fn reached(mut marked: Vec<bool>, leads: &dyn Fn(usize, usize) -> bool) -> Vec<bool> {
    let mut unvisited: Vec<usize> = (0..marked.len()).filter(|&node| marked[node]).collect();
    while let Some(from) = unvisited.pop() {
        for (to, mark) in marked.iter_mut().enumerate().filter(|(to, mark)| !**mark && leads(from, *to)) {
            *mark = true;
            unvisited.push(to);
        }
    }
    marked
}

/// The first `length` terms of a convolution. Zeros in `a` cost nothing.
pub fn convolved(a: &[f64], b: &[f64], length: usize) -> Vec<f64> {
    let mut sums = vec![0.0; length];
    a.iter().take(length).enumerate().for_each(|(shift, &factor)| matrix::add_scaled(&mut sums[shift..], factor, b));
    sums
}

/// The level at which `supply` is used up, if each of `count` claims of `[most, weight]` gets its weight times
/// the level, up to its most. It is infinite if all get their most.
pub fn water_level(supply: f64, count: usize, claim: &dyn Fn(usize) -> [f64; 2]) -> f64 {
    let mut level = 0.0;
    loop {
        let (mut left, mut open) = (supply, 0.0);
        for [most, weight] in (0..count).map(claim) {
            if most <= level * weight { left -= most } else { open += weight }
        }
        match left / open {
            _ if open == 0.0 || supply.is_infinite() => return f64::INFINITY,
            next if next > level => level = next,
            _ => return level,
        }
    }
}

/// Fills an ordered map or set entry by entry. Collecting one sorts first, which adds a whole sort to the wasm.
pub fn gathered<T, C: Default + Extend<T>>(entries: impl IntoIterator<Item = T>) -> C {
    let mut collection = C::default();
    collection.extend(entries);
    collection
}
