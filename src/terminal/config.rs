use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Marker, Procedure, Refusal};
use crate::line::{LineSettings, Protocol};
use crate::protocol::p3964::{Link3964, block};
use crate::protocol::plain::{Delimiters, PlainLink, XOFF, XON};
use crate::protocol::stream::Link;
use crate::text::{Label, Language, Worded};

/// An RK512 header and its 128 data bytes.
const LONGEST_RK512_TELEGRAM: usize = 138;

/// What ends a received ASCII telegram.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum AsciiEnd {
    /// The character delay.
    Delay,
    /// These characters, which count as data.
    Characters(Marker),
    /// This number of bytes.
    Length(u16),
}

/// A protocol and its parameters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Framing {
    /// Data are sent as they are.
    Ascii {
        /// What ends a received telegram.
        end: AsciiEnd,
        /// ZVZ: the longest pause within a telegram. Zero is automatic.
        character_delay: Duration,
    },
    /// Data are sent between start and end characters.
    StxEtx {
        /// The start characters.
        start: Marker,
        /// The end characters.
        end: Marker,
        /// TMO: the longest pause within a frame. Zero is automatic.
        timeout: Duration,
    },
    /// 3964 or 3964R.
    P3964(Procedure),
    /// RK512 over 3964 or 3964R, with the longest wait for a reaction telegram.
    Rk512(Procedure, Duration),
}

/// How a session talks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Config {
    /// The protocol.
    pub framing: Framing,
    /// ZNA: the pause after each send job.
    pub pause: Duration,
    /// Whether the partner's XOFF holds our sending until XON. For ASCII and STX/ETX alone.
    pub xon_xoff: bool,
    /// The most data bytes in a telegram.
    pub limit: u16,
    /// How much longer than a USB adapter the stream may hold bytes back. Every wait allows for it.
    pub latency: Duration,
}

impl Config {
    /// The CP 040's limit, and the default.
    pub const USUAL_LIMIT: u16 = 1024;

    /// `framing` on an adapter, without pause or flow control.
    pub const fn new(framing: Framing) -> Self {
        let (pause, latency) = (Duration::ZERO, Duration::ZERO);
        Self { framing, pause, xon_xoff: false, limit: Self::USUAL_LIMIT, latency }
    }

    /// The 3964(R) parameters, if that is the protocol or carries it.
    pub fn procedure(&self) -> Option<Procedure> {
        match self.framing {
            Framing::P3964(procedure) | Framing::Rk512(procedure, _) => Some(procedure),
            _ => None,
        }
    }

    /// The bytes that `data` become on the wire. For 3964(R), those after STX and DLE.
    pub fn wire_bytes(&self, data: &[u8]) -> Result<Vec<u8>, Refusal> {
        self.admit(data)?;
        Ok(match (&self.framing, self.procedure()) {
            (Framing::StxEtx { start, end, .. }, _) => [start.bytes(), data, end.bytes()].concat(),
            (_, Some(procedure)) => block::encode(data, procedure.block_check),
            _ => data.to_vec(),
        })
    }

    /// Why `data` might not arrive as they are meant. They can be sent regardless.
    pub fn cautions(&self, data: &[u8], line: LineSettings) -> Vec<Caution> {
        let ends_early = match &self.framing {
            Framing::StxEtx { end, .. } if !end.bytes().is_empty() => {
                // The last data byte and the first of a double end character can form it too.
                let body = [data, end.bytes()].concat();
                let first = body.windows(end.bytes().len()).position(|part| part == end.bytes());
                first != Some(data.len())
            }
            _ => false,
        };
        let wire = self.wire_bytes(data).unwrap_or_default();
        let has_flow = self.xon_xoff && self.procedure().is_none();
        let found = [
            (Caution::HoldsEnd, ends_early),
            (Caution::HoldsFlowControl, has_flow && (wire.contains(&XON) || wire.contains(&XOFF))),
            (Caution::NeedsEightBits, line.frame.data_bits() < 8 && !wire.is_ascii()),
        ];
        found.into_iter().filter_map(|(caution, applies)| applies.then_some(caution)).collect()
    }

    pub(super) fn admit(&self, data: &[u8]) -> Result<(), Refusal> {
        match data.len() {
            0 => Err(Refusal::Empty),
            length if length > self.longest() => Err(Refusal::TooLong(length, self.longest())),
            _ => Ok(()),
        }
    }

    pub(super) fn longest(&self) -> usize {
        let least = match self.framing {
            Framing::Rk512(..) => LONGEST_RK512_TELEGRAM,
            Framing::Ascii { end: AsciiEnd::Length(length), .. } => usize::from(length).max(1),
            _ => 1,
        };
        usize::from(self.limit).max(least)
    }

    pub(super) fn protocol(&self) -> Protocol {
        match &self.framing {
            Framing::Ascii { .. } => Protocol::Ascii,
            Framing::StxEtx { start, end, .. } => {
                Protocol::StxEtx(start.bytes().len() as u8, end.bytes().len() as u8)
            }
            Framing::P3964(procedure) if procedure.block_check => Protocol::P3964R,
            Framing::P3964(_) => Protocol::P3964,
            Framing::Rk512(procedure, _) if procedure.block_check => Protocol::Rk512R,
            Framing::Rk512(..) => Protocol::Rk512,
        }
    }

    pub(super) fn link(&self) -> Box<dyn Link> {
        let limit = self.longest();
        let delimiters = match self.framing.clone() {
            Framing::P3964(procedure) | Framing::Rk512(procedure, _) => {
                return Box::new(Link3964::new(procedure, limit));
            }
            Framing::StxEtx { start, end, timeout } => {
                Delimiters { start, end, wraps: true, length: None, pause: timeout, limit }
            }
            Framing::Ascii { end, character_delay } => {
                let by_delay =
                    Delimiters { pause: character_delay, limit, ..Delimiters::default() };
                match end {
                    AsciiEnd::Delay => by_delay,
                    AsciiEnd::Characters(end) => Delimiters { end, ..by_delay },
                    AsciiEnd::Length(length) => {
                        Delimiters { length: Some(length.into()), ..by_delay }
                    }
                }
            }
        };
        Box::new(PlainLink::new(delimiters, self.xon_xoff))
    }
}

/// Something in the data that the partner may misread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Caution {
    /// They hold the end sequence.
    HoldsEnd,
    /// They hold XON or XOFF.
    HoldsFlowControl,
    /// They hold bytes above 7F, and the frame has 7 data bits.
    NeedsEightBits,
}

impl Worded for Caution {
    fn words(&self, language: Language) -> String {
        let label = match self {
            Self::HoldsEnd => Label(
                "The data hold the end sequence, so the partner will end the frame early.",
                "Die Daten enthalten die Endekennung, daher beendet der Partner den Rahmen vorzeitig.",
            ),
            Self::HoldsFlowControl => Label(
                "The data hold XON (11) or XOFF (13), which the partner will take for flow control.",
                "Die Daten enthalten XON (11) oder XOFF (13), was der Partner als Flusssteuerung versteht.",
            ),
            Self::NeedsEightBits => Label(
                "The frame has 7 data bits, so bytes above 7F will lose their top bit.",
                "Das Format hat 7 Datenbits, daher verlieren Bytes über 7F ihr oberstes Bit.",
            ),
        };
        label.words(language)
    }
}
