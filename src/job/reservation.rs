use std::time::Duration;

use super::Refusal;
use crate::line::Instant;
use crate::protocol::modbus::{Query, Setup, Timing};

/// A job's claim to the line at regular times, for feeding a watchdog.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reservation {
    /// When the watchdog was last fed.
    pub opened_at: Instant,
    /// How long after that the line has to be free again.
    pub window: Duration,
    /// The longest that any device is waited for meanwhile.
    pub timeout: Duration,
}

impl Reservation {
    /// Whether an exchange with this wire time fits between two feedings, even if it times out.
    pub fn has_room_for(self, wire_time: Duration, setup: &Setup) -> bool {
        self.longest(wire_time, setup) <= self.window
    }

    /// Whether `query` would be over in time if it began now. One that never could is refused.
    pub fn lets_begin(self, query: &Query, setup: &Setup, now: Instant) -> Result<bool, Refusal> {
        let wire_time = query.wire_time(setup);
        if !self.has_room_for(wire_time, setup) {
            return Err(Refusal::StarvesWatchdog);
        }
        Ok(now + self.longest(wire_time, setup) <= self.opened_at + self.window)
    }

    /// Takes from `timing` all that could hold the line for longer.
    pub fn curb(self, timing: Timing) -> Timing {
        Timing { timeout: timing.timeout.min(self.timeout), retries: 0, hold_off: Duration::ZERO }
    }

    fn longest(self, wire_time: Duration, setup: &Setup) -> Duration {
        wire_time + self.timeout + setup.silence() + setup.delay
    }
}
