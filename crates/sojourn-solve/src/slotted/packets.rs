//! What packets meet: their losses, and the slots until their first and last units are sent.

use sojourn_math::distribution::binomial;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::matrix::dot;
use sojourn_math::numeric::roots::first_where;
use sojourn_math::numeric::{poisson, square, sums_from_each};
use sojourn_model::kinds::{Request, lists};
use sojourn_model::report::{Accuracy, Metric, Solution};

use super::metrics::*;
use super::slot::{Slot, entry};

/// A delay that ends with the kth slot that can send, where k has a distribution of its own.
struct Turns {
    /// P(k = j + 1) and P(k > j), from j = 0.
    exactly: Vec<f64>,
    beyond: Vec<f64>,
    availability: f64,
    /// 1 if the kth such slot is not counted, as in a wait.
    uncounted: f64,
}

impl Turns {
    /// `behind[u]` is the flow of packets whose unit in question has u others before it.
    fn new(behind: &[f64], slot: &Slot, uncounted: f64) -> Self {
        let total: f64 = behind.iter().sum();
        let exactly: Vec<f64> =
            behind.chunks(slot.slotted.servers as usize).map(|turn| turn.iter().sum::<f64>() / total).collect();
        Self {
            beyond: sums_from_each(exactly.iter().copied()),
            exactly,
            availability: slot.slotted.availability,
            uncounted,
        }
    }

    fn mean_and_deviation(&self) -> [f64; 2] {
        let (a, earlier) = (self.availability, self.beyond[1..].iter().fold(0.0, |sum, rest| sum + rest));
        let variance: f64 =
            self.exactly.iter().enumerate().map(|(j, probability)| probability * square(j as f64 - earlier)).sum();
        [(earlier + 1.0 - a) / a + (1.0 - self.uncounted), (variance + (earlier + 1.0) * (1.0 - a)).sqrt() / a]
    }

    /// The mean of a list's entry at the number of `slots` that can send.
    fn after(&self, slots: f64, list: &[f64]) -> f64 {
        if self.availability == 1.0 {
            return entry(list, slots as usize);
        }
        if poisson::span(slots * self.availability, 38.0).0 >= list.len() as f64 {
            return 0.0;
        }
        let (first, probabilities) = binomial(slots, self.availability);
        dot(&probabilities, list.get(first..).unwrap_or_default())
    }

    fn cost(&self) -> usize {
        if self.availability == 1.0 { 1 } else { 400 + 80 * self.exactly.len().isqrt() }
    }

    fn slots_by(&self, t: f64) -> f64 {
        (t * (1.0 + 1e-12)).floor() + self.uncounted
    }

    fn exceeds(&self, t: f64) -> f64 {
        self.after(self.slots_by(t), &self.beyond)
    }

    /// 1 − [`Self::exceeds`], summed on its own where it is small.
    fn within(&self, t: f64) -> f64 {
        let running =
            self.exactly.iter().scan(0.0, |sum, probability| Some(std::mem::replace(sum, *sum + probability)));
        let (exceeds, padding) = (self.exceeds(t), std::iter::repeat_n(1.0, self.cost()));
        if exceeds < 0.5 {
            1.0 - exceeds
        } else {
            self.after(self.slots_by(t), &running.chain(padding).collect::<Vec<_>>())
        }
    }

    /// The fewest slots that no more than `rest` exceed.
    fn leaving(&self, rest: f64) -> f64 {
        let most = (self.exactly.len() as f64 + 800.0) * 4.0 / self.availability;
        first_where(|slots| self.exceeds(slots as f64) <= rest * (1.0 + 1e-12), most.ceil() as u64) as f64
    }

