//! The 3964 and 3964R procedures. This file keeps time; `send` and `receive` hold the two roles.

pub(crate) mod block;
mod fault;
mod ladder;
mod receive;
mod send;
mod settings;

use std::time::Duration;

pub use fault::Fault;
pub use ladder::{Rung, Step};
pub use settings::{Priority, Procedure, Provocation};

use super::stream::{Link, News, Wire};
use crate::line::{Direction, EchoKnowledge, Instant, Kind, LineError, earliest};
use block::{DLE, NAK, STX};
use receive::Incoming;
use send::{Job, Rival};

/// Bytes that never end are recorded in parts of this size.
const LONGEST_RECORD: usize = 4096;

#[derive(Debug)]
enum Phase {
    Idle,
    /// Our STX is out.
    Connecting {
        until: Instant,
        rival: Rival,
    },
    /// Our block is being written.
    Sending,
    /// Our block is out.
    Confirming {
        until: Instant,
    },
    Receiving(Incoming),
    /// Waits for the line to fall silent.
    Settling {
        garbage: Vec<u8>,
        first_at: Instant,
        until: Instant,
        then: Sequel,
    },
}

/// What follows the silence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sequel {
    /// Garbage came while idle.
    Nak,
    /// Our block was disturbed.
    NakAndRetry,
    /// An attempt has failed. A partner may send more NAKs, which must not fail the next one.
    Nothing,
}

#[derive(Debug)]
pub(crate) struct Link3964 {
    procedure: Procedure,
    limit: usize,
    phase: Phase,
    job: Option<Job>,
    /// Until when the partner may repeat a block that we refused, and how many we have in a row.
    repeat_due: Option<(Instant, u8)>,
    /// The character that would show the partner to be on the other procedure, and until when.
    telltale: Option<(u8, Instant, Fault)>,
    provocation: Option<(Provocation, u8)>,
}

impl Link3964 {
    pub fn new(procedure: Procedure, limit: usize) -> Self {
        let (job, repeat_due, telltale, provocation) = Default::default();
        Self { procedure, limit, phase: Phase::Idle, job, repeat_due, telltale, provocation }
    }

    /// ZVZ, but never less than the stream's own batching.
    fn character_delay(&self, wire: &Wire) -> Duration {
        wire.character_delay(self.procedure.character_delay).max(wire.gap())
    }

    fn phase_deadline(&self, wire: &Wire) -> Option<Instant> {
        match &self.phase {
            Phase::Idle => self.repeat_due.map(|(until, _)| until),
            Phase::Connecting { until, rival: Rival::Perhaps(at) }
                if self.procedure.priority == Priority::Low =>
            {
                Some((*at + wire.gap() * 2).min(*until))
            }
            Phase::Sending => wire.feed_at(),
            Phase::Receiving(incoming) => Some(incoming.until),
            Phase::Connecting { until, .. }
            | Phase::Confirming { until }
            | Phase::Settling { until, .. } => Some(*until),
        }
    }

    /// When a job has waited so long that what is coming in cannot be a block.
    fn busy_deadline(&self, wire: &Wire) -> Option<Instant> {
        let is_listening = matches!(self.phase, Phase::Receiving(_) | Phase::Settling { .. });
        let job = self.job.as_ref().filter(|_| is_listening)?;
        let longest_block = wire.line.wire_time(2 * self.limit + 3);
        let patience = self.procedure.acknowledgement_delay + self.character_delay(wire) * 2;
        Some(job.since.max(wire.busy_until) + longest_block + patience)
    }

