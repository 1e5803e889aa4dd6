//! Nelder and Mead's search for the least value of a function of several numbers, a step at a time.

/// The corners of a Nelder-Mead simplex, with their values.
pub struct Simplex<const N: usize> {
    /// With their values, the least first.
    corners: Vec<([f64; N], f64)>,
}

impl<const N: usize> Simplex<N> {
    pub fn new(start: [f64; N], size: f64, cost: &dyn Fn([f64; N]) -> f64) -> Self {
        let corner = |moved: usize| std::array::from_fn(|axis| start[axis] + if axis == moved { size } else { 0.0 });
        let mut simplex = Self { corners: (0..=N).map(corner).map(|corner| (corner, cost(corner))).collect() };
        simplex.order();
        simplex
    }

    fn order(&mut self) {
        super::sort_by(&mut self.corners, &|a, b| a.1.total_cmp(&b.1));
    }

    pub fn best(&self) -> ([f64; N], f64) {
        self.corners[0]
    }

    /// Moves the worst corner through the middle of the others, or else shrinks. Gives how far the values then spread.
    pub fn improve(&mut self, cost: &dyn Fn([f64; N]) -> f64) -> f64 {
        let (best, worst) = (self.corners[0], self.corners[N]);
        let middle: [f64; N] =
            std::array::from_fn(|axis| self.corners[..N].iter().map(|corner| corner.0[axis]).sum::<f64>() / N as f64);
        let toward = |from: [f64; N], to: [f64; N], share: f64| {
            let place = std::array::from_fn(|axis| from[axis] + share * (to[axis] - from[axis]));
            (place, cost(place))
        };
        let mirrored = toward(middle, worst.0, -1.0);
        let next = match mirrored.1 {
            value if value < best.1 => {
                Some(toward(middle, worst.0, -2.0)).filter(|further| further.1 < value).or(Some(mirrored))
            }
            value if value < self.corners[N - 1].1 => Some(mirrored),
            value => Some(toward(middle, worst.0, if value < worst.1 { -0.5 } else { 0.5 }))
                .filter(|nearer| nearer.1 < value.min(worst.1)),
        };
        match next {
            Some(corner) => self.corners[N] = corner,
            None => self.corners[1..].iter_mut().for_each(|corner| *corner = toward(best.0, corner.0, 0.5)),
        }
        self.order();
        self.corners[N].1 - self.corners[0].1
    }
}

#[test]
fn it_follows_rosenbrocks_valley_to_its_floor() {
    let valley = |[x, y]: [f64; 2]| 100.0 * super::square(y - x * x) + super::square(1.0 - x);
    let mut simplex = Simplex::new([-1.2, 1.0], 0.5, &valley);
    assert!((0..300).any(|_| simplex.improve(&valley) < 1e-16));
    assert!(simplex.best().0.iter().all(|place| (place - 1.0).abs() < 1e-6));
}
