//! One customer followed through the line. Later arrivals do not matter to it, so its state is the number
//! waiting ahead and the state of the crew.
//!
//! An infinite line is not cut. Its places beyond the first block hold x·Rⁿ·Y for one small matrix Y, which
//! follows Y′ = YV + RYC, where V holds the crew's moves and C its ends.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::matrix::{Matrix, PRODUCTS_PER_STEP, add_scaled, dot};

use super::levels::Levels;
use super::server_phases::Links;
use super::shares::Far;

/// The part of a tagged customer's chain that lies in the geometric tail.
#[derive(Clone)]
pub(super) struct Distant<'a> {
    pub far: &'a Far,
    /// Y.
    pub entries: Matrix,
}

/// The probability of each state, by the number ahead and then the crew.
#[derive(Clone)]
pub(super) struct Line<'a> {
    moves: &'a Links,
    ends: &'a Links,
    outflows: Vec<f64>,
    near: Vec<f64>,
    distant: Option<Distant<'a>>,
    /// The weight of each row of Y in the whole line.
    weights: Vec<f64>,
    /// The share of customers that the line leaves out.
    pub cut: f64,
}

impl<'a> Line<'a> {
    pub(super) fn new(levels: &'a Levels, near: Vec<f64>, distant: Option<Distant<'a>>, cut: f64) -> Self {
        let (moves, ends) = (&levels.crews.with(levels.servers()).moves, &levels.crews.renewals);
        let outflows = moves.totals().iter().zip(ends.totals()).map(|(moves, ends)| moves + ends).collect();
        let weights = distant.as_ref().map_or(Vec::new(), |distant| distant.far.summed(&distant.far.first));
        Self { moves, ends, outflows, near, distant, weights, cut }
    }

    pub(super) fn fastest(&self) -> f64 {
        self.outflows.iter().copied().fold(0.0, f64::max)
    }

    pub(super) fn total(&self) -> f64 {
        self.near.iter().sum::<f64>()
            + self.distant.as_ref().map_or(0.0, |distant| dot(&self.weights, &distant.entries.row_sums()))
    }

    /// Steps of work for one jump.
    pub(super) fn cost(&self) -> usize {
        let (width, rows) = (self.outflows.len(), self.weights.len());
        let places = self.near.len() / width * (1 + rows);
        8 + places * (width + self.moves.count() + self.ends.count()) / 2
            + rows * rows * (1 + width / PRODUCTS_PER_STEP)
    }

    /// One jump at the uniform `rate` within some places. Gives what passes out of the first.
    fn jump_within(&self, places: &mut [f64], rate: f64, passing: &mut [f64]) {
        let width = passing.len();
        let mut before = vec![0.0; width];
        for place in places.chunks_mut(width).rev() {
            before.copy_from_slice(place);
            for ((probability, outflow), passed) in place.iter_mut().zip(&self.outflows).zip(passing.iter_mut()) {
                *probability = if *probability < 1e-305 { 0.0 } else { *probability * (1.0 - outflow / rate) }
                    + std::mem::take(passed);
            }
            self.moves.carry(&before, rate.recip(), place);
            self.ends.carry(&before, rate.recip(), passing);
        }
    }

    /// One jump at the uniform `rate`. Gives the probability that service starts with it.
    pub(super) fn jump(&mut self, rate: f64) -> f64 {
        let width = self.outflows.len();
        let (mut near, mut passing) = (std::mem::take(&mut self.near), vec![0.0; width]);
        if let Some(Distant { far, mut entries }) = self.distant.take() {
            let mut passed = Matrix::zeros(entries.rows(), width);
            (0..entries.rows()).for_each(|row| self.jump_within(entries.row_mut(row), rate, passed.row_mut(row)));
            for row in 0..entries.rows() {
                add_scaled(
                    &mut entries.row_mut(row)[(far.group - 1) * width..],
                    1.0,
                    &passed.after(far.powers[0].row(row)),
                );
            }
            (passing, self.distant) = (passed.after(&far.first), Some(Distant { far, entries }));
        }
        self.jump_within(&mut near, rate, &mut passing);
        while self.distant.is_none()
            && near.len() > width
            && near[near.len() - width..].iter().all(|&probability| probability == 0.0)
        {
            near.truncate(near.len() - width);
        }
        self.near = near;
        passing.iter().sum()
    }

    /// Turns probabilities of entering some places into mean times spent in them, and passes on what leaves the first.
    fn stay_within(&self, places: &mut [f64], stays: &Matrix, passing: &mut [f64]) {
        for place in places.chunks_mut(passing.len()).rev() {
            add_scaled(passing, 1.0, place);
            place.copy_from_slice(&stays.after(passing));
            passing.fill(0.0);
            self.ends.carry(place, 1.0, passing);
        }
    }

    /// The line with each probability replaced by its integral over time. Once, its total is E[W]; twice, E[W²]/2.
    pub(super) async fn integrated(mut self, meter: &Meter) -> Result<Self> {
        let width = self.outflows.len();
        let mut moves = Matrix::zeros(width, width);
        for (from, links) in self.moves.0.iter().enumerate() {
            links.iter().for_each(|link| moves[(from, link.to)] += link.rate);
        }
        let stays = moves.occupancy(self.ends.totals(), meter).await?;
        let (mut near, mut passing) = (std::mem::take(&mut self.near), vec![0.0; width]);
        let row_cost = 8 + near.len() * (4 + width / PRODUCTS_PER_STEP);
        if let Some(Distant { far, mut entries }) = self.distant.take() {
            // What passes out of each block sums RⁿOPⁿ, where O is its own customers and P the crew's passage through one.
            let (mut passed, mut passage) = (Matrix::zeros(entries.rows(), width), Matrix::identity(width));
            for row in 0..entries.rows() {
                meter.spend(3 * row_cost).await?;
                self.stay_within(&mut entries.row(row).to_vec(), &stays, passed.row_mut(row));
                if row < width {
                    self.stay_within(&mut vec![0.0; near.len()], &stays, passage.row_mut(row));
                }
            }
            for power in &far.powers {
                let further = power.times(&passed, meter).await?.times(&passage, meter).await?;
                (passed, passage) = (passed.plus(&further), passage.times(&passage, meter).await?);
            }
            let mut entering = far.powers[0].times(&passed, meter).await?;
            (0..entries.rows()).for_each(|row| self.stay_within(entries.row_mut(row), &stays, entering.row_mut(row)));
            (passing, self.distant) = (passed.after(&far.first), Some(Distant { far, entries }));
        }
        meter.spend(row_cost).await?;
        self.stay_within(&mut near, &stays, &mut passing);
        Ok(Self { near, ..self })
    }
}
