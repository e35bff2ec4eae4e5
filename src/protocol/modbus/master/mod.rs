//! The master's state machine. This file keeps time; `receive` judges what arrives.

mod exchange;
mod owed;
mod query;
mod receive;
mod recent;
mod transaction;

use std::collections::VecDeque;
use std::time::Duration;

pub use exchange::{Exchange, Outcome};
pub use query::{Query, Timing};

use super::bystander::Bystander;
use super::deframe::{Deframer, Patience};
use super::shape::MAX_PDU;
use super::{RequestError, Setup, Unit};
use crate::line::{Echo, EchoKnowledge, Instant, Kind, LineError, Record, earliest, millis};
use owed::OwedReplies;
use recent::RecentlySent;
use transaction::{Attempt, Stage, TURNAROUND_NOISE, Transaction};

/// The time that devices get to act on a broadcast.
const BROADCAST_TURNAROUND: Duration = millis(100);

/// A Modbus master for one line, with one exchange at a time.
///
/// Feed it through the `handle_*` methods, call [`Master::handle_timeout`] at
/// [`Master::deadline`], and drain the `poll_*` methods after each call.
#[derive(Debug)]
pub struct Master {
    setup: Setup,
    echo: Echo,
    deframer: Deframer,
    owed: OwedReplies,
    bystander: Bystander,
    transaction: Option<Transaction>,
    /// When the line last carried anything, or will have finished carrying our telegram.
    busy_until: Instant,
    last_received: Instant,
    recently_sent: RecentlySent,
    transmit: Option<Vec<u8>>,
    records: VecDeque<Record>,
    finished: Option<Exchange>,
}

impl Master {
    /// An idle master.
    pub fn new(setup: Setup) -> Self {
        Self {
            setup,
            echo: Echo::new(setup.echo),
            deframer: Deframer::new(setup),
            owed: OwedReplies::default(),
            bystander: Bystander::default(),
            transaction: None,
            busy_until: Instant::default(),
            last_received: Instant::default(),
            recently_sent: RecentlySent::default(),
            transmit: None,
            records: VecDeque::new(),
            finished: None,
        }
    }

    /// Begins an exchange. One that is under way ends as [`Outcome::Interrupted`].
    pub fn start(&mut self, query: Query, now: Instant) -> Result<(), RequestError> {
        let telegram = query.telegram(&self.setup)?;
        self.interrupt(now);
        self.transaction = Some(Transaction {
            stage: self.queued(&query, now),
            retries_left: query.timing.retries,
            query,
            telegram,
            attempts: 0,
            rechecked: false,
            attempt: Attempt::default(),
        });
        self.handle_timeout(now);
        Ok(())
    }

    /// Takes bytes that the port has read.
    pub fn handle_bytes(&mut self, bytes: &[u8], now: Instant) {
        self.owed.forget_old(now);
        for chunk in bytes.chunks(Deframer::CHUNK) {
            self.note_activity(chunk.len(), now);
            self.deframer.push(chunk, now);
            self.take_pieces(Patience::Receiving);
        }
    }

    /// Takes an error that the port has reported.
    pub fn handle_line_error(&mut self, error: LineError, now: Instant) {
        self.note_activity(1, now);
        self.note_noise(1);
        self.record(now, Kind::LineError(error), Vec::new());
    }

    /// Does whatever is due by `now`.
    pub fn handle_timeout(&mut self, now: Instant) {
        while let Some((_, patience)) = self.deframer.deadline().filter(|(at, _)| *at <= now) {
            self.take_pieces(patience);
        }
        while self.stage_deadline().is_some_and(|at| at <= now) {
            self.end_stage(now);
        }
    }

