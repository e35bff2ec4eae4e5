use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::line::millis;
use crate::text::{Label, Language, Worded};

/// Who gives way when both ends want to send. The two must differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Priority {
    /// This end receives first.
    Low,
    /// This end waits for the other to give way.
    High,
}

/// The parameters of 3964 and 3964R.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Procedure {
    /// Whether blocks end with a BCC, which makes it 3964R.
    pub block_check: bool,
    /// This end's priority.
    pub priority: Priority,
    /// ZVZ: the longest pause within a block. Zero is automatic.
    pub character_delay: Duration,
    /// QVZ: the longest wait for DLE.
    pub acknowledgement_delay: Duration,
    /// BWZ: the longest wait for the repeat of a block that was refused.
    pub block_wait: Duration,
    /// How often STX is sent before each transmission, at most. Zero counts as one.
    pub connection_attempts: u8,
    /// How often a block is sent, at most. Zero counts as one.
    pub transmission_attempts: u8,
}

impl Procedure {
    /// Siemens' defaults, with low priority.
    pub const fn siemens(block_check: bool) -> Self {
        Self {
            block_check,
            priority: Priority::Low,
            character_delay: millis(220),
            acknowledgement_delay: millis(if block_check { 2000 } else { 550 }),
            block_wait: millis(4000),
            connection_attempts: 6,
            transmission_attempts: 6,
        }
    }

    /// The CP 040's defaults (its manual, 5.4.2), with low priority.
    pub const fn cp040(block_check: bool) -> Self {
        Self {
            character_delay: millis(200),
            acknowledgement_delay: millis(200),
            block_wait: millis(200),
            connection_attempts: 5,
            ..Self::siemens(block_check)
        }
    }
}

/// A fault that is made on purpose, to see how the partner copes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Provocation {
    /// Our block goes out with its BCC inverted.
    WrongBcc,
    /// The partner's STX gets no answer.
    IgnoreStx,
    /// The partner's block gets no answer.
    IgnoreBlock,
    /// The partner's STX gets NAK.
    RefuseStx,
    /// The partner's block gets NAK.
    RefuseBlock,
}

impl Worded for Provocation {
    fn words(&self, language: Language) -> String {
        let label = match self {
            Self::WrongBcc => Label("Wrong BCC in our block", "Falsches BCC im eigenen Block"),
            Self::IgnoreStx => Label("Withhold DLE after STX", "Kein DLE nach STX"),
            Self::IgnoreBlock => Label("Withhold DLE after a block", "Kein DLE nach einem Block"),
            Self::RefuseStx => Label("NAK after STX", "NAK nach STX"),
            Self::RefuseBlock => Label("NAK after a block", "NAK nach einem Block"),
        };
        label.words(language)
    }
}
