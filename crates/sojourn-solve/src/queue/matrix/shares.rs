//! The long-run shares of the states: by banded elimination where room is limited, and with powers of R where not.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::markov::reduction;
use sojourn_math::markov::reduction::Blocks;
use sojourn_math::numeric::band::Band;
use sojourn_math::numeric::matrix::{Matrix, PRODUCTS_PER_STEP, add_scaled, dot};
use sojourn_model::limits;

use super::levels::{Levels, too_large};

/// The stationary distribution over levels and phases.
pub struct Shares {
    pub levels: Levels,
    /// The states of the levels below `count`.
    near: Vec<f64>,
    pub(super) count: usize,
    pub(super) far: Option<Far>,
    /// What was left out by cutting an infinite chain.
    pub(super) cut: f64,
}

/// From the first level with all servers busy, blocks of `group` levels: each is the one before times R.
pub(super) struct Far {
    pub group: usize,
    /// R, R², R⁴, … until the square of the last no longer matters.
    pub powers: Vec<Matrix>,
    /// The first block, which is the last of the near levels.
    pub first: Vec<f64>,
}

impl Far {
    /// A row vector times I + R + R² + ….
    pub(super) fn summed(&self, vector: &[f64]) -> Vec<f64> {
        reduction::summed(&self.powers, vector)
    }

    /// The block this many after the first.
    fn block(&self, index: u64) -> Vec<f64> {
        let (last, lower) = (&self.powers[self.powers.len() - 1], &self.powers[..self.powers.len() - 1]);
        let used = lower.iter().enumerate().filter(|(digit, _)| index >> digit & 1 == 1).map(|power| power.1);
        // After forty of the last power nothing is left that a double could hold.
        let powers = used.chain(std::iter::repeat_n(last, (index >> lower.len()).min(40) as usize));
        powers.fold(self.first.clone(), |block, power| power.after(&block))
    }

    /// All blocks after this one, added up.
    pub(super) fn beyond(&self, block: &[f64]) -> Vec<f64> {
        self.summed(&self.powers[0].after(block))
    }
}

/// Blocks of more states than this cost more than a long cut chain does.
const CHEAP_BLOCK: usize = 48;

impl Shares {
    pub async fn of(mut levels: Levels, meter: &Meter) -> Result<Self> {
        let (servers, group) = (levels.servers(), levels.stream.largest_batch());
        if let Some(top) = levels.top {
            let near = eliminate(&levels, top + 1, None, meter).await?;
            return Ok(Self { levels, near, count: top + 1, far: None, cut: 0.0 });
        }
        let (block, mut room) = (group * levels.size(servers), 64 + 2 * group);
        while group > 1 && block > CHEAP_BLOCK && band_of(&levels, servers + room + 1, 0).is_ok() {
            let count = servers + room + 1;
            levels.top = Some(count - 1);
            let near = eliminate(&levels, count, None, &meter.part(0, 8)).await?;
            let cut: f64 = near[levels.start(count - group)..].iter().sum();
            let more = (1..=4)
                .rev()
                .map(|quarters| room * quarters / 4)
                .find(|more| band_of(&levels, count + more, 0).is_ok());
            if cut < 1e-20 || (cut < 1e-14 && more != Some(room)) {
                return Ok(Self { levels, near, count, far: None, cut: cut.max(super::levels::BATCH_CUT) });
            }
            (levels.top, room) = (None, room + more.unwrap_or(room));
        }
        if block as f64 > limits::LEVEL_STATES {
            return Err(too_large(format!(
                "With batches of up to {group}, a block of this queue's chain has {block} states, and the limit is {}.",
                limits::LEVEL_STATES
            )));
        }
        Self::endless(levels, group, meter).await
    }

    async fn endless(levels: Levels, group: usize, meter: &Meter) -> Result<Self> {
        let (servers, width) = (levels.servers(), levels.size(levels.servers()));
        let (count, order) = (servers + group, group * width);
        band_of(&levels, count, order)?;
        let mut rates = [0; 3].map(|_| Matrix::zeros(order, order));
        for within in 0..group {
            levels.arcs(count + within, &mut |arc| {
                let place = (arc.level - servers) * width + arc.to;
                rates[place / order][(within * width + arc.from, place % order)] += arc.rate;
            });
        }
        let [down, stay, up] = rates;
        let [returns, ratio] = Blocks { down, stay, up }.reduce(&meter.span(0..3, 4)).await?;
        let mut near = eliminate(&levels, count, Some(&returns), &meter.part(3, 4)).await?;
        let powers = reduction::squares(ratio, meter).await?;
        let mut far = Far { group, powers, first: near[levels.start(servers)..].to_vec() };
        let total = 1.0 + far.beyond(&far.first).iter().sum::<f64>();
        near.iter_mut().chain(&mut far.first).for_each(|share| *share /= total);
        Ok(Self { levels, near, count, far: Some(far), cut: 0.0 })
    }

