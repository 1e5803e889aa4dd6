//! What arriving customers find, which is not the time average: they come when the stream is in its busy phases.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::matrix::{Matrix, PRODUCTS_PER_STEP, add_scaled, dot};

use super::shares::Shares;
use super::tagged::{Distant, Line};

/// Customers per unit time, and time averages.
#[derive(Default)]
pub(super) struct Flows {
    pub at_once: f64,
    pub waiting: f64,
    pub lost: f64,
    /// Arrivals to an empty system, however many each brings.
    pub openings: f64,
    pub occupied: f64,
    pub busy_servers: f64,
    pub in_queue: f64,
}

/// The distribution of states that arrivals see.
pub(super) struct Arrivals<'a> {
    shares: &'a Shares,
    /// For each i and phase of the stream, the rate of batches that have more than i members.
    members: Vec<Vec<f64>>,
    /// The shares of the levels in all blocks after the first, added up by their place in a block.
    lumped: Vec<f64>,
}

impl<'a> Arrivals<'a> {
    pub(super) fn new(shares: &'a Shares) -> Self {
        let stream = &shares.levels.stream;
        let mut members = vec![vec![0.0; stream.order()]; stream.largest_batch()];
        stream
            .jumps
            .iter()
            .filter(|jump| jump.customers > 0)
            .for_each(|jump| members[jump.customers - 1][jump.from] += jump.rate);
        for i in (1..members.len()).rev() {
            let larger = members[i].clone();
            add_scaled(&mut members[i - 1], 1.0, &larger);
        }
        Self { shares, members, lumped: shares.far.as_ref().map_or(Vec::new(), |far| far.beyond(&far.first)) }
    }

    /// Each level with the shares of the stream's phases there. The lumped ones stand in the second block.
    fn by_phase(&self) -> impl Iterator<Item = (usize, Vec<f64>)> {
        let (Shares { levels, count, .. }, shares) = (self.shares, self.shares);
        let all = (0..*count).map(|level| shares.near(level)).chain(self.lumped.chunks(levels.size(*count)));
        all.enumerate().map(|(level, states)| {
            (level, states.chunks(levels.counts(level).len()).map(|crew| crew.iter().sum()).collect())
        })
    }

    /// How many members of a batch that meets this level can be admitted.
    fn room(&self, level: usize) -> usize {
        self.shares.levels.top.map_or(usize::MAX, |top| top - level).min(self.members.len())
    }

    pub(super) async fn flows(&self, meter: &Meter) -> Result<Flows> {
        let (levels, mut flows) = (&self.shares.levels, Flows::default());
        let servers = levels.servers();
        for (level, phases) in self.by_phase() {
            meter.spend(4 + self.members.len() * phases.len() / 2).await?;
            for (member, rates) in self.members.iter().enumerate() {
                let flow = dot(&phases, rates) * levels.sources(level);
                *match member {
                    _ if member >= self.room(level) => &mut flows.lost,
                    _ if level + member < servers => &mut flows.at_once,
                    _ => &mut flows.waiting,
                } += flow;
                flows.openings += if level + member == 0 { flow } else { 0.0 };
            }
            let share: f64 = phases.iter().sum();
            flows.occupied += share * level.min(1) as f64;
            flows.busy_servers += share * level.min(servers) as f64;
            flows.in_queue += share * level.saturating_sub(servers) as f64;
        }
        if let Some(far) = &self.shares.far {
            flows.in_queue += far.group as f64 * far.beyond(&self.lumped).iter().sum::<f64>();
        }
        Ok(flows)
    }

    /// Where the first `members` of each batch join the line, per unit of `flow`.
    pub(super) async fn line(&self, members: usize, flow: f64, meter: &Meter) -> Result<Line<'a>> {
        let Shares { levels, count, far, .. } = self.shares;
        let (servers, width) = (levels.servers(), levels.counts(*count).len());
        let mut near = vec![0.0; (count - servers) * width];
        for level in servers.saturating_sub(self.members.len())..*count {
            let joining = servers.saturating_sub(level)..self.room(level).min(members).min(count - level);
            meter.spend(4 + (joining.len() + servers.saturating_sub(level)) * levels.size(level) / 2).await?;
            for (phase, crew) in
                self.shares.near(level).chunks(levels.counts(level).len()).enumerate().filter(|_| !joining.is_empty())
            {
                let crew = (level..servers)
                    .fold(crew.to_vec(), |distribution, busy| levels.crews.after_start(busy, &distribution));
                for member in joining.clone() {
                    let rate = self.members[member][phase] * levels.sources(level) / flow;
                    add_scaled(&mut near[(level + member - servers) * width..], rate, &crew);
                }
            }
        }
        let Some(far) = far else { return Ok(Line::new(levels, near, None, self.shares.cut)) };
        // A member joins in the block that its batch met, or in the next.
        let mut joins = [0; 2].map(|_| Matrix::zeros(far.first.len(), far.group * width));
        for state in 0..far.first.len() {
            let (within, phase, crew) =
                (state / levels.size(*count), state % levels.size(*count) / width, state % width);
            for (ahead, rates) in (within..).zip(self.members.iter().take(members)) {
                joins[ahead / far.group][(state, ahead % far.group * width + crew)] = rates[phase] / flow;
            }
        }
        // With wide blocks and a short line, it is less work to follow every place that matters.
        let (order, blocks) = (far.first.len(), 4.0 * libm::scalbn(1.0, far.powers.len() as i32 - 1));
        if order > 40 && blocks < (order * order / 16) as f64 {
            let mut block = far.first.clone();
            for _ in 0..blocks as usize {
                meter.spend(order * order / 2).await?;
                let (mut entering, next) = (joins[1].after(&block), far.powers[0].after(&block));
                add_scaled(&mut entering, 1.0, &joins[0].after(&next));
                near.extend(entering);
                block = next;
            }
            let beyond = far.summed(&block);
            return Ok(Line::new(levels, near, None, joins.iter().flat_map(|joins| joins.after(&beyond)).sum()));
        }
        let entries = far.powers[0].times(&joins[0], meter).await?.plus(&joins[1]);
        Ok(Line::new(levels, near, Some(Distant { far, entries }), 0.0))
    }

    /// Batches per unit time that get anyone in, and their mean time from the first member's start to the last
    /// one's leaving. That needs one server, or a service that forgets how long it has run.
    pub(super) async fn batches(&self, mean_service: f64, meter: &Meter) -> Result<Option<[f64; 2]>> {
        let (levels, most) = (&self.shares.levels, self.members.len());
        let servers = levels.servers();
        if servers > 1 && levels.service.len() > 1 {
            return Ok(None);
        }
        // By the batch's size: the mean time until it is through, with so many others in service ahead of it.
        let mut through = vec![0.0; most + 1];
        let (mut flow, mut time) = (0.0, 0.0);
        for (level, phases) in self.by_phase() {
            meter.spend(4 + most * phases.len() / PRODUCTS_PER_STEP).await?;
            for size in (1..=most).filter(|_| level < servers) {
                let busy = (level + size).min(servers) as f64;
                through[size] =
                    (mean_service + level as f64 * through[size] + (busy - level as f64) * through[size - 1]) / busy;
            }
            for (member, rates) in self.members.iter().enumerate().take(self.room(level)) {
                let batches = dot(&phases, rates);
                flow += if member == 0 { batches } else { 0.0 };
                time += batches * (through[member + 1] - through[member]);
            }
        }
        Ok(Some([flow, time / flow]))
    }
}
