//! Which flows grow without end. This is a fact of the model, so solvers and simulator both use it.

use sojourn_math::distribution::Distribution;
use sojourn_math::error::quoted;
use sojourn_math::numeric::water_level;

use super::{Class, Design, Policy};
use crate::kinds::traffic::{Inflow, Renewal, Stamp, Visit};
use crate::report::{Concern, Solution};

/// Catches a load of exactly 1 that a change of unit has blurred.
const BLUR: f64 = 1e-12;

/// What becomes of a class in the long run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    Settles,
    Grows,
    /// Its own room is limited, but its delays grow with the others' queues.
    Starves,
    /// The others fill the system past its threshold for good.
    ShutOut,
    /// Only a run can tell.
    Unknown,
}

impl Class {
    /// Customers per unit time while the queue is long.
    fn late_rate(&self) -> f64 {
        self.rate() * self.alone.arrival_factors[self.alone.arrival_factors.len() - 1]
    }

    /// The time that each takes of a server then.
    fn late_work(&self) -> f64 {
        self.work().mean() / self.alone.bulk / self.alone.service_factors[self.alone.service_factors.len() - 1]
    }

    fn demand(&self) -> f64 {
        self.late_rate() * self.late_work()
    }
}

impl Design {
    /// Whether nothing bounds the number of this class.
    pub fn is_endless(&self, class: &Class) -> bool {
        let station = self.station();
        let is_held = class.alone.patience.is_some() || station.arrival_factors.contains(&0.0) || self.red.is_some();
        class.most_present().is_infinite() && !is_held
    }

    /// Sums over the first `count` classes: of those that are infinite, and of all that a long queue lets in.
    fn demands(&self, count: usize, of: &dyn Fn(&Class) -> f64) -> [f64; 2] {
        let sum =
            |counts: &dyn Fn(&Class) -> bool| self.classes[..count].iter().filter(|class| counts(class)).map(of).sum();
        let is_policed = self.policer().is_some();
        [sum(&|class| self.is_endless(class) && !is_policed), sum(&|class| class.shut_at().is_infinite())]
    }

    /// Whether a load that is at least and at most these is too much; `None` if they do not tell.
    fn verdict(&self, [least, most]: [f64; 2]) -> Option<bool> {
        // Clockwork may keep up at a load of exactly 1. Any probability at all does not.
        let is_clockwork = self.classes.iter().all(|class| class.alone.arrivals.is_fixed());
        let too_much = if is_clockwork { 1.0 + BLUR } else { 1.0 - BLUR };
        (least >= too_much || most < 1.0 - BLUR).then_some(least >= too_much)
    }

    fn server_loads(&self, count: usize) -> [f64; 2] {
        self.demands(count, &|class| class.demand() / self.station().servers)
    }

    /// The load on the tokens, and on the window.
    fn gate_loads(&self) -> [f64; 2] {
        let least =
            |of: &dyn Fn(&Class) -> f64| self.demands(self.classes.len(), &|class| class.late_rate() * of(class))[0];
        let tokens = self.shaper().map_or(0.0, |tokens| match &tokens.inflow {
            Inflow::Steady(rate) => least(&|class| if tokens.counts_work { class.work().mean() } else { 1.0 }) / rate,
            Inflow::Refill(distribution) => least(&|_| distribution.mean()),
        });
        let window = self.window.as_ref().map_or(0.0, |window| match &window.renewal {
            Renewal::Period(period) => least(&|_| *period) / window.size,
            Renewal::Ack(distribution) => least(&|class| class.late_work() + distribution.mean()) / window.size,
        });
        [tokens, window]
    }

