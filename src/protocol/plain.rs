//! ASCII and STX/ETX: telegrams that are told apart by pauses, markers or their length, and that
//! nobody acknowledges.

use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::stream::{Condition, Link, News, Telegram, Wire};
use crate::line::{Instant, Kind, LineError, earliest};
use crate::text::{InputError, parse_hex};

pub(crate) const XON: u8 = 0x11;
pub(crate) const XOFF: u8 = 0x13;

/// Little enough for XOFF to take effect soon.
const PORTION_UNDER_FLOW_CONTROL: usize = 16;
/// Enough for a usual telegram to leave in one write, and so without a gap.
const PORTION: usize = 1024;

/// Up to two characters that start or end a telegram. It is read from hex; no text is no marker.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Vec<u8>")]
pub struct Marker(Vec<u8>);

impl Marker {
    /// The characters.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}

impl TryFrom<Vec<u8>> for Marker {
    type Error = InputError;

    fn try_from(bytes: Vec<u8>) -> Result<Self, InputError> {
        if bytes.len() > 2 { Err(InputError::TooMany(2)) } else { Ok(Self(bytes)) }
    }
}

impl FromStr for Marker {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        if text.trim().is_empty() { Ok(Self::default()) } else { parse_hex(text)?.try_into() }
    }
}

/// Where telegrams begin and end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Delimiters {
    pub start: Marker,
    pub end: Marker,
    /// Whether the markers are the protocol's, and so are added to the data and taken off again.
    pub wraps: bool,
    pub length: Option<usize>,
    /// Zero is automatic.
    pub pause: Duration,
    pub limit: usize,
}

#[derive(Debug)]
struct Incoming {
    bytes: Vec<u8>,
    first_at: Instant,
    last_at: Instant,
    /// How many of the bytes are the start marker, or `None` outside a frame.
    start: Option<usize>,
    flaw: Option<Condition>,
    is_copy: bool,
}

#[derive(Debug)]
pub(crate) struct PlainLink {
    delimiters: Delimiters,
    xon_xoff: bool,
    held: bool,
    sending: bool,
    copying: bool,
    incoming: Option<Incoming>,
}

impl PlainLink {
    pub fn new(delimiters: Delimiters, xon_xoff: bool) -> Self {
        Self { delimiters, xon_xoff, held: false, sending: false, copying: false, incoming: None }
    }

    fn incoming(&mut self, at: Instant) -> &mut Incoming {
        let start = self.delimiters.start.0.is_empty().then_some(0);
        let fresh = || Incoming {
            bytes: Vec::new(),
            first_at: at,
            last_at: at,
            start,
            flaw: None,
            is_copy: true,
        };
        let incoming = self.incoming.get_or_insert_with(fresh);
        incoming.last_at = at;
        incoming.is_copy &= self.copying;
        incoming
    }

    fn look_for_start(&mut self, wire: &mut Wire, at: Instant) {
        let marker = self.delimiters.start.0.clone();
        let limit = self.delimiters.limit;
        let incoming = self.incoming(at);
        if incoming.bytes.ends_with(&marker) {
            incoming.bytes.truncate(incoming.bytes.len() - marker.len());
            self.finish(Condition::Outside, 0, wire);
            let frame = self.incoming(at);
            (frame.start, frame.bytes) = (Some(marker.len()), marker);
        } else if incoming.bytes.len() >= limit && !incoming.bytes.ends_with(&marker[..1]) {
            self.finish(Condition::Outside, 0, wire);
        } else if incoming.bytes.len() > limit {
            self.cut(1, Condition::Outside, wire, at);
        }
    }

    fn look_for_end(&mut self, start: usize, wire: &mut Wire, at: Instant) {
        let Delimiters { end: Marker(end), wraps, length, limit, .. } = &self.delimiters;
        let Some(incoming) = &self.incoming else { return };
        let body = &incoming.bytes[start..];
        let trailer = if *wraps { end.len() } else { 0 };
        let has_end = !end.is_empty() && body.ends_with(end);
        if has_end && body.len() <= limit + trailer || Some(body.len()) == *length {
            self.finish(Condition::Complete, trailer, wire);
        } else if body.len() > limit + trailer {
            // The bytes past the limit may be, or begin, the end marker.
            self.cut(body.len() - limit, Condition::TooLong, wire, at);
            let rest = self.incoming(at);
            (rest.start, rest.flaw) = (Some(0), Some(Condition::TooLong));
            self.look_for_end(0, wire, at);
        }
    }

