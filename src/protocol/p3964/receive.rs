//! The receiver: DLE for STX, the block, and DLE or NAK for that.

use super::block::{DLE, Decoder, NAK, Place, STX};
use super::{
    Fault, LONGEST_RECORD, Link3964, Phase, Provocation, Step, remark, rung, write_control,
};
use crate::line::{Direction, EchoKnowledge, Instant, Kind};
use crate::protocol::stream::{Condition, News, Telegram, Wire};

/// A flipped bit can fake DLE ETX and, by chance, a BCC. So a block is acknowledged only when this
/// many character times have shown that it does not go on.
const END_SILENCE: usize = 3;

#[derive(Debug)]
pub(super) struct Incoming {
    pub until: Instant,
    bytes: Vec<u8>,
    decoder: Decoder,
    first_at: Instant,
    last_at: Instant,
    /// A character behind the end. One alone is the partner's BCC, or turnaround noise.
    surplus: Option<u8>,
    /// Whether our own STX gave way to this block.
    yielded: bool,
    first_dle: FirstDle,
}

/// Whose the first DLE is, while it is not known whether the adapter echoes ours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FirstDle {
    NoDoubt,
    /// Only DLEs have come so far.
    Open,
    /// Those in the data come in pairs, so an odd count makes the first ours.
    Ours,
    Theirs,
}

impl Incoming {
    pub fn doubt_first_dle(&mut self) {
        if self.bytes.is_empty() {
            self.first_dle = FirstDle::Open;
        }
    }

    pub fn record(&mut self, kind: Kind, wire: &mut Wire) {
        let mut bytes = std::mem::take(&mut self.bytes);
        if self.first_dle == FirstDle::Ours && !bytes.is_empty() {
            wire.record(self.first_at, Kind::Echo, vec![bytes.remove(0)]);
        }
        bytes.extend(self.surplus.take());
        if !bytes.is_empty() {
            wire.record(self.first_at, kind, bytes);
        }
    }

    fn push(&mut self, byte: u8, restart: Decoder) {
        if self.decoder.place == Place::End {
            let Some(earlier) = self.surplus.take() else { return self.surplus = Some(byte) };
            self.bytes.push(earlier);
            self.decoder.spoil(Fault::StrayDle);
            self.decoder.place = Place::Data;
            self.decoder.push(earlier);
        }
        if self.first_dle == FirstDle::Open && byte != DLE {
            self.first_dle = FirstDle::Theirs;
            if self.bytes.len() % 2 == 1 {
                self.first_dle = FirstDle::Ours;
                let fault = std::mem::replace(&mut self.decoder, restart).fault;
                self.decoder.fault = fault;
                self.bytes[1..].iter().for_each(|&dle| self.decoder.push(dle));
            }
        }
        self.bytes.push(byte);
        self.decoder.push(byte);
    }
}

impl Link3964 {
    /// The partner wants to send, and may.
    pub(super) fn on_request(&mut self, yielded: bool, wire: &mut Wire, now: Instant) {
        self.phase = Phase::Idle;
        if self.provokes(Provocation::IgnoreStx, wire, now) {
            return;
        }
        if self.provokes(Provocation::RefuseStx, wire, now) {
            return write_control(wire, NAK, now);
        }
        write_control(wire, DLE, now);
        self.phase = Phase::Receiving(Incoming {
            until: wire.busy_until + self.character_delay(wire) + wire.latency,
            bytes: Vec::new(),
            decoder: self.decoder(),
            first_at: now,
            last_at: now,
            surplus: None,
            yielded,
            first_dle: FirstDle::NoDoubt,
        });
    }

    pub(super) fn on_block_character(
        &mut self,
        character: Option<u8>,
        wire: &mut Wire,
        at: Instant,
    ) {
        let (delay, restart) = (self.character_delay(wire), self.decoder());
        let Phase::Receiving(incoming) = &mut self.phase else { return };
        if incoming.bytes.len() >= 2 * self.limit + LONGEST_RECORD {
            incoming.record(Kind::TooLong, wire);
            incoming.first_dle = FirstDle::NoDoubt;
        }
        if incoming.bytes.is_empty() {
            incoming.first_at = at;
        }
        match character {
            Some(byte) => incoming.push(byte, restart),
            None => incoming.decoder.spoil(Fault::DamagedCharacter),
        }
        let has_ended = incoming.decoder.place == Place::End;
        incoming.last_at = at;
        incoming.until = at + if has_ended { wire.line.wire_time(END_SILENCE) } else { delay };
    }

