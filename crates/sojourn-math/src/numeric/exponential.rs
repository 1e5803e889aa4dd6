//! Where a small Markov chain is after any time, however stiff its rates.

use std::cell::RefCell;

use super::matrix::{Matrix, add_scaled};
use crate::job::at_once;

/// A short step is uniformized, and squared for each binary digit of the time.
#[derive(Debug)]
pub struct Evolution {
    /// The probabilities of one jump at the uniform rate.
    jump: Vec<(usize, usize, f64)>,
    order: usize,
    rate: f64,
    /// The probabilities after 2ⁱ/`rate`, as far as any time has needed.
    squares: RefCell<Vec<Matrix>>,
}

impl Evolution {
    /// The diagonal of `rates` must be 0.
    pub fn new(rates: Matrix) -> Self {
        let outflows = rates.row_sums();
        let rate = outflows.iter().copied().fold(0.0, f64::max);
        let stays = outflows.iter().enumerate().map(|(i, outflow)| (i, i, 1.0 - outflow / rate));
        let jump = rates.scaled(rate.recip()).nonzero().chain(stays).collect();
        Self { jump, order: outflows.len(), rate, squares: RefCell::default() }
    }

    /// The distribution after a time in which `jumps` ≤ 1 are due. Far states need as many terms as they are far.
    fn briefly(&self, mut term: Vec<f64>, jumps: f64) -> Vec<f64> {
        let mut distribution = vec![0.0; self.order];
        add_scaled(&mut distribution, 1.0, &term);
        for count in 1..170 {
            let mut next = vec![0.0; self.order];
            self.jump
                .iter()
                .for_each(|&(i, j, probability)| next[j] += term[i] * probability * jumps / f64::from(count));
            add_scaled(&mut distribution, 1.0, &next);
            if next.iter().zip(&distribution).all(|(added, sum)| *added <= 1e-17 * sum) {
                break;
            }
            term = next;
        }
        let kept = libm::exp(-jumps);
        distribution.iter().map(|probability| probability * kept).collect()
    }

    fn square_after(&self, last: Option<&Matrix>) -> Matrix {
        let mut square = Matrix::identity(self.order);
        match last {
            Some(last) => square = at_once(async |meter| last.times(last, meter).await),
            None => (0..self.order).for_each(|i| {
                let row = self.briefly(square.row(i).to_vec(), 1.0);
                square.row_mut(i).copy_from_slice(&row);
            }),
        }
        square.stochastic()
    }

    /// The distribution at time `t`. If that is longer than one jump takes, the chain must end in its last state.
    pub fn after(&self, start: &[f64], t: f64) -> Vec<f64> {
        let jumps = (t * self.rate).min(1e200);
        let (mut distribution, mut whole) = (self.briefly(start.to_vec(), jumps.fract()), jumps.floor());
        let (mut squares, last) = (self.squares.borrow_mut(), self.order - 1);
        for digit in 0.. {
            if whole == 0.0 {
                break;
            }
            if digit == squares.len() {
                let next = self.square_after(squares.last());
                squares.push(next);
            }
            let has_ended =
                (0..last).all(|i| squares[digit].row(i)[..last].iter().all(|&probability| probability == 0.0));
            if whole % 2.0 == 1.0 || has_ended {
                distribution = squares[digit].after(&distribution);
            }
            whole = if has_ended { 0.0 } else { (whole / 2.0).floor() };
        }
        distribution
    }
}

#[test]
fn a_slow_stage_after_a_fast_one_keeps_its_rate() {
    let mut rates = Matrix::zeros(3, 3);
    (rates[(0, 1)], rates[(1, 2)]) = (1e15, 1.0);
    let distribution = Evolution::new(rates).after(&[1.0, 0.0, 0.0], 200.0);
    assert!((distribution[1] / libm::exp(-200.0) - 1.0).abs() < 1e-11);
}
