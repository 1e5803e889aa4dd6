//! Virtual time. Work and gaps fall due on a clock whose speed may change, so a change reschedules nothing.

/// A clock that runs at a speed that may change.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    /// The real time of the last change of speed, and the reading then.
    since: f64,
    reading: f64,
    speed: f64,
    /// 1/`speed`.
    slowness: f64,
}

impl Clock {
    /// Reads real time exactly for as long as its speed stays 1.
    pub(super) const REAL: Self = Self { since: 0.0, reading: 0.0, speed: 1.0, slowness: 1.0 };

    #[inline(always)]
    pub(super) fn read(&self, now: f64) -> f64 {
        self.reading + (now - self.since) * self.speed
    }

    /// The real time at which the clock shows `reading`; infinity while it stands still.
    #[inline(always)]
    pub(super) fn time_of(&self, reading: f64) -> f64 {
        if self.speed == 0.0 { f64::INFINITY } else { self.since + (reading - self.reading) * self.slowness }
    }

    #[inline(always)]
    pub(super) fn set_speed(&mut self, now: f64, speed: f64) {
        if speed != self.speed {
            *self = Self { since: now, reading: self.read(now), speed, slowness: speed.recip() };
        }
    }

    /// Makes the clock show `reading` at real time `now`.
    pub(super) fn set(&mut self, now: f64, reading: f64) {
        (self.since, self.reading) = (now, reading);
    }
}

/// `f64::max` is a call in wasm, for the sake of NaN.
#[inline(always)]
pub(super) fn later(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The factor for `present` customers: the last entry repeats.
#[inline(always)]
pub(super) fn factor(factors: &[f64], present: usize) -> f64 {
    factors[present.min(factors.len() - 1)]
}
