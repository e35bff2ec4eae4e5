use std::time::Duration;

use super::{Exchange, Outcome, Query};
use crate::line::Instant;
use crate::protocol::modbus::deframe::Awaited;
use crate::protocol::modbus::{Dialect, FrameFault, Setup};

/// Up to this many stray bytes are the line turning round, not an attempt at a reply.
pub(super) const TURNAROUND_NOISE: usize = 2;

/// One query on its way through the master.
#[derive(Debug)]
pub(super) struct Transaction {
    pub query: Query,
    pub telegram: Vec<u8>,
    pub stage: Stage,
    pub attempts: u16,
    pub retries_left: u8,
    /// Whether a doubtful reply has already earned a free repeat.
    pub rechecked: bool,
    pub attempt: Attempt,
}

#[derive(Debug)]
pub(super) enum Stage {
    /// Waiting for silence on the line.
    Queued { give_up_at: Instant },
    /// Waiting until `until`, or until `limit` while bytes keep coming.
    Awaiting { until: Instant, limit: Instant },
    /// Listening through the silence after a reply, for noise that belongs to it.
    Closing { outcome: Outcome, limit: Instant },
}

/// What has been seen since the request was last written.
#[derive(Debug, Default)]
pub(super) struct Attempt {
    pub sent_at: Instant,
    pub received: usize,
    pub noise: usize,
    pub echoed: bool,
    /// The reason to give if no good reply comes.
    pub suspicion: Option<Outcome>,
    pub round_trip: Option<Duration>,
    pub reply_bytes: usize,
    pub dialect: Dialect,
}

impl Transaction {
    pub fn is_awaiting(&self) -> bool {
        matches!(self.stage, Stage::Awaiting { .. })
    }

    pub fn awaited(&self) -> Option<Awaited> {
        (self.is_awaiting() && self.query.expects_reply()).then(|| Awaited {
            unit: self.query.unit,
            function: self.query.request.function(),
            pdu_length: self.query.request.reply_length(),
        })
    }

    /// The outcome when the time is up.
    pub fn timed_out(&mut self) -> Outcome {
        let attempt = &mut self.attempt;
        match attempt.suspicion.take() {
            _ if !self.query.expects_reply() => Outcome::Sent,
            Some(suspicion) => suspicion,
            None if attempt.noise > TURNAROUND_NOISE => {
                Outcome::Garbled(FrameFault::Unreadable(attempt.noise))
            }
            None if attempt.echoed => Outcome::OnlyEcho,
            None => Outcome::Silent,
        }
    }

    /// Uses up a repeat, if `outcome` calls for one and one is left.
    pub fn take_retry(&mut self, outcome: &Outcome) -> bool {
        if !self.query.only_reads() {
            return false;
        }
        match outcome {
            Outcome::Doubtful if !self.rechecked => self.rechecked = true,
            Outcome::Answered(_) | Outcome::Refused(_) | Outcome::Sent => return false,
            _ if self.retries_left == 0 => return false,
            _ => self.retries_left -= 1,
        }
        true
    }

    pub fn into_exchange(self, outcome: Outcome, setup: Setup, now: Instant) -> Exchange {
        Exchange {
            query: self.query,
            setup,
            outcome,
            attempts: self.attempts,
            at: now,
            round_trip: self.attempt.round_trip,
            wire_time: setup.line.wire_time(self.telegram.len() + self.attempt.reply_bytes),
            noise: self.attempt.noise,
            echoed: self.attempt.echoed,
            dialect: self.attempt.dialect,
        }
    }
}
