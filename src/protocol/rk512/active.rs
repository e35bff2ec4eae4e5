//! The side that asks.

use super::{Area, ErrorCode, FETCH, FOLLOW_UP, Location, PORTION, SEND, SEND_TO_DX};

const NO_COORDINATION: [u8; 2] = [0xFF, 0xFF];

/// One SEND or FETCH.
#[derive(Debug)]
pub(crate) struct Active {
    pub location: Location,
    /// What is to be sent, or what has been fetched so far.
    pub data: Vec<u8>,
    /// How many bytes the partner has confirmed or delivered.
    pub done: usize,
    command: u8,
    items: u16,
}

/// What a reaction means for the job.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// It repeats the reaction to the first telegram.
    Stale,
    /// A follow-up is due.
    More,
    Done,
    Refused(ErrorCode),
    /// This many data bytes were due, and that many came.
    WrongLength(usize, usize),
}

impl Active {
    pub fn send(location: Location, words: &[u16]) -> Self {
        let command = if location.area == Area::Dx { SEND_TO_DX } else { SEND };
        let data = words.iter().flat_map(|word| word.to_be_bytes()).collect();
        Self { location, data, done: 0, command, items: words.len() as u16 }
    }

    pub fn fetch(location: Location, items: u16) -> Self {
        Self { location, data: Vec::new(), done: 0, command: FETCH, items }
    }

    pub fn writes(&self) -> bool {
        self.command != FETCH
    }

    pub fn next_telegram(&self) -> Vec<u8> {
        // In a SEND the letter names the kind of source; the command alone picks DB or DX.
        let area = if self.writes() { Area::Db } else { self.location.area };
        let first = if self.done == 0 { 0 } else { FOLLOW_UP };
        let mut telegram = vec![first, 0, self.command, area.letter() as u8];
        if self.done == 0 {
            telegram
                .extend([self.location.place, self.items.to_be_bytes(), NO_COORDINATION].concat());
        }
        if self.writes() {
            telegram.extend(&self.data[self.done..][..self.portion()]);
        }
        telegram
    }

    pub fn handle_reaction(&mut self, to_follow_up: bool, error: u8, data: &[u8]) -> Progress {
        let due = if self.writes() { 0 } else { self.portion() };
        if error != 0 {
            return Progress::Refused(ErrorCode(error));
        }
        if to_follow_up != (self.done > 0) {
            return Progress::Stale;
        }
        if data.len() != due {
            return Progress::WrongLength(due, data.len());
        }
        self.data.extend(data);
        self.done += self.portion();
        if self.portion() == 0 { Progress::Done } else { Progress::More }
    }

    fn portion(&self) -> usize {
        (usize::from(self.items) * self.location.area.item_size() - self.done).min(PORTION)
    }
}
