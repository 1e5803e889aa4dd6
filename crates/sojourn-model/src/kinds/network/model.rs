//! A network: its flows, and what follows from their routes.

use std::ops::Deref;
use std::rc::Rc;

use sojourn_math::distribution::Arrivals;
use sojourn_math::error::{Error, Result, quoted};

use super::{Station, VisitingClass, metrics};
use crate::kinds::network::{Blocking, Routing};
use crate::kinds::queue::Discipline;
use crate::kinds::traffic;
use crate::report::text::{Units, numeral};
use crate::report::{Measure, MetricId, Solution};

/// A class of customers, open or closed, with its routing.
#[derive(Clone, Debug)]
pub struct RoutedClass {
    pub name: String,
    /// In a closed flow, the think time, if there is one.
    pub arrivals: Option<Arrivals>,
    pub population: f64,
    pub weight: f64,
    pub way: Rc<Routing>,
    /// By leg.
    pub visits: Vec<f64>,
}

/// A network as it is stated, before it is checked.
#[derive(Clone, Debug)]
pub struct Layout {
    pub stations: Vec<Station>,
    pub flows: Vec<RoutedClass>,
    /// Whether the scenario lists `classes`. Else there is one flow, which gets no metrics of its own.
    pub is_classed: bool,
    pub blocking: Blocking,
    pub budget: Option<f64>,
    /// Whether a closed flow can fill any room: its clients leave work behind, or the room follows a schedule.
    pub overflows: bool,
}

/// A layout whose parts are known to make sense together.
#[derive(Clone, Debug)]
pub struct Network {
    layout: Layout,
    /// For each station, those that can follow it.
    pub next: Vec<Vec<usize>>,
    pub metrics: Vec<MetricId>,
}

impl Deref for Network {
    type Target = Layout;

    fn deref(&self) -> &Layout {
        &self.layout
    }
}

impl RoutedClass {
    pub fn is_closed(&self) -> bool {
        self.population.is_finite()
    }

    /// 0 for a closed flow, whose rate is not given.
    pub fn rate(&self) -> f64 {
        self.arrivals.as_ref().filter(|_| !self.is_closed()).map_or(0.0, Arrivals::rate)
    }

    pub fn think_time(&self) -> f64 {
        self.arrivals.as_ref().filter(|_| self.is_closed()).map_or(0.0, |think| think.rate().recip())
    }

    pub fn is_poisson(&self) -> bool {
        !self.is_closed() && self.arrivals.as_ref().is_some_and(Arrivals::is_poisson)
    }
}

impl Network {
    pub fn new(layout: Layout, units: &Units) -> Result<Self> {
        let count = layout.stations.len();
        let (mut next, mut is_hop) = (vec![Vec::new(); count], vec![false; count * count]);
        for legs in layout.flows.iter().map(|flow| &flow.way.legs) {
            for (from, to) in legs.iter().flat_map(|leg| leg.onward.iter().map(|to| (leg.station, legs[to.0].station)))
            {
                next[from].extend((!std::mem::replace(&mut is_hop[from * count + to], true)).then_some(to));
            }
        }
        let network = Self { metrics: metrics::of(&layout), layout, next };
        (0..count).try_for_each(|station| network.check_station(station))?;
        network.budget.iter().try_for_each(|&budget| network.check_budget(budget, units))?;
        Ok(network)
    }

    fn check_station(&self, index: usize) -> Result<()> {
        let station = &self.stations[index];
        if station.extra().is_some() || station.queue().servers.is_infinite() {
            let in_place =
                |error: Error| match error.path().strip_suffix(".weight").and_then(|path| path.rsplit('.').next()) {
                    Some(guest) => {
                        let flow = guest.parse().map_or(0, |guest: usize| station.guests[guest].flow);
                        Error::new(error.code(), format!("model.classes.{flow}.weight"), error.cause())
                    }
                    None => error.at_station(&format!("model.stations.{index}")),
                };
            traffic::check(&station.shared(&self.flows)?).map_err(in_place)?;
        }
        let others: Vec<usize> = self.next[index].iter().copied().filter(|&to| to != index).collect();
        if self.blocking == Blocking::BackPressure && others.len() > 1 {
            let cause = format!(
                "Under back-pressure a station halts while the next is full, but {} leads to {}. Use after-service.",
                quoted(&station.name),
                self.names(&others)
            );
            return Err(Error::invalid("model.blocking", cause));
        }
        Ok(())
    }

