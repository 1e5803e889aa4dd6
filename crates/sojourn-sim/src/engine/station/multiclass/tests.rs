//! Schedulers on worked sequences.

use sojourn_math::distribution::{Distribution, RandomStream, Size};
use sojourn_model::kinds::traffic::Stamp;

use super::*;
use crate::engine::{Duties, Order};

/// Records the class and the time of each departure.
#[derive(Default)]
struct Departures {
    now: f64,
    class: usize,
    seen: Vec<(usize, f64)>,
}

impl Observer for Departures {
    fn elapsed(&mut self, _: f64, _: Occupancy) {}

    fn turn_to(&mut self, class: usize, _: u32) {
        self.class = class;
    }

    fn completed(&mut self, _: f64, _: f64) {
        self.seen.push((self.class, self.now));
    }
}

/// The class and time of each departure, from the time, class and work of each arrival.
fn departures(
    scheduler: Scheduler,
    servers: usize,
    weights: &[f64],
    packets: &[(f64, usize, f64)],
) -> Vec<(usize, f64)> {
    let fixed = |work| Workload::new(Distribution::deterministic(Size::of_mean(work)), None, 1);
    let flow = |&weight| ClassRules {
        patience: Patience::new(None, 1),
        workload: fixed(1.0),
        weight,
        room: Allowance { capacity: f64::INFINITY, threshold: f64::INFINITY, drop: None },
    };
    let duties = Duties {
        count: servers,
        vacation: None,
        bulk: 1,
        is_shared: false,
        preemption: None,
        can_withdraw: false,
        factors: vec![1.0],
    };
    let flows = weights.iter().map(flow).collect();
    let rules = Rules { flows, scheduler, duties, capacity: usize::MAX, tokens: None, window: None, red: None };
    let (mut station, mut watch) = (Station::new(rules, false, 1), Departures::default());
    for &(time, class, work) in packets.iter().chain([&(f64::MAX, 0, 1.0)]) {
        while let (due, event) = station.next_event(0.0)
            && due <= time
        {
            watch.now = due;
            station.handle(event, [due; 2], &mut watch);
        }
        station.workloads[class].0 = fixed(work);
        station.arrive(class, (1, &[]), false, [time; 2], &mut watch);
    }
    watch.seen
}

fn times_of(class: usize, departures: &[(usize, f64)]) -> Vec<f64> {
    departures.iter().filter(|left| left.0 == class).map(|left| (left.1 * 1e9).round() / 1e9).collect()
}

fn order(departures: &[(usize, f64)]) -> String {
    departures.iter().map(|left| char::from(b'a' + left.0 as u8)).collect()
}

const WFQ: Scheduler = Scheduler::Stamped(Stamp::Virtual);
const GPS: Scheduler = Scheduler::Shared(Split::ByClass);

/// The sequence and both sets of times are those of table I in Parekh and Gallager (1993). There an arrival
/// comes before a completion at the same instant, so the one at time 5 is a trifle early here.
#[test]
fn wfq_follows_fluid_gps_on_a_worked_sequence() {
    let packets = [
        (0.0, 1, 3.0),
        (1.0, 0, 1.0),
        (2.0, 0, 1.0),
        (3.0, 0, 2.0),
        (5.0 - 1e-12, 1, 2.0),
        (9.0, 1, 2.0),
        (11.0, 0, 2.0),
    ];
    let both = |scheduler, weights: [f64; 2]| {
        let left = departures(scheduler, 1, &weights, &packets);
        (times_of(0, &left), times_of(1, &left))
    };
    assert_eq!(both(GPS, [1.0, 1.0]), (vec![3.0, 5.0, 9.0, 13.0], vec![5.0, 9.0, 11.0]));
    assert_eq!(both(WFQ, [1.0, 1.0]), (vec![4.0, 5.0, 7.0, 13.0], vec![3.0, 9.0, 11.0]));
    assert_eq!(both(GPS, [1.0, 2.0]), (vec![4.0, 5.0, 9.0, 13.0], vec![4.0, 8.0, 11.0]));
    assert_eq!(both(WFQ, [1.0, 2.0]), (vec![4.0, 5.0, 9.0, 13.0], vec![3.0, 7.0, 11.0]));
}

#[test]
fn under_wfq_nobody_ends_later_than_under_gps_by_more_than_the_largest_work() {
    let (mut stream, mut time, weights) = (RandomStream::new(7, 0), 0.0, [20.0, 1.0, 3.0]);
    let mut packet = |_| {
        time += stream.exponential();
        (time, stream.pick(3), 0.05 + 1.8 * stream.uniform())
    };
    let packets: Vec<_> = (0..20_000).map(&mut packet).collect();
    let lateness = |scheduler| {
        let [own, fluid] = [scheduler, GPS].map(|scheduler| departures(scheduler, 1, &weights, &packets));
        assert_eq!((own.len(), fluid.len()), (packets.len(), packets.len()));
        let pairs = (0..3).flat_map(|class| times_of(class, &own).into_iter().zip(times_of(class, &fluid)));
        pairs.map(|(own, fluid)| own - fluid).fold(0.0, f64::max)
    };
    assert!((1.0..=1.85).contains(&lateness(WFQ)));
    assert!(lateness(Scheduler::Pooled(Order::Oldest)) > 10.0);
}

/// Six of each class wait behind one of the last class, which leaves the pointer there.
fn backlog(works: &[f64]) -> Vec<(f64, usize, f64)> {
    let waiting = (0..6 * works.len()).map(|index| (0.0, index % works.len(), works[index % works.len()]));
    [(0.0, works.len() - 1, works[works.len() - 1])].into_iter().chain(waiting).collect()
}

#[test]
fn wrr_interleaves_its_cycle() {
    let left = departures(Scheduler::Rounds, 1, &[3.0, 1.0, 2.0], &backlog(&[1.0; 3]));
    assert_eq!(&order(&left)[..10], "cacaabcaca");
}

#[test]
fn drr_carries_its_deficits_over() {
    // Each visit adds 2. The first class then sends two of work 1, and the second two of work 3 in three visits.
    let left = departures(Scheduler::Deficit { quantum: 2.0 }, 1, &[1.0, 1.0], &backlog(&[1.0, 3.0]));
    assert_eq!(&order(&left)[..9], "baaaabaab");
    let fine = departures(Scheduler::Deficit { quantum: 1e-25 }, 1, &[1.0, 1.0], &backlog(&[1.0, 2.3]));
    assert_eq!(&order(&fine)[..7], "baabaab");
}

#[test]
fn egalitarian_deals_all_free_servers() {
    // The first takes all five and ends at 1. The tie then goes to the second class, which gets three.
    let left = departures(Scheduler::Egalitarian, 5, &[1.0; 2], &[(0.0, 0, 5.0), (0.0, 0, 6.0), (0.0, 1, 6.0)]);
    assert_eq!(left, [(0, 1.0), (1, 3.0), (0, 4.0)]);
}
