//! What each family of distributions supplies. What it leaves out is worked out from its two tails.

use std::cell::OnceCell;

use num_complex::Complex64;

use super::{During, Phases, RandomStream};
use crate::numeric::panels::{self, Table};
use crate::numeric::square;

/// A family's distribution at its standard scale.
pub(super) trait StandardForm: std::fmt::Debug {
    fn sample(&self, stream: &mut RandomStream) -> f64;

    fn moment(&self, order: u32) -> f64;

    /// P(X ≤ x) and P(X > x), for x ≥ 0.
    fn tails(&self, x: f64) -> [f64; 2];

    /// A form that can be narrow gives this without the subtraction.
    fn variance(&self) -> f64 {
        self.moment(2) - square(self.moment(1))
    }

    /// The third and fourth. The same holds for them.
    fn cumulants(&self) -> [f64; 2] {
        cumulants_from_moments(self)
    }

    /// Its limit from the right, without the atoms.
    fn density(&self, x: f64) -> f64;

    /// P(X = x).
    fn mass(&self, _x: f64) -> f64 {
        0.0
    }

    /// ∫P(X > y)dy from x on, if that has a closed form.
    fn beyond(&self, _x: f64) -> Option<f64> {
        None
    }

    fn support(&self) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }

    fn atoms(&self) -> Vec<(f64, f64)> {
        Vec::new()
    }

    /// For a heavy tail, the power with which it falls: infinite if faster than any power.
    fn tail_index(&self) -> Option<f64> {
        None
    }

    /// E[e^(−sX)] and the transform of P(X > x), if they have a closed form. At a real s where they do
    /// not exist, they are infinite.
    fn transforms(&self, _s: Complex64) -> Option<[Complex64; 2]> {
        None
    }

    /// The Poisson arrivals at this rate during one draw, if they have a closed form.
    fn during(&self, _rate: f64, _count: usize) -> Option<During> {
        None
    }

    /// Edges from 0 on, between which both tails are smooth.
    fn edges(&self) -> Vec<f64> {
        let (end, unit) = (self.support()[1], Some(self.moment(1)).filter(|mean| mean.is_finite()).unwrap_or(1.0));
        let mut seeds = vec![0.0, unit * 1e-18];
        while let Some(&last) = seeds.last().filter(|&&x| 4.0 * x < end && x < 1e75 * unit && self.tails(x)[1] > 1e-300)
        {
            seeds.push(2.0 * last);
        }
        if end.is_finite() {
            close_in_on(end, &mut seeds);
        }
        panels::fitting(&|x| self.tails(x), &seeds)
    }

    fn phase_count(&self) -> Option<f64> {
        None
    }

    fn phases(&self) -> Option<Phases> {
        None
    }

    fn is_gamma_like(&self) -> bool {
        self.phase_count().is_some()
    }

    fn pieces(&self) -> usize {
        1
    }

    fn cost(&self) -> usize {
        256
    }

    fn draw_cost(&self) -> f64 {
        1.0
    }
}

pub(super) fn cumulants_from_moments(form: &(impl StandardForm + ?Sized)) -> [f64; 2] {
    let [m, second, third, fourth] = [1, 2, 3, 4].map(|order| form.moment(order));
    let central =
        [third - m * (3.0 * second - 2.0 * m * m), fourth - m * (4.0 * third - m * (6.0 * second - 3.0 * m * m))];
    [
        if third.is_finite() { central[0] } else { third },
        if fourth.is_finite() { central[1] - 3.0 * square(form.variance()) } else { fourth },
    ]
}

/// Adds edges that halve the way to `end`, where a high power of x puts all its weight.
pub(super) fn close_in_on(end: f64, edges: &mut Vec<f64>) {
    let mut gap = end - edges[edges.len() - 1];
    while gap > 1e-9 * end {
        gap /= 2.0;
        edges.push(end - gap);
    }
    edges.push(end);
}

/// A form with what has been worked out about it so far.
#[derive(Debug)]
pub(super) struct Body {
    pub form: Box<dyn StandardForm>,
    edges: OnceCell<Vec<f64>>,
    tables: [OnceCell<Table>; 2],
}

impl Body {
    pub(super) fn new(form: impl StandardForm + 'static) -> Self {
        Self { form: Box::new(form), edges: OnceCell::new(), tables: Default::default() }
    }

    pub(super) fn edges(&self) -> &[f64] {
        self.edges.get_or_init(|| self.form.edges())
    }

    fn table(&self, tail: usize) -> &Table {
        self.tables[tail].get_or_init(|| Table::new(&|x| self.form.tails(x)[tail], self.edges()))
    }

    pub(super) fn transforms(&self, s: Complex64) -> [Complex64; 2] {
        self.form.transforms(s).unwrap_or_else(|| {
            if s.re < 0.0 && self.form.tail_index().is_some() {
                return [Complex64::new(f64::INFINITY, 0.0); 2];
            }
            let tail = self.table(1).transform(s);
            match 1.0 - s * tail {
                // What is left of a subtraction from 1 has few digits, so a small value comes from P(X ≤ x).
                whole if s.im == 0.0 && whole.re < 1e-2 => {
                    let end = self.edges().last().copied().unwrap_or(0.0);
                    [s * self.table(0).transform(s) + libm::exp(-s.re * end), tail]
                }
                whole => [whole, tail],
            }
        })
    }
}
