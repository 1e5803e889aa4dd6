//! Dense matrices of rates and probabilities.
//!
//! A linear-algebra crate would subtract, and could not pause. Here no operation subtracts, so small entries
//! keep their digits, and the cubic ones pay a meter row by row.

use std::ops::{Index, IndexMut};

use super::lanes::{Pair, load, pairs, pairs_mut, store};
use crate::error::Result;
use crate::job::Meter;

/// A dense matrix, by rows.
#[derive(Clone, Debug)]
pub struct Matrix {
    columns: usize,
    entries: Vec<f64>,
}

/// A step of work is about this many multiplications along a row.
pub const PRODUCTS_PER_STEP: usize = 8;

/// Adds `factor` times one row to another.
#[inline]
pub fn add_scaled(to: &mut [f64], factor: f64, row: &[f64]) {
    if factor == 0.0 {
        return;
    }
    let count = to.len().min(row.len());
    let (sums, entries, both) = (pairs_mut(to, count / 2), pairs(row, count / 2), Pair::splat(factor));
    for n in 0..count / 2 {
        let sum = load(&sums[n]) + both * load(&entries[n]);
        store(&mut sums[n], sum);
    }
    if count % 2 == 1 {
        to[count - 1] += factor * row[count - 1];
    }
}

/// Adds four rows at once, so that the sum is read and written a quarter as often.
pub fn add_rows(to: &mut [f64], [a, b, c, d]: [f64; 4], rows: [&[f64]; 4]) {
    if [a, b, c, d] != [0.0; 4] {
        let [p, q, r, s] = rows.map(|row| &row[..to.len()]);
        for (j, sum) in to.iter_mut().enumerate() {
            *sum += (a * p[j] + b * q[j]) + (c * r[j] + d * s[j]);
        }
    }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.entries[row * self.columns + column]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.entries[row * self.columns + column]
    }
}

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { columns, entries: vec![0.0; rows * columns] }
    }

    pub fn from_fn(rows: usize, columns: usize, entry: &dyn Fn(usize, usize) -> f64) -> Self {
        Self { columns, entries: (0..rows * columns).map(|at| entry(at / columns, at % columns)).collect() }
    }

    pub fn identity(order: usize) -> Self {
        Self::from_fn(order, order, &|i, j| f64::from(i == j))
    }

    pub fn rows(&self) -> usize {
        self.entries.len() / self.columns
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.entries[row * self.columns..][..self.columns]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.columns..][..self.columns]
    }

    pub fn row_sums(&self) -> Vec<f64> {
        self.entries.chunks(self.columns).map(|row| row.iter().sum()).collect()
    }

    /// The row, column and value of each entry that is not 0.
    pub fn nonzero(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let placed = self.entries.iter().enumerate().filter(|entry| *entry.1 != 0.0);
        placed.map(|(at, &entry)| (at / self.columns, at % self.columns, entry))
    }

    pub fn largest(&self) -> f64 {
        self.entries.iter().copied().fold(0.0, f64::max)
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        self.entries.iter_mut().for_each(|entry| *entry *= factor);
        self
    }

    /// With each row scaled to sum to 1. Each squaring of probabilities would double the rounding in that sum, and so
    /// swamp a slow rate.
    pub fn stochastic(mut self) -> Self {
        for row in self.entries.chunks_mut(self.columns) {
            let sum: f64 = row.iter().sum();
            row.iter_mut().for_each(|probability| *probability /= sum);
        }
        self
    }

    pub fn plus(mut self, other: &Self) -> Self {
        add_scaled(&mut self.entries, 1.0, &other.entries);
        self
    }

    /// The row vector times this matrix.
    pub fn after(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.columns];
        let (fours, rest) = vector.as_chunks::<4>();
        for (index, &factors) in fours.iter().enumerate() {
            add_rows(&mut product, factors, [0, 1, 2, 3].map(|offset| self.row(4 * index + offset)));
        }
        (4 * fours.len()..).zip(rest).for_each(|(row, &x)| add_scaled(&mut product, x, self.row(row)));
        product
    }

    /// This matrix times the column vector.
    pub fn before(&self, vector: &[f64]) -> Vec<f64> {
        self.entries.chunks(self.columns).map(|row| dot(row, vector)).collect()
    }

    pub async fn times(&self, other: &Self, meter: &Meter) -> Result<Self> {
        let mut entries = Vec::with_capacity(self.rows() * other.columns);
        for row in self.entries.chunks(self.columns) {
            let used = row.iter().filter(|&&entry| entry != 0.0).count();
            meter.spend(1 + (used + 1) * other.columns / PRODUCTS_PER_STEP).await?;
            // Entries near the end of the doubles are many times slower to multiply, and carry nothing.
            entries.extend(other.after(row).into_iter().map(|entry| if entry < 1e-306 { 0.0 } else { entry }));
        }
        Ok(Self { columns: other.columns, entries })
    }

    /// The mean time in each state before leaving, from each state: (−Q)⁻¹, where Q has these rates between
    /// states and `exits` out of the set. The diagonal is not read. Every state must lead to an exit.
    pub async fn occupancy(mut self, mut exits: Vec<f64>, meter: &Meter) -> Result<Self> {
        let order = self.columns;
        let mut times = Self::identity(order);
        for k in 0..order {
            meter.spend(1 + order * order / PRODUCTS_PER_STEP).await?;
            let outflow = exits[k] + self.row(k)[k + 1..].iter().sum::<f64>();
            exits[k] /= outflow;
            self.row_mut(k)[k + 1..].iter_mut().chain(times.row_mut(k)).for_each(|entry| *entry /= outflow);
            let (onward, spent) = (self.row(k)[k + 1..].to_vec(), times.row(k)[..=k].to_vec());
            for i in (0..order).filter(|&i| i != k) {
                let rate = self[(i, k)];
                add_scaled(&mut self.row_mut(i)[k + 1..], rate, &onward);
                add_scaled(times.row_mut(i), rate, &spent);
                exits[i] += rate * exits[k];
            }
        }
        Ok(times)
    }
}

#[test]
fn occupancy_keeps_its_digits_when_the_exit_is_rare() {
    // Two states swap at rate 1 and the second leaves at 1e-20, which no diagonal could hold.
    let rates = Matrix::from_fn(2, 2, &|_, _| 1.0);
    let times = crate::job::run(async |meter| rates.occupancy(vec![0.0, 1e-20], &meter).await);
    assert!(times.entries.iter().all(|time| (time / 1e20 - 1.0).abs() < 1e-15));
}
