//! What every method finds, and the metrics that follow from it by Little's law. NaN is a metric that is not known.

use sojourn_model::kinds::network::metrics::{BY_FLOW, BY_STATION, BY_STAY};
use sojourn_model::kinds::network::{Blocking, Network, metrics};
use sojourn_model::kinds::queue::metrics as queue;
use sojourn_model::report::{Accuracy, Scope, Solution, Working};

/// The working shows the steps of so many stations.
const WORKED_STATIONS: usize = 12;

/// One station, all flows together.
#[derive(Clone)]
pub(super) struct VisitMeans {
    /// Rates, and the work that is offered per unit time.
    pub arrivals: f64,
    pub refused: f64,
    pub throughput: f64,
    pub load: f64,
    /// Mean numbers.
    pub present: f64,
    pub waiting: f64,
    pub busy: f64,
    pub blocked: f64,
    pub departure_cv: f64,
    /// For each guest, its throughput and its mean number present.
    pub guests: Vec<[f64; 2]>,
}

/// The formula of an open network of product form.
pub(super) const OPEN: &str = "L = λS + L_q; $L_q$ wait, as in M/M/c at this load.";

/// The means of each class at each station, and end to end.
pub(super) struct Means {
    pub stays: Vec<VisitMeans>,
    /// For each flow, the rates at which it is offered, lost and delivered.
    pub flows: Vec<[f64; 3]>,
    /// How the method finds the mean number at a station.
    pub formula: &'static str,
    /// The accuracy of the rates and utilizations. All else has the solution's.
    pub rates: Accuracy,
}

impl VisitMeans {
    /// Before anything is known of its queue.
    pub(super) fn offered(arrivals: f64, load: f64, guests: Vec<[f64; 2]>) -> Self {
        let unknown = if guests.is_empty() { 0.0 } else { f64::NAN };
        let (present, waiting, busy) = (unknown, unknown, unknown);
        Self {
            arrivals,
            refused: 0.0,
            throughput: arrivals,
            load,
            present,
            waiting,
            busy,
            blocked: 0.0,
            departure_cv: f64::NAN,
            guests,
        }
    }
}

/// An infinite part decides a sum, whatever is not known of the others.
fn total(parts: &[f64]) -> f64 {
    if parts.contains(&f64::INFINITY) { f64::INFINITY } else { parts.iter().sum() }
}

fn per(number: f64, rate: f64) -> f64 {
    if number.is_infinite() { number } else { number / rate }
}

impl Means {
    /// An empty solution for one part.
    fn part(solution: &Solution, is_worked: bool) -> Solution {
        Solution::new("", solution.accuracy, Working::new(is_worked && solution.working.is_on()))
    }

    /// Gives each metric of a part its accuracy.
    fn graded(&self, mut own: Solution, first: usize) -> Solution {
        for figure in &mut own.figures[first..] {
            let is_rate =
                ["rate", "load", "throughput", "utilization", "loss"].iter().any(|end| figure.path.ends_with(end));
            figure.accuracy = if is_rate { self.rates } else { own.accuracy };
        }
        own
    }

    /// Where customers are lost inside, the stays do not add up to the delay of those delivered, and `delay` is that.
    pub(super) fn write(&self, network: &Network, delay: Option<f64>, mut solution: Solution) -> Solution {
        let mut numbers = vec![Vec::new(); network.flows.len()];
        for (index, (station, stay)) in network.stations.iter().zip(&self.stays).enumerate() {
            station.guests.iter().zip(&stay.guests).for_each(|(guest, own)| numbers[guest.flow].push(own[1]));
            let own = self.of_station(network, index, Self::part(&solution, index < WORKED_STATIONS));
            solution.adopt(BY_STATION, Scope::station(index), self.graded(own, 0));
        }
        for (flow, numbers) in numbers.iter().enumerate().filter(|_| network.is_classed) {
            let mut own = Self::part(&solution, true);
            end_to_end(self.flows[flow], (total(numbers), numbers), delay, &mut own);
            solution.adopt(BY_FLOW, Scope::class(flow), self.graded(own, 0));
            for (index, (station, stay)) in network.stations.iter().zip(&self.stays).enumerate() {
                let place = station.guests.iter().position(|guest| guest.flow == flow);
                let ([throughput, present], mut own) =
                    (place.map_or([0.0; 2], |place| stay.guests[place]), Self::part(&solution, false));
                own.exact(&queue::THROUGHPUT, throughput);
                own.exact(&queue::MEAN_IN_SYSTEM, present);
                own.exact(&queue::MEAN_SOJOURN, per(present, throughput));
                solution.adopt(BY_STAY, Scope::both(flow, index), self.graded(own, 0));
            }
        }
        let (first, rates) =
            (solution.figures.len(), [0, 1, 2].map(|rate| self.flows.iter().map(|flow| flow[rate]).sum()));
        let parts: Vec<f64> = self.stays.iter().map(|stay| stay.present).collect();
        let present = if solution.stable { parts.iter().sum() } else { f64::INFINITY };
        end_to_end(rates, (present, &parts), delay, &mut solution);
        let is_stable = solution.stable;
        let share = |at: usize| {
            if is_stable { self.stays[at].busy / network.stations[at].queue().servers } else { network.load_at(at) }
        };
        network.name_bottleneck(&share, &mut solution);
        self.graded(solution, first)
    }