    /// R, if the chain is infinite.
    pub fn ratio(&self) -> Option<&Matrix> {
        self.far.as_ref().map(|far| &far.powers[0])
    }

    /// The shares of a level below `count`.
    pub(super) fn near(&self, level: usize) -> &[f64] {
        &self.near[self.levels.start(level)..][..self.levels.size(level)]
    }

    /// The shares of any level's states, and the share of all levels above it.
    pub fn level(&self, level: u64) -> (Vec<f64>, f64) {
        let (servers, sum) =
            (self.levels.servers(), |shares: &[f64]| shares.iter().fold(0.0, |sum, share| sum + share));
        let width = self.levels.size(servers);
        match &self.far {
            _ if level < self.count as u64 => {
                let far = self.far.as_ref().map_or(0.0, |far| sum(&far.beyond(&far.first)));
                (self.near(level as usize).to_vec(), sum(&self.near[self.levels.start(level as usize + 1)..]) + far)
            }
            None => (vec![0.0; width], 0.0),
            Some(far) => {
                let (index, within) =
                    ((level - servers as u64) / far.group as u64, (level - servers as u64) % far.group as u64);
                let block = far.block(index);
                let (own, above) = block[within as usize * width..].split_at(width);
                (own.to_vec(), sum(above) + sum(&far.beyond(&block)))
            }
        }
    }

    /// The share of each level, until less than `rest` is left or the list has `most` entries; and whether it was cut.
    pub(super) async fn by_level(&self, rest: f64, most: usize, meter: &Meter) -> Result<(Vec<f64>, bool)> {
        let mut list: Vec<f64> = (0..self.count).map(|level| self.near(level).iter().sum()).collect();
        let mut left = 0.0;
        if let Some(far) = &self.far {
            let (order, mut block) = (far.first.len(), far.first.clone());
            let onward = far.powers.iter().fold(far.powers[0].row_sums(), |mut sum, power| {
                let further = power.before(&sum);
                add_scaled(&mut sum, 1.0, &further);
                sum
            });
            // The list is a convenience, and may not cost more than about a second.
            let most = most.min(self.count + far.group * (2_000_000_000 / (order * order)));
            left = dot(&block, &onward);
            while left >= rest && list.len() < most {
                meter.spend(4 + order * order / PRODUCTS_PER_STEP).await?;
                block = far.powers[0].after(&block);
                list.extend(block.chunks(order / far.group).map(|level| level.iter().sum::<f64>()));
                left = dot(&block, &onward);
            }
        }
        while let Some(&last) = list.last().filter(|&&last| left + last < rest) {
            left += last;
            list.pop();
        }
        let is_cut = (left >= rest && self.far.is_some()) || list.len() > most;
        list.truncate(most);
        Ok((list, is_cut))
    }
}

/// The number of states in `count` levels and how far their transitions reach down and up, if that can be solved.
fn band_of(levels: &Levels, count: usize, block: usize) -> Result<[usize; 3]> {
    let (width, crew) = (levels.size(count) as f64, levels.counts(count).len() as f64);
    let states = levels.start(levels.servers()) as f64 + (count - levels.servers()) as f64 * width;
    let lower = (width + crew - 1.0).max(block as f64).min(states - 1.0);
    let upper = ((levels.stream.largest_batch() + 1) as f64 * width - 1.0).min(states - 1.0);
    if !Band::fits(states, lower, upper) {
        return Err(too_large(format!(
            "This queue's chain has {states} states in a band {} wide, which is past the limits.",
            lower + upper + 1.0
        )));
    }
    Ok([states, lower, upper].map(|number| number as usize))
}

/// The distribution on `count` levels. Transitions above them come back to the last levels at the rates of `returns`.
async fn eliminate(levels: &Levels, count: usize, returns: Option<&Matrix>, meter: &Meter) -> Result<Vec<f64>> {
    let [states, lower, upper] = band_of(levels, count, returns.map_or(0, Matrix::rows))?;
    let mut band = Band::new(states, lower, upper);
    for level in 0..count {
        meter
            .spend(
                levels.counts(level).len() * (8 + levels.stream.jumps.len())
                    + levels.size(level) * levels.service.len(),
            )
            .await?;
        let first = levels.start(level);
        levels.arcs(level, &mut |arc| {
            if arc.level < count {
                band.add(first + arc.from, levels.start(arc.level) + arc.to, arc.rate);
            }
        });
    }
    let first = levels.start(levels.servers());
    returns.into_iter().flat_map(Matrix::nonzero).for_each(|(from, to, rate)| band.add(first + from, first + to, rate));
    Ok(band.eliminate(meter).await?.stationary())
}
