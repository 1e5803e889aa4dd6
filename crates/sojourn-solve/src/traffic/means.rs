//! From each class's flows and mean numbers to its metrics, and to the totals.

use sojourn_math::error::{Error, Result};
use sojourn_math::numeric::sums_from_each;
use sojourn_model::kinds::traffic::metrics::*;
use sojourn_model::kinds::traffic::{Class, Traffic, metrics};
use sojourn_model::kinds::{Request, lists};
use sojourn_model::report::{Accuracy, Solution, Working};

/// Rates per unit time, and time averages. What a method does not know is NaN, and is left out.
#[derive(Clone, Copy, Default)]
pub(super) struct Means {
    pub admitted: f64,
    pub refused: f64,
    pub completed: f64,
    pub abandoned: f64,
    /// Those admitted who do not start at once.
    pub delayed: f64,
    pub present: f64,
    pub waiting: f64,
}

impl Means {
    /// Of a class that loses nobody.
    pub(super) fn lossless(class: &Class, wait: f64, p_wait: f64) -> Self {
        let (rate, waiting) = (class.rate(), class.rate() * wait);
        Self {
            admitted: rate,
            completed: rate,
            delayed: rate * p_wait,
            present: waiting + class.erlangs(),
            waiting,
            ..Self::default()
        }
    }

    pub(super) fn add(&mut self, other: &Self, weight: f64) {
        self.admitted += weight * other.admitted;
        self.refused += weight * other.refused;
        self.completed += weight * other.completed;
        self.abandoned += weight * other.abandoned;
        self.delayed += weight * other.delayed;
        self.present += weight * other.present;
        self.waiting += weight * other.waiting;
    }

    fn write(&self, erlangs: f64, is_patient: bool, solution: &mut Solution) {
        let (offered, a) = (self.admitted + self.refused, ("A", self.admitted));
        for (metric, value) in [
            (&ARRIVAL_RATE, offered),
            (&OFFERED_LOAD, erlangs),
            (&THROUGHPUT, self.completed),
            (&MEAN_IN_SYSTEM, self.present),
            (&MEAN_IN_QUEUE, self.waiting),
            (&P_WAIT, self.delayed / self.admitted),
            (&P_ABANDON, if is_patient { f64::NAN } else { self.abandoned / self.admitted }),
        ] {
            solution.exact(metric, value);
        }
        solution.explain(&THROUGHPUT, "X; The rate of completions.", &[]);
        if self.refused > 0.0 {
            let inputs = [("R", self.refused), a];
            solution.derive(
                &P_LOSS,
                "B = R/(R + A); $R$ and $A$ are the rates blocked and admitted.",
                &inputs,
                self.refused / offered,
            );
        } else {
            solution.exact(&P_LOSS, 0.0);
        }
        if solution.figure(&MEAN_WAIT).is_none() {
            solution.derive(
                &MEAN_WAIT,
                "W = L_q/A; Little's law, with $A$ the rate admitted.",
                &[("L_q", self.waiting), a],
                self.waiting / self.admitted,
            );
        }
        let serving = if self.present.is_finite() { self.present - self.waiting } else { erlangs };
        solution.explain(
            &MEAN_IN_SYSTEM,
            "L = L_q + S; $L_q$ wait, and $S$ are in service.",
            &[("L_q", self.waiting), ("S", serving)],
        );
        solution.derive(&MEAN_SOJOURN, "T = L/A", &[("L", self.present), a], self.present / self.admitted);
    }
}

pub(super) fn blank(method: &'static str, known_as: &'static str, request: &Request) -> Solution {
    Solution { known_as, ..Solution::new(method, Accuracy::Exact, Working::new(request.working)) }
}

/// How a formula gave a class's mean wait.
pub(super) type Derivation = (&'static str, Vec<(&'static str, f64)>);

pub(super) fn report(
    traffic: &Traffic,
    classes: &[Means],
    derivations: &[Derivation],
    request: &Request,
    solution: &mut Solution,
) {
    let (mut whole, mut erlangs, is_patient) = (Means::default(), 0.0, !traffic.has_patience());
    for (index, (class, means)) in traffic.classes.iter().zip(classes).enumerate() {
        let (offered, mut own) = ((means.admitted + means.refused) * class.work().mean(), blank("", "", request));
        let target = if traffic.is_classed { &mut own } else { &mut *solution };
        if let Some((formula, inputs)) = derivations.get(index) {
            target.derive(&MEAN_WAIT, formula, inputs, means.waiting / means.admitted);
        }
        if traffic.is_classed {
            means.write(offered, is_patient, &mut own);
            metrics::adopt(solution, index, own);
        }
        whole.add(means, 1.0);
        erlangs += offered;
    }
    whole.write(erlangs, is_patient, solution);
}

/// For a method that gives means only, and perhaps the distribution of the number present.
pub(super) fn decline(request: &Request, has_numbers: bool) -> Result<()> {
    let numbers = (!has_numbers && !request.questions.more_than.is_empty()).then_some("ask.more_than");
    let cause = "The means of this queue are exact, but no formula here gives that distribution. Simulate it.";
    request.questions.about_delay().or(numbers).map_or(Ok(()), |path| Err(Error::needs_simulation(path, cause)))
}

/// The metrics that follow from the distribution of the number present. `rest` lies above every number that is asked about.
pub(super) fn numbers(traffic: &Traffic, distribution: &[f64], rest: f64, request: &Request, solution: &mut Solution) {
    let from_each = sums_from_each(distribution.iter().copied().chain([rest]));
    let above = |&n: &f64| from_each[(n + 1.0).min(distribution.len() as f64) as usize];
    solution.exact(&P_EMPTY, distribution[0]);
    solution.exact_list(&NUMBER_EXCEEDS, request.questions.more_than.iter().map(above).collect());
    let (capacity, most) = (traffic.station().capacity, traffic.most_present());
    if capacity.is_finite() {
        solution.exact(&P_FULL, distribution.get(capacity as usize).copied().unwrap_or(0.0));
    }
    if request.lists {
        let wanted = if most.is_finite() {
            most + 1.0
        } else {
            from_each.partition_point(|&left| left >= lists::LEFT_OUT) as f64
        };
        let length = lists::length(&IN_SYSTEM, wanted, 1, solution);
        let length =
            if most.is_finite() { length } else { lists::cut(&IN_SYSTEM, length as f64, distribution.len(), solution) };
        solution.exact_list(&IN_SYSTEM, (0..length).map(|n| distribution.get(n).copied().unwrap_or(0.0)).collect());
    }
}
