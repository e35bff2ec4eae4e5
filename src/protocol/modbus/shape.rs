//! How long a PDU is, judged from its first bytes. RTU framing rests on this.

use super::function::{DEVICE_IDENTIFICATION, EXCEPTION_FLAG};

/// The longest PDU on a serial line (clause 4.1).
pub(super) const MAX_PDU: usize = 253;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Length {
    Known(usize),
    /// The bytes that tell have not come yet.
    Pending,
    /// No function that we know has this shape.
    Unknown,
}

pub(super) fn request_length(pdu: &[u8]) -> Length {
    match pdu {
        [] | [43] => Length::Pending,
        [1..=6 | 8, ..] => Length::Known(5),
        [7 | 11 | 12 | 17, ..] => Length::Known(1),
        [15 | 16, ..] => counted(pdu, 5),
        [20 | 21, ..] => counted(pdu, 1),
        [22, ..] => Length::Known(7),
        [23, ..] => counted(pdu, 9),
        [24, ..] => Length::Known(3),
        [43, DEVICE_IDENTIFICATION, ..] => Length::Known(4),
        _ => Length::Unknown,
    }
}

pub(super) fn reply_length(pdu: &[u8]) -> Length {
    match pdu {
        [] | [43] => Length::Pending,
        [function, ..] if *function > EXCEPTION_FLAG => Length::Known(2),
        [1..=4 | 12 | 17 | 20 | 21 | 23, ..] => counted(pdu, 1),
        [5 | 6 | 8 | 11 | 15 | 16, ..] => Length::Known(5),
        [7, ..] => Length::Known(2),
        [22, ..] => Length::Known(7),
        [24, ..] => counted(pdu, 2),
        [43, DEVICE_IDENTIFICATION, ..] => identification_length(pdu),
        _ => Length::Unknown,
    }
}

fn counted(pdu: &[u8], count_index: usize) -> Length {
    pdu.get(count_index)
        .map_or(Length::Pending, |&count| bounded(count_index + 1 + usize::from(count)))
}

fn identification_length(pdu: &[u8]) -> Length {
    let Some(&objects) = pdu.get(6) else {
        return Length::Pending;
    };
    let mut end = 7;
    for _ in 0..objects {
        match counted(pdu, end + 1) {
            Length::Known(object_end) => end = object_end,
            undecided => return undecided,
        }
    }
    Length::Known(end)
}

fn bounded(length: usize) -> Length {
    if length <= MAX_PDU { Length::Known(length) } else { Length::Unknown }
}

pub(super) fn word_at(bytes: &[u8], index: usize) -> Option<u16> {
    Some(u16::from_be_bytes([*bytes.get(index)?, *bytes.get(index + 1)?]))
}

pub(super) fn words_from(bytes: &[u8]) -> Vec<u16> {
    bytes.chunks_exact(2).map(|pair| u16::from_be_bytes([pair[0], pair[1]])).collect()
}

pub(super) fn bytes_from(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

/// The first bit is the lowest of the first byte.
pub(super) fn unpack_bits(bytes: &[u8], count: usize) -> Vec<bool> {
    let bits = bytes.iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1 == 1));
    bits.take(count).collect()
}

pub(super) fn pack_bits(bits: &[bool]) -> Vec<u8> {
    let pack = |eight: &[bool]| eight.iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
    bits.chunks(8).map(pack).collect()
}

/// `data` behind its byte count.
pub(super) fn with_count(data: &[u8]) -> Vec<u8> {
    [&[data.len() as u8], data].concat()
}
