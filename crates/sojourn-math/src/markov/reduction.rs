//! The repeating part of a chain that moves one block of levels at a time.
//!
//! Logarithmic reduction (Latouche and Ramaswami) doubles the reach of each round. With each inverse taken from
//! its rates of leaving, as Ye does, nothing is subtracted: a load of 0.9999 or a stiff stream costs no digits.

use crate::error::Result;
use crate::job::Meter;
use crate::numeric::matrix::{Matrix, add_scaled};

/// Rates down a block, within it and up. The diagonal of `stay` is not read.
pub struct Blocks {
    pub down: Matrix,
    pub stay: Matrix,
    pub up: Matrix,
}

const MOST_ROUNDS: usize = 120;

impl Blocks {
    /// G: the state in which the block below is first entered.
    async fn first_descent(&self, meter: &Meter) -> Result<Matrix> {
        let leaving = |up: &Matrix, down: &Matrix| up.clone().plus(down).row_sums();
        let visits = self.stay.clone().occupancy(leaving(&self.up, &self.down), meter).await?;
        let (mut up, mut down) = (visits.times(&self.up, meter).await?, visits.times(&self.down, meter).await?);
        let (mut descent, mut still_above) = (down.clone(), up.clone());
        for round in 0..MOST_ROUNDS {
            if still_above.largest() < 1e-21 {
                break;
            }
            let returns = up.times(&down, meter).await?.plus(&down.times(&up, meter).await?);
            let (up_twice, down_twice) = (up.times(&up, meter).await?, down.times(&down, meter).await?);
            let visits = returns.occupancy(leaving(&up_twice, &down_twice), meter).await?;
            (up, down) = (visits.times(&up_twice, meter).await?, visits.times(&down_twice, meter).await?);
            descent = descent.plus(&still_above.times(&down, meter).await?);
            still_above = still_above.times(&up, meter).await?;
            meter.reach(1.0 - 6.0 / (7 + round) as f64);
        }
        Ok(descent)
    }

    /// The rates A₊G of coming back to a block from above, and R: the time in the next block per time in this one.
    pub async fn reduce(&self, meter: &Meter) -> Result<[Matrix; 2]> {
        let returns = self.up.times(&self.first_descent(meter).await?, meter).await?;
        let visits = self.stay.clone().plus(&returns).occupancy(self.down.row_sums(), meter).await?;
        Ok([returns, self.up.times(&visits, meter).await?])
    }
}

/// R, R², R⁴, … until the square of the last no longer matters.
pub async fn squares(ratio: Matrix, meter: &Meter) -> Result<Vec<Matrix>> {
    let mut powers = vec![ratio];
    while let Some(last) = powers.last().filter(|last| last.largest() > 1e-12 && powers.len() < 64) {
        powers.push(last.times(last, meter).await?);
    }
    Ok(powers)
}

/// A row vector times I + R + R² + …, from the [`squares`] of R.
pub fn summed(squares: &[Matrix], vector: &[f64]) -> Vec<f64> {
    squares.iter().fold(vector.to_vec(), |mut sum, power| {
        let further = power.after(&sum);
        add_scaled(&mut sum, 1.0, &further);
        sum
    })
}
