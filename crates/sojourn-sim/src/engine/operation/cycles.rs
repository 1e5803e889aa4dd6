//! A measured run of a schedule: independent horizons, or whole cycles after a warm-up, in groups.

use sojourn_math::error::Result;
use sojourn_math::job::{Meter, Parcel};
use sojourn_model::limits;

use super::ClientSystem;
use super::tallies::{IntervalTallies, OUTSIDE};
use crate::engine::experiment::{STEPS_PER_PAYMENT, surge};
use crate::engine::statistics::{Batches, Tally, WarmUp};
use crate::engine::{Plan, Probes, Process};

/// Runs a schedule's horizons or cycles.
pub struct Cycles<'a> {
    /// The system at time 0, from a seed, and about how many steps it takes to set that up.
    pub system: &'a dyn Fn(u64) -> Result<ClientSystem>,
    pub building: f64,
    pub plan: Plan,
    pub count: u64,
    /// About how many steps one cycle takes.
    pub cost: f64,
    /// The fewest cycles of warm-up; `None` for independent horizons.
    pub settling: Option<u64>,
    pub most_attempts: u64,
    pub probes: Probes,
    /// How many intervals get tallies, and the probes of each.
    pub intervals: (usize, Probes),
}

/// The batches of a schedule's run: whole, and by interval.
pub struct Measured {
    pub whole: Batches,
    /// For each interval: the whole, then each class, then each station.
    pub cells: Vec<Batches>,
    /// Requests in the warm-up.
    pub warm_up: u64,
    /// As the run left it.
    pub system: ClientSystem,
}

impl Cycles<'_> {
    pub async fn measure(&self, meter: &Meter) -> Result<Measured> {
        let (mut tally, mut system) = self.begin()?;
        let (cells, mut warm_up) = (system.tallies.cells.len(), 0.0);
        surge(&mut system, self.plan.surge, &mut tally, meter).await?;
        let mut search = WarmUp::of_cycles(self.count).filter(|_| self.settling.is_some());
        // The last stretch is of no cycles where the search has outlasted the least warm-up.
        let mut is_warm = self.settling.is_none();
        while !is_warm {
            let block = search.as_mut().and_then(WarmUp::next_block);
            is_warm = block.is_none();
            let cycles = block.unwrap_or(self.settling.unwrap_or(0).saturating_sub(system.cycles));
            self.advance(&mut system, cycles, &mut tally, meter).await?;
            if system.is_crowded() {
                break;
            }
            let sums = tally.close().sums;
            search.iter_mut().for_each(|search| search.record(sums.present_time / sums.time));
            system.tallies.cells.iter_mut().for_each(|cell| drop(cell.close()));
            system.tallies.start_afresh();
            warm_up += sums.requests;
        }
        let blank = || Batches::new(self.plan.confidence);
        let (mut whole, mut kept): (_, Vec<_>) = (blank(), (0..cells).map(|_| blank()).collect());
        // Each group of each cell is kept to the end.
        let groups = self.count.min(if cells > 2000 { 20 } else { 32 });
        let span = |group: u64| self.count * group / groups..self.count * (group + 1) / groups;
        let each = if self.settling.is_none() { self.cost * (self.count / groups) as f64 } else { 0.0 };
        let piece = async |group: usize, meter| self.packed(span(group as u64), &meter).await;
        let mut ahead = meter.share(groups as usize, each, &|group, meter| Box::pin(piece(group, meter))).await;
        for group in 0..groups {
            meter.spend(40 * cells).await?;
            meter.reach(group as f64 / groups as f64);
            if let Some(mut parcel) = ahead.take(group as usize, meter).await?
                && let made = system.clients.made + parcel.take() as u64
                && made < self.most_attempts
            {
                system.clients.made = made;
                whole.push(tally.unpack(&mut parcel), &tally);
                kept.iter_mut()
                    .zip(&mut system.tallies.cells)
                    .for_each(|(batches, cell)| batches.add(cell.unpack(&mut parcel), cell));
                continue;
            }
            match self.settling {
                Some(_) => self.advance(&mut system, span(group).end - span(group).start, &mut tally, meter).await?,
                None => self.replay(&mut system, span(group), &mut tally, meter).await?,
            }
            if system.is_crowded() && system.interval != OUTSIDE {
                system.tallies.end_interval(&mut tally, system.interval);
            }
            whole.push(tally.close(), &tally);
            kept.iter_mut().zip(&mut system.tallies.cells).for_each(|(batches, cell)| batches.add(cell.close(), cell));
            system.tallies.start_afresh();
            if system.is_crowded() {
                break;
            }
        }
        kept.iter_mut().for_each(|batches| batches.assess_as(&whole));
        Ok(Measured { whole, cells: kept, warm_up: warm_up as u64, system })
    }

    fn begin(&self) -> Result<(Tally, ClientSystem)> {
        let mut system = (self.system)(self.plan.seed)?;
        (system.tallies, system.most_attempts) =
            (IntervalTallies::new(self.intervals.0, &self.intervals.1), self.most_attempts);
        Ok((Tally::new(self.probes.clone()), system))
    }

    /// One group of horizons, apart from the others: its attempts, and its batches.
    async fn packed(&self, horizons: std::ops::Range<u64>, meter: &Meter) -> Option<Parcel> {
        let ((mut tally, mut system), mut parcel) = (self.begin().ok()?, Parcel::default());
        self.replay(&mut system, horizons, &mut tally, meter).await.ok().filter(|()| !system.is_crowded())?;
        parcel.put(system.clients.made as f64);
        for tally in [&mut tally].into_iter().chain(&mut system.tallies.cells) {
            let batch = tally.close();
            tally.pack(batch, &mut parcel);
        }
        Some(parcel)
    }

    /// Runs these horizons, each from an empty system.
    async fn replay(
        &self,
        system: &mut ClientSystem,
        horizons: std::ops::Range<u64>,
        tally: &mut Tally,
        meter: &Meter,
    ) -> Result<()> {
        tally.forget();
        system.tallies.cells.iter_mut().for_each(Tally::forget);
        for horizon in horizons {
            meter.spend(self.building as usize).await?;
            let (tallies, made) = (std::mem::take(&mut system.tallies), system.clients.made);
            *system = ClientSystem {
                tallies,
                most_attempts: self.most_attempts,
                ..(self.system)(self.plan.seed_of_run(horizon))?
            };
            system.clients.made = made;
            self.advance(system, 1, tally, meter).await?;
            if system.is_crowded() {
                break;
            }
        }
        Ok(())
    }

    /// Runs so many more cycles. A horizon is over once its last attempt has left.
    async fn advance(&self, system: &mut ClientSystem, cycles: u64, tally: &mut Tally, meter: &Meter) -> Result<()> {
        let (end, cost) = (system.cycles + cycles, system.event_cost());
        let is_over = |system: &ClientSystem| {
            system.is_crowded() || system.cycles >= end && (system.interval != OUTSIDE || system.clients.backlog() == 0)
        };
        while !is_over(system) {
            let mut work = 0.0;
            while work < STEPS_PER_PAYMENT && !is_over(system) {
                let interval = system.interval;
                work += cost * system.step(tally).max(1) as f64;
                work += if system.interval == interval { 0.0 } else { self.building / 20.0 };
            }
            meter.spend(work as usize).await?;
            if system.idle > limits::IDLE_EVENTS {
                return Err(system.stalled());
            }
        }
        system.setup.backend.settle(tally);
        Ok(())
    }
}
