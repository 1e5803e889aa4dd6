//! Positive numbers beyond the range of a double, for long products such as e^(−x)·xᵏ/k!.

/// `mantissa` × 2^`exponent`. The mantissa is rescaled only when it drifts, which keeps products cheap.
#[derive(Clone, Copy, Debug)]
pub struct Wide {
    mantissa: f64,
    exponent: i64,
}

impl Wide {
    pub const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    pub const ZERO: Self = Self { mantissa: 0.0, exponent: 0 };

    /// e^(−x) for x ≥ 0.
    pub fn exp_minus(x: f64) -> Self {
        // ln 2 in two parts, so that the remainder keeps its digits when x is in the millions.
        const LN_2_REST: f64 = 2.319_046_813_846_299_6e-17;
        if x > 1e15 {
            return Self { mantissa: 0.0, exponent: 0 };
        }
        let halvings = (x / std::f64::consts::LN_2).floor();
        let remainder = libm::fma(-halvings, std::f64::consts::LN_2, x) - halvings * LN_2_REST;
        Self { mantissa: libm::exp(-remainder), exponent: -(halvings as i64) }
    }

    /// The product with a factor between 1e-290 and 1e290, or 0.
    #[inline]
    pub fn times(self, factor: f64) -> Self {
        let mantissa = self.mantissa * factor;
        if (1e-15..1e15).contains(&mantissa) {
            return Self { mantissa, exponent: self.exponent };
        }
        let (mantissa, shift) = libm::frexp(mantissa);
        Self { mantissa, exponent: self.exponent + i64::from(shift) }
    }

    #[inline]
    pub fn plus(self, other: Self) -> Self {
        if self.mantissa == 0.0 || other.mantissa == 0.0 {
            return if self.mantissa == 0.0 { other } else { self };
        }
        let (high, low) = if self.exponent < other.exponent { (other, self) } else { (self, other) };
        let scale = f64::from_bits((1023 - (high.exponent - low.exponent).min(1023) as u64) << 52);
        Self { mantissa: high.mantissa + low.mantissa * scale, ..high }
    }

    /// The quotient, as a double: 0 or infinite if it does not fit.
    #[inline]
    pub fn over(self, other: Self) -> f64 {
        let quotient = self.mantissa / other.mantissa;
        match self.exponent - other.exponent {
            0 => quotient,
            shift => libm::scalbn(quotient, shift.clamp(-5000, 5000) as i32),
        }
    }

    #[inline]
    pub fn value(self) -> f64 {
        self.over(Self::ONE)
    }
}
