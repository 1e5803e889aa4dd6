//! Searches along a line: a crossing of zero, a least value, the end of a condition.

/// A search that names each point to try, so that the caller may pause between evaluations.
///
/// It widens from a guess until the root is bracketed, then closes in by the Illinois rule (secants that
/// cannot stall at one end), with a bisection whenever three steps fail to halve the bracket.
pub struct Crossing {
    above: (f64, f64),
    below: Option<(f64, f64)>,
    next: f64,
    last_was_above: bool,
    /// The bracket's widths after the last three steps, oldest first.
    widths: [f64; 3],
}

const TOLERANCE: f64 = 1e-13;

impl Crossing {
    /// For a function that is `at_zero` > 0 at 0, and crosses at about `guess`.
    pub fn new(at_zero: f64, guess: f64) -> Self {
        Self { above: (0.0, at_zero), below: None, next: guess, last_was_above: true, widths: [f64::INFINITY; 3] }
    }

    pub fn point(&self) -> f64 {
        self.next
    }

    /// Takes the function's value at [`Self::point`]. Gives the crossing once it is known to 1e-13.
    pub fn found(&mut self, value: f64) -> Option<f64> {
        let is_above = value > 0.0;
        let stalled = std::mem::replace(&mut self.last_was_above, is_above) == is_above;
        if is_above {
            self.above = (self.next, value);
        } else {
            self.below = Some((self.next, value));
        }
        let Some(below) = &mut self.below else {
            self.next *= 2.0;
            return self.next.is_infinite().then_some(f64::INFINITY);
        };
        let width = below.0 - self.above.0;
        if value == 0.0 || width <= (TOLERANCE * below.0).max(f64::MIN_POSITIVE) {
            return Some(below.0);
        }
        if stalled {
            *(if is_above { &mut below.1 } else { &mut self.above.1 }) /= 2.0;
        }
        let secant = self.above.1 / (self.above.1 - below.1);
        let is_slow = width > self.widths[0] / 2.0;
        self.widths = [self.widths[1], self.widths[2], width];
        let margin = (TOLERANCE * self.above.0 / width / 2.0).clamp(1e-9, 0.5);
        let share = if is_slow || !below.1.is_finite() { 0.5 } else { secant.clamp(margin, 1.0 - margin) };
        self.next = self.above.0 + share * width;
        None
    }

    pub fn solve(mut self, function: impl Fn(f64) -> f64) -> f64 {
        loop {
            if let Some(root) = self.found(function(self.point())) {
                return root;
            }
        }
    }
}

/// Where a function with one dip is least, by golden sections.
pub fn least_at(function: &dyn Fn(f64) -> f64, mut from: f64, mut to: f64, evaluations: usize) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_894_9;
    let mut best = from + GOLDEN * (to - from);
    let mut least = function(best);
    for _ in 1..evaluations {
        // The ends may be in either order: `best` is always the point nearer to `to`.
        let other = to + GOLDEN * (from - to);
        match function(other) {
            value if value < least => (to, best, least) = (best, other, value),
            _ => (from, to) = (to, other),
        }
    }
    best
}

/// The greatest x above 0 up to which `holds`, searched from `guess`; 0 if there is none.
pub fn greatest_where(holds: &dyn Fn(f64) -> bool, guess: f64) -> f64 {
    let (mut low, mut high) = (guess, guess);
    while !holds(low) {
        if low < 1e-40 * guess {
            return 0.0;
        }
        (high, low) = (low, low / 16.0);
    }
    while high < 1e40 * guess && holds(high) {
        (low, high) = (high, high * 4.0);
    }
    while high - low > 1e-15 * high {
        let middle = (low + high) / 2.0;
        *(if holds(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}

/// The least whole number from 0 to `most` at which `holds`, which stays true from there on. It is `most` if there is none.
pub fn first_where(holds: impl Fn(u64) -> bool, most: u64) -> u64 {
    let (mut least, mut most) = (0, most);
    while least < most {
        let middle = least.midpoint(most);
        if holds(middle) { most = middle } else { least = middle + 1 }
    }
    most
}

#[test]
fn the_first_whole_number_is_found_at_either_end() {
    assert_eq!([0, 7, 10, 99].map(|first| first_where(|n| n >= first, 10)), [0, 7, 10, 10]);
}

#[test]
fn a_root_is_found_from_a_guess_of_any_scale() {
    for guess in [1e-30, 1.0, 1e30] {
        let root = Crossing::new(0.5, guess).solve(|t| libm::exp(-t) - 0.5);
        assert!((root / std::f64::consts::LN_2 - 1.0).abs() < 1e-12, "{guess}: {root}");
    }
}
