use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::line::millis;
use crate::protocol::modbus::{Effect, Request, RequestError, Setup, Unit};

/// How patiently a request is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Timing {
    /// The time that the device is given. The wire time of request and reply comes on top.
    pub timeout: Duration,
    /// How often a failed read is repeated. Nothing else is ever repeated.
    pub retries: u8,
    /// How long a unit that failed to answer is left alone, in case its reply is only late.
    pub hold_off: Duration,
}

impl Timing {
    /// Holds off for as long as the timeout, but for 0.1 s to 1 s.
    pub fn new(timeout: Duration, retries: u8) -> Self {
        Self { timeout, retries, hold_off: timeout.clamp(millis(100), millis(1000)) }
    }
}

impl Default for Timing {
    fn default() -> Self {
        Self::new(millis(1000), 0)
    }
}

/// A request for one unit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Query {
    /// Who is asked.
    pub unit: Unit,
    /// What is asked.
    pub request: Request,
    /// How patiently.
    pub timing: Timing,
}

impl Query {
    /// A query of `unit`.
    pub const fn new(unit: Unit, request: Request, timing: Timing) -> Self {
        Self { unit, request, timing }
    }

    /// The bytes that go on the wire, or why they cannot.
    pub fn telegram(&self, setup: &Setup) -> Result<Vec<u8>, RequestError> {
        let pdu = self.request.encode()?;
        if self.unit == Unit::BROADCAST && self.only_reads() {
            return Err(RequestError::BroadcastRead);
        }
        if !setup.is_workable() {
            return Err(RequestError::RtuNeedsEightBits);
        }
        Ok(setup.mode.frame(self.unit, &pdu))
    }

    /// Whether it leaves the device as it was.
    pub fn only_reads(&self) -> bool {
        self.request.effect() == Effect::Read
    }

    /// Whether it is a broadcast or a reset, which the user has to confirm.
    pub fn needs_confirmation(&self) -> bool {
        self.unit == Unit::BROADCAST
            || !matches!(self.request.effect(), Effect::Read | Effect::Write)
    }

    /// The length of the reply's PDU that the timeout allows for. Arriving bytes extend the wait.
    pub(super) fn reply_allowance(&self) -> usize {
        const UNSIZED_REPLY: usize = 32;
        self.request.reply_length().unwrap_or(UNSIZED_REPLY)
    }

    /// How long the request and its reply take on the wire.
    pub(crate) fn wire_time(&self, setup: &Setup) -> Duration {
        let lengths = [self.request.pdu().len(), self.reply_allowance()];
        setup.line.wire_time(lengths.map(|length| setup.mode.frame_length(length)).iter().sum())
    }

    pub(super) fn expects_reply(&self) -> bool {
        self.unit != Unit::BROADCAST && self.request.effect() != Effect::ListenOnly
    }
}
