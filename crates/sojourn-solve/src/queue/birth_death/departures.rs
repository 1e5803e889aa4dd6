//! How regular the completions are.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::band::Band;

use super::{Rates, Stationary};

/// The coefficient of variation of the time between completions.
///
/// That time is a passage out of the chain whose exits are the completions, begun where one leaves it.
pub(super) async fn variation(rates: &Rates<'_>, distribution: &Stationary, meter: &Meter) -> Result<f64> {
    let queue = rates.queue;
    if queue.most_present().is_infinite() && queue.patience.is_none() && queue.arrival_factors.len() == 1 {
        // Burke's theorem: Poisson in, Poisson out.
        return Ok(1.0);
    }
    // Over a geometric tail the passage is the same from every state, so the last state stands for it.
    let count = distribution.visited();
    let mut band = Band::new(count, 1, 1);
    for (row, (n, _)) in distribution.states().enumerate() {
        if row + 1 < count {
            band.add(row, row + 1, rates.admitted(n));
        }
        if row > 0 {
            band.add(row, row - 1, rates.abandonments(n));
        }
        band.add_exit(row, rates.completions(n));
    }
    let (_, squares) = band.eliminate(meter).await?.passage_moments();
    let square_after = |n: f64| squares[((n - 1.0 - distribution.first()).max(0.0) as usize).min(count - 1)];
    let throughput = distribution.mean(|n| rates.completions(n));
    Ok((throughput * distribution.mean(|n| rates.completions(n) * square_after(n)) - 1.0).sqrt())
}
