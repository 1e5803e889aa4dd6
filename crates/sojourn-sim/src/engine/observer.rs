//! What a run tells whoever watches it. Calls are static, so an empty one compiles away.

/// The numbers present, in service and waiting.
#[derive(Clone, Copy, Default)]
pub struct Occupancy {
    pub present: usize,
    pub busy: usize,
    pub waiting: usize,
}

/// Where a customer is at a station: the replica, and its ticket there.
#[derive(Clone, Copy, Default)]
pub struct Seat {
    pub copy: usize,
    pub ticket: u64,
}

/// Receives the events of a run.
pub trait Observer {
    /// Time passed with nothing happening.
    fn elapsed(&mut self, duration: f64, occupancy: Occupancy);

    /// What follows is about the customer of this class who bears this tag.
    fn turn_to(&mut self, _class: usize, _tag: u32) {}

    fn seated(&mut self, _seat: Seat) {}

    /// A polling server came to the first class.
    fn cycled(&mut self) {}

    fn refused(&mut self) {}

    fn admitted(&mut self, _starts_at_once: bool, _opens_busy_period: bool) {}

    /// A customer's service began, this long after its arrival.
    fn started(&mut self, _after: f64) {}

    fn completed(&mut self, _wait: f64, _sojourn: f64) {}

    fn abandoned(&mut self, _wait: f64) {}

    /// The customer was taken out of the line, or out of its service.
    fn cancelled(&mut self, _wait: f64, _sojourn: f64) {}

    /// The last admitted member of a batch left, this long after it came.
    fn message_done(&mut self, _sojourn: f64) {}

    /// A packet of this many units came, of which so many were admitted.
    fn packet(&mut self, _length: f64, _admitted: f64) {}
}

/// For a run of which only the state at its end matters.
pub(super) struct Unwatched;

impl Observer for Unwatched {
    fn elapsed(&mut self, _duration: f64, _occupancy: Occupancy) {}
}