    fn end_phase(&mut self, wire: &mut Wire, now: Instant) {
        match std::mem::replace(&mut self.phase, Phase::Idle) {
            Phase::Idle => {
                self.repeat_due = None;
                remark(wire, Step::Fault(Fault::NotRepeated), now);
            }
            Phase::Connecting { rival, .. } => self.on_connection_timeout(rival, wire, now),
            Phase::Sending => self.feed(wire, now),
            Phase::Confirming { .. } => {
                wire.record(now, Kind::Unacknowledged, Vec::new());
                self.fail_transmission(self.or_bcc_expected(Fault::BlockUnanswered), wire, now);
            }
            Phase::Receiving(incoming) => self.end_block(incoming, wire, now),
            Phase::Settling { garbage, first_at, then, .. } => {
                note_garbage(wire, garbage, first_at);
                if then == Sequel::NakAndRetry {
                    self.fail_transmission(Fault::Interrupted, wire, now);
                }
                // A job that has just been given up has sent its own NAK.
                if then == Sequel::Nak || then == Sequel::NakAndRetry && self.job.is_some() {
                    write_control(wire, NAK, now);
                }
            }
        }
    }

    /// Takes a character, or `None` for a damaged one.
    fn handle_character(&mut self, character: Option<u8>, wire: &mut Wire, at: Instant) {
        if let Some((byte, until, fault)) = self.telltale.take()
            && character == Some(byte)
            && at <= until
            && matches!(self.phase, Phase::Idle)
        {
            self.handle_character(character, wire, at);
            return remark(wire, Step::Fault(fault), at);
        }
        let is_quiet = match &self.phase {
            Phase::Connecting { .. } => return self.on_answer_to_stx(character, wire, at),
            Phase::Sending | Phase::Confirming { .. } => {
                return self.on_answer_to_block(character, wire, at);
            }
            Phase::Receiving(_) => return self.on_block_character(character, wire, at),
            Phase::Idle => true,
            Phase::Settling { garbage, then, .. } => garbage.is_empty() && *then == Sequel::Nothing,
        };
        match (character, &self.phase) {
            (Some(STX), _) if is_quiet => {
                note_control(wire, STX, at);
                self.on_request(false, wire, at);
            }
            (Some(NAK), Phase::Idle) => note_control(wire, NAK, at),
            (_, Phase::Settling { then, .. }) => self.settle(character, *then, wire, at),
            _ => self.settle(character, Sequel::Nak, wire, at),
        }
    }

    /// Accounts for an unwanted character, and waits for silence after it.
    fn settle(&mut self, character: Option<u8>, then: Sequel, wire: &mut Wire, at: Instant) {
        let (mut garbage, mut first_at) = match std::mem::replace(&mut self.phase, Phase::Idle) {
            Phase::Settling { garbage, first_at, .. } => (garbage, first_at),
            _ => (Vec::new(), at),
        };
        if garbage.len() >= LONGEST_RECORD {
            note_garbage(wire, std::mem::take(&mut garbage), first_at);
        }
        if garbage.is_empty() {
            first_at = at;
        }
        match character {
            Some(NAK) if garbage.is_empty() => note_control(wire, NAK, at),
            _ => garbage.extend(character),
        }
        let silence = if then == Sequel::Nothing { wire.gap() } else { self.character_delay(wire) };
        let until = at.max(wire.busy_until) + silence;
        self.phase = Phase::Settling { garbage, first_at, until, then };
    }

    /// Whether this fault is to be made now.
    fn provokes(&mut self, wanted: Provocation, wire: &mut Wire, now: Instant) -> bool {
        let Some((_, times)) = self.provocation.filter(|(armed, _)| *armed == wanted) else {
            return false;
        };
        self.provocation = (times > 1).then(|| (wanted, times - 1));
        remark(wire, Step::Provoked(wanted), now);
        true
    }
}

impl Link for Link3964 {
    fn start(&mut self, data: &[u8], _: &mut Wire, now: Instant) {
        self.job = Some(Job::new(data, self.procedure.block_check, now));
    }

    fn cancel(&mut self, wire: &mut Wire, _: Instant) {
        self.job = None;
        // No NAK follows, which could pass for data. The partner's ZVZ ends what was begun.
        if let Phase::Connecting { .. } | Phase::Sending | Phase::Confirming { .. } = self.phase {
            wire.break_off();
            self.flush(wire);
        }
    }