    /// Hands on all but the last `keep` bytes.
    fn cut(&mut self, keep: usize, condition: Condition, wire: &mut Wire, at: Instant) {
        let bytes = &mut self.incoming(at).bytes;
        let rest = bytes.split_off(bytes.len() - keep);
        self.finish(condition, 0, wire);
        self.incoming(at).bytes = rest;
    }

    fn finish(&mut self, condition: Condition, trailer: usize, wire: &mut Wire) {
        let Some(incoming) = self.incoming.take().filter(|incoming| !incoming.bytes.is_empty())
        else {
            return;
        };
        let Incoming { bytes, first_at, last_at, start, flaw, is_copy } = incoming;
        let flaw = flaw.or(is_copy.then_some(Condition::Copy));
        let condition = flaw.filter(|_| condition == Condition::Complete).unwrap_or(condition);
        let data = bytes[start.unwrap_or(0)..bytes.len() - trailer].to_vec();
        let kind = match condition {
            Condition::Complete => Kind::Received,
            Condition::Copy => Kind::Echo,
            Condition::Outside => Kind::Unframed,
            Condition::Unfinished => Kind::Unfinished,
            Condition::TooLong => Kind::TooLong,
            _ => Kind::Damaged,
        };
        wire.record(first_at, kind, bytes);
        wire.news.push_back(News::Telegram(Telegram::received(first_at, last_at, condition, data)));
    }

    fn pause_ends_at(&self, wire: &Wire) -> Option<Instant> {
        Some(self.incoming.as_ref()?.last_at + wire.character_delay(self.delimiters.pause))
    }

    fn send_deadline(&self, wire: &Wire) -> Option<Instant> {
        match wire.feed_at() {
            Some(due) => (!self.held).then_some(due),
            None => self.sending.then_some(wire.busy_until),
        }
    }
}

impl Link for PlainLink {
    fn start(&mut self, data: &[u8], wire: &mut Wire, now: Instant) {
        let Delimiters { start, end, wraps, .. } = &self.delimiters;
        let bytes = if *wraps { [&start.0, data, &end.0].concat() } else { data.to_vec() };
        wire.load(bytes, if self.xon_xoff { PORTION_UNDER_FLOW_CONTROL } else { PORTION }, now);
        self.sending = true;
    }

    fn cancel(&mut self, wire: &mut Wire, _: Instant) {
        wire.break_off();
        // Stopping is also the way out when an XON has been lost.
        (self.sending, self.held) = (false, false);
    }

    fn handle_byte(&mut self, byte: u8, wire: &mut Wire, at: Instant) {
        if self.xon_xoff && matches!(byte, XON | XOFF) {
            self.held = byte == XOFF;
            return wire.record(at, Kind::ControlReceived, vec![byte]);
        }
        let incoming = self.incoming(at);
        incoming.bytes.push(byte);
        match incoming.start {
            Some(start) => self.look_for_end(start, wire, at),
            None => self.look_for_start(wire, at),
        }
    }

    /// A reply may begin with its request, so only a telegram of nothing else is marked as a copy.
    fn handle_copy(&mut self, copy: &[(u8, Instant)], wire: &mut Wire) {
        self.copying = true;
        copy.iter().for_each(|&(byte, at)| self.handle_byte(byte, wire, at));
        self.copying = false;
    }

    fn handle_line_error(&mut self, _: LineError, _: &mut Wire, now: Instant) {
        self.incoming(now).flaw = Some(Condition::Damaged);
    }

    fn handle_timeout(&mut self, wire: &mut Wire, now: Instant) {
        if self.pause_ends_at(wire).is_some_and(|due| due <= now) {
            self.flush(wire);
        }
        if self.send_deadline(wire).is_some_and(|due| due <= now)
            && wire.feed(now)
            && wire.busy_until <= now
        {
            self.sending = false;
            wire.news.push_back(News::Finished(Ok(None)));
        }
    }

    fn deadline(&self, wire: &Wire) -> Option<Instant> {
        earliest([self.pause_ends_at(wire), self.send_deadline(wire)])
    }

    fn flush(&mut self, wire: &mut Wire) {
        let ends_by_pause = self.delimiters.end.0.is_empty() && self.delimiters.length.is_none();
        let condition = match self.incoming.as_ref().and_then(|incoming| incoming.start) {
            None => Condition::Outside,
            Some(_) if ends_by_pause => Condition::Complete,
            Some(_) => Condition::Unfinished,
        };
        self.finish(condition, 0, wire);
    }

    fn is_held(&self) -> bool {
        self.held
    }
}
