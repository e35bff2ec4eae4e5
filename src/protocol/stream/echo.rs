use std::collections::VecDeque;
use std::time::Duration;

use crate::line::{Echo, EchoKnowledge, Instant};

/// How many awaited bytes may be skipped to find the echo again after a damaged or lost one.
const RESYNC: usize = 3;

/// What came from the port.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    /// A byte from the partner.
    Byte(u8),
    /// The adapter's echo.
    Echo(Vec<u8>),
    /// A whole write has come back, and it is not known whether the adapter echoes.
    Copy(Vec<(u8, Instant)>),
}

#[derive(Debug)]
struct Awaited {
    byte: u8,
    by: Instant,
    ends_write: bool,
}

/// Takes exactly one copy of what was written out of what is read.
#[derive(Debug)]
pub(super) struct EchoFilter {
    pub echo: Echo,
    awaited: VecDeque<Awaited>,
    matched: Vec<(u8, Instant)>,
    slipped: bool,
    heard: bool,
    pub pieces: VecDeque<(Piece, Instant)>,
}

impl EchoFilter {
    pub fn new(echo: Echo) -> Self {
        let (awaited, matched, pieces) = Default::default();
        Self { echo, awaited, matched, slipped: false, heard: false, pieces }
    }

    pub fn expect(&mut self, bytes: &[u8], ends_write: bool, by: Instant, now: Instant) {
        self.forget_overdue(now);
        if self.echo.knowledge() != EchoKnowledge::Absent {
            self.heard &= !self.awaited.is_empty();
            self.awaited.extend(bytes.iter().map(|&byte| Awaited { byte, by, ends_write: false }));
            self.awaited.back_mut().into_iter().for_each(|last| last.ends_write = ends_write);
        }
    }

    pub fn push(&mut self, byte: u8, now: Instant) {
        self.forget_overdue(now);
        let reach = if self.slipped && self.is_certain() { RESYNC } else { 1 };
        let Some(place) = self.awaited.iter().take(reach).position(|next| next.byte == byte) else {
            self.slip();
            self.pieces.push_back((Piece::Byte(byte), now));
            return;
        };
        (self.slipped, self.heard) = (false, true);
        self.matched.push((byte, now));
        if self.awaited.drain(..=place).next_back().is_some_and(|found| found.ends_write) {
            match self.is_certain() {
                true => self.hand_over_echo(),
                false => {
                    self.pieces.push_back((Piece::Copy(std::mem::take(&mut self.matched)), now))
                }
            }
        }
    }

    /// Something other than the awaited byte has come, or nothing has.
    pub fn slip(&mut self) {
        if self.is_certain() {
            self.slipped = !self.awaited.is_empty();
            self.hand_over_echo();
        } else {
            self.awaited.clear();
            self.pieces.extend(self.matched.drain(..).map(|(byte, at)| (Piece::Byte(byte), at)));
        }
    }

    /// When bytes that began like the echo are no longer to be held back.
    pub fn deadline(&self, gap: Duration) -> Option<Instant> {
        self.matched.last().map(|(_, at)| *at + gap)
    }

    fn is_certain(&self) -> bool {
        self.echo.knowledge() == EchoKnowledge::Present
    }

    fn hand_over_echo(&mut self) {
        if let Some(&(_, at)) = self.matched.first() {
            let bytes = self.matched.drain(..).map(|(byte, _)| byte).collect();
            self.pieces.push_back((Piece::Echo(bytes), at));
        }
    }

    fn forget_overdue(&mut self, now: Instant) {
        let overdue = self.awaited.iter().take_while(|next| next.by < now).count();
        self.awaited.drain(..overdue);
        if overdue > 0 && !self.heard && self.is_certain() {
            self.echo.learn(EchoKnowledge::Unknown);
        }
    }
}
