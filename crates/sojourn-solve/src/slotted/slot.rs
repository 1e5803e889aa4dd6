//! What the arrivals of one slot do to the buffer.

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::matrix::{PRODUCTS_PER_STEP, add_scaled};
use sojourn_math::numeric::sums_from_each;
use sojourn_model::kinds::slotted::Slotted;
use sojourn_model::limits;

/// Distributions without end are cut where this is left: the first where that costs little, else the second.
pub(super) const FINE_CUT: f64 = 1e-300;
pub(super) const COARSE_CUT: f64 = 1e-45;

/// The distributions of the packets and units that arrive in a slot.
pub struct Slot<'a> {
    pub slotted: &'a Slotted,
    /// The most units present, which for an infinite buffer is where it is cut.
    pub top: usize,
    pub(super) cut: f64,
    /// Whether what does not fit fills the buffer.
    pub(super) piles: bool,
    /// P(N = n) and P(N > n) for the packets in a slot; P(L = l) and P(L > l) for a packet's units.
    counts: Vec<f64>,
    more: Vec<f64>,
    pub(super) lengths: Vec<f64>,
    pub(super) longer: Vec<f64>,
    /// The distribution of the units admitted to an empty buffer.
    pub units: Vec<f64>,
    /// Steps to spread one state over a packet's lengths.
    spread: usize,
}

pub(super) fn too_many_states() -> Error {
    let cause = format!(
        "This buffer's chain has more than {:e} states. Count in larger units, or simulate it.",
        limits::SLOTTED_STATES
    );
    Error::too_large("model", cause)
}

pub(super) fn entry(list: &[f64], index: usize) -> f64 {
    list.get(index).copied().unwrap_or(0.0)
}

impl<'a> Slot<'a> {
    pub async fn new(slotted: &'a Slotted, may_cut_fine: bool, meter: &Meter) -> Result<Self> {
        let (arrivals, length) = (&slotted.arrivals, &slotted.length);
        let (top, is_endless) = (slotted.capacity.min(4.0 * limits::SLOTTED_STATES), slotted.capacity.is_infinite());
        let piles = slotted.admits_part || is_endless || length.only() == Some(1);
        if arrivals.reach(COARSE_CUT).max(length.reach(COARSE_CUT)) > 2.0 * limits::SLOTTED_STATES {
            return Err(too_many_states());
        }
        let is_short = may_cut_fine && arrivals.reach(FINE_CUT).max(length.reach(FINE_CUT)) < 1e4;
        let is_cheap = is_short && {
            let [packets, longest] = [arrivals, length].map(|distribution| distribution.masses(FINE_CUT).len() as f64);
            let reach = (packets * length.mean() + longest).min(top);
            let near_the_top = if piles || length.only().is_some() { 0.0 } else { reach * reach * packets * 4.0 };
            (if is_endless { 1000.0 + reach } else { top }) * reach * slotted.servers.min(top) + near_the_top < 1e7
        };
        let cut = if is_cheap { FINE_CUT } else { COARSE_CUT };
        meter.spend(4 * (arrivals.reach(cut) + length.reach(cut)) as usize).await?;
        let (counts, lengths) = (arrivals.masses(cut), length.masses(cut));
        let [more, longer] = [&counts, &lengths].map(|masses| sums_from_each(masses[1..].iter().copied()));
        let spread = 4 + length.ratio().map_or(lengths.iter().filter(|&&mass| mass > 0.0).count(), |_| 16);
        let mut slot =
            Self { slotted, top: top as usize, cut, piles, counts, more, lengths, longer, units: Vec::new(), spread };
        slot.units = slot.filling(slot.top, meter).await?;
        if slot.units.len() as f64 > limits::SLOTTED_STATES {
            return Err(too_many_states());
        }
        Ok(slot)
    }

    /// The distribution of the units present, counted up to `room`, after one more packet.
    pub(super) fn admit(&self, distribution: &[f64], room: usize) -> Vec<f64> {
        let mut padded = distribution.to_vec();
        padded.resize((distribution.len() + self.lengths.len() - 1).min(room + 1), 0.0);
        let mut after = self.slotted.length.added_to(&padded, &self.lengths);
        for (present, probability) in distribution.iter().enumerate().skip((room + 1).saturating_sub(self.longer.len()))
        {
            after[if self.piles { room } else { present }] += probability * self.longer[room - present];
        }
        after
    }

