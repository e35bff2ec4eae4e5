//! The side that answers, from its data blocks.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Area, ErrorCode, FETCH, FOLLOW_UP, Message, PORTION, SEND, SEND_TO_DX};

/// A data block that the partner may FETCH from and SEND to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DataBlock {
    /// [`Area::Db`] or [`Area::Dx`].
    pub area: Area,
    /// Its number.
    pub number: u8,
    /// Its words, from DW0. A block without any does not exist.
    pub words: Vec<u16>,
}

impl DataBlock {
    /// The most words in a block or a job.
    pub const MAX_WORDS: u16 = 2048;

    /// A block that holds `words`.
    pub fn new(area: Area, number: u8, words: Vec<u16>) -> Self {
        Self { area, number, words }
    }
}

/// The partner's job, between its telegrams.
#[derive(Debug)]
struct Job {
    header: [u8; 2],
    block: (Area, u8),
    offset: usize,
    remaining: usize,
    /// A SEND takes effect only when it is whole.
    received: Vec<u8>,
}

#[derive(Debug, Default)]
pub(crate) struct Passive {
    blocks: BTreeMap<(Area, u8), Vec<u8>>,
    job: Option<Job>,
    /// The block that the partner has just written to.
    pub changed: Option<DataBlock>,
}

impl Passive {
    pub fn store(&mut self, block: &DataBlock) {
        let words = block.words.iter().take(DataBlock::MAX_WORDS.into());
        let bytes = words.flat_map(|word| word.to_be_bytes()).collect();
        self.blocks.insert((block.area, block.number), bytes);
    }

    /// The reaction to a block that is not itself a reaction.
    pub fn react(&mut self, block: &[u8]) -> Vec<u8> {
        let earlier = self.job.take();
        let answer = match Message::parse(block) {
            Some(Message::Command { command, area, place, length, data }) => {
                begin(command, area, place, length).and_then(|job| self.advance(job, data))
            }
            Some(Message::FollowUp { command, area, data }) => earlier
                .filter(|job| job.header == [command, area])
                .ok_or(ErrorCode::OUT_OF_SEQUENCE)
                .and_then(|job| self.advance(job, data)),
            _ => Err(ErrorCode::BAD_COMMAND),
        };
        let first = if block.first() == Some(&FOLLOW_UP) { FOLLOW_UP } else { 0 };
        match answer {
            Ok(data) => [&[first, 0, 0, 0], &data[..]].concat(),
            Err(ErrorCode(code)) => vec![first, 0, 0, code],
        }
    }

    fn advance(&mut self, mut job: Job, data: &[u8]) -> Result<Vec<u8>, ErrorCode> {
        let block = self.blocks.get_mut(&job.block).ok_or(ErrorCode::BAD_BLOCK)?;
        let span = job.offset..job.offset + job.received.len() + job.remaining;
        let span = block.get_mut(span).ok_or(ErrorCode::BAD_BLOCK)?;
        let (portion, fetches) = (job.remaining.min(PORTION), job.header[0] == FETCH);
        if data.len() != if fetches { 0 } else { portion } {
            return Err(ErrorCode::BAD_LENGTH);
        }
        job.remaining -= portion;
        job.received.extend(data);
        let mut fetched = Vec::new();
        if fetches {
            fetched.extend(&span[..portion]);
            job.offset += portion;
        } else if job.remaining == 0 {
            span.copy_from_slice(&job.received);
            let words = block.chunks(2).map(|pair| u16::from_be_bytes([pair[0], pair[1]]));
            self.changed = Some(DataBlock::new(job.block.0, job.block.1, words.collect()));
        }
        self.job = (job.remaining > 0).then_some(job);
        Ok(fetched)
    }
}

fn begin(command: u8, letter: u8, place: [u8; 2], length: u16) -> Result<Job, ErrorCode> {
    let area = Area::of(letter).ok_or(ErrorCode::BAD_TYPE);
    let target = match command {
        SEND => Area::Db,
        SEND_TO_DX => Area::Dx,
        FETCH if area?.has_blocks() => area?,
        FETCH => return Err(ErrorCode::DENIED),
        _ => return Err(ErrorCode::BAD_COMMAND),
    };
    let remaining = usize::from(length) * area?.item_size();
    if remaining == 0 {
        return Err(ErrorCode::BAD_LENGTH);
    }
    let (block, offset) = ((target, place[0]), 2 * usize::from(place[1]));
    Ok(Job { header: [command, letter], block, offset, remaining, received: Vec::new() })
}
