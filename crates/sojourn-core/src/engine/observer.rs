//! What a run tells whoever watches it. Calls are static, so an empty one compiles away.

#[derive(Clone, Copy, Default)]
pub(crate) struct Occupancy {
    pub present: usize,
    pub busy: usize,
    pub waiting: usize,
}

pub(crate) trait Observer {
    /// Time passed with nothing happening.
    fn elapsed(&mut self, duration: f64, occupancy: Occupancy);

    /// What follows is about a customer of this class.
    fn turn_to(&mut self, _class: usize) {}

    /// The customer who bears this tag is about to complete or to give up.
    fn leaving(&mut self, _tag: u32) {}

    /// A polling server came to the first class.
    fn cycled(&mut self) {}

    fn refused(&mut self) {}

    fn admitted(&mut self, _starts_at_once: bool, _opens_busy_period: bool) {}

    /// A customer's service began, this long after its arrival.
    fn started(&mut self, _after: f64) {}

    fn completed(&mut self, _wait: f64, _sojourn: f64) {}

    fn abandoned(&mut self, _wait: f64) {}

    /// The last admitted member of a batch left, this long after it came.
    fn message_done(&mut self, _sojourn: f64) {}

    /// A packet of this many units came, of which so many were admitted.
    fn packet(&mut self, _length: f64, _admitted: f64) {}
}

/// For a run of which only the state at its end matters.
pub(crate) struct Unwatched;

impl Observer for Unwatched {
    fn elapsed(&mut self, _duration: f64, _occupancy: Occupancy) {}
}
