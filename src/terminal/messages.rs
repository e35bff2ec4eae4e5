use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{DataBlock, Location, Outcome, Provocation, Rung, Telegram};

/// What a session is told to do.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Command {
    /// Sends one telegram with these data.
    Send(#[serde(with = "serde_bytes")] Vec<u8>),
    /// Sends these data now and then at this interval, in place of any earlier repeat.
    Repeat(#[serde(with = "serde_bytes")] Vec<u8>, Duration),
    /// Ends the repeat.
    StopRepeat,
    /// Sends a file, cut into telegrams of the length limit.
    SendFile(#[serde(with = "serde_bytes")] Vec<u8>),
    /// Holds the line low for a quarter of a second.
    Break,
    /// Drops every send job, the repeat, the file and the RK512 job. Receiving goes on.
    Cancel,
    /// Replaces the reply rules. The first that matches a telegram answers it.
    SetRules(Vec<Rule>),
    /// Makes this 3964(R) fault at the next that many chances. Zero disarms it.
    Provoke(Provocation, u8),
    /// RK512 SEND: writes words to the partner's data block. It needs the write lock open.
    Write(Location, Vec<u16>),
    /// RK512 FETCH: reads this many words or bytes from the partner.
    Fetch(Location, u16),
    /// Adds, replaces or removes one of our RK512 data blocks.
    Store(DataBlock),
}

impl Command {
    /// The most bytes in a file.
    pub const MAX_FILE: usize = 8 << 20;
}

/// On a telegram that holds the pattern, send the reply.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rule {
    /// What to look for. An empty pattern matches every telegram.
    pub pattern: Vec<u8>,
    /// The data to send.
    pub reply: Vec<u8>,
}

impl Rule {
    /// A rule.
    pub fn new(pattern: Vec<u8>, reply: Vec<u8>) -> Self {
        Self { pattern, reply }
    }

    pub(super) fn matches(&self, data: &[u8]) -> bool {
        self.pattern.is_empty() || data.windows(self.pattern.len()).any(|part| part == self.pattern)
    }
}

/// What a session tells.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Event {
    /// A telegram has come, or a job has begun to send one.
    Telegram(Telegram),
    /// The next step of a 3964(R) handshake.
    Rung(Rung),
    /// A job is over, or was refused.
    Outcome(Outcome),
    /// The partner has written to this data block of ours.
    Stored(DataBlock),
    /// What is going on has changed.
    Activity(Activity),
    /// The session is over.
    Closed(Closing),
}

/// Why a session ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Closing {
    /// Everything was stopped, or the line was closed.
    Stopped,
    /// A session with another configuration has taken its place.
    Replaced,
    /// A Modbus job has taken the line.
    Displaced,
}

/// What a session is doing by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Activity {
    /// Whether a single job is under way or waiting.
    pub sending: bool,
    /// Whether a telegram is being repeated.
    pub repeating: bool,
    /// The bytes of a file that have been sent, and its size.
    pub file: Option<(usize, usize)>,
    /// Whether reply rules are in force.
    pub replying: bool,
    /// Whether the partner has sent XOFF.
    pub held: bool,
    /// The deliberate fault that is armed, and how often it is still to be made.
    pub provocation: Option<(Provocation, u8)>,
}