    fn of_station(&self, network: &Network, index: usize, mut solution: Solution) -> Solution {
        let VisitMeans { arrivals, refused, throughput, load, present, waiting, busy, blocked, departure_cv, .. } =
            self.stays[index];
        let servers = network.stations[index].queue().servers;
        solution.derive(
            &queue::ARRIVAL_RATE,
            "λ = γ + ΣⱼXⱼrⱼ; The traffic equation: $γ$ enter here, and station $j$ sends on the share $rⱼ$ of its throughput.",
            &[],
            arrivals,
        );
        solution.exact(&queue::OFFERED_LOAD, load);
        solution.exact(&queue::THROUGHPUT, throughput);
        if servers.is_finite() {
            solution.derive(
                &queue::UTILIZATION,
                "U = b/c; $b$ servers are busy on average. At full speed and with none blocked, that is $λS$.",
                &[("b", busy), ("c", servers)],
                busy / servers,
            );
        }
        let is_plain = self.formula == OPEN
            && servers == 1.0
            && network.stations[index].speed().is_some()
            && (present * (1.0 - busy) - busy).abs() < 1e-9 * busy;
        match is_plain {
            true => solution.derive(&queue::MEAN_IN_SYSTEM, "L = U/(1 − U); As in M/M/1.", &[("U", busy)], present),
            false => solution.derive(&queue::MEAN_IN_SYSTEM, self.formula, &[("λS", load)], present),
        };
        solution.exact(&queue::MEAN_IN_QUEUE, waiting);
        solution.exact(&queue::MEAN_WAIT, per(waiting, throughput));
        solution.derive(
            &queue::MEAN_SOJOURN,
            "T = L/X; Little's law.",
            &[("L", present), ("X", throughput)],
            per(present, throughput),
        );
        solution.exact(&queue::P_LOSS, if refused == 0.0 { 0.0 } else { refused / arrivals });
        if network.blocking != Blocking::Loss && servers.is_finite() {
            solution.exact(&metrics::P_BLOCKED, blocked / servers);
        }
        solution.exact(&queue::DEPARTURE_CV, departure_cv);
        solution
    }
}

fn end_to_end(
    [offered, lost, delivered]: [f64; 3],
    (present, parts): (f64, &[f64]),
    delay: Option<f64>,
    solution: &mut Solution,
) {
    solution.exact(&metrics::ARRIVAL_RATE, offered);
    solution.derive(
        &metrics::THROUGHPUT,
        "X; The rate at which customers leave, or in a closed network begin a new round.",
        &[],
        delivered,
    );
    match lost {
        0.0 => solution.exact(&metrics::P_LOSS, 0.0),
        _ => drop(solution.derive(
            &metrics::P_LOSS,
            "R/λ; $R$ is the rate of blocked arrivals at all stations.",
            &[("R", lost), ("λ", offered)],
            lost / offered,
        )),
    }
    solution.derive(&metrics::MEAN_IN_SYSTEM, "L = ΣᵢLᵢ; Over the stations.", &[], present);
    if present.is_finite() {
        solution.working.spell("ΣᵢLᵢ", &mut parts.iter().map(|&part| [f64::from(part > 0.0), part]));
    }
    match delay {
        Some(delay) => drop(solution.derive(
            &metrics::MEAN_SOJOURN,
            "T; Of those who get through, each followed along the chain.",
            &[],
            delay,
        )),
        None => drop(solution.derive(
            &metrics::MEAN_SOJOURN,
            "T = L/X; Little's law.",
            &[("L", present), ("X", delivered)],
            per(present, delivered),
        )),
    }
}
