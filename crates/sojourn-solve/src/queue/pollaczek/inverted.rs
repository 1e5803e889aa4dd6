//! The distributions of wait and sojourn in M/G/1, by inverting their transforms.
//!
//! B and G are the transforms of the service and of its tail. F is the transform of the wait's tail.

use std::cell::RefCell;

use num_complex::Complex64;
use sojourn_math::distribution::Distribution;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::complex::real;
use sojourn_math::numeric::roots::{greatest_where, least_at};
use sojourn_math::numeric::tail::{Inverted, Tail};
use sojourn_model::kinds::queue::Discipline;

use super::Station;
use crate::queue::delays::{Delays, Probability, Stage, sure};

/// A generating function.
type Series = Box<dyn Fn(Complex64) -> Complex64>;

/// The delay distributions of M/G/1, as transforms.
struct Transformed<'a> {
    station: &'a Station<'a>,
    /// ΣP(X > j)zʲ for a batch X, over E[X].
    mates: Option<Series>,
    /// The rate at which the tails fall in the end.
    decay: f64,
    /// Where the last to come is served first: the least root that [`Self::busy_root`] can have.
    least_root: f64,
    cost: usize,
    /// Each s of the last wait that was inverted, with F(s), B(s) and G(s). The sojourn at that time needs the same.
    recent: RefCell<Vec<[Complex64; 4]>>,
}

pub(super) async fn delays<'a>(station: &'a Station<'a>, meter: &Meter) -> Result<Box<dyn Delays + 'a>> {
    let cost = 8 + station.queue.distributions().map(|distribution| distribution.1.cost()).sum::<usize>();
    let mut distribution =
        Transformed { station, mates: None, decay: 0.0, least_root: 0.0, cost, recent: RefCell::default() };
    if let Some(batch) = &station.queue.batch {
        let ((series, cost), mean) = (batch.tail_series(), batch.mean());
        distribution.mates = Some(Box::new(move |z| series(z) / mean));
        distribution.cost += cost;
    }
    meter.spend(150 * distribution.cost).await?;
    if !station.service.is_heavy() && !distribution.opener().is_heavy() {
        distribution.decay = greatest_where(&|rate| distribution.converges(-rate), station.service.rate());
    }
    if station.queue.discipline != Discipline::Fifo {
        let argument = |u: f64| u * (1.0 - station.lambda * station.service.real_transforms(u)[1]);
        distribution.least_root = least_at(&argument, -distribution.decay, 0.0, 60);
        (distribution.decay, distribution.cost) = (-argument(distribution.least_root), 10 * distribution.cost);
    }
    Ok(Box::new(distribution))
}

