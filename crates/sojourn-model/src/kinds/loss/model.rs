//! Flows of calls, and the links whose trunks they hold.

use sojourn_math::distribution::{Arrivals, Distribution};
use sojourn_math::error::{Error, Result};

use super::metrics::*;
use crate::report::{Concern, MetricId, Scope, Solution};

/// A loss system: links, and classes of calls.
#[derive(Clone, Debug)]
pub struct Loss {
    pub links: Vec<Link>,
    pub flows: Vec<CallClass>,
    pub is_classed: bool,
    /// The method that the scenario forces, if any.
    pub method: &'static str,
    pub metrics: Vec<MetricId>,
}

/// A trunk group.
#[derive(Clone, Debug)]
pub struct Link {
    pub name: String,
    /// Some methods take a fraction.
    pub trunks: f64,
}

/// A class of calls, and the trunks that each call needs.
#[derive(Clone, Debug)]
pub struct CallClass {
    pub name: String,
    /// With a finite population, one idle source's.
    pub arrivals: Arrivals,
    pub holding: Distribution,
    pub population: Option<usize>,
    pub peakedness: f64,
    pub width: usize,
    pub reserve: usize,
    pub primary: usize,
    pub route: Vec<usize>,
    pub retry: f64,
    pub pause: Option<Distribution>,
}

impl CallClass {
    /// Calls per unit time while all sources are idle.
    pub fn rate(&self) -> f64 {
        self.arrivals.rate() * self.population.unwrap_or(1) as f64
    }

    pub fn load(&self) -> f64 {
        self.rate() * self.holding.mean()
    }

    /// The call rate with so many calls in progress, as a share of [`Self::rate`].
    pub fn eagerness(&self, calls: usize) -> f64 {
        match self.population {
            Some(sources) => sources.saturating_sub(calls) as f64 / sources as f64,
            None => (1.0 + calls as f64 * (self.peakedness - 1.0) / self.load()).max(0.0) / self.peakedness,
        }
    }

    /// Whether a call is admitted to a link with so many trunks free.
    pub fn fits(&self, free: usize) -> bool {
        self.width + self.reserve <= free
    }

    /// Whether callers pile up if they are not served.
    fn persists(&self) -> bool {
        self.retry == 1.0 && self.population.is_none() && self.peakedness >= 1.0
    }
}

impl Loss {
    pub fn new(links: Vec<Link>, flows: Vec<CallClass>, is_classed: bool, method: &'static str) -> Self {
        let metrics = super::metrics::of(if is_classed { flows.len() } else { 0 }, links.len());
        Self { links, flows, is_classed, method, metrics }
    }

    pub fn any(&self, is_such: &dyn Fn(&CallClass) -> bool) -> bool {
        self.flows.iter().any(is_such)
    }

    pub fn sum(&self, part: &dyn Fn(&CallClass) -> f64) -> f64 {
        self.flows.iter().map(part).sum()
    }

    pub fn trunks(&self) -> Vec<usize> {
        self.links.iter().map(|link| link.trunks as usize).collect()
    }

    /// The most, on any link, of the trunks that some calls would hold over those that it has.
    fn busiest(&self, calls: &dyn Fn(&CallClass) -> f64) -> f64 {
        let mut held = vec![0.0; self.links.len()];
        for flow in &self.flows {
            flow.route.iter().for_each(|&link| held[link] += calls(flow) * flow.width as f64);
        }
        held.iter().zip(&self.links).map(|(held, link)| held / link.trunks).fold(0.0, f64::max)
    }

    pub fn load(&self) -> f64 {
        self.busiest(&CallClass::load)
    }

    /// The most calls of a flow that the links can hold at once.
    pub fn room_for(&self, flow: &CallClass) -> usize {
        let room = |&link: &usize| (self.links[link].trunks as usize).saturating_sub(flow.reserve) / flow.width;
        flow.route.iter().map(room).min().unwrap_or(0)
    }

    /// Whether callers who never abandon are known to bring more than can be carried.
    pub fn is_overloaded(&self) -> bool {
        let excess =
            |flow: &CallClass| if flow.persists() { flow.load() * (1.0 + 1e-12) - flow.primary as f64 } else { -1.0 };
        self.any(&|flow| excess(flow) >= self.room_for(flow) as f64)
            || self.busiest(&|flow| excess(flow).max(0.0)) >= 1.0
    }

    pub fn flow_path(&self, flow: usize, field: &str) -> String {
        if self.is_classed { format!("model.classes.{flow}.{field}") } else { format!("model.{field}") }
    }

    /// Adds the names, and what must be said whatever the method.
    pub fn introduce(&self, solution: &mut Solution) {
        for (index, link) in self.links.iter().enumerate() {
            solution.note(format!("stations.{index}.name"), link.name.as_str());
        }
        for (index, flow) in self.flows.iter().enumerate() {
            if self.is_classed {
                solution.note(format!("classes.{index}.name"), flow.name.as_str());
            }
            if self.room_for(flow) == 0 && self.links[0].trunks.fract() == 0.0 {
                let name = sojourn_math::error::quoted(&flow.name);
                solution.warn(
                    Concern::Other,
                    format!("A call of {name} needs more free trunks than a link has, so the link always blocks it."),
                );
            }
        }
        if self.is_overloaded() {
            solution.stable = false;
            let text =
                "Callers who never abandon offer more than the trunks can carry, so their repeats grow without end.";
            solution.warn(Concern::Overload, text);
        }
    }

    pub fn check_whole(&self) -> Result<()> {
        let cause =
            "It must be a whole number. Only erlang-b, equivalent-random and hayward take a fraction of a trunk.";
        if self.links[0].trunks.fract() == 0.0 { Ok(()) } else { Err(Error::invalid("model.servers", cause)) }
    }

    /// The little that is known of any overload, and the rest where a lone flow fills its group.
    pub fn write_overload(&self, solution: &mut Solution) {
        solution.exact(&ARRIVAL_RATE, self.sum(&CallClass::rate));
        solution.exact(&OFFERED_LOAD, self.sum(&CallClass::load));
        if let ([flow], [link], true) = (&self.flows[..], &self.links[..], self.is_overloaded()) {
            let calls = self.room_for(flow);
            solution.exact(&CARRIED_LOAD, (calls + flow.primary) as f64);
            let own = [1.0, f64::INFINITY, (calls * flow.width) as f64 / link.trunks];
            BY_LINK.iter().zip(own).for_each(|(metric, value)| solution.exact(metric.within(Scope::station(0)), value));
        }
    }
}
