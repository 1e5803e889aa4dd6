//! Phase-type distributions: the time until a small Markov chain ends.

use std::cell::OnceCell;

use num_complex::Complex64;

use super::stream::{Choice, Jumps};
use super::{Distribution, During, Family, RandomStream, Size, StandardForm};
use crate::job::at_once;
use crate::numeric::complex::real;
use crate::numeric::exponential::Evolution;
use crate::numeric::matrix::{Matrix, dot};
use crate::numeric::reached;

/// The generator is held as the rates off its diagonal and the rates of ending, so no sum cancels.
#[derive(Clone, Debug)]
pub struct Phases {
    pub initial: Vec<f64>,
    pub moves: Matrix,
    pub exits: Vec<f64>,
}

impl Phases {
    /// Entered at the first phase. `onward[i]` is the probability of going on after phase i.
    pub fn in_series(rates: &[f64], onward: &[f64]) -> Self {
        let (count, onward) = (rates.len(), |i: usize| onward.get(i).copied().unwrap_or(0.0));
        Self {
            initial: (0..count).map(|i| f64::from(i == 0)).collect(),
            moves: Matrix::from_fn(count, count, &|i, j| if j == i + 1 { rates[i] * onward(i) } else { 0.0 }),
            exits: (0..count).map(|i| rates[i] * (1.0 - onward(i))).collect(),
        }
    }

    pub(super) fn side_by_side(parts: &[(f64, Self)]) -> Self {
        let count = parts.iter().map(|part| part.1.len()).sum();
        let mut all = Self { initial: Vec::new(), moves: Matrix::zeros(count, count), exits: Vec::new() };
        for (probability, part) in parts {
            let first = all.len();
            part.moves.nonzero().for_each(|(i, j, rate)| all.moves[(first + i, first + j)] = rate);
            all.initial.extend(part.initial.iter().map(|share| share * probability));
            all.exits.extend(&part.exits);
        }
        all
    }

    pub fn len(&self) -> usize {
        self.exits.len()
    }

    pub(super) fn faster(self, factor: f64) -> Self {
        Self { moves: self.moves.scaled(factor), exits: self.exits.iter().map(|rate| rate * factor).collect(), ..self }
    }

    /// The total rate out of each phase.
    pub fn outflows(&self) -> Vec<f64> {
        self.moves.row_sums().iter().zip(&self.exits).map(|(moves, exit)| moves + exit).collect()
    }

    /// A phase from which the chain never ends, if there is one.
    pub fn trap(&self) -> Option<usize> {
        let ends = reached(self.exits.iter().map(|&rate| rate > 0.0).collect(), &|i, j| self.moves[(j, i)] > 0.0);
        ends.iter().position(|ends| !ends)
    }

    /// Without the phases that are never entered.
    fn trimmed(self) -> Self {
        let entered = reached(self.initial.iter().map(|&probability| probability > 0.0).collect(), &|i, j| {
            self.moves[(i, j)] > 0.0
        });
        let kept: Vec<usize> = (0..self.len()).filter(|&i| entered[i]).collect();
        Self {
            initial: kept.iter().map(|&i| self.initial[i]).collect(),
            moves: Matrix::from_fn(kept.len(), kept.len(), &|i, j| self.moves[(kept[i], kept[j])]),
            exits: kept.iter().map(|&i| self.exits[i]).collect(),
        }
    }

    /// The mean time in each phase from each phase, if the chain also ends at the rate `extra`.
    fn occupancy(&self, extra: f64) -> Matrix {
        let exits = self.exits.iter().map(|rate| rate + extra).collect();
        at_once(async |meter| self.moves.clone().occupancy(exits, meter).await)
    }
}

/// A phase-type distribution.
#[derive(Debug)]
struct PhaseType {
    phases: Phases,
    occupancy: Matrix,
    start: Choice,
    /// The mark of a jump is the phase that it leads to, or `None` for the end.
    jumps: Jumps<Option<usize>>,
    evolution: OnceCell<Evolution>,
}

impl Distribution {
    /// No phase may be a [`Phases::trap`].
    pub fn phase_type(phases: Phases) -> Self {
        let phases = phases.trimmed();
        if let [rate] = phases.exits[..] {
            return Self::exponential(Size::of_rate(rate));
        }
        let moves = phases.moves.nonzero().map(|(i, j, rate)| (i, Some(j), rate));
        let jumps =
            Jumps::new(phases.len(), moves.chain(phases.exits.iter().enumerate().map(|(i, &rate)| (i, None, rate))));
        let (occupancy, start) = (phases.occupancy(0.0), Choice::new(phases.initial.iter().copied()));
        Self::of_form(Family::PhaseType, PhaseType { phases, occupancy, start, jumps, evolution: OnceCell::new() })
    }
}