    /// From the distribution of the units that a slot's packets meet: the distribution after them, and how many packets find each number.
    pub(super) async fn receive(
        &self,
        mut distribution: Vec<f64>,
        room: usize,
        meter: &Meter,
    ) -> Result<[Vec<f64>; 2]> {
        let mut sums = [Vec::new(), Vec::new()];
        for (n, &probability) in self.counts.iter().enumerate() {
            meter
                .spend(4 + (distribution.len() + self.lengths.len()).min(room + 1) * self.spread / PRODUCTS_PER_STEP)
                .await?;
            for (sum, weight) in sums.iter_mut().zip([probability, entry(&self.more, n)]) {
                sum.resize(sum.len().max(distribution.len()), 0.0);
                add_scaled(sum, weight, &distribution);
            }
            if let Some(more) = self.more.get(n) {
                distribution = self.admit(&distribution, room);
                // Only the growth of the distribution is cut, so that no state of the buffer is dropped for being rare.
                let (kept, least) = (sums[0].len(), self.cut * 1e-3 * self.more[0] / more);
                distribution.truncate(
                    distribution
                        .iter()
                        .rposition(|&probability| probability > least)
                        .map_or(0, |last| last + 1)
                        .max(kept),
                );
            }
        }
        Ok(sums)
    }

    /// About how many steps [`Self::receive`] takes from one state.
    pub(super) fn receiving_cost(&self) -> f64 {
        self.counts.len() as f64 * self.units.len() as f64 * self.spread as f64 / (2 * PRODUCTS_PER_STEP) as f64
    }

    /// The distribution of the units admitted in a slot that has room for so many.
    async fn filling(&self, room: usize, meter: &Meter) -> Result<Vec<f64>> {
        let Some(length) = self.slotted.length.only() else {
            return self.receive(vec![1.0], room, meter).await.map(|[after, _]| after);
        };
        let most = if self.piles { room } else { room / length * length };
        let admitted = |packets: usize| packets.saturating_mul(length).min(most);
        let size = admitted(self.counts.len() - 1) + 1;
        meter.spend(self.counts.len() + size / PRODUCTS_PER_STEP).await?;
        let mut distribution = vec![0.0; size];
        self.counts
            .iter()
            .enumerate()
            .for_each(|(packets, probability)| distribution[admitted(packets)] += probability);
        Ok(distribution)
    }

    /// The distribution of the units admitted to a buffer that holds `present`; `None` where that is [`Self::units`].
    pub async fn near_the_top(&self, present: usize, meter: &Meter) -> Result<Option<Vec<f64>>> {
        let room = self.top - present;
        if room + 1 >= self.units.len() + if self.piles { 0 } else { self.longer.len() } {
            return Ok(None);
        }
        if !self.piles {
            return self.filling(room, meter).await.map(Some);
        }
        meter.spend(self.units.len() / PRODUCTS_PER_STEP).await?;
        Ok(Some(self.units[..room].iter().copied().chain([self.units[room..].iter().sum()]).collect()))
    }

    /// Lowers the top, for a buffer that is infinite or as good as that.
    pub(super) fn cut_at(&mut self, top: f64) -> Result<()> {
        self.top = self.top.min(top as usize);
        if self.top as f64 > limits::SLOTTED_STATES { Err(too_many_states()) } else { Ok(()) }
    }

    /// The distribution of the units left after a slot has sent, from that of the units present.
    pub(super) fn send(&self, distribution: &[f64]) -> Vec<f64> {
        let (servers, availability) = (self.slotted.servers as usize, self.slotted.availability);
        let mut left: Vec<f64> = distribution.iter().map(|probability| probability * (1.0 - availability)).collect();
        distribution
            .iter()
            .enumerate()
            .for_each(|(present, probability)| left[present.saturating_sub(servers)] += availability * probability);
        left
    }
}
