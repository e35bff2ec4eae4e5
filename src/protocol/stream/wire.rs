use std::collections::VecDeque;
use std::time::Duration;

use super::echo::EchoFilter;
use super::{Link, News, Piece};
use crate::line::{
    Echo, EchoKnowledge, Instant, Kind, LineError, LineSettings, Protocol, Record, earliest, millis,
};

/// How much later than a burst gap the echo of a write may still come.
const ECHO_PATIENCE: Duration = millis(200);

/// A telegram that is written a portion at a time, so that it can be held or broken off.
#[derive(Debug)]
struct Outgoing {
    bytes: Vec<u8>,
    written: usize,
    portion: usize,
    at: Instant,
}

/// A byte stream as a [`Link`] sees it, and all that the link has put out.
#[derive(Debug)]
pub(crate) struct Wire {
    pub line: LineSettings,
    /// How much longer than a USB adapter the stream may hold bytes back.
    pub latency: Duration,
    /// When all that was written will have left the wire.
    pub busy_until: Instant,
    pub transmit: Vec<u8>,
    pub records: VecDeque<Record>,
    pub news: VecDeque<News>,
    protocol: Protocol,
    filter: EchoFilter,
    outgoing: Option<Outgoing>,
}

impl Wire {
    pub fn new(protocol: Protocol, line: LineSettings, latency: Duration, echo: Echo) -> Self {
        let (busy_until, transmit, records, news) = Default::default();
        let filter = EchoFilter::new(echo);
        Self {
            line,
            latency,
            busy_until,
            transmit,
            records,
            news,
            protocol,
            filter,
            outgoing: None,
        }
    }

    pub fn echo(&mut self) -> &mut Echo {
        &mut self.filter.echo
    }

    pub fn echo_knowledge(&self) -> EchoKnowledge {
        self.filter.echo.knowledge()
    }

    /// The partner has answered with no copy in between. A known echo was filtered out, so it stands.
    pub fn note_missing_echo(&mut self) {
        if self.echo_knowledge() != EchoKnowledge::Present {
            self.echo().learn(EchoKnowledge::Absent);
        }
    }

    /// A pause that cannot be the stream's batching within one burst.
    pub fn gap(&self) -> Duration {
        self.line.burst_gap() + self.latency
    }

    /// The pause that ends a telegram: as set, or automatic for zero.
    pub fn character_delay(&self, set: Duration) -> Duration {
        if set.is_zero() { self.gap() } else { set + self.latency }
    }

    pub fn record(&mut self, at: Instant, kind: Kind, bytes: Vec<u8>) {
        self.records.push_back(Record::new(at, self.protocol, kind, bytes));
    }

    pub fn write_control(&mut self, kind: Kind, byte: u8, now: Instant) {
        self.write(&[byte], true, now);
        self.record(now, kind, vec![byte]);
    }

    /// Takes a telegram for [`Self::feed`], which writes at least `portion` bytes at a time.
    pub fn load(&mut self, bytes: Vec<u8>, portion: usize, now: Instant) {
        let in_a_gap = self.gap().as_nanos() / self.line.wire_time(1).as_nanos().max(1);
        let portion = portion.max(in_a_gap as usize);
        self.outgoing = Some(Outgoing { bytes, written: 0, portion, at: now });
    }

    /// When the next portion is due: early enough for the wire not to run dry.
    pub fn feed_at(&self) -> Option<Instant> {
        let lead = self.line.wire_time(self.outgoing.as_ref()?.portion / 2).as_micros() as u64;
        Some(Instant::from_micros(self.busy_until.as_micros().saturating_sub(lead)))
    }

    /// Writes what is due. Returns whether the whole telegram has been written.
    pub fn feed(&mut self, now: Instant) -> bool {
        if self.feed_at().is_some_and(|due| due <= now)
            && let Some(mut outgoing) = self.outgoing.take()
        {
            let end = outgoing.bytes.len().min(outgoing.written + outgoing.portion);
            let is_last = end == outgoing.bytes.len();
            self.write(&outgoing.bytes[outgoing.written..end], is_last, now);
            if outgoing.written == 0 {
                outgoing.at = now;
            }
            outgoing.written = end;
            self.outgoing = Some(outgoing);
            if is_last {
                self.break_off();
            }
        }
        self.outgoing.is_none()
    }

    /// Writes no more of the telegram, and records what was written.
    pub fn break_off(&mut self) {
        if let Some(mut outgoing) = self.outgoing.take().filter(|outgoing| outgoing.written > 0) {
            outgoing.bytes.truncate(outgoing.written);
            self.record(outgoing.at, Kind::Sent, outgoing.bytes);
        }
    }

    pub fn handle_bytes(&mut self, link: &mut dyn Link, bytes: &[u8], now: Instant) {
        for &byte in bytes {
            self.filter.push(byte, now);
            self.deliver(link);
        }
    }

    pub fn handle_line_error(&mut self, link: &mut dyn Link, error: LineError, now: Instant) {
        self.release(link);
        self.record(now, Kind::LineError(error), Vec::new());
        link.handle_line_error(error, self, now);
    }

    pub fn handle_timeout(&mut self, link: &mut dyn Link, now: Instant) {
        if self.filter.deadline(self.gap()).is_some_and(|due| due <= now) {
            self.release(link);
        }
        link.handle_timeout(self, now);
    }

    pub fn deadline(&self, link: &dyn Link) -> Option<Instant> {
        earliest([self.filter.deadline(self.gap()), link.deadline(self)])
    }

    /// Hands on the bytes that were held back as a possible echo.
    pub fn release(&mut self, link: &mut dyn Link) {
        self.filter.slip();
        self.deliver(link);
    }

    fn deliver(&mut self, link: &mut dyn Link) {
        while let Some((piece, at)) = self.filter.pieces.pop_front() {
            match piece {
                Piece::Byte(byte) => link.handle_byte(byte, self, at),
                Piece::Copy(copy) => link.handle_copy(&copy, self),
                Piece::Echo(bytes) => self.record(at, Kind::Echo, bytes),
            }
        }
    }

    fn write(&mut self, bytes: &[u8], ends_write: bool, now: Instant) {
        self.busy_until = self.busy_until.max(now) + self.line.wire_time(bytes.len());
        // A 7-bit frame drops the top bit on the way out, so the echo lacks it too.
        let mask = u8::MAX >> (8 - self.line.frame.data_bits());
        let on_the_wire: Vec<u8> = bytes.iter().map(|byte| byte & mask).collect();
        let by = self.busy_until + self.gap() + ECHO_PATIENCE;
        self.filter.expect(&on_the_wire, ends_write, by, now);
        self.transmit.extend(bytes);
    }
}
