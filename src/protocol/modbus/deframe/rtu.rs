//! RTU framing by length and CRC. USB destroys the gaps that the standard frames by.

use super::{Awaited, Content, Cut, Expectation, Frame, Patience};
use crate::protocol::modbus::frame::crc;
use crate::protocol::modbus::function::EXCEPTION_FLAG;
use crate::protocol::modbus::shape::{Length, MAX_PDU, reply_length, request_length};
use crate::protocol::modbus::{Dialect, FrameFault, Unit};

/// The unit and the CRC.
const OVERHEAD: usize = 3;
const SHORTEST: usize = OVERHEAD + 1;
/// How many bytes of turnaround noise may flank a telegram that is framed by silence.
const FLANK: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fit {
    Sound(usize),
    WrongCrc(usize),
    Unfinished,
    No,
}

pub(super) fn find(
    bytes: &[u8],
    expectation: Expectation<'_>,
    patience: Patience,
    after_noise: bool,
) -> Option<Cut> {
    // While an earlier telegram may be unfinished, a sound run inside it is only its data.
    let mut inside_unfinished = false;
    let mut damaged = None;
    for start in 0..bytes.len() {
        let rest = &bytes[start..];
        let worth_waiting = match patience {
            Patience::Receiving => true,
            Patience::Quiet => damaged.is_none() && (start == 0 || rest.len() > 1),
            Patience::Exhausted => false,
        };
        if let Some(echo) = expectation.echo {
            if rest.starts_with(echo) {
                return Some((start..start + echo.len(), Content::Echo));
            }
            if echo.starts_with(rest) && worth_waiting {
                return None;
            }
        }
        match expectation.reply.map_or(Fit::No, |awaited| fit_awaited(rest, awaited)) {
            Fit::Sound(length) => return Some(cut(bytes, start, length)),
            Fit::Unfinished if worth_waiting => return None,
            Fit::Unfinished if rest.len() > FLANK => {
                damaged.get_or_insert((start..bytes.len(), FrameFault::Incomplete(rest.len())));
            }
            Fit::WrongCrc(length) if damaged.is_none() => {
                damaged = check(&rest[..length]).err().map(|fault| (start..start + length, fault));
            }
            _ => {}
        }
        if inside_unfinished {
            continue;
        }
        let mut shapes = [request_length(&rest[1..]), reply_length(&rest[1..])];
        if (expectation.owes_reply)(Unit(rest[0])) {
            shapes.reverse();
        }
        for shape in shapes {
            match fit(rest, shape) {
                Fit::Sound(length) => return Some(cut(bytes, start, length)),
                Fit::Unfinished if patience == Patience::Receiving => {
                    inside_unfinished = true;
                    break;
                }
                _ => {}
            }
        }
    }
    if patience == Patience::Receiving {
        return None;
    }
    let damaged = damaged.map(|(range, fault)| (range, Content::Damaged(fault)));
    let noise = patience == Patience::Exhausted || !may_be_unfinished(bytes);
    by_silence(bytes, after_noise).or(damaged).or(noise.then_some((0..bytes.len(), Content::Noise)))
}

/// A busy computer can pause in the middle of a telegram for longer than any adapter.
fn may_be_unfinished(bytes: &[u8]) -> bool {
    match bytes {
        [] | [0x00 | 0xFF] => false,
        [_, pdu @ ..] => [request_length(pdu), reply_length(pdu)]
            .iter()
            .any(|shape| fit(bytes, *shape) == Fit::Unfinished),
    }
}

/// Checks the CRC at the end of a whole telegram.
pub(in crate::protocol::modbus) fn check(telegram: &[u8]) -> Result<(), FrameFault> {
    match telegram.split_last_chunk() {
        Some((body, &came)) if telegram.len() >= SHORTEST => match crc(body) {
            due if due == came => Ok(()),
            due => Err(FrameFault::Crc(came, due)),
        },
        _ => Err(FrameFault::Incomplete(telegram.len())),
    }
}

fn fit_awaited(rest: &[u8], awaited: Awaited) -> Fit {
    match *rest {
        [unit, ..] if unit != awaited.unit.0 => Fit::No,
        [_] => Fit::Unfinished,
        [_, function, ..] if function == awaited.function | EXCEPTION_FLAG => {
            fit(rest, Length::Known(2))
        }
        [_, function, ..] if function == awaited.function => {
            match (reply_length(&rest[1..]), awaited.pdu_length) {
                // The echo test's reply is as long as its request, and has no count of its own.
                (_, Some(due)) if function == 8 => fit(rest, Length::Known(due)),
                (Length::Known(stated), Some(due)) if stated != due => Fit::No,
                (stated, _) => fit(rest, stated),
            }
        }
        _ => Fit::No,
    }
}

fn fit(rest: &[u8], shape: Length) -> Fit {
    match shape {
        Length::Unknown => Fit::No,
        Length::Pending => Fit::Unfinished,
        Length::Known(pdu_length) => match rest.get(..pdu_length + OVERHEAD) {
            None => Fit::Unfinished,
            Some(telegram) if check(telegram).is_ok() => Fit::Sound(telegram.len()),
            Some(telegram) => Fit::WrongCrc(telegram.len()),
        },
    }
}

/// Takes a whole burst for one telegram, for functions whose length we cannot know.
fn by_silence(bytes: &[u8], after_noise: bool) -> Option<Cut> {
    (0..=FLANK).find_map(|start| {
        let available = bytes.len().checked_sub(start)?;
        let mut sound = (available.saturating_sub(FLANK)..=available).filter(|&length| {
            length <= MAX_PDU + OVERHEAD && check(&bytes[start..start + length]).is_ok()
        });
        // A telegram followed by 00 passes the CRC too. Noise before it makes that likely.
        let length = if start == 0 && !after_noise { sound.next_back() } else { sound.next() }?;
        Some(cut(bytes, start, length))
    })
}

fn cut(bytes: &[u8], start: usize, length: usize) -> Cut {
    let end = start + length;
    let pdu = bytes[start + 1..end - 2].to_vec();
    let frame = Frame { unit: Unit(bytes[start]), pdu, dialect: Dialect::default() };
    (start..end, Content::Frame(frame))
}