    fn handle_byte(&mut self, byte: u8, wire: &mut Wire, at: Instant) {
        self.handle_character(Some(byte), wire, at);
    }

    fn handle_copy(&mut self, copy: &[(u8, Instant)], wire: &mut Wire) {
        let Some(&(_, at)) = copy.first() else { return };
        let bytes: Vec<u8> = copy.iter().map(|(byte, _)| *byte).collect();
        match (&bytes[..], &mut self.phase) {
            ([STX], Phase::Connecting { rival: rival @ Rival::None, .. }) => {
                *rival = Rival::Perhaps(at);
            }
            ([DLE], Phase::Receiving(incoming)) => {
                incoming.doubt_first_dle();
                self.handle_byte(DLE, wire, at);
            }
            (&[byte @ (STX | DLE)], _) => self.handle_byte(byte, wire, at),
            _ => {
                // No partner sends our block back, but one may well send NAK as we do.
                if bytes.len() > 1 {
                    wire.echo().learn(EchoKnowledge::Present);
                }
                wire.record(at, Kind::Echo, bytes);
            }
        }
    }

    fn handle_line_error(&mut self, _: LineError, wire: &mut Wire, now: Instant) {
        self.handle_character(None, wire, now);
    }

    fn handle_timeout(&mut self, wire: &mut Wire, now: Instant) {
        while self.phase_deadline(wire).is_some_and(|due| due <= now) {
            self.end_phase(wire, now);
        }
        if self.busy_deadline(wire).is_some_and(|due| due <= now) {
            self.job = None;
            remark(wire, Step::Fault(Fault::LineBusy), now);
            wire.news.push_back(News::Finished(Err(Fault::LineBusy)));
        }
        if matches!(self.phase, Phase::Idle) && self.repeat_due.is_none() {
            self.connect(wire, now);
        }
    }

    fn deadline(&self, wire: &Wire) -> Option<Instant> {
        earliest([self.phase_deadline(wire), self.busy_deadline(wire)])
    }

    fn flush(&mut self, wire: &mut Wire) {
        match std::mem::replace(&mut self.phase, Phase::Idle) {
            Phase::Connecting { rival: Rival::Perhaps(at), .. } => note_control(wire, STX, at),
            Phase::Receiving(mut incoming) => incoming.record(Kind::Unfinished, wire),
            Phase::Settling { garbage, first_at, .. } => note_garbage(wire, garbage, first_at),
            _ => {}
        }
    }

    fn provocation(&mut self) -> Option<&mut Option<(Provocation, u8)>> {
        Some(&mut self.provocation)
    }
}

fn rung(wire: &mut Wire, direction: Direction, step: Step, at: Instant) {
    wire.news.push_back(News::Rung(Rung { at, direction: Some(direction), step }));
}

fn remark(wire: &mut Wire, step: Step, at: Instant) {
    wire.news.push_back(News::Rung(Rung { at, direction: None, step }));
}

fn control_step(byte: u8) -> Step {
    match byte {
        STX => Step::Stx,
        DLE => Step::Dle,
        _ => Step::Nak,
    }
}

fn write_control(wire: &mut Wire, byte: u8, now: Instant) {
    wire.write_control(if byte == NAK { Kind::NakSent } else { Kind::ControlSent }, byte, now);
    rung(wire, Direction::Sent, control_step(byte), now);
}

fn note_control(wire: &mut Wire, byte: u8, at: Instant) {
    let kind = if byte == NAK { Kind::NakReceived } else { Kind::ControlReceived };
    wire.record(at, kind, vec![byte]);
    rung(wire, Direction::Received, control_step(byte), at);
}

fn note_garbage(wire: &mut Wire, garbage: Vec<u8>, at: Instant) {
    if !garbage.is_empty() {
        rung(wire, Direction::Received, Step::Garbage(garbage.len()), at);
        wire.record(at, Kind::Noise, garbage);
    }
}
