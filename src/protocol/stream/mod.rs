//! What the terminal protocols share: paced writing, echo, and the news that they tell.

mod echo;
mod wire;

use std::time::Duration;

use serde::{Deserialize, Serialize};

pub(crate) use echo::Piece;
pub(crate) use wire::Wire;

use super::p3964::{Fault, Provocation, Rung};
use crate::line::{Direction, Instant, LineError};
use crate::text::{Label, Language, Worded};

/// A protocol's state machine. It carries out one send job at a time, and receives at any time.
pub(crate) trait Link {
    /// Takes a job. Not to be called again before [`News::Finished`].
    fn start(&mut self, data: &[u8], wire: &mut Wire, now: Instant);

    /// Drops the job, without [`News::Finished`].
    fn cancel(&mut self, wire: &mut Wire, now: Instant);

    fn handle_byte(&mut self, byte: u8, wire: &mut Wire, at: Instant);

    /// Takes a copy of what was just sent, while nobody knows whether the adapter echoes.
    fn handle_copy(&mut self, copy: &[(u8, Instant)], wire: &mut Wire);

    fn handle_line_error(&mut self, error: LineError, wire: &mut Wire, now: Instant);

    /// Does whatever is due by `now`.
    fn handle_timeout(&mut self, wire: &mut Wire, now: Instant);

    fn deadline(&self, wire: &Wire) -> Option<Instant>;

    /// Accounts for the bytes that it still holds, since no more will come.
    fn flush(&mut self, wire: &mut Wire);

    /// Whether the partner has stopped us with XOFF.
    fn is_held(&self) -> bool {
        false
    }

    /// The deliberate fault that is armed and how often it is still to be made, if it makes any.
    fn provocation(&mut self) -> Option<&mut Option<(Provocation, u8)>> {
        None
    }
}

/// What a [`Link`] has to tell.
#[derive(Debug)]
pub(crate) enum News {
    Telegram(Telegram),
    Rung(Rung),
    /// The job is over: written out, acknowledged at this attempt, or failed.
    Finished(Result<Option<u8>, Fault>),
}

/// The data of one telegram, without the protocol's framing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Telegram {
    /// When it began.
    pub at: Instant,
    /// The time from its first byte to its last.
    pub duration: Duration,
    /// Which way it went.
    pub direction: Direction,
    /// Whether it is sound.
    pub condition: Condition,
    /// The data.
    #[serde(with = "serde_bytes")]
    pub data: Vec<u8>,
}

impl Telegram {
    pub(crate) fn received(
        first_at: Instant,
        last_at: Instant,
        condition: Condition,
        data: Vec<u8>,
    ) -> Self {
        let direction = Direction::Received;
        Self { at: first_at, duration: last_at - first_at, direction, condition, data }
    }
}

/// What received bytes were taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Condition {
    /// A whole telegram.
    Complete,
    /// Bytes that came before any start character.
    Outside,
    /// A telegram whose end did not come in time.
    Unfinished,
    /// A part of a telegram that is longer than the limit.
    TooLong,
    /// A telegram during which the port reported an error.
    Damaged,
    /// What we had just sent, from the partner or from an adapter that echoes.
    Copy,
}

impl Worded for Condition {
    fn words(&self, language: Language) -> String {
        let label = match self {
            Self::Complete => Label("Complete", "Vollständig"),
            Self::Outside => Label("Outside a frame", "Außerhalb eines Rahmens"),
            Self::Unfinished => Label("Unfinished", "Unvollständig"),
            Self::TooLong => Label("Over the length limit", "Über der Längengrenze"),
            Self::Damaged => Label("Line error", "Leitungsfehler"),
            Self::Copy => Label("Same as sent: echo?", "Wie gesendet: Echo?"),
        };
        label.words(language)
    }
}
