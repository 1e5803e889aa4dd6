//! Flows that share one station, its discipline and its gates.

use std::ops::Deref;

use sojourn_math::distribution::Distribution;
use sojourn_math::error::Result;

use super::metrics;
use crate::kinds::queue::{Discipline, Queue};
use crate::kinds::traffic::{Allowance, Inflow, Polling, Red, Renewal, Stamp, Tokens, Window};
use crate::report::{MetricId, Solution};

/// One class at a station.
#[derive(Clone, Debug)]
pub struct Class {
    pub name: String,
    /// The station with this class's arrivals, work and patience, and no other.
    pub alone: Queue,
    pub weight: f64,
    pub room: Allowance,
}

/// How the servers are scheduled among the classes.
#[derive(Clone, Debug)]
pub enum Policy {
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
    pub fn interrupts(&self) -> bool {
        match self {
            Self::Pooled(discipline) => discipline.interrupts(),
            other => matches!(other, Self::Preemptive | Self::Dps | Self::Gps),
        }
    }

    pub fn has_weights(&self) -> bool {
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

/// A multi-class station as it is stated, before it is checked.
#[derive(Clone, Debug)]
pub struct Design {
    /// First is highest in priority.
    pub classes: Vec<Class>,
    /// Whether the scenario lists `classes`. Else there is one flow, which gets no metrics of its own.
    pub is_classed: bool,
    pub policy: Policy,
    pub tokens: Option<Tokens>,
    pub window: Option<Window>,
    pub red: Option<Red>,
}

/// A design whose parts are known to make sense together.
#[derive(Clone, Debug)]
pub struct Traffic {
    design: Design,
    pub metrics: Vec<MetricId>,
}

impl Deref for Traffic {
    type Target = Design;

    fn deref(&self) -> &Design {
        &self.design
    }
}

impl Class {
    pub fn rate(&self) -> f64 {
        self.alone.full_arrival_rate()
    }

    pub fn work(&self) -> &Distribution {
        &self.alone.service
    }

    pub fn erlangs(&self) -> f64 {
        self.rate() * self.work().mean()
    }

    /// The number present in all from which this class is always refused.
    pub fn shut_at(&self) -> f64 {
        self.alone.capacity.min(self.room.threshold).min(self.room.drop.map_or(f64::INFINITY, |ramp| ramp[1].ceil()))
    }

    /// The most of this class that can be present.
    pub fn most_present(&self) -> f64 {
        self.shut_at().min(self.room.capacity).min(self.alone.population)
    }

    /// θ, or 0 without patience.
    pub fn patience_rate(&self) -> f64 {
        self.alone.patience.as_ref().map_or(0.0, Distribution::rate)
    }

    pub fn has_own_limits(&self) -> bool {
        self.room.capacity.min(self.room.threshold).is_finite() || self.room.drop.is_some()
    }
}

impl Design {
    /// What all classes have in common: servers, room, vacations and the like.
    pub fn station(&self) -> &Queue {
        &self.classes[0].alone
    }

    pub fn has_patience(&self) -> bool {
        self.classes.iter().any(|class| class.alone.patience.is_some())
    }

    pub fn sum(&self, of: fn(&Class) -> f64) -> f64 {
        self.classes.iter().map(of).sum()
    }

    /// Work offered per server. Infinite servers count as one.
    pub fn load(&self) -> f64 {
        self.sum(|class| class.alone.load())
    }

    pub fn most_present(&self) -> f64 {
        // Those that are shut out soonest come first.
        let limits: Vec<f64> = self.classes.iter().map(Class::shut_at).collect();
        let fill = |present: f64, index: usize| (present + self.classes[index].most_present()).min(limits[index]);
        sojourn_math::numeric::rising_order(&limits).into_iter().fold(0.0, fill)
    }

    pub fn shaper(&self) -> Option<&Tokens> {
        self.tokens.as_ref().filter(|tokens| !tokens.is_policer)
    }

    pub fn policer(&self) -> Option<&Tokens> {
        self.tokens.as_ref().filter(|tokens| tokens.is_policer)
    }

    pub fn polling(&self) -> Option<&Polling> {
        if let Policy::Polling(polling) = &self.policy { Some(polling) } else { None }
    }

    /// Whether a customer can be held back while a server is free.
    pub fn is_gated(&self) -> bool {
        self.shaper().is_some() || self.window.is_some()
    }

    pub fn can_refuse(&self, class: &Class) -> bool {
        class.alone.can_refuse() || class.has_own_limits() || self.policer().is_some() || self.red.is_some()
    }

    /// Whether anyone's wait can be above 0.
    pub fn can_delay(&self) -> bool {
        let idles = self.is_gated() || self.polling().is_some() || self.station().vacation.is_some();
        idles || self.most_present() > if let Policy::Egalitarian = self.policy { 1.0 } else { self.station().servers }
    }

    /// Whether anyone can fail to start at once.
    pub fn can_wait(&self) -> bool {
        self.station().vacation.is_some() || (self.can_delay() && !self.station().discipline.starts_at_once())
    }

    /// Each distribution of time, with its path.
    pub fn distributions(&self) -> Vec<(String, &Distribution)> {
        let mut distributions = Vec::new();
        for (index, class) in self.classes.iter().enumerate() {
            for (name, distribution) in class.alone.distributions() {
                match self.is_classed && ["arrivals", "service", "patience"].contains(&name) {
                    true => distributions.push((format!("model.classes.{index}.{name}"), distribution)),
                    false => distributions.extend((index == 0).then(|| (format!("model.{name}"), distribution))),
                }
            }
        }
        if let Some(Tokens { inflow: Inflow::Refill(distribution), .. }) = &self.tokens {
            distributions.push(("model.tokens.refill".into(), distribution));
        }
        if let Some(Window { renewal: Renewal::Ack(distribution), .. }) = &self.window {
            distributions.push(("model.window.ack".into(), distribution));
        }
        let switchovers = self.polling().into_iter().flat_map(|polling| &polling.switchovers);
        distributions.extend(switchovers.map(|distribution| ("model.switchover".into(), distribution)));
        distributions
    }

    /// Kendall's notation, with G where the classes' distributions differ in kind.
    pub fn notation(&self) -> String {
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
    pub fn of_queue(queue: Queue) -> Self {
        let policy = Policy::Pooled(queue.discipline);
        let classes = vec![Class { name: String::new(), alone: queue, weight: 1.0, room: Allowance::ANY }];
        Self { classes, is_classed: false, policy, tokens: None, window: None, red: None }
    }
}

impl Traffic {
    pub fn new(design: Design) -> Result<Self> {
        super::checks::check(&design)?;
        Ok(Self { metrics: metrics::of(&design), design })
    }

    pub fn with_names(&self, mut solution: Solution) -> Solution {
        for (index, class) in self.classes.iter().enumerate().filter(|_| self.is_classed) {
            solution.note(format!("classes.{index}.name"), class.name.as_str());
        }
        solution
    }
}
