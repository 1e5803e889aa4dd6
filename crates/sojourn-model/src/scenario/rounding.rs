//! Rows that miss their sum because they were printed to three digits.

use super::place::Place;

/// How far a printed row may miss the sum that is `wanted`: by half a unit of the third digit for each entry.
pub fn rounding(entries: impl Iterator<Item = f64> + Clone, wanted: f64) -> f64 {
    let largest = entries.clone().fold(wanted, |most, entry| entry.abs().max(most));
    let unit = libm::pow(10.0, libm::log10(largest).ceil() - 3.0);
    let count = entries.filter(|entry| *entry != 0.0).count() as f64;
    (0.5 * unit * count).max(2e-3 * largest).min(1e-2 * largest) * (1.0 + 1e-9)
}

impl Place<'_> {
    /// Whether a list holds plain numbers alone. What an expression gives is meant exactly.
    pub(super) fn is_printed(&self) -> bool {
        self.parts().iter().all(|entry| entry.formula().is_none())
    }

    /// Scales the `shares` of this list to sum to 1, if they miss that by no more than rounding.
    pub(super) fn mend_shares(&self, shares: &mut [f64]) {
        let sum: f64 = shares.iter().sum();
        if self.is_printed() && (1e-9..=rounding(shares.iter().copied(), 1.0)).contains(&(sum - 1.0).abs()) {
            shares.iter_mut().for_each(|share| *share /= sum);
        }
    }
}
