//! A block on the wire: data with each DLE doubled, DLE ETX, and for 3964R the BCC.

use super::Fault;

pub(crate) const STX: u8 = 0x02;
pub(crate) const ETX: u8 = 0x03;
pub(crate) const DLE: u8 = 0x10;
pub(crate) const NAK: u8 = 0x15;

pub(crate) fn encode(data: &[u8], block_check: bool) -> Vec<u8> {
    let doubled = data.iter().flat_map(|&byte| [byte].repeat(1 + usize::from(byte == DLE)));
    let mut wire: Vec<u8> = doubled.chain([DLE, ETX]).collect();
    if block_check {
        wire.push(wire.iter().fold(0, |bcc, byte| bcc ^ byte));
    }
    wire
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Data,
    AfterDle,
    BeforeBcc,
    End,
}

/// Reads a block a byte at a time.
#[derive(Debug)]
pub(crate) struct Decoder {
    pub data: Vec<u8>,
    pub place: Place,
    /// What the BCC has to be.
    pub bcc: u8,
    /// The first thing that was wrong. The block is still read to its end.
    pub fault: Option<Fault>,
    block_check: bool,
    limit: usize,
}

impl Decoder {
    pub fn new(block_check: bool, limit: usize) -> Self {
        Self { data: Vec::new(), place: Place::Data, bcc: 0, fault: None, block_check, limit }
    }

    /// Reads `wire` if it is one sound block and no more.
    pub fn whole(wire: &[u8], block_check: bool, limit: usize) -> Option<Self> {
        let mut decoder = Self::new(block_check, limit);
        for &byte in wire {
            (decoder.place != Place::End).then(|| decoder.push(byte))?;
        }
        (decoder.place == Place::End && decoder.fault.is_none()).then_some(decoder)
    }

    pub fn push(&mut self, byte: u8) {
        if matches!(self.place, Place::Data | Place::AfterDle) {
            self.bcc ^= byte;
        }
        self.place = match (self.place, byte) {
            (Place::Data, DLE) => Place::AfterDle,
            (Place::AfterDle, ETX) if self.block_check => Place::BeforeBcc,
            (Place::AfterDle, ETX) | (Place::End, _) => Place::End,
            (Place::BeforeBcc, _) => {
                if byte != self.bcc {
                    self.spoil(Fault::WrongBcc(byte, self.bcc));
                }
                Place::End
            }
            (place, _) => {
                if place == Place::AfterDle && byte != DLE {
                    self.spoil(Fault::StrayDle);
                }
                if self.data.len() < self.limit {
                    self.data.push(byte);
                } else {
                    self.spoil(Fault::TooLong(self.limit));
                }
                Place::Data
            }
        };
    }

    pub fn spoil(&mut self, fault: Fault) {
        self.fault.get_or_insert(fault);
    }
}