    fn check_budget(&self, budget: f64, units: &Units) -> Result<()> {
        let is_link = |index: &usize| {
            let station = &self.stations[*index];
            let is_plain = station.extra().is_none() && !self.can_fill(*index) && station.speed() == Some(1.0);
            is_plain
                && station.queue().servers == 1.0
                && station.exponential_work().is_some()
                && self.has_product_form(*index)
        };
        let others: Vec<usize> = (0..self.stations.len()).filter(|index| !is_link(index)).collect();
        let needed: f64 = (0..self.stations.len()).map(|station| self.offered(station)[0]).sum();
        let cause = match () {
            () if !self.flows.iter().all(RoutedClass::is_poisson) => {
                "A budget is shared out for open classes with Poisson arrivals only.".into()
            }
            () if !others.is_empty() => format!(
                "A budget is shared out among single exponential servers with unlimited capacity, which does not hold for {}.",
                self.names(&others)
            ),
            () if budget <= needed * (1.0 + 1e-12) => format!(
                "The stations are offered {} together, and a budget must be above that.",
                units.full(Measure::Rate, needed, 6)
            ),
            () => return Ok(()),
        };
        Err(Error::invalid("model.budget", cause))
    }

    pub fn names(&self, stations: &[usize]) -> String {
        listed(stations.iter().map(|&station| self.stations[station].name.as_str()).collect())
    }

    /// The scenario's path of a flow's field.
    pub fn flow_path(&self, flow: usize, field: &str) -> String {
        if self.is_classed { format!("model.classes.{flow}.{field}") } else { format!("model.{field}") }
    }

    /// The first station that has replicas.
    pub fn replicated(&self) -> Option<usize> {
        self.stations.iter().position(|station| station.replicas.count > 1)
    }

    pub fn station_named(&self, name: &str) -> Option<usize> {
        self.stations.iter().position(|station| station.name == name)
    }

    /// The rate and the work that the open flows bring to a station, if nobody is lost or held up.
    pub fn offered(&self, station: usize) -> [f64; 2] {
        self.stations[station].guests.iter().fold([0.0; 2], |[rate, work], guest| {
            let entries = self.flows[guest.flow].rate();
            [rate + entries * guest.visits, work + entries * guest.demand()]
        })
    }

    /// The most that the station's guests can bring at once.
    pub fn crowd(&self, station: usize) -> f64 {
        let most =
            |guest: &VisitingClass| if self.overflows { f64::INFINITY } else { self.flows[guest.flow].population };
        self.stations[station].guests.iter().map(most).sum()
    }

    pub fn can_fill(&self, station: usize) -> bool {
        let capacity = self.stations[station].queue().capacity;
        // Under back-pressure a station halts its feeders even when it holds everyone, but they are then empty.
        capacity < self.crowd(station)
            || (capacity.is_finite() && capacity == self.crowd(station) && self.has_bystanders(station))
    }

    /// Whether a station that is full halts customers who will not visit it.
    fn has_bystanders(&self, station: usize) -> bool {
        let is_guest = |flow: usize| self.stations[station].guests.iter().any(|guest| guest.flow == flow);
        let feeders = self.stations.iter().zip(&self.next).filter(|pair| pair.1.contains(&station));
        self.blocking == Blocking::BackPressure
            && feeders.flat_map(|pair| &pair.0.guests).any(|guest| !is_guest(guest.flow))
    }

    /// Whether a customer can be refused at a station.
    pub fn can_refuse(&self, index: usize) -> bool {
        let is_entry = |guest: &VisitingClass| {
            let way = &self.flows[guest.flow].way;
            way.entry.iter().any(|first| way.legs[first.0].station == index)
        };
        let station = &self.stations[index];
        let turns_away =
            self.can_fill(index) && (self.blocking == Blocking::Loss || station.guests.iter().any(is_entry));
        !station.guests.is_empty() && (turns_away || station.design.policer().is_some() || station.design.red.is_some())
    }

    pub fn can_lose(&self, flow: &RoutedClass) -> bool {
        flow.way.legs.iter().any(|leg| self.stations[leg.station].sheds() || self.can_refuse(leg.station))
    }

    /// The stations that can hold this one up.
    pub fn blockers(&self, station: usize) -> Vec<usize> {
        self.next[station].iter().copied().filter(|&to| self.blocking != Blocking::Loss && self.can_fill(to)).collect()
    }

