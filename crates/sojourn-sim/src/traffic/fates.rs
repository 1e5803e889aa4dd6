//! What a run cannot measure: queues that grow without end, and moments that do not exist.

use sojourn_math::distribution::Distribution;
use sojourn_model::kinds::queue::Discipline;
use sojourn_model::kinds::traffic::overload::Fate;
use sojourn_model::kinds::traffic::{Policy, Traffic};

use crate::engine::{Batches, Sums};

/// Each class's fate: as the model tells it, and else as the run does.
pub(super) fn judge(traffic: &Traffic, whole: &Batches, classes: &[&Batches]) -> Vec<Fate> {
    let growths: Vec<f64> = traffic
        .classes
        .iter()
        .zip(classes)
        .map(|(class, run)| if traffic.is_endless(class) { run.growth() } else { -1.0 })
        .collect();
    let fastest = growths.iter().copied().fold(0.0, f64::max);
    if !traffic.overload().unwrap_or_else(|| fastest.max(whole.growth()) > 1.0) {
        return vec![Fate::Settles; classes.len()];
    }
    let mut fates = traffic.fates();
    // Some queue grows, however little of that a short run has shown.
    let least = if fates.contains(&Fate::Grows) { 1.0 } else { fastest.min(1.0) };
    for ((fate, growth), run) in fates.iter_mut().zip(growths).zip(classes) {
        let is_passed_over = run.total(Sums::left) == 0.0 && run.total(|sums| sums.present_time) > 0.0;
        *fate = match *fate {
            Fate::Unknown | Fate::Settles if growth >= least && (*fate == Fate::Unknown || least < 1.0) => Fate::Grows,
            Fate::Unknown if is_passed_over => Fate::Starves,
            Fate::Unknown => Fate::Settles,
            known => known,
        };
    }
    fates
}

/// Whether this moment of a class's wait is infinite, as far as that is known without a solution.
pub(super) fn wait_diverges(traffic: &Traffic, index: usize, order: u32) -> bool {
    let (station, class) = (traffic.station(), &traffic.classes[index]);
    // Whoever comes while a lone server is held waits out the rest of that, which has one moment fewer.
    let holders = match traffic.policy {
        Policy::Gps => &traffic.classes[index..=index],
        Policy::Preemptive => &traffic.classes[..=index],
        _ if traffic.policy.interrupts() => &[],
        _ => &traffic.classes[..],
    };
    let absences =
        station.vacation.iter().chain(traffic.polling().into_iter().flat_map(|polling| &polling.switchovers));
    let lacks =
        |distribution: &Distribution| distribution.moment(order + u32::from(traffic.is_endless(class))).is_infinite();
    let is_long = holders.iter().map(|class| class.work()).chain(absences).any(lacks);
    let must_wait = class.alone.patience.is_none() && traffic.can_delay() && class.most_present() > 1.0;
    is_long && must_wait && station.servers == 1.0 && traffic.red.is_none()
}

/// Whether in a growing queue the delay of every customer grows. Else some still get through soon.
pub(super) fn delays_everyone(traffic: &Traffic) -> bool {
    !matches!(traffic.policy, Policy::Pooled(discipline) if ![Discipline::Fifo, Discipline::Random, Discipline::Sharing].contains(&discipline))
}