impl Transformed<'_> {
    /// The distribution whose remainder a waiting customer meets, beyond the wait of plain M/G/1.
    fn opener(&self) -> &Distribution {
        let queue = self.station.queue;
        queue.vacation.as_ref().or(queue.first_service.as_ref()).unwrap_or(&queue.service)
    }

    fn converges(&self, s: f64) -> bool {
        let [whole, tail] = self.station.service.real_transforms(s);
        let mates = self.mates.as_ref().map_or(1.0, |mates| mates(real(whole)).re);
        self.station.lambda * tail * mates < 1.0 && self.opener().real_transforms(s)[1].is_finite()
    }

    /// F(s) in order of arrival, given B(s) and G(s).
    fn in_order(&self, s: Complex64, [whole, tail]: [Complex64; 2]) -> Complex64 {
        let Station { queue, lambda, spare, .. } = *self.station;
        if let Some(mates) = &self.mates {
            let mates = mates(whole);
            return (1.0 - spare * mates / (1.0 - lambda * tail * mates)) / s;
        }
        let opener = self.opener();
        let remainder =
            if std::ptr::eq(opener, &queue.service) { tail } else { opener.transforms(s)[1] } / opener.mean();
        self.station.starts()[1] * (1.0 - remainder * spare / (1.0 - lambda * tail)) / s
    }

    /// u = s + λ(1 − Θ(s)), where Θ is the transform of a busy period, and G(u).
    ///
    /// It solves u(1 − λG(u)) = s by secants, since plain iteration slows without bound near a load of 1.
    fn busy_root(&self, s: Complex64) -> [Complex64; 2] {
        let Station { service, lambda, .. } = *self.station;
        let evaluate = |u: Complex64| {
            let tail = service.transforms(u)[1];
            (u, tail, u * (1.0 - lambda * tail) - s)
        };
        let mut last = evaluate(s + lambda + self.decay);
        let mut now = evaluate(last.0 - last.2);
        for _ in 0..200 {
            let step = now.2 * (now.0 - last.0) / (now.2 - last.2);
            // Once only rounding is left, the steps no longer shrink.
            let is_rounding = now.2.l1_norm() < 1e-14 * now.0.l1_norm() && now.2.l1_norm() >= last.2.l1_norm();
            if !step.is_finite() || step.l1_norm() <= 1e-16 * now.0.l1_norm() || is_rounding {
                break;
            }
            let next = Some(now.0 - step).filter(|next| next.re > self.least_root).unwrap_or(now.0 - now.2);
            (last, now) = (now, evaluate(next));
        }
        [now.0, now.1]
    }

    /// The transform of the tail, less the part of the sojourn's that is the service of those who start at once.
    fn transform(&self, stage: Stage, s: Complex64) -> Complex64 {
        let Station { queue, service, lambda, .. } = *self.station;
        if queue.discipline == Discipline::PreemptiveLifo {
            let [root, tail] = self.busy_root(s);
            let interruptions = lambda * root * tail;
            return if stage == Stage::Present {
                root * tail
            } else {
                interruptions * service.transforms(interruptions)[1]
            } / s;
        }
        let mut recent = self.recent.borrow_mut();
        let [_, wait, whole, tail] =
            recent.pop_if(|known| known[0] == s && stage == Stage::Present).unwrap_or_else(|| {
                let own = service.transforms(s);
                let wait = match queue.discipline {
                    Discipline::Lifo => lambda * (service.mean() - self.busy_root(s)[1]) / s,
                    _ => self.in_order(s, own),
                };
                [s, wait, own[0], own[1]]
            });
        if stage == Stage::Present {
            return self.station.starts()[1] * tail + wait * whole;
        }
        recent.push([s, wait, whole, tail]);
        wait
    }

    /// Far out in a heavy tail, a long delay is nearly always one long service or vacation.
    fn one_long_draw(&self, stage: Stage, t: f64) -> f64 {
        let Station { queue, service, load, spare, .. } = *self.station;
        let [remainder, opened] =
            [service, self.opener()].map(|distribution| distribution.beyond(t) / distribution.mean());
        let (waits, own) = (self.station.starts()[1], f64::from(stage == Stage::Present) * service.exceeds(t));
        match &queue.batch {
            Some(batch) => {
                load / spare * remainder + batch.pairs() / (2.0 * batch.mean()) * service.exceeds(t) + waits * own
            }
            None => waits * (opened + load / spare * remainder + own),
        }
    }

    /// P(W ≤ t) on its own, since what is left of 1 by a tail near 1 has few digits.
    async fn started(&self, t: f64, meter: &Meter) -> Result<Inverted> {
        let transform = |s: Complex64| s.inv() - self.transform(Stage::Waiting, s);
        Tail { transform: &transform, decay: 0.0, condition: 1.0, against: None, cost: self.cost }.at(t, meter).await
    }

    async fn exceeds(&self, stage: Stage, t: f64, level: Option<f64>, meter: &Meter) -> Result<Inverted> {
        let (Station { queue, service, lambda, spare, .. }, [at_once, waits]) = (self.station, self.station.starts());
        let first = queue.first_service.as_ref().unwrap_or(service);
        let (undelayed, at_zero) = match (queue.discipline, stage) {
            (Discipline::PreemptiveLifo, Stage::Present) => (0.0, 1.0),
            (Discipline::PreemptiveLifo, _) => (0.0, lambda * service.real_transforms(*lambda)[1]),
            (_, Stage::Present) => (at_once * first.exceeds(t), waits),
            _ => (0.0, waits),
        };
        if t == 0.0 || (stage == Stage::Present && t <= service.support()[0]) {
            return Ok(sure(undelayed + at_zero));
        }
        if stage == Stage::Present {
            self.recent.borrow_mut().reverse()
        } else {
            self.recent.borrow_mut().clear()
        }
        let transform = |s| self.transform(stage, s);
        let found = Tail {
            transform: &transform,
            decay: self.decay,
            condition: at_zero / spare,
            against: level.map(|level| level - undelayed),
            cost: self.cost,
        }
        .at(t, meter)
        .await?;
        let value = undelayed + found.value.min(at_zero);
        if self.decay == 0.0 && found.error > 0.01 * value {
            let guess = undelayed + self.one_long_draw(stage, t).min(found.value + 2.0 * found.error);
            return Ok(Inverted { value: guess, error: guess.max(f64::MIN_POSITIVE) });
        }
        Ok(Inverted { value, error: found.error })
    }
}

impl Delays for Transformed<'_> {
    fn probability<'a>(&'a mut self, stage: Stage, t: f64, meter: &'a Meter) -> Probability<'a> {
        Box::pin(async move {
            let found = self.exceeds(stage, t, None, meter).await?;
            match stage {
                Stage::Started if found.value > 0.9 && t > 0.0 => self.started(t, meter).await,
                Stage::Started => Ok(Inverted { value: 1.0 - found.value, error: found.error }),
                _ => Ok(found),
            }
        })
    }

    fn probability_against<'a>(&'a mut self, stage: Stage, t: f64, level: f64, meter: &'a Meter) -> Probability<'a> {
        Box::pin(self.exceeds(stage, t, Some(level), meter))
    }

    fn has_atoms(&self) -> bool {
        let queue = self.station.queue;
        queue.first_service.as_ref().unwrap_or(&queue.service).has_atoms()
    }
}