    /// Whether some queue grows without end; `None` if only a solution or a run can tell.
    pub fn overload(&self) -> Option<bool> {
        if !self.classes.iter().any(|class| self.is_endless(class)) {
            return Some(false);
        }
        let ([mut least, mut most], [tokens, window]) = (self.server_loads(self.classes.len()), self.gate_loads());
        if let Some((polling, Visit::Limited(limit))) = self.polling().map(|polling| (polling, polling.visit)) {
            let switching = polling.switchovers.iter().map(Distribution::mean).sum::<f64>() / limit as f64;
            let endless = self.classes.iter().filter(|class| self.is_endless(class));
            let busiest = switching * endless.map(Class::late_rate).fold(0.0, f64::max);
            (least, most) = (if self.policer().is_some() { least } else { least + busiest }, most + busiest);
        }
        // Where a gate and a server both hold customers back, together they pass less than either would.
        if self.is_gated() {
            most = f64::INFINITY;
        }
        self.verdict([least.max(tokens).max(window), most])
    }

    pub fn is_overloaded(&self) -> bool {
        self.overload() == Some(true)
    }

    /// Whether one long queue delays every class.
    pub fn sinks_together(&self) -> bool {
        match &self.policy {
            _ if self.window.is_some() || self.classes.len() == 1 => true,
            Policy::Pooled(discipline) => !discipline.is_by_size(),
            Policy::Polling(polling) => !matches!(polling.visit, Visit::Limited(_)),
            policy => matches!(policy, Policy::Dps | Policy::WrqPlus | Policy::Wfq(Stamp::Expected)),
        }
    }

    /// Each class's fate, if the system is overloaded.
    pub fn fates(&self) -> Vec<Fate> {
        let is_plain = self.tokens.is_none() && self.classes.iter().all(|class| self.is_endless(class));
        let pull = |class: &Class| match self.policy {
            Policy::Wrq | Policy::Wrr => class.weight * class.late_work(),
            _ => class.weight,
        };
        let claim = |index: usize| [self.classes[index].demand(), pull(&self.classes[index])];
        let level = water_level(self.station().servers * (1.0 - BLUR), self.classes.len(), &claim);
        let fate = |(index, class): (usize, &Class)| {
            let is_endless = self.is_endless(class);
            let diverges = match self.policy {
                // Whatever the others do, one who abandons waits no longer than its patience.
                _ if class.alone.patience.is_some() && class.shut_at().is_infinite() && !self.policy.interrupts() => {
                    Some(false)
                }
                _ if class.shut_at().is_finite() => return Fate::ShutOut,
                _ if self.sinks_together() => Some(true),
                Policy::Priority | Policy::Preemptive if self.shaper().is_none() => {
                    self.verdict(self.server_loads(index + usize::from(is_endless)))
                }
                _ if self.policy.has_weights() && is_plain && self.station().bulk == 1.0 => {
                    Some(class.demand() > level * pull(class))
                }
                _ => None,
            };
            match diverges {
                Some(true) if is_endless => Fate::Grows,
                Some(true) => Fate::Starves,
                Some(false) => Fate::Settles,
                None => Fate::Unknown,
            }
        };
        self.classes.iter().enumerate().map(fate).collect()
    }

    pub fn flag_overload(&self, fates: &[Fate], solution: &mut Solution) {
        let names = |wanted: &[Fate]| {
            let classes = self.classes.iter().zip(fates).filter(|class| wanted.contains(class.1));
            classes.map(|class| quoted(&class.0.name)).collect::<Vec<_>>().join(", ")
        };
        let mut text = "The queue is overloaded, and grows without end.".to_owned();
        if fates.iter().any(|&fate| fate != Fate::Grows) {
            text = format!(
                "The queue is overloaded: the delay of {} grows without end.",
                names(&[Fate::Grows, Fate::Starves])
            );
            for (fate, says) in [(Fate::Settles, "The metrics stay finite for"), (Fate::ShutOut, "Nobody gets in of")] {
                if fates.contains(&fate) {
                    text += &format!(" {says} {}.", names(&[fate]));
                }
            }
        }
        let way_out = match () {
            _ if self.verdict(self.server_loads(self.classes.len())) == Some(true) => "more servers",
            _ if self.window.is_some() && self.gate_loads()[0] < 1.0 => "a wider window",
            _ if self.shaper().is_some() => "more tokens",
            _ if self.polling().is_some() => "longer visits",
            _ => "more servers",
        };
        solution.stable = false;
        solution.warn(
            Concern::Overload,
            format!("{text} It would be stable with less load, {way_out}, or a finite capacity."),
        );
    }
}
