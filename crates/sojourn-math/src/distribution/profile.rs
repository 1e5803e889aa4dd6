//! What describes a distribution on its own: its density, its quantiles and its shape.

use super::Distribution;

/// An atom is reached at this much below a level, since a sum of probabilities is rounded.
const TIE: f64 = 1e-12;

impl Distribution {
    /// Its limit from the right, without the atoms.
    pub fn density(&self, t: f64) -> f64 {
        if t < 0.0 { 0.0 } else { self.body.form.density(t / self.scale) / self.scale }
    }

    /// P(X = t).
    pub fn mass(&self, t: f64) -> f64 {
        if t < 0.0 { 0.0 } else { self.body.form.mass(t / self.scale) }
    }

    /// The third and fourth.
    pub(super) fn cumulants(&self) -> [f64; 2] {
        let ([third, fourth], cube) = (self.body.form.cumulants(), self.scale * self.scale * self.scale);
        [third * cube, fourth * cube * self.scale]
    }

    /// The kurtosis is the excess over 3. Both are NaN unless the variance is finite and above 0.
    pub fn skewness_and_kurtosis(&self) -> [f64; 2] {
        let ([third, fourth], variance) = (self.body.form.cumulants(), self.body.form.variance());
        [third / variance / variance.sqrt() + 0.0, fourth / variance / variance]
    }

    /// The least t with P(X ≤ t) ≥ `level`. The doubles are bisected in their own order, so any size is found.
    pub fn quantile(&self, level: f64) -> f64 {
        let atoms = self.atoms();
        let tie = if atoms.is_empty() { 0.0 } else { TIE.min((1.0 - level) / 2.0) };
        let is_reached =
            |t: f64| if level < 0.5 { self.tails(t)[0] >= level - tie } else { self.tails(t)[1] <= 1.0 - level + tie };
        let (mut short, mut enough) = (0, Some(self.mean()).filter(|mean| mean.is_finite()).unwrap_or(1.0));
        while enough.is_finite() && !is_reached(enough) {
            (short, enough) = (enough.to_bits(), 4.0 * enough);
        }
        let mut enough = if is_reached(0.0) { 0 } else { enough.to_bits() };
        while enough > short + 1 {
            let middle = short.midpoint(enough);
            *(if is_reached(f64::from_bits(middle)) { &mut enough } else { &mut short }) = middle;
        }
        let found = f64::from_bits(enough);
        atoms.iter().map(|atom| atom.0).find(|value| (value - found).abs() <= 4.0 * TIE * found).unwrap_or(found)
    }
}
