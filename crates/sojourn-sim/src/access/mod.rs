//! Each protocol's rules, played packet by packet.

mod sensing;
mod slots;
mod turns;

use sojourn_math::distribution::RandomStream;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::access::Protocol::*;
use sojourn_model::kinds::access::metrics::*;
use sojourn_model::kinds::access::{Access, metrics};
use sojourn_model::limits;
use sojourn_model::report::{Concern, Estimate, Metric, Solution};

use crate::engine::{Channel, ChannelSetup, Log, Plan, Run, TIME};

const ATTEMPTS: usize = 2;
const DELIVERED: usize = 3;
/// Attempts that succeed; under reservations, only the first packets of messages.
const WON: usize = 4;
const WAIT: usize = 5;
const SOJOURN: usize = 6;
/// Packets or messages that are done with, and those of them that were dropped.
const ENDED: usize = 7;
const DROPPED: usize = 8;
/// Slots, backoff steps or hops, and the stations that were backlogged or contending in them.
const TICKS: usize = 9;
const HELD: usize = 10;
/// From here on, the slots with each backlog.
const BY_BACKLOG: usize = 11;

fn deliver(log: &mut Log, arrival: f64, start: f64, sending: f64) {
    for (column, amount) in
        [(DELIVERED, 1.0), (WON, 1.0), (ENDED, 1.0), (WAIT, start - arrival), (SOJOURN, start - arrival + sending)]
    {
        log.sums[column] += amount;
    }
}

/// How many of some stations send, each with this probability.
fn senders(stations: f64, probability: f64, random: &mut RandomStream, log: &mut Log) -> usize {
    let (mut passed, mut count) = (random.failures(probability), 0);
    while passed < stations {
        (passed, count) = (passed + 1.0 + random.failures(probability), count + 1);
    }
    log.steps += count;
    count
}

pub fn rig(access: &Access, seed: u64) -> Result<ChannelSetup> {
    let draws = crate::queue::draw_cost(&"model.packet_time", &access.packet)?
        + crate::queue::draw_cost(&"model.switchover.time", &access.hop)?;
    let (own, random, load) = (access.clone(), RandomStream::new(seed, 0), access.load().unwrap_or(0.0));
    let (stations, rate) = (access.stations, access.rate().unwrap_or(0.0));
    // A queue near its limit takes long to forget.
    let queueing =
        access.capacity().map_or(1.0, |most| 2.0 / sojourn_math::numeric::square(1.0 - (load / most).min(1.0)));
    let (channel, cost, memory): (Box<dyn Channel>, f64, f64) = match access.protocol {
        Aloha | Csma => {
            (Box::new(sensing::ContentionChannel::new(own, random)), 6.0, 2.0 * load + (rate * access.backoff).max(0.0))
        }
        Backlog => (Box::new(slots::Backlog::new(own, random)), 4.0 + stations * access.p_new, 1.0 / access.p_retry),
        Dcf => (Box::new(slots::Countdown::new(own, random)), 6.0, 4.0 * stations),
        Reservation => (Box::new(slots::Reserving::new(own, random)), 2.0 + load, access.slots * access.length.mean()),
        Prma => (Box::new(slots::Speech::new(own, random)), 2.0 + stations / 4.0, access.mean_on.min(access.mean_off)),
        CsmaCd => (Box::new(turns::Cable::new(own, random)), 8.0, if load > 0.0 { queueing } else { 0.0 }),
        Polling | TokenRing => {
            let round = rate * stations * access.hop.mean();
            let hops = (1.0 - rate * access.token_time()).max(0.0) / (rate * access.hop.mean());
            let hops = if access.hop.is_deterministic() { hops.min(stations) } else { hops };
            (Box::new(turns::Ring::new(own, random)), 2.0 + hops, queueing + round * queueing.sqrt())
        }
        Cdma if load == 0.0 => (Box::new(turns::Snapshots(own, random)), 1.0 + stations * access.activity, 0.0),
        Fdma | Tdma => (Box::new(turns::Lanes::new(own, random)), 4.0, queueing * stations),
        Ofdma | Cdma => (Box::new(turns::Lanes::new(own, random)), 4.0, queueing + access.channels),
    };
    let columns =
        BY_BACKLOG + if access.protocol == Backlog { (stations as usize).min(limits::BACKLOG_STATIONS) + 1 } else { 0 };
    let others = [
        access.propagation,
        access.slot,
        if matches!(access.protocol, Polling | TokenRing) { access.hop.mean() } else { 0.0 },
    ];
    let finest = others.into_iter().filter(|time| *time > 0.0).fold(access.packet.mean(), f64::min);
    Ok(ChannelSetup {
        channel,
        columns,
        finest,
        cost: cost + draws,
        memory: if access.is_overloaded() { 0.0 } else { memory },
    })
}

