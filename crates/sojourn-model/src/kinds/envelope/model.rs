//! A flow that sends at most `burst` + `rate`·t in any span t, and the stations that it passes.

use crate::report::MetricId;

/// A token-bucket arrival curve and the hops of its path.
#[derive(Clone, Debug)]
pub struct Envelope {
    pub burst: f64,
    pub rate: f64,
    pub hops: Vec<Hop>,
    pub metrics: Vec<MetricId>,
}

/// A station that serves at least `rate`·(t − `latency`) in any busy span t.
#[derive(Clone, Debug)]
pub struct Hop {
    pub name: String,
    pub rate: f64,
    pub latency: f64,
    /// The burst and rate of other traffic at this station only.
    pub cross: [f64; 2],
    /// Else the cross traffic goes first, which bounds any order.
    pub is_fifo: bool,
}

impl Hop {
    /// The rate and the latency of the service that is left for the flow.
    pub fn left(&self) -> [f64; 2] {
        let ([burst, _], rate) = (self.cross, (self.rate - self.cross[1]).max(0.0));
        [rate, if self.is_fifo { self.latency + burst / self.rate } else { (self.rate * self.latency + burst) / rate }]
    }

    /// Rates that meet exactly keep up, whatever a change of unit has done to their last digits.
    pub fn carries(&self, rate: f64) -> bool {
        self.left()[0] > 1e-12 * self.rate && rate <= self.left()[0] + 1e-12 * self.rate
    }
}

impl Envelope {
    pub fn new(burst: f64, rate: f64, hops: Vec<Hop>) -> Self {
        Self { burst, rate, metrics: super::metrics::of(hops.len()), hops }
    }

    pub fn is_overloaded(&self) -> bool {
        !self.hops.iter().all(|hop| hop.carries(self.rate))
    }

    /// The rate and the latency of all stations as one.
    pub fn path(&self) -> [f64; 2] {
        let latency = |hop: &Hop| if hop.carries(0.0) { hop.left()[1] } else { f64::INFINITY };
        self.hops.iter().fold([f64::INFINITY, 0.0], |[rate, sum], hop| [hop.left()[0].min(rate), sum + latency(hop)])
    }
}