impl PhaseType {
    /// The probability of each phase, and last of having ended.
    fn distribution_at(&self, x: f64) -> Vec<f64> {
        let (Phases { initial, moves, exits }, count) = (&self.phases, self.phases.len());
        let rate = |i: usize, j: usize| match (i < count, j < count) {
            (true, true) => moves[(i, j)],
            (true, false) => exits[i],
            (false, _) => 0.0,
        };
        let evolution = self.evolution.get_or_init(|| Evolution::new(Matrix::from_fn(count + 1, count + 1, &rate)));
        evolution.after(&[&initial[..], &[0.0]].concat(), x)
    }
}

impl StandardForm for PhaseType {
    fn sample(&self, stream: &mut RandomStream) -> f64 {
        let (mut time, mut next) = (0.0, Some(self.start.draw(stream)));
        while let Some(phase) = next {
            let (stay, mark) = self.jumps.draw(phase, stream);
            (time, next) = (time + stay, mark);
        }
        time
    }

    fn moment(&self, order: u32) -> f64 {
        let times = (0..order).fold(self.phases.initial.clone(), |distribution, _| self.occupancy.after(&distribution));
        times.iter().sum::<f64>() * (1..=order).map(f64::from).product::<f64>()
    }

    fn tails(&self, x: f64) -> [f64; 2] {
        let (distribution, count) = (self.distribution_at(x), self.phases.len());
        [distribution[count], distribution[..count].iter().sum()]
    }

    fn density(&self, x: f64) -> f64 {
        dot(&self.distribution_at(x), &self.phases.exits)
    }

    fn beyond(&self, x: f64) -> Option<f64> {
        Some(dot(&self.distribution_at(x), &self.occupancy.row_sums()))
    }

    /// Eliminates phase after phase, with s as one more rate of ending.
    fn transforms(&self, s: Complex64) -> Option<[Complex64; 2]> {
        let (Phases { initial, moves, exits }, count) = (&self.phases, self.phases.len());
        // A row holds the rates to each phase, the rate of ending, and the time spent. The start is the last row.
        let row = |rates: &[f64], exit: f64, time: f64| rates.iter().chain(&[exit, time]).map(|&x| real(x)).collect();
        let mut rows: Vec<Vec<Complex64>> = (0..count).map(|i| row(moves.row(i), exits[i], 1.0)).collect();
        rows.push(row(initial, 0.0, 0.0));
        for k in 0..count {
            let (done, rest) = rows.split_at_mut(k + 1);
            let own = &done[k];
            let outflow = own[k + 1..=count].iter().sum::<Complex64>() + s * own[count + 1];
            if s.im == 0.0 && outflow.re <= 0.0 {
                return Some([real(f64::INFINITY); 2]);
            }
            for other in rest.iter_mut().filter(|other| other[k] != real(0.0)) {
                let share = other[k] / outflow;
                other[k + 1..].iter_mut().zip(&own[k + 1..]).for_each(|(to, by)| *to += share * by);
            }
        }
        Some([rows[count][count], rows[count][count + 1]])
    }

    fn during(&self, rate: f64, count: usize) -> Option<During> {
        let (until_arrival, mut during) = (self.phases.occupancy(rate), During::none(count));
        let mut distribution = self.phases.initial.clone();
        for k in 0..count {
            let times = until_arrival.after(&distribution);
            distribution = times.iter().map(|time| if time * rate < 1e-305 { 0.0 } else { time * rate }).collect();
            (during.exactly[k], during.above[k]) = (dot(&times, &self.phases.exits), distribution.iter().sum());
        }
        during.excess = rate * self.occupancy.after(&distribution).iter().sum::<f64>();
        Some(during)
    }

    fn phase_count(&self) -> Option<f64> {
        Some(self.phases.len() as f64)
    }

    fn phases(&self) -> Option<Phases> {
        Some(self.phases.clone())
    }

    fn pieces(&self) -> usize {
        self.phases.len()
    }

    fn cost(&self) -> usize {
        let count = self.phases.len();
        16 + count * count + count * self.phases.moves.nonzero().filter(|(i, j, _)| j < i).count() / 2
    }

    fn draw_cost(&self) -> f64 {
        dot(&self.occupancy.after(&self.phases.initial), &self.phases.outflows())
    }
}
