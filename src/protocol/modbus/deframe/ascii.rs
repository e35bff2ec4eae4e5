//! ASCII framing: from a start character to the line feed.

use super::{Content, Cut, Frame, Patience};
use crate::protocol::modbus::frame::lrc;
use crate::protocol::modbus::shape::MAX_PDU;
use crate::protocol::modbus::{Dialect, FrameFault, Unit};

/// A start character with less than a unit and a function behind it is only noise.
const SHORTEST_START: usize = 5;

pub(super) fn find(bytes: &[u8], echo: Option<&[u8]>, patience: Patience) -> Option<Cut> {
    let is_start = |byte: &u8| matches!(byte, b':' | b'>');
    let Some(start) = bytes.iter().position(is_start) else {
        return (patience > Patience::Receiving).then_some((0..bytes.len(), Content::Noise));
    };
    let boundary = (start + 1..bytes.len()).find(|&at| bytes[at] == b'\n' || is_start(&bytes[at]));
    let end = match boundary {
        Some(at) => at + usize::from(bytes[at] == b'\n'),
        None if patience == Patience::Exhausted => bytes.len(),
        None => return None,
    };
    let telegram = &bytes[start..end];
    let content = if echo == Some(telegram) {
        Content::Echo
    } else if telegram.len() < SHORTEST_START || !telegram[1..3].iter().all(u8::is_ascii_hexdigit) {
        Content::Noise
    } else {
        decode(telegram).map_or_else(Content::Damaged, Content::Frame)
    };
    Some((start..end, content))
}

/// Reads a whole telegram, start character first.
pub(in crate::protocol::modbus) fn decode(telegram: &[u8]) -> Result<Frame, FrameFault> {
    let (body, dialect) = unwrap_digits(telegram)?;
    match body.as_slice() {
        [unit, pdu @ .., came] if (1..=MAX_PDU).contains(&pdu.len()) => {
            match lrc(&body[..body.len() - 1]) {
                due if due == *came => Ok(Frame { unit: Unit(*unit), pdu: pdu.to_vec(), dialect }),
                due => Err(FrameFault::Lrc(*came, due)),
            }
        }
        _ => Err(FrameFault::Unreadable(telegram.len())),
    }
}

/// The bytes that the hex digits stand for, the LRC included and unchecked.
pub(in crate::protocol::modbus) fn unwrap_digits(
    telegram: &[u8],
) -> Result<(Vec<u8>, Dialect), FrameFault> {
    let [start, line @ .., b'\n'] = telegram else {
        return Err(FrameFault::Incomplete(telegram.len()));
    };
    let digits = line.strip_suffix(b"\r").unwrap_or(line);
    let dialect = Dialect {
        angle_start: *start == b'>',
        lower_case: digits.iter().any(u8::is_ascii_lowercase),
        bare_line_feed: digits.len() == line.len(),
    };
    let nibble = |digit: &u8| char::from(*digit).to_digit(16).map(|value| value as u8);
    let bytes = digits.chunks(2).map(|pair| Some(nibble(&pair[0])? << 4 | nibble(pair.get(1)?)?));
    Ok((bytes.collect::<Option<_>>().ok_or(FrameFault::NotHex)?, dialect))
}