    async fn answer(
        &self,
        [exceeds, quantiles, pmf]: [&'static Metric; 3],
        request: &Request<'_>,
        solution: &mut Solution,
        meter: &Meter,
    ) -> Result<()> {
        let (questions, mut list) = (request.questions, Vec::new());
        for &t in &questions.times {
            meter.spend(self.cost()).await?;
            list.push(self.exceeds(t));
        }
        solution.exact_list(exceeds, std::mem::take(&mut list));
        for level in &questions.quantiles {
            meter.spend(40 * self.cost()).await?;
            list.push(self.leaving(1.0 - level));
        }
        solution.exact_list(quantiles, std::mem::take(&mut list));
        if request.lists {
            // The list is a convenience, and may not cost more than a fraction of a second.
            let most = lists::longest(pmf, 3, Accuracy::Exact).min(50_000_000 / self.cost());
            for slots in (0..lists::cut(pmf, self.leaving(lists::LEFT_OUT) + 1.0, most, solution))
                .map(|n| n as f64 + self.uncounted)
            {
                meter.spend(self.cost()).await?;
                list.push(if slots == 0.0 { 0.0 } else { self.availability * self.after(slots - 1.0, &self.exactly) });
            }
            solution.exact_list(pmf, list);
        }
        Ok(())
    }
}

/// `finding[u]` is the packets per slot that find u units.
pub(super) async fn answer(
    slot: &Slot<'_>,
    finding: &[f64],
    request: &Request<'_>,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let (slotted, top) = (slot.slotted, slot.top);
    let excesses = sums_from_each(slot.longer.iter().copied());
    let mut fitting = slot.lengths.clone();
    (1..fitting.len()).for_each(|length| fitting[length] += fitting[length - 1]);
    let (mut lost, mut lost_units, mut in_full, mut entering) = (0.0, 0.0, 0.0, Vec::new());
    for (present, flow) in finding.iter().enumerate() {
        let (room, fits) = (top - present, fitting.get(top - present).copied().unwrap_or(1.0));
        lost += flow * entry(&slot.longer, room);
        lost_units +=
            flow * (entry(&excesses, room) + if slot.piles { 0.0 } else { room as f64 * entry(&slot.longer, room) });
        in_full += flow * fits;
        entering.push(flow * if slot.piles { f64::from(room > 0) } else { fits });
    }
    let offered = slotted.arrivals.mean();
    if slotted.capacity.is_finite() {
        let formula =
            "B = (Σ_u v(u)P(L > K − u))/E[N]; $v(u)$ packets a slot find $u$ units, and there is room for $K$.";
        solution.derive(&P_LOSS, formula, &[("K", slotted.capacity), ("E[N]", offered)], lost / offered);
        solution.exact(&P_UNIT_LOSS, lost_units / slotted.offered());
        solution.derive(&THROUGHPUT, "E[N](1 − B)", &[("E[N]", offered), ("B", lost / offered)], in_full);
    }

    // Where the last unit stands: as the buffer after one more packet, but for packets that bring nothing.
    let mut padded = finding.to_vec();
    padded.resize((finding.len() + slot.lengths.len()).min(top + 1), 0.0);
    let mut ends = slotted.length.added_to(&padded, &slot.lengths);
    if slot.piles && ends.len() > top {
        ends[top] += finding
            .iter()
            .take(top)
            .enumerate()
            .map(|(present, flow)| flow * entry(&slot.longer, top - present))
            .sum::<f64>();
    }
    let (wait, sojourn) = (Turns::new(&entering, slot, 1.0), Turns::new(&ends[1..], slot, 0.0));
    let given = [("c", slotted.servers), ("a", slotted.availability)];
    let [[mean_wait, sd_wait], [mean_sojourn, sd_sojourn]] = [&wait, &sojourn].map(Turns::mean_and_deviation);
    if solution.figure(&MEAN_WAIT).is_none() {
        solution.derive(&MEAN_WAIT, "W = E[⌊u/c⌋ + 1]/a − 1; A packet finds $u$ units.", &given, mean_wait);
        solution.derive(&MEAN_SOJOURN, "T = E[⌈(u + l)/c⌉]/a; $l$ of its units are admitted.", &given, mean_sojourn);
    }
    solution.exact(&SD_WAIT, sd_wait);
    solution.exact(&SD_SOJOURN, sd_sojourn);
    solution.derive(&P_WAIT, "P(\"wait\" > 0)", &[], wait.exceeds(0.0));
    if let Some(t) = request.questions.within {
        let level = entering.iter().sum::<f64>() / offered * wait.within(t);
        solution.derive(&SERVICE_LEVEL, "P(\"admitted, and wait\" ≤ t)", &[("t", t)], level);
    }
    wait.answer([&WAIT_EXCEEDS, &WAIT_QUANTILES, &WAIT_PMF], request, solution, meter).await?;
    sojourn.answer([&SOJOURN_EXCEEDS, &SOJOURN_QUANTILES, &SOJOURN_PMF], request, solution, meter).await?;
    crate::queue::steps::explain_delays(request.questions, solution);
    Ok(())
}
