//! The sender: STX, the block, both attempt counters and the conflict.

use std::time::Duration;

use super::block::{DLE, NAK, STX, encode};
use super::{
    Fault, Link3964, Phase, Priority, Provocation, Sequel, Step, note_control, remark, rung,
    write_control,
};
use crate::line::{Direction, Instant, Kind, millis};
use crate::protocol::stream::{News, Wire};

/// Small enough that a NAK can still break a long block off.
const PORTION: usize = 64;
/// How long a partner on 3964 may take to complain of our BCC: its ZVZ, which we do not know.
const COMPLAINT_TIME: Duration = millis(1000);

#[derive(Debug)]
pub(super) struct Job {
    pub since: Instant,
    block: Vec<u8>,
    data_length: usize,
    failed_connections: u8,
    failed_transmissions: u8,
    /// The first fault that points to a setting.
    cause: Option<Fault>,
}

impl Job {
    pub fn new(data: &[u8], block_check: bool, now: Instant) -> Self {
        Self {
            since: now,
            block: encode(data, block_check),
            data_length: data.len(),
            failed_connections: 0,
            failed_transmissions: 0,
            cause: None,
        }
    }
}

/// Whether the partner has sent STX as well.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rival {
    None,
    /// An STX came then, which may be our own. A DLE soon after it would spare us the choice.
    Perhaps(Instant),
    Seen,
}

impl Link3964 {
    pub(super) fn connect(&mut self, wire: &mut Wire, now: Instant) {
        let Some(job) = &self.job else { return };
        if job.failed_connections > 0 || job.failed_transmissions > 0 {
            remark(
                wire,
                Step::Retry(job.failed_connections + 1, job.failed_transmissions + 1),
                now,
            );
        }
        write_control(wire, STX, now);
        self.phase = Phase::Connecting { until: self.acknowledge_by(wire), rival: Rival::None };
    }

    pub(super) fn on_answer_to_stx(&mut self, character: Option<u8>, wire: &mut Wire, at: Instant) {
        let Phase::Connecting { until, rival } = self.phase else { return };
        if let Rival::Perhaps(copy_at) = rival {
            // On high priority, STX and then DLE is also what a partner that gives way sends.
            match (self.procedure.priority, character) {
                (Priority::High, Some(DLE)) => note_control(wire, STX, copy_at),
                _ => wire.record(copy_at, Kind::Echo, vec![STX]),
            }
        }
        match character {
            Some(DLE) => {
                if rival == Rival::None {
                    wire.note_missing_echo();
                }
                note_control(wire, DLE, at);
                self.send_block(wire, at);
            }
            Some(STX) => {
                note_control(wire, STX, at);
                remark(wire, Step::Conflict, at);
                match self.procedure.priority {
                    Priority::Low => self.on_request(true, wire, at),
                    Priority::High => self.phase = Phase::Connecting { until, rival: Rival::Seen },
                }
            }
            _ => {
                let is_nak = character == Some(NAK);
                self.settle(character, Sequel::Nothing, wire, at);
                let fault = if is_nak { Fault::StxRefused } else { Fault::NotDle(character) };
                self.fail_connection(fault, wire, at);
            }
        }
    }

    pub(super) fn on_connection_timeout(&mut self, rival: Rival, wire: &mut Wire, now: Instant) {
        let fault = match rival {
            Rival::None => Fault::StxUnanswered,
            Rival::Seen => Fault::BothHigh,
            Rival::Perhaps(at) => {
                note_control(wire, STX, at);
                if self.procedure.priority == Priority::Low {
                    remark(wire, Step::Conflict, at);
                    return self.on_request(true, wire, now);
                }
                Fault::EchoOrPriority
            }
        };
        wire.record(now, Kind::Unacknowledged, Vec::new());
        self.fail_connection(fault, wire, now);
    }

