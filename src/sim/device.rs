use std::any::Any;

use super::{DemoAction, DemoPanel};
use crate::line::{Instant, LineError, LineSettings};

/// A station on the virtual line. It sees only what its own UART makes of the wire.
pub(crate) trait Device: Any {
    fn line(&self) -> LineSettings;

    fn handle_character(&mut self, character: Result<u8, LineError>, now: Instant);

    /// Does what is due by `now`, and returns any bytes to send.
    fn poll_transmit(&mut self, now: Instant) -> Option<Vec<u8>>;

    fn deadline(&self) -> Option<Instant>;

    /// Its front, if it has switches to work.
    fn panel(&self) -> Option<DemoPanel> {
        None
    }

    fn operate(&mut self, _action: &DemoAction, _now: Instant) {}
}
