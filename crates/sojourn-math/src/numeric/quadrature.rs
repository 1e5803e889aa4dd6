//! Gauss-Legendre quadrature on panels.

/// Positive nodes and their weights for the 16-point rule on [−1, 1].
const GAUSS_16: [(f64, f64); 8] = [
    (0.095_012_509_837_637_44, 0.189_450_610_455_068_5),
    (0.281_603_550_779_258_9, 0.182_603_415_044_923_6),
    (0.458_016_777_657_227_4, 0.169_156_519_395_002_54),
    (0.617_876_244_402_643_7, 0.149_595_988_816_576_73),
    (0.755_404_408_355_003, 0.124_628_971_255_533_87),
    (0.865_631_202_387_831_7, 0.095_158_511_682_492_78),
    (0.944_575_023_073_232_6, 0.062_253_523_938_647_89),
    (0.989_400_934_991_649_9, 0.027_152_459_411_754_095),
];

pub const NODES: usize = 16;

/// The nodes of one panel in rising order, with their weights.
pub fn nodes(left: f64, right: f64) -> [(f64, f64); NODES] {
    let (middle, half) = ((left + right) / 2.0, (right - left) / 2.0);
    std::array::from_fn(|i| {
        let (side, (x, weight)) = if i < 8 { (-1.0, GAUSS_16[7 - i]) } else { (1.0, GAUSS_16[i - 8]) };
        (middle + side * half * x, half * weight)
    })
}

/// The rule with so many nodes on [0, 1], in rising order. Each is a root of Legendre's polynomial, by Newton's method.
pub fn legendre(count: usize) -> Vec<(f64, f64)> {
    let n = count as f64;
    let node = |index: usize| {
        let (mut x, mut slope) = (-libm::cos(std::f64::consts::PI * (index as f64 + 0.75) / (n + 0.5)), 0.0);
        for _ in 0..6 {
            let next =
                |(below, value): (f64, f64), k: f64| (value, ((2.0 * k + 1.0) * x * value - k * below) / (k + 1.0));
            let (below, value) = (1..count).map(|k| k as f64).fold((1.0, x), next);
            slope = n * (x * value - below) / (x * x - 1.0);
            x -= value / slope;
        }
        ((1.0 + x) / 2.0, 1.0 / ((1.0 - x * x) * slope * slope))
    };
    (0..count).map(node).collect()
}

/// Nodes and weights on [0, `end`], for an integrand whose features may have any scale down to `finest`.
/// Each panel is `shrink` times as far from 0 as the one before.
pub fn graded(end: f64, finest: f64, shrink: f64) -> Vec<(f64, f64)> {
    let mut all = Vec::new();
    let mut right = end;
    while right > 0.0 {
        let left = if right > finest { right * shrink } else { 0.0 };
        all.extend(nodes(left, right));
        right = left;
    }
    all
}

#[test]
fn a_root_singularity_at_zero_is_resolved() {
    let integral: f64 = graded(4.0, 1e-12, 0.5).iter().map(|(x, weight)| weight * x.sqrt()).sum();
    assert!((integral - 16.0 / 3.0).abs() < 1e-14);
}

#[test]
fn a_rule_of_any_order_is_exact_for_polynomials() {
    for count in [1, 2, 9, 16, 301] {
        let power = (2 * count - 1) as f64;
        let integral: f64 = legendre(count).iter().map(|(x, weight)| weight * libm::pow(*x, power)).sum();
        assert!((integral * (power + 1.0) - 1.0).abs() < 1e-11, "{count}");
    }
}