    pub(super) fn end_block(&mut self, mut incoming: Incoming, wire: &mut Wire, now: Instant) {
        if incoming.decoder.place != Place::End {
            self.reconsider_first_dle(&mut incoming);
        }
        if incoming.yielded
            && matches!(incoming.bytes[..], [] | [DLE, ..] if incoming.bytes.len() <= 3)
            && incoming.decoder.place != Place::End
        {
            return self.end_empty_conflict(incoming, wire, now);
        }
        let fault = incoming.decoder.fault.or(match incoming.decoder.place {
            Place::End => None,
            Place::BeforeBcc => Some(Fault::BccMissing),
            _ => Some(Fault::BrokeOff),
        });
        if !incoming.bytes.is_empty() {
            let step = Step::Block(incoming.decoder.data.len());
            rung(wire, Direction::Received, step, incoming.first_at);
        }
        let Some(fault) = fault else { return self.accept(incoming, wire, now) };
        incoming.record(
            match fault {
                Fault::BrokeOff | Fault::BccMissing => Kind::Unfinished,
                Fault::TooLong(_) => Kind::TooLong,
                _ => Kind::Damaged,
            },
            wire,
        );
        remark(wire, Step::Fault(fault), now);
        self.refuse(wire, now);
    }

    /// A block of nothing but DLEs, or an empty one, defeats the counting of DLEs.
    fn reconsider_first_dle(&self, incoming: &mut Incoming) {
        let (bytes, other) = match incoming.first_dle {
            FirstDle::Ours => (&incoming.bytes[..], FirstDle::Theirs),
            FirstDle::Theirs => (&incoming.bytes[1..], FirstDle::Ours),
            _ => return,
        };
        if let Some(decoder) = Decoder::whole(bytes, self.procedure.block_check, self.limit)
            && incoming.decoder.fault != Some(Fault::DamagedCharacter)
        {
            (incoming.decoder, incoming.first_dle) = (decoder, other);
        }
    }

    /// We gave way, and no block came. That counts as an attempt, or the job would never end.
    fn end_empty_conflict(&mut self, mut incoming: Incoming, wire: &mut Wire, now: Instant) {
        let fault = match (&incoming.bytes[..], incoming.first_dle) {
            ([], _) => Fault::BrokeOff,
            (_, FirstDle::NoDoubt) => Fault::BothLow,
            (bytes, _) => {
                // Our DLE came back, and so did that of a slow partner.
                if bytes.starts_with(&[DLE, DLE]) {
                    wire.echo().learn(EchoKnowledge::Present);
                }
                Fault::EchoOrPriority
            }
        };
        if !incoming.bytes.is_empty() {
            rung(wire, Direction::Received, Step::Dle, incoming.first_at);
        }
        incoming.record(Kind::Unfinished, wire);
        self.fail_connection(fault, wire, now);
        if self.job.is_some() {
            write_control(wire, NAK, now);
        }
        self.settle(None, super::Sequel::Nothing, wire, now);
    }

    fn accept(&mut self, mut incoming: Incoming, wire: &mut Wire, now: Instant) {
        if incoming.first_dle == FirstDle::Ours {
            wire.echo().learn(EchoKnowledge::Present);
        } else {
            wire.note_missing_echo();
        }
        let surplus = incoming.surplus.take();
        incoming.record(Kind::Received, wire);
        let Incoming { decoder, first_at, last_at, .. } = incoming;
        if self.provokes(Provocation::RefuseBlock, wire, now) {
            self.refuse(wire, now);
        } else if !self.provokes(Provocation::IgnoreBlock, wire, now) {
            write_control(wire, DLE, now);
            self.repeat_due = None;
            let telegram = Telegram::received(first_at, last_at, Condition::Complete, decoder.data);
            wire.news.push_back(News::Telegram(telegram));
        }
        // An STX behind the block is the partner's next job, unless it came before our DLE.
        if !self.procedure.block_check && (decoder.bcc != STX || surplus.is_some()) {
            self.telltale = Some((decoder.bcc, now + wire.gap(), Fault::BccSurplus));
        }
        if surplus.is_some() {
            self.handle_character(surplus, wire, now);
        }
    }

    fn refuse(&mut self, wire: &mut Wire, now: Instant) {
        write_control(wire, NAK, now);
        let refused = self.repeat_due.map_or(1, |(_, refused)| refused.saturating_add(1));
        let until = wire.busy_until + self.procedure.block_wait + wire.latency * 2;
        // After the last attempt there is no repeat to wait for, and our own job gets its turn.
        self.repeat_due =
            (refused < self.procedure.transmission_attempts).then_some((until, refused));
    }

    fn decoder(&self) -> Decoder {
        Decoder::new(self.procedure.block_check, self.limit)
    }
}