    /// Whether only means matter at a station, which then acts as if it stood alone (BCMP).
    pub fn has_product_form(&self, index: usize) -> bool {
        let (station, queue) = (&self.stations[index], self.stations[index].queue());
        // On several servers a newcomer pauses the earliest in service and not any, so the distribution of work then matters.
        let is_stack = queue.discipline == Discipline::PreemptiveLifo;
        let is_symmetric = queue.servers.is_infinite()
            || queue.discipline.starts_at_once()
                && (!is_stack || queue.servers == 1.0 || self.crowd(index) <= queue.servers);
        let is_memoryless = (queue.discipline.is_plain() || is_stack) && station.exponential_work().is_some();
        // Members who come straight back, and go first, would keep those below them waiting for good.
        let never_leaves =
            |flow: &RoutedClass| flow.arrivals.is_none() && flow.way.legs.iter().all(|leg| leg.station == index);
        let starves = matches!(queue.discipline, Discipline::Lifo | Discipline::PreemptiveLifo)
            && self.crowd(index) > queue.servers
            && station.guests.iter().any(|guest| never_leaves(&self.flows[guest.flow]));
        station.guests.is_empty()
            || station.extra().is_none() && !self.can_fill(index) && (is_symmetric || is_memoryless) && !starves
    }

    /// The stations in an order in which all hops lead forward, or `None` if there is a cycle.
    pub fn in_order(&self) -> Option<Vec<usize>> {
        let mut feeders = vec![0; self.stations.len()];
        self.next.iter().flatten().for_each(|&to| feeders[to] += 1);
        let (mut order, mut done): (Vec<usize>, _) = ((0..feeders.len()).filter(|&at| feeders[at] == 0).collect(), 0);
        while let Some(&from) = order.get(done) {
            for &to in &self.next[from] {
                feeders[to] -= 1;
                order.extend((feeders[to] == 0).then_some(to));
            }
            done += 1;
        }
        (done == feeders.len()).then_some(order)
    }

    /// The work of a flow's one entry at all stations together, and the most entries per unit time that they can carry.
    pub fn limits(&self, flow: usize) -> [f64; 2] {
        let mut limits = [0.0, f64::INFINITY];
        for station in &self.stations {
            for demand in station.guests.iter().filter(|guest| guest.flow == flow).map(VisitingClass::demand) {
                let fastest = station.queue().service_factors.iter().copied().fold(0.0, f64::max);
                limits = [limits[0] + demand / fastest, limits[1].min(station.power() / demand)];
            }
        }
        limits
    }

    /// About how many customers enter per unit time.
    pub fn pace(&self) -> f64 {
        let pace = |(index, flow): (usize, &RoutedClass)| match (flow.is_closed(), self.limits(index)) {
            (true, [work, most]) => (flow.population / (work + flow.think_time())).min(most),
            (false, _) => flow.rate(),
        };
        self.flows.iter().enumerate().map(pace).sum()
    }

    /// About how many visits a customer makes.
    pub fn visits(&self) -> f64 {
        let rate: f64 = self.flows.iter().map(RoutedClass::rate).sum();
        let share =
            |flow: &RoutedClass| if flow.is_closed() { 1.0 / self.flows.len() as f64 } else { flow.rate() / rate };
        self.flows.iter().map(|flow| share(flow) * flow.visits.iter().sum::<f64>()).sum()
    }

    pub fn notation(&self) -> String {
        let closed = self.flows.iter().filter(|flow| flow.is_closed()).count();
        let sort = if closed == 0 {
            "open"
        } else if closed == self.flows.len() {
            "closed"
        } else {
            "mixed"
        };
        format!("{sort} network")
    }

    pub fn with_names(&self, mut solution: Solution) -> Solution {
        for (index, station) in self.stations.iter().enumerate() {
            solution.note(format!("stations.{index}.name"), station.name.as_str());
        }
        for (index, flow) in self.flows.iter().enumerate().filter(|_| self.is_classed) {
            solution.note(format!("classes.{index}.name"), flow.name.as_str());
        }
        solution
    }
}

/// Such as `"a", "b" and "c"`.
pub fn listed(names: Vec<&str>) -> String {
    const MOST: usize = 8;
    let mut said: Vec<String> = names.iter().take(MOST).map(|name| quoted(name)).collect();
    said.extend((names.len() > MOST).then(|| format!("{} more", numeral((names.len() - MOST) as f64))));
    let last = said.pop().unwrap_or_default();
    if said.is_empty() { last } else { format!("{} and {last}", said.join(", ")) }
}
