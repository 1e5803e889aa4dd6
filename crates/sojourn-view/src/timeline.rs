//! Calls on trunks, or packets on a channel, as they are watched.

use sojourn_sim::engine::{ChannelSetup, EventList, Log};

/// Uses of a channel that overlap by more than this are drawn on top of each other.
const LANES: usize = 24;

/// A running channel for the live view.
pub(super) struct Timeline {
    rig: ChannelSetup,
    log: Log,
    /// A use is logged up to this long after it began.
    lag: f64,
    /// The starts of the uses that are logged. Each holds the bits of its end, with its sort in the last two.
    starts: EventList,
    ends: EventList,
    lanes: [bool; LANES],
    /// A level that has been reached, but lies beyond what was asked for.
    is_ahead: bool,
}

impl Timeline {
    /// With a `lag`, it follows the uses of a channel, and else the level.
    pub(super) fn new(rig: ChannelSetup, lag: Option<f64>) -> Self {
        let log = Log { sums: vec![0.0; rig.columns], uses: lag.map(|_| Vec::new()), ..Log::default() };
        let (starts, ends, lanes) = Default::default();
        Self { rig, log, lag: lag.unwrap_or(0.0), starts, ends, lanes, is_ahead: false }
    }

    /// Up to `most` times and numbers, until `time`, or until as much work is done as a frame allows.
    pub(super) fn advance(&mut self, time: f64, most: usize) -> Vec<f64> {
        self.log.steps = 0;
        (0..most).map_while(|_| self.next(time)).flatten().collect()
    }

    /// A use's number is 4 × its lane + its sort, and negative at its end.
    fn next(&mut self, time: f64) -> Option<[f64; 2]> {
        while self.log.steps < 200_000 && !self.log.is_crowded {
            let due = self.starts.first_due().min(self.ends.first_due());
            if self.is_ahead || due + self.lag <= self.log.now {
                return self.take(time);
            }
            self.rig.channel.step(&mut self.log);
            (self.log.steps, self.is_ahead) = (self.log.steps + 1, self.log.uses.is_none());
            for (start, end, what) in self.log.uses.iter_mut().flat_map(|uses| uses.drain(..)) {
                self.starts.add(start, end.to_bits() & !3 | what as u64);
            }
        }
        None
    }

    fn take(&mut self, time: f64) -> Option<[f64; 2]> {
        let (start, end) = (self.starts.first_due(), self.ends.first_due());
        if self.is_ahead {
            self.is_ahead = self.log.now > time;
            return (!self.is_ahead).then_some([self.log.now, self.log.level as f64]);
        }
        if start.min(end) > time {
            return None;
        }
        // Rounding must not make neighbours overlap.
        if end <= start * (1.0 + 1e-12) {
            let number = self.ends.take_first()? as usize;
            self.lanes[number / 4] = false;
            return Some([end, -(number as f64)]);
        }
        let (bits, lane) =
            (self.starts.take_first()?, self.lanes.iter().position(|is_taken| !is_taken).unwrap_or(LANES - 1));
        let (end, sort) = (f64::from_bits(bits), (bits & 3) as usize);
        self.lanes[lane] = true;
        self.ends.add(end, (4 * lane + sort) as u64);
        Some([start, (4 * lane + sort) as f64])
    }
}
