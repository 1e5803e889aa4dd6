//! A function as one polynomial on each of many panels, and the Laplace transform of that.
//!
//! The product of a polynomial and an exponential is integrated exactly, so a panel may hold any number of
//! oscillations. A transform then costs some twenty panels, whatever its argument.

use num_complex::Complex64;

use super::complex;
use super::quadrature::{NODES, nodes};

/// Coefficients of the Legendre polynomials on [−1, 1].
pub struct Polynomial([f64; NODES]);

/// P₀(u) to P₁₆(u).
fn legendre(u: f64) -> [f64; NODES + 1] {
    let mut values = [1.0; NODES + 1];
    values[1] = u;
    for n in 1..NODES {
        values[n + 1] = ((2 * n + 1) as f64 * u * values[n] - n as f64 * values[n - 1]) / (n + 1) as f64;
    }
    values
}

/// The Gauss weights on [−1, 1], and the Legendre polynomials at their nodes.
static BASIS: std::sync::LazyLock<[(f64, [f64; NODES + 1]); NODES]> =
    std::sync::LazyLock::new(|| nodes(-1.0, 1.0).map(|(u, weight)| (weight, legendre(u))));

impl Polynomial {
    /// Through these values at the Gauss nodes.
    pub fn through(values: &[f64; NODES]) -> Self {
        let projection = |n: usize| BASIS.iter().zip(values).map(|((weight, p), y)| weight * p[n] * y).sum::<f64>();
        Self(std::array::from_fn(|n| (n as f64 + 0.5) * projection(n)))
    }

    /// The integral from −1 to each node, and to 1.
    pub fn running_integral(&self) -> ([f64; NODES], f64) {
        let up_to = |p: &[f64; NODES + 1]| {
            let higher = (1..NODES).map(|n| self.0[n] * (p[n + 1] - p[n - 1]) / (2 * n + 1) as f64);
            self.0[0] * (p[1] + 1.0) + higher.sum::<f64>()
        };
        (std::array::from_fn(|node| up_to(&BASIS[node].1)), 2.0 * self.0[0])
    }

    /// The derivatives of every order at `side`, which is −1 or 1.
    fn derivatives(&self, side: f64) -> [f64; NODES] {
        let mut sums = [0.0; NODES];
        for (n, coefficient) in self.0.iter().enumerate() {
            let mut term = if n % 2 == 0 { *coefficient } else { side * coefficient };
            for (order, sum) in sums.iter_mut().enumerate().take(n + 1) {
                *sum += term;
                term *= side * ((n + order + 1) * (n - order)) as f64 / (2 * order + 2) as f64;
            }
        }
        sums
    }

    /// How far the polynomial is from a function with these values at −1 and 1.
    fn misfit(&self, ends: [f64; 2]) -> f64 {
        let (even, odd): (f64, f64) = (self.0.iter().step_by(2).sum(), self.0[1..].iter().step_by(2).sum());
        let at_the_ends = (even - odd - ends[0]).abs().max((even + odd - ends[1]).abs());
        (self.0[NODES - 1].abs() + self.0[NODES - 2].abs()).max(at_the_ends / 8.0)
    }
}

/// Splits the panels between `seeds` until a polynomial fits each of two monotone functions to about 13 digits.
pub fn fitting(functions: &dyn Fn(f64) -> [f64; 2], seeds: &[f64]) -> Vec<f64> {
    const MOST: usize = 4000;
    let mut edges = vec![seeds[0]];
    let mut pending: Vec<(f64, f64)> = seeds[1..].iter().rev().map(|&right| (right, f64::INFINITY)).collect();
    let mut at_left = functions(seeds[0]);
    while let Some((right, misfit_before)) = pending.pop() {
        let left = edges[edges.len() - 1];
        let (at_right, values) = (functions(right), nodes(left, right).map(|(x, _)| functions(x)));
        let misfit = |which: usize| {
            let (ends, polynomial) =
                ([at_left[which], at_right[which]], Polynomial::through(&values.map(|y| y[which])));
            polynomial.misfit(ends) / ends[0].max(ends[1]).max(1e-290)
        };
        let misfit = misfit(0).max(misfit(1));
        // Rounding in x alone leaves this much, and a misfit that halving does not lessen is rounding too.
        let fits = misfit <= 2e-14 * right / (right - left) || (misfit < 1e-9 && misfit > misfit_before / 4.0);
        if fits || left == 0.0 || misfit.is_nan() || edges.len() > MOST {
            edges.push(right);
            at_left = at_right;
        } else {
            pending.extend([(right, misfit), ((left + right) / 2.0, misfit)]);
        }
    }
    edges
}

/// Below this size of s times half a panel, the exponential is expanded; above it, the polynomial is.
const EXPANDED_UP_TO: f64 = 4.0;
const TAYLOR_TERMS: usize = 32;
const HEAD_TERMS: usize = 15;