pub async fn measure(access: &Access, request: &Request<'_>, plan: Plan, meter: &Meter) -> Result<Solution> {
    let watched = match &metrics::of(access)[0] {
        first if first == &MEAN_SOJOURN && !access.is_overloaded() => [SOJOURN, ENDED],
        first if first == &P_LOSS || first == &P_OUTAGE => [DROPPED, ENDED],
        _ => [DELIVERED, TIME],
    };
    let mut rig = rig(access, plan.seed)?;
    if plan.surge > 0 {
        rig.channel.congest();
    }
    crate::runs::measure(
        rig,
        watched,
        &|run, solution| report(access, run, request.lists, solution),
        request,
        plan,
        meter,
    )
    .await
}

fn report(access: &Access, run: &Run, lists: bool, solution: &mut Solution) {
    let all = metrics::of(access);
    access.caution(solution);
    if access.is_overloaded() || run.stopped_at.is_some() && access.arrival_rate.is_some() {
        access.flag_overload(solution);
    }
    crate::runs::note(run, solution);
    if access.packet.moment(4).is_infinite() || access.hop.moment(4).is_infinite() {
        solution.warn(
            Concern::HeavyTail,
            "A distribution's tail is so heavy that the confidence intervals of this run cannot be trusted.",
        );
    }
    let scaled = |Estimate { value, half_width }, factor: f64| Estimate {
        value: value * factor,
        half_width: half_width * factor,
    };
    let share = |part: usize, whole: usize| run.share(part, whole, run.groups.total(whole));
    let (time, success) = (access.packet.mean(), share(WON, ATTEMPTS));
    // One more delivery than was seen is always likely enough.
    let mut throughput = run.ratio(DELIVERED, TIME);
    throughput.half_width += if run.groups.total(DELIVERED) < 20.0 { 4.0 / run.groups.total(TIME) } else { 0.0 };
    // If nobody waited, a few who were missed may, for about as long as a packet takes.
    let wait = match run.ratio(WAIT, ENDED) {
        Estimate { value: 0.0, .. } => scaled(share(WAIT, ENDED), run.ratio(SOJOURN, ENDED).value),
        seen => seen,
    };
    let figures: [(&'static Metric, Estimate); 17] = [
        (&EFFICIENCY, scaled(throughput, time)),
        (&THROUGHPUT, throughput),
        (&P_SUCCESS, success),
        (&P_COLLISION, Estimate { value: 1.0 - success.value, ..success }),
        (&P_LOSS, share(DROPPED, ENDED)),
        (&P_OUTAGE, share(DROPPED, ENDED)),
        (&CODES, Estimate::certain(access.channels)),
        (&P_TRANSMIT, scaled(run.ratio(ATTEMPTS, TICKS), 1.0 / access.stations)),
        (&MEAN_WAIT, wait),
        (&MEAN_SOJOURN, run.ratio(SOJOURN, ENDED)),
        (&MEAN_SERVICE_TIME, run.ratio(SOJOURN, ENDED)),
        (&MEAN_MESSAGE_TIME, run.ratio(SOJOURN, ENDED)),
        (&ATTEMPT_RATE, run.ratio(ATTEMPTS, TIME)),
        (&MEAN_ATTEMPTS, run.ratio(ATTEMPTS, DELIVERED)),
        (&MEAN_BACKLOG, run.ratio(HELD, TICKS)),
        (&MEAN_CONTENDING, run.ratio(HELD, TICKS)),
        (&MEAN_CYCLE, scaled(run.ratio(TIME, TICKS), access.stations)),
    ];
    if run.stopped_at.is_some() && access.can_collapse() {
        solution.simulated(&EFFICIENCY, Estimate::certain(access.collapsed_efficiency()));
        solution.simulated(&THROUGHPUT, Estimate::certain(access.collapsed_efficiency() / time));
    }
    // A collapsing channel has no long run to measure, and an overloaded queue only its throughput.
    let kept = if run.stopped_at.is_some() || (!solution.stable && access.backoff > 0.0) {
        0
    } else if solution.stable {
        figures.len()
    } else {
        7
    };
    for (metric, found) in
        figures.into_iter().take(kept).filter(|figure| all.contains(&figure.0.into()) && figure.1.value.is_finite())
    {
        if metric != &P_LOSS || access.protocol == Prma || access.retry_limit.is_finite() {
            solution.simulated(metric, found);
        }
    }
    if access.protocol == Backlog && lists && access.stations as usize <= limits::BACKLOG_STATIONS {
        solution
            .simulated_list(&BACKLOG, (0..=access.stations as usize).map(|backlog| share(BY_BACKLOG + backlog, TICKS)));
    }
}
