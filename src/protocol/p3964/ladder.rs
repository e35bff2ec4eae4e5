use serde::{Deserialize, Serialize};

use super::{Fault, Provocation};
use crate::line::{Direction, Instant};
use crate::text::{Language, Worded, say};

/// One line of the ladder diagram of a 3964(R) handshake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rung {
    /// When it began.
    pub at: Instant,
    /// Which way it went, or `None` for a remark.
    pub direction: Option<Direction>,
    /// What happened.
    pub step: Step,
}

/// What a [`Rung`] shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Step {
    /// The request to send.
    Stx,
    /// The acknowledgement.
    Dle,
    /// The refusal.
    Nak,
    /// A block with this many data bytes.
    Block(usize),
    /// This many characters that have no place in the handshake.
    Garbage(usize),
    /// This connection attempt of this transmission attempt follows.
    Retry(u8, u8),
    /// Both ends want to send.
    Conflict,
    /// The attempt failed.
    Fault(Fault),
    /// The fault was made on purpose.
    Provoked(Provocation),
}

impl Worded for Step {
    fn words(&self, language: Language) -> String {
        match self {
            Self::Stx => "STX".into(),
            Self::Dle => "DLE".into(),
            Self::Nak => "NAK".into(),
            Self::Block(1) => say!(language, "Block, 1 byte", "Block, 1 Byte"),
            Self::Block(length) => say!(language, "Block, {length} bytes", "Block, {length} Bytes"),
            Self::Garbage(count) => {
                say!(language, "Stray characters: {count}", "Störzeichen: {count}")
            }
            Self::Retry(connection, transmission) => say!(
                language,
                "Transmission attempt {transmission}, connection attempt {connection}",
                "Übertragungsversuch {transmission}, Aufbauversuch {connection}",
            ),
            Self::Conflict => {
                say!(language, "Conflict: both want to send", "Konflikt: Beide wollen senden")
            }
            Self::Fault(fault) => fault.words(language),
            Self::Provoked(provocation) => {
                let what = provocation.words(language);
                say!(language, "On purpose: {what}", "Mit Absicht: {what}")
            }
        }
    }
}
