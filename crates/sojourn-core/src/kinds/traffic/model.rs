//! Flows that share one station, its discipline and its gates.

use std::ops::Deref;

use super::metrics;
use crate::engine::junction::{Allowance, Inflow, Polling, Red, Renewal, Stamp, Tokens, Window};
use crate::error::Result;
use crate::kinds::queue::{Discipline, Queue};
use crate::law::Law;
use crate::report::{Metric, Sheet};

#[derive(Clone, Debug)]
pub(crate) struct Class {
    pub name: String,
    /// The station with this class's arrivals, work and patience, and no other.
    pub alone: Queue,
    pub weight: f64,
    pub room: Allowance,
}

#[derive(Clone, Debug)]
pub(crate) enum Policy {
    /// Blind to the classes.
    Pooled(Discipline),
    Priority,
    Preemptive,
    Dps,
    Gps,
    Wfq(Stamp),
    Wrq,
    WrqPlus,
    Wrr,
    Drr {
        quantum: f64,
    },
    Egalitarian,
    Polling(Polling),
}

impl Policy {
    /// Whether a service can be slowed or paused for others.
    pub(crate) fn interrupts(&self) -> bool {
        use Discipline::*;
        matches!(
            self,
            Self::Pooled(Sharing | PreemptiveLifo | ShortestRemainder) | Self::Preemptive | Self::Dps | Self::Gps
        )
    }

    pub(crate) fn has_weights(&self) -> bool {
        matches!(self, Self::Dps | Self::Gps | Self::Wfq(_) | Self::Wrq | Self::WrqPlus | Self::Wrr | Self::Drr { .. })
    }

