//! Each distribution's draws, tails, moments and transforms are worked out apart, so they are held to each other here.

use super::*;
use crate::numeric::quadrature::nodes;

fn distributions() -> Vec<Distribution> {
    let mut cycling = Phases::in_series(&[3.0, 1.0, 2.0], &[0.8, 0.5]);
    cycling.moves[(2, 0)] = 0.7;
    let mixed = vec![
        (0.2, Distribution::deterministic(Size::of_mean(0.0))),
        (0.5, Distribution::gamma(3.0)),
        (0.3, Distribution::beta(1.0, 1.0, 2.0, 4.0)),
    ];
    let mut distributions = vec![
        Distribution::phase_type(cycling),
        Distribution::mixture(mixed),
        Distribution::lomax(9.0),
        Distribution::lomax(8.0).shifted(1.0),
    ];
    distributions.extend([
        Distribution::discrete(vec![(2.5, 0.3), (0.1, 0.5), (1.0, 0.2)]),
        Distribution::beta(0.5, 3.0, 0.0, 2.0),
        Distribution::beta(4.0, 0.6, 1.0, 2.0),
    ]);
    distributions.extend([0.0, 0.3, 0.8, 1.0, 2.0].map(Distribution::general));
    distributions.extend(
        [0.4, 2.5, 3e4]
            .map(Distribution::gamma)
            .into_iter()
            .chain([0.01, 0.8].map(Distribution::lognormal))
            .chain([0.7, 5.0].map(Distribution::weibull)),
    );
    distributions.into_iter().map(|distribution| distribution.sized(Size::of_mean(3.0))).collect()
}

fn integral(distribution: &Distribution, weight: impl Fn(f64) -> f64) -> f64 {
    distribution
        .edges()
        .windows(2)
        .flat_map(|panel| nodes(panel[0], panel[1]))
        .map(|(x, dx)| dx * weight(x) * distribution.exceeds(x))
        .sum()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64, distribution: &Distribution) {
    assert!(
        (found - expected).abs() <= tolerance * expected,
        "{found} for {expected}: {:.200}",
        format!("{distribution:?}")
    );
}

#[test]
fn draws_follow_the_tails() {
    for distribution in distributions() {
        let mut stream = RandomStream::new(1, 0);
        let draws: Vec<f64> = (0..200_000).map(|_| distribution.sample(&mut stream)).collect();
        for t in [0.0, 1.0, 2.98, 3.02, 7.0] {
            let (share, exact) = (draws.iter().filter(|&&draw| draw > t).count() as f64 / 2e5, distribution.exceeds(t));
            assert!(
                (share - exact).abs() <= 4.5 * (exact * (1.0 - exact).max(0.0) / 2e5).sqrt() + 1e-12,
                "{t}: {distribution:?}"
            );
            assert_close(distribution.tails(t).iter().sum(), 1.0, 1e-13, &distribution);
        }
    }
}

#[test]
fn moments_and_transforms_are_integrals_of_the_tail() {
    for distribution in distributions() {
        assert_close(integral(&distribution, |_| 1.0), 3.0, 1e-11, &distribution);
        assert_close(integral(&distribution, |x| 3.0 * x * x), distribution.moment(3), 1e-11, &distribution);
        assert_close(distribution.variance() + 9.0, distribution.moment(2), 1e-13, &distribution);
        let [whole, tail] = distribution.real_transforms(0.4);
        assert_close(integral(&distribution, |x| libm::exp(-0.4 * x)), tail, 1e-11, &distribution);
        assert_close(whole + 0.4 * tail, 1.0, 1e-13, &distribution);
    }
}

#[test]
fn arrivals_during_a_draw_have_its_mean_and_its_transform() {
    for distribution in distributions() {
        for rate in [0.3, 12.0] {
            let during = distribution.arrivals_within(rate, 20);
            assert_close(during.excesses()[0], 3.0 * rate, 1e-11, &distribution);
            assert_close(during.exactly.iter().sum::<f64>() + during.above[19], 1.0, 1e-11, &distribution);
            assert_close(during.exactly[0], distribution.real_transforms(rate)[0], 1e-9, &distribution);
        }
    }
}

#[test]
fn far_tails_keep_their_digits() {
    // From mpmath's gammainc and betainc at 40 digits.
    let (gamma, narrow, beta) =
        (Distribution::gamma(2.5), Distribution::gamma(1e6), Distribution::beta(30.0, 0.5, 0.0, 1.0));
    assert_close(gamma.exceeds(100.0), 7.9846611105628e-106, 1e-12, &gamma);
    assert_close(narrow.tails(0.98)[0], 1.8371857329071e-90, 1e-10, &narrow);
    assert_close(beta.tails(0.001)[0], 1.0262784370022e-91, 1e-12, &beta);
}

#[test]
fn an_interrupted_stream_has_the_textbook_dispersion() {
    // 1 + 2λ·on·off²/(on + off)², with λ = 2, on = 2 and off = 6.
    use crate::numeric::matrix::Matrix;
    let matrices = [
        Matrix::from_fn(2, 2, &|i, _| [0.5, 1.0 / 6.0][i]),
        Matrix::from_fn(2, 2, &|i, j| if i + j == 0 { 2.0 } else { 0.0 }),
    ];
    let stream = Markov::new(&matrices).unwrap();
    assert!((stream.rate() - 0.5).abs() < 1e-15 && (stream.dispersion() - 5.5).abs() < 1e-13);
}
