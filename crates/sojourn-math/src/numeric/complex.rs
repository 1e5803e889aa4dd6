//! Complex functions that keep their digits near 0.

use num_complex::Complex64;

pub fn real(x: f64) -> Complex64 {
    Complex64::new(x, 0.0)
}

pub fn exp(z: Complex64) -> Complex64 {
    let (sin, cos) = libm::sincos(z.im);
    Complex64::new(cos, sin) * libm::exp(z.re)
}

/// eᶻ and eᶻ − 1.
pub fn exp_and_less_one(z: Complex64) -> [Complex64; 2] {
    if z.norm_sqr() > 0.25 {
        let whole = exp(z);
        return [whole, whole - 1.0];
    }
    let ((sin, cos), grown) = (libm::sincos(z.im), libm::expm1(z.re));
    let less_one = Complex64::new(grown * cos - sin * sin / (1.0 + cos), (1.0 + grown) * sin);
    [less_one + 1.0, less_one]
}

/// ln(1 + z).
pub fn log1p(z: Complex64) -> Complex64 {
    let size = if z.re > -0.5 { libm::log1p(2.0 * z.re + z.norm_sqr()) } else { libm::log((z + 1.0).norm_sqr()) };
    Complex64::new(size / 2.0, libm::atan2(z.im, 1.0 + z.re))
}
