//! RK512: SEND and FETCH jobs, each a run of commands and reactions in 3964(R) blocks.

mod active;
mod passive;
mod transfer;

pub use passive::DataBlock;
pub use transfer::{Area, ErrorCode, Location};

pub(crate) use active::{Active, Progress};
pub(crate) use passive::Passive;

/// The most data bytes in one telegram.
const PORTION: usize = 128;
/// The first byte of a follow-up and of the reaction to one.
pub(crate) const FOLLOW_UP: u8 = 0xFF;
pub(crate) const SEND: u8 = b'A';
pub(crate) const SEND_TO_DX: u8 = b'O';
pub(crate) const FETCH: u8 = b'E';

/// A block, as RK512 reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Message<'a> {
    Command { command: u8, area: u8, place: [u8; 2], length: u16, data: &'a [u8] },
    FollowUp { command: u8, area: u8, data: &'a [u8] },
    Reaction { to_follow_up: bool, error: u8, data: &'a [u8] },
}

impl<'a> Message<'a> {
    pub fn parse(block: &'a [u8]) -> Option<Self> {
        Some(match *block {
            [first @ (0 | FOLLOW_UP), 0, 0, error, ref data @ ..] => {
                Self::Reaction { to_follow_up: first == FOLLOW_UP, error, data }
            }
            [FOLLOW_UP, 0, command, area, ref data @ ..] => Self::FollowUp { command, area, data },
            [0, 0, command, area, block, word, high, low, _, _, ref data @ ..] => {
                let length = u16::from_be_bytes([high, low]);
                Self::Command { command, area, place: [block, word], length, data }
            }
            _ => return None,
        })
    }
}