/// The polynomial on one interval.
#[derive(Debug)]
struct Panel {
    left: f64,
    right: f64,
    /// Derivatives at the two ends, with the panel mapped to [−1, 1].
    ends: [[f64; NODES]; 2],
    /// ∫uʲp(u)du/j!.
    moments: [f64; TAYLOR_TERMS],
    /// ∫(x/`right`)ʲf(x)dx/j! from 0 to `right`, which stands for all panels so far while s is small.
    head: [f64; HEAD_TERMS],
}

/// A function between 0 and 1, ready to be transformed.
#[derive(Debug)]
pub struct Table(Vec<Panel>);

fn add_powers(sums: &mut [f64], mut term: f64, x: f64) {
    for (j, sum) in sums.iter_mut().enumerate() {
        *sum += term;
        term *= x / (j + 1) as f64;
    }
}

fn horner(coefficients: &[f64], z: Complex64) -> Complex64 {
    coefficients.iter().rev().fold(complex::real(0.0), |sum, coefficient| sum * z + coefficient)
}

impl Table {
    /// `edges` begin at 0, and the function counts as 0 beyond the last.
    pub fn new(function: &dyn Fn(f64) -> f64, edges: &[f64]) -> Self {
        let mut head = [0.0; HEAD_TERMS];
        let panel = |pair: &[f64]| {
            let (left, right) = (pair[0], pair[1]);
            let values = nodes(left, right).map(|(x, _)| function(x));
            let mut shrink = 1.0;
            for sum in &mut head {
                *sum *= shrink;
                shrink *= left / right;
            }
            let mut moments = [0.0; TAYLOR_TERMS];
            for (((x, dx), (u, du)), y) in nodes(left, right).into_iter().zip(nodes(-1.0, 1.0)).zip(values) {
                add_powers(&mut head, y * dx, x / right);
                add_powers(&mut moments, y * du, u);
            }
            let polynomial = Polynomial::through(&values);
            Panel { left, right, ends: [-1.0, 1.0].map(|side| polynomial.derivatives(side)), moments, head }
        };
        Self(edges.windows(2).map(panel).collect())
    }

    /// ∫e^(−sx)f(x)dx.
    pub fn transform(&self, s: Complex64) -> Complex64 {
        let size = s.norm_sqr().sqrt();
        let merged = self.0.partition_point(|panel| panel.right * size <= 0.5);
        let mut sum = self.0[..merged].last().map_or(complex::real(0.0), |last| horner(&last.head, -s * last.right));
        for panel in self.0[merged..].iter().filter(|panel| panel.moments[0] > 0.0) {
            if s.re * panel.left > 30.0 && libm::exp(-s.re * panel.left) <= 1e-18 * sum.l1_norm() * s.re {
                break;
            }
            let half = (panel.right - panel.left) / 2.0;
            sum += if size * half <= EXPANDED_UP_TO {
                let terms = if size * half < 0.5 { HEAD_TERMS } else { TAYLOR_TERMS };
                complex::exp(-s * (panel.left + half)) * horner(&panel.moments[..terms], -s * half) * half
            } else {
                let inverse = (s * half).inv();
                let end = |x: f64, derivatives: &[f64]| complex::exp(-s * x) * horner(derivatives, inverse);
                (end(panel.left, &panel.ends[0]) - end(panel.right, &panel.ends[1])) * inverse * half
            };
        }
        sum
    }
}

#[test]
fn a_root_distribution_is_transformed_at_any_frequency() {
    // 1 − e^(−√x) is the Weibull distribution of shape ½. For real s its tail has the transform
    // (1 − √(π/4s)·e^(1/4s)·erfc(1/√(4s)))/s, and e^(−x) has 1/(s + 1) everywhere.
    let seeds: Vec<f64> = std::iter::once(0.0).chain((-60..20).map(|power| libm::scalbn(1.0, power))).collect();
    let table = |tail: &dyn Fn(f64) -> f64| Table::new(tail, &fitting(&|x| [tail(x); 2], &seeds));
    let (root, plain) = (table(&|x| libm::exp(-x.sqrt())), table(&|x| libm::exp(-x)));
    for s in [0.05, 1.0, 300.0_f64] {
        let a = (0.25 / s).sqrt();
        let exact = (1.0 - std::f64::consts::PI.sqrt() * a * libm::exp(a * a) * libm::erfc(a)) / s;
        assert!((root.transform(complex::real(s)).re / exact - 1.0).abs() < 1e-13);
    }
    for s in
        [Complex64::new(1e-3, 1e-2), Complex64::new(0.1, 7.0), Complex64::new(-0.5, 40.0), Complex64::new(2.0, 1e6)]
    {
        assert!((plain.transform(s) * (s + 1.0) - 1.0).l1_norm() < 1e-12, "{s}");
    }
}