    pub(super) fn feed(&mut self, wire: &mut Wire, now: Instant) {
        self.phase = match wire.feed(now) {
            true => Phase::Confirming { until: self.acknowledge_by(wire) },
            false => Phase::Sending,
        };
    }

    pub(super) fn on_answer_to_block(
        &mut self,
        character: Option<u8>,
        wire: &mut Wire,
        at: Instant,
    ) {
        let is_written = matches!(self.phase, Phase::Confirming { .. });
        wire.break_off();
        match character {
            // Some ports are faster than their baud rate, so the clock cannot call a DLE early.
            Some(DLE) if is_written => self.on_acknowledged(wire, at),
            Some(NAK) => {
                self.settle(character, Sequel::Nothing, wire, at);
                let refused = self.or_bcc_expected(Fault::BlockRefused);
                self.fail_transmission(
                    if is_written { refused } else { Fault::BlockRefused },
                    wire,
                    at,
                );
            }
            _ if is_written && at >= wire.busy_until => {
                self.settle(character, Sequel::Nothing, wire, at);
                self.fail_transmission(Fault::NotDle(character), wire, at);
            }
            _ => self.settle(character, Sequel::NakAndRetry, wire, at),
        }
    }

    pub(super) fn or_bcc_expected(&self, fault: Fault) -> Fault {
        if self.procedure.block_check { fault } else { Fault::BccExpected }
    }

    pub(super) fn fail_connection(&mut self, fault: Fault, wire: &mut Wire, now: Instant) {
        let Some(job) = &mut self.job else { return };
        job.failed_connections += 1;
        let is_last = job.failed_connections >= self.procedure.connection_attempts;
        self.fail(fault, is_last, wire, now);
    }

    pub(super) fn fail_transmission(&mut self, fault: Fault, wire: &mut Wire, now: Instant) {
        let Some(job) = &mut self.job else { return };
        job.failed_transmissions += 1;
        let is_last = job.failed_transmissions >= self.procedure.transmission_attempts;
        self.fail(fault, is_last, wire, now);
    }

    fn fail(&mut self, fault: Fault, is_last: bool, wire: &mut Wire, now: Instant) {
        remark(wire, Step::Fault(fault), now);
        let Some(job) = &mut self.job else { return };
        job.cause = job.cause.or(fault.names_a_setting().then_some(fault));
        if is_last {
            wire.news.push_back(News::Finished(Err(job.cause.unwrap_or(fault))));
            self.job = None;
            write_control(wire, NAK, now);
        }
    }

    fn send_block(&mut self, wire: &mut Wire, now: Instant) {
        let spoiled = self.procedure.block_check && self.provokes(Provocation::WrongBcc, wire, now);
        let Some(job) = &mut self.job else { return };
        job.failed_connections = 0;
        job.cause = job.cause.filter(|cause| *cause == Fault::BccExpected);
        let mut block = job.block.clone();
        if let Some(bcc) = block.last_mut().filter(|_| spoiled) {
            *bcc = !*bcc;
        }
        rung(wire, Direction::Sent, Step::Block(job.data_length), now);
        wire.busy_until = wire.busy_until.min(now);
        wire.load(block, PORTION, now);
        self.feed(wire, now);
    }

    fn on_acknowledged(&mut self, wire: &mut Wire, at: Instant) {
        wire.note_missing_echo();
        note_control(wire, DLE, at);
        wire.busy_until = wire.busy_until.min(at);
        self.phase = Phase::Idle;
        if self.procedure.block_check {
            self.telltale = Some((NAK, at + COMPLAINT_TIME + wire.latency, Fault::BccUnwanted));
        }
        if let Some(job) = self.job.take() {
            wire.news.push_back(News::Finished(Ok(Some(job.failed_transmissions + 1))));
        }
    }

    fn acknowledge_by(&self, wire: &Wire) -> Instant {
        wire.busy_until + self.procedure.acknowledgement_delay + wire.latency * 2
    }
}