    /// When [`Master::handle_timeout`] is next needed.
    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.stage_deadline(), self.deframer.deadline().map(|(at, _)| at)])
    }

    /// Bytes to write to the port at once.
    pub fn poll_transmit(&mut self) -> Option<Vec<u8>> {
        self.transmit.take()
    }

    /// The next entry for the traffic log.
    pub fn poll_record(&mut self) -> Option<Record> {
        self.records.pop_front()
    }

    /// The exchange, once it has ended.
    pub fn poll_exchange(&mut self) -> Option<Exchange> {
        self.finished.take()
    }

    /// What is known about the adapter's echo.
    pub fn echo(&self) -> EchoKnowledge {
        self.echo.knowledge()
    }

    pub(crate) fn setup(&self) -> Setup {
        self.setup
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.transaction.is_none()
    }

    /// Changes the set-up between exchanges. The port, and so its echo, stays the same.
    pub(crate) fn reconfigure(&mut self, setup: Setup, now: Instant) {
        self.take_pieces(Patience::Exhausted);
        if (setup.line, setup.mode) != (self.setup.line, self.setup.mode) {
            self.owed = OwedReplies::default();
            self.busy_until = self.busy_until.max(now);
        }
        self.setup = setup;
        self.echo.setting = setup.echo;
        self.deframer = Deframer::new(setup);
    }

    /// Takes back the query if it is waiting to be written, so that it never is.
    pub(crate) fn withdraw(&mut self) -> Option<Query> {
        let is_queued = |active: &mut Transaction| matches!(active.stage, Stage::Queued { .. });
        self.transaction.take_if(is_queued).map(|active| active.query)
    }

    /// Nobody wants the result any more: repeat nothing, and wait only to keep the line orderly.
    pub(crate) fn abandon(&mut self) {
        if let Some(active) = &mut self.transaction {
            active.retries_left = 0;
            active.rechecked = true;
            if let Stage::Awaiting { until, .. } = &mut active.stage {
                *until = (*until).min(self.busy_until + active.query.timing.hold_off);
            }
        }
    }

    /// Ends the exchange at once, as when the port is gone.
    pub(crate) fn interrupt(&mut self, now: Instant) {
        if self.is_idle() {
            return;
        }
        self.take_pieces(Patience::Exhausted);
        if let Some(active) = self.transaction.take() {
            let outcome = match &active.stage {
                Stage::Closing { outcome, .. } => outcome.clone(),
                Stage::Awaiting { .. } => {
                    self.owed.add(&active.query, now);
                    Outcome::Interrupted
                }
                Stage::Queued { .. } => Outcome::Interrupted,
            };
            self.finished = Some(active.into_exchange(outcome, self.setup, now));
        }
    }

    fn stage_deadline(&self) -> Option<Instant> {
        let active = self.transaction.as_ref()?;
        Some(match active.stage {
            Stage::Queued { give_up_at } => self.clear_to_send(active.query.unit).min(give_up_at),
            Stage::Awaiting { until, .. } if self.deframer.pending().is_empty() => until,
            Stage::Awaiting { until, limit } => {
                until.max(self.last_received + self.setup.line.burst_gap()).min(limit)
            }
            Stage::Closing { limit, .. } => (self.last_received + self.setup.silence()).min(limit),
        })
    }

    fn clear_to_send(&self, unit: Unit) -> Instant {
        let silent = self.busy_until + self.setup.silence() + self.setup.delay;
        // The rest of a telegram may still be sitting in the adapter.
        let burst_over = match self.deframer.pending() {
            [] | [0x00 | 0xFF] => Instant::default(),
            _ => self.last_received + self.setup.line.burst_gap(),
        };
        silent.max(burst_over).max(self.owed.hold_until(unit))
    }

    fn queued(&self, query: &Query, now: Instant) -> Stage {
        let soonest = self.clear_to_send(query.unit).max(now);
        Stage::Queued { give_up_at: soonest + query.timing.timeout + self.longest_telegram() }
    }

    fn longest_telegram(&self) -> Duration {
        self.wire_time_of_pdu(MAX_PDU) + self.setup.line.burst_gap()
    }

    fn wire_time_of_pdu(&self, length: usize) -> Duration {
        self.setup.line.wire_time(self.setup.mode.frame_length(length))
    }

    fn end_stage(&mut self, now: Instant) {
        let Some(active) = &self.transaction else { return };
        match &active.stage {
            Stage::Queued { .. } if self.clear_to_send(active.query.unit) <= now => self.send(now),
            Stage::Queued { .. } => self.conclude(Outcome::LineBusy, now),
            Stage::Awaiting { .. } => self.expire(now),
            Stage::Closing { outcome, .. } => {
                let outcome = outcome.clone();
                let pending = self.deframer.pending();
                let may_be_second_reply = pending
                    .first()
                    .is_some_and(|&first| [active.query.unit.0, b':'].contains(&first));
                if pending.len() <= TURNAROUND_NOISE && !may_be_second_reply {
                    self.take_pieces(Patience::Exhausted);
                }
                self.conclude(outcome, now);
            }
        }
    }

    fn send(&mut self, now: Instant) {
        self.take_pieces(Patience::Exhausted);
        let Some(mut active) = self.transaction.take() else { return };
        let query = &active.query;
        self.busy_until = now + self.setup.line.wire_time(active.telegram.len());
        active.stage = if query.expects_reply() {
            let answer_by = self.busy_until + query.timing.timeout;
            let reply_length = query.reply_allowance();
            let until = answer_by + self.wire_time_of_pdu(reply_length);
            Stage::Awaiting { until, limit: answer_by + self.longest_telegram() }
        } else {
            let until = self.busy_until + self.setup.silence() + BROADCAST_TURNAROUND;
            Stage::Awaiting { until, limit: until }
        };
        active.attempts += 1;
        active.attempt = Attempt { sent_at: now, ..Attempt::default() };
        self.recently_sent.add(active.telegram.clone(), self.busy_until);
        self.transmit = Some(active.telegram.clone());
        self.record(now, Kind::Request, active.telegram.clone());
        self.transaction = Some(active);
    }

    fn expire(&mut self, now: Instant) {
        self.take_pieces(Patience::Exhausted);
        let Some(active) = self.transaction.as_mut().filter(|active| active.is_awaiting()) else {
            return;
        };
        if active.attempt.received == 0 {
            self.echo.learn(EchoKnowledge::NotSeen);
        }
        let (unit, outcome) = (active.query.unit, active.timed_out());
        if matches!(outcome, Outcome::Silent | Outcome::OnlyEcho) {
            self.record(now, Kind::NoAnswer(unit.0), Vec::new());
        }
        self.conclude(outcome, now);
    }

    /// Ends the attempt, and with it the exchange unless it is to be repeated.
    fn conclude(&mut self, outcome: Outcome, now: Instant) {
        let Some(mut active) = self.transaction.take() else { return };
        match outcome {
            Outcome::Answered(_) | Outcome::Refused(_) | Outcome::Sent | Outcome::LineBusy => {}
            Outcome::Doubtful => self.owed.add_briefly(&active.query, now),
            // The unit has had its say, if badly.
            Outcome::Garbled(_) | Outcome::Mismatched(_) if active.attempt.round_trip.is_some() => {
                self.owed.add_briefly(&active.query, now);
            }
            _ => self.owed.add(&active.query, now),
        }
        if active.take_retry(&outcome) {
            active.stage = self.queued(&active.query, now);
            self.transaction = Some(active);
        } else {
            self.finished = Some(active.into_exchange(outcome, self.setup, now));
        }
    }

    fn note_activity(&mut self, bytes: usize, now: Instant) {
        self.last_received = now;
        self.busy_until = self.busy_until.max(now);
        if let Some(active) = &mut self.transaction {
            active.attempt.received += bytes;
        }
    }

    fn note_noise(&mut self, bytes: usize) {
        if let Some(active) = &mut self.transaction {
            active.attempt.noise += bytes;
        }
    }

    fn record(&mut self, at: Instant, kind: Kind, bytes: Vec<u8>) {
        self.records.push_back(Record::new(at, self.setup.mode.protocol(), kind, bytes));
    }

    #[cfg(test)]
    pub(super) fn buffered(&self) -> usize {
        self.deframer.pending().len()
    }
}
