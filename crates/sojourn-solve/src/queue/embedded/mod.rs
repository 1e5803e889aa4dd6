//! Queues that are a Markov chain at chosen instants: at departures, or one fixed service time apart.

mod bulk;
mod fixed;
mod varying;
mod walk;
mod working;

pub use fixed::beyond as beyond_in_fixed_service;
pub(super) use fixed::delays as fixed_delays;
use sojourn_model::kinds::queue::features::Feature::*;
pub use varying::stationary as varying_distribution;
pub use walk::Walk;

use super::Method;

const NAME: &str = "embedded-chain";

pub static FIXED_SERVICE: Method = Method {
    accepts: &[GeneralService, SeveralServers],
    needs: |queue| queue.service.is_deterministic() && queue.servers.is_finite(),
    solve: |queue, request, meter| Box::pin(fixed::solve(queue, request, meter)),
};

pub static BULK: Method = Method {
    accepts: &[GeneralService, Bulk],
    needs: |queue| queue.bulk > 1.0 && !queue.service.is_heavy(),
    solve: |queue, request, meter| Box::pin(bulk::solve(queue, request, meter)),
};

/// Finite capacity and a finite population are arrival rates that vary too.
pub static VARYING_ARRIVALS: Method = Method {
    accepts: &[GeneralService, Capacity, Population, ArrivalFactors],
    needs: |queue| queue.most_present().is_finite() || queue.arrival_factors != [1.0],
    solve: |queue, request, meter| Box::pin(varying::solve(queue, request, meter)),
};