    /// The short name in a notation.
    fn label(&self) -> &'static str {
        match self {
            Self::Pooled(_) => "",
            Self::Priority => " priority",
            Self::Preemptive => " preemptive priority",
            Self::Dps => " DPS",
            Self::Gps => " GPS",
            Self::Wfq(_) => " WFQ",
            Self::Wrq => " WRQ",
            Self::WrqPlus => " WRQ+",
            Self::Wrr => " WRR",
            Self::Drr { .. } => " DRR",
            Self::Egalitarian => " egalitarian",
            Self::Polling(_) => " polling",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Design {
    /// First is highest in priority.
    pub classes: Vec<Class>,
    /// Whether the scenario lists `classes`. Else there is one flow, which gets no figures of its own.
    pub is_classed: bool,
    pub policy: Policy,
    pub tokens: Option<Tokens>,
    pub window: Option<Window>,
    pub red: Option<Red>,
}

/// A design whose parts are known to make sense together.
#[derive(Clone, Debug)]
pub(crate) struct Traffic {
    design: Design,
    pub metrics: Vec<&'static Metric>,
}

impl Deref for Traffic {
    type Target = Design;

    fn deref(&self) -> &Design {
        &self.design
    }
}

impl Class {
    pub(crate) fn rate(&self) -> f64 {
        self.alone.full_arrival_rate()
    }

    pub(crate) fn work(&self) -> &Law {
        &self.alone.service
    }

    pub(crate) fn erlangs(&self) -> f64 {
        self.rate() * self.work().mean()
    }

    /// The number present in all from which this class is always refused.
    pub(super) fn shut_at(&self) -> f64 {
        self.alone.capacity.min(self.room.threshold).min(self.room.drop.map_or(f64::INFINITY, |ramp| ramp[1].ceil()))
    }

    /// The most of this class that can be present.
    pub(super) fn most_present(&self) -> f64 {
        self.shut_at().min(self.room.capacity).min(self.alone.population)
    }

    /// θ, or 0 without patience.
    pub(super) fn patience_rate(&self) -> f64 {
        self.alone.patience.as_ref().map_or(0.0, Law::rate)
    }

    pub(in crate::kinds) fn has_own_limits(&self) -> bool {
        self.room.capacity.min(self.room.threshold).is_finite() || self.room.drop.is_some()
    }
}

impl Design {
    /// What all classes have in common: servers, room, vacations and the like.
    pub(crate) fn station(&self) -> &Queue {
        &self.classes[0].alone
    }

    pub(crate) fn has_patience(&self) -> bool {
        self.classes.iter().any(|class| class.alone.patience.is_some())
    }

    pub(crate) fn sum(&self, of: fn(&Class) -> f64) -> f64 {
        self.classes.iter().map(of).sum()
    }

    /// Work offered per server. Endless servers count as one.
    pub(crate) fn load(&self) -> f64 {
        self.sum(|class| class.alone.load())
    }

    pub(crate) fn most_present(&self) -> f64 {
        // Those that are shut out soonest come first.
        let limits: Vec<f64> = self.classes.iter().map(Class::shut_at).collect();
        let fill = |present: f64, index: usize| (present + self.classes[index].most_present()).min(limits[index]);
        crate::numeric::rising_order(&limits).into_iter().fold(0.0, fill)
    }

    pub(crate) fn shaper(&self) -> Option<&Tokens> {
        self.tokens.as_ref().filter(|tokens| !tokens.is_policer)
    }

    pub(crate) fn policer(&self) -> Option<&Tokens> {
        self.tokens.as_ref().filter(|tokens| tokens.is_policer)
    }

    pub(crate) fn polling(&self) -> Option<&Polling> {
        if let Policy::Polling(polling) = &self.policy { Some(polling) } else { None }
    }

    /// Whether a customer can be held back while a server is free.
    pub(in crate::kinds) fn is_gated(&self) -> bool {
        self.shaper().is_some() || self.window.is_some()
    }

    pub(crate) fn can_refuse(&self, class: &Class) -> bool {
        class.alone.can_refuse() || class.has_own_limits() || self.policer().is_some() || self.red.is_some()
    }

    /// Whether anyone's wait can be above 0.
    pub(crate) fn can_delay(&self) -> bool {
        let idles = self.is_gated() || self.polling().is_some() || self.station().vacation.is_some();
        idles || self.most_present() > if let Policy::Egalitarian = self.policy { 1.0 } else { self.station().servers }
    }

    /// Whether anyone can fail to start at once.
    pub(crate) fn can_wait(&self) -> bool {
        self.station().vacation.is_some() || (self.can_delay() && !self.station().discipline.starts_at_once())
    }

    /// Each law of time, with its path.
    pub(in crate::kinds) fn laws(&self) -> Vec<(String, &Law)> {
        let mut laws = Vec::new();
        for (index, class) in self.classes.iter().enumerate() {
            for (name, law) in class.alone.laws() {
                match self.is_classed && ["arrivals", "service", "patience"].contains(&name) {
                    true => laws.push((format!("model.classes.{index}.{name}"), law)),
                    false => laws.extend((index == 0).then(|| (format!("model.{name}"), law))),
                }
            }
        }
        if let Some(Tokens { inflow: Inflow::Refill(law), .. }) = &self.tokens {
            laws.push(("model.tokens.refill".into(), law));
        }
        if let Some(Window { renewal: Renewal::Ack(law), .. }) = &self.window {
            laws.push(("model.window.ack".into(), law));
        }
        let switchovers = self.polling().into_iter().flat_map(|polling| &polling.switchovers);
        laws.extend(switchovers.map(|law| ("model.switchover".into(), law)));
        laws
    }

    /// Kendall's notation, with G where the classes' laws differ in kind.
    pub(crate) fn notation(&self) -> String {
        let own = self
            .classes
            .iter()
            .find(|class| class.alone.patience.is_some())
            .unwrap_or(&self.classes[0])
            .alone
            .notation();
        let mut parts: Vec<&str> = own.splitn(3, '/').collect();
        for other in self.classes.iter().map(|class| class.alone.notation()) {
            parts
                .iter_mut()
                .zip(other.split('/'))
                .take(2)
                .filter(|pair| *pair.0 != pair.1)
                .for_each(|pair| *pair.0 = "G");
        }
        let station = parts.join("/");
        let gates = [
            (self.shaper().is_some(), " + shaper"),
            (self.policer().is_some(), " + policer"),
            (self.window.is_some(), " + window"),
            (self.red.is_some(), " + RED"),
        ];
        let station = if let Policy::Dps = self.policy { station.trim_end_matches(" PS") } else { &station };
        gates.iter().filter(|gate| gate.0).fold(station.to_owned() + self.policy.label(), |text, gate| text + gate.1)
    }

    /// One flow with no gate.
    pub(crate) fn of_queue(queue: Queue) -> Self {
        let policy = Policy::Pooled(queue.discipline);
        let classes = vec![Class { name: String::new(), alone: queue, weight: 1.0, room: Allowance::ANY }];
        Self { classes, is_classed: false, policy, tokens: None, window: None, red: None }
    }
}

impl Traffic {
    pub(crate) fn new(design: Design) -> Result<Self> {
        super::checks::check(&design)?;
        Ok(Self { metrics: metrics::of(&design), design })
    }

    pub(in crate::kinds) fn with_names(&self, mut sheet: Sheet) -> Sheet {
        for (index, class) in self.classes.iter().enumerate().filter(|_| self.is_classed) {
            sheet.note(format!("classes.{index}.name"), class.name.as_str());
        }
        sheet
    }
}
