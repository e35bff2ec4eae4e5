//! Reads text, a line at a time: plain hex, hex dumps, other tools' logs and our own exports.

use super::calendar::find_stamp;
use super::import::Item;
use super::words::{Run, ascii_telegrams, bytes_literal, hex_run, side_named};
use super::{CaptureFlaw, LocalClock};
use crate::line::{Direction, Instant, Kind};
use crate::protocol::modbus::Mode;
use crate::text::{Language, Worded, parse_hex};

/// A longer line is read in parts.
const LONGEST_LINE: usize = 16_384;
/// The most lines that a dump's `*` stands for.
const MOST_REPEATS: usize = 256;
const ESCAPE: u8 = 0x1B;
const GIVING_UP: [&str; 5] =
    ["timed out", "timeout error", "no response", "no answer", "keine antwort"];
/// Behind these, pymodbus repeats bytes that it has logged before.
const REPEATS: [&str; 3] = ["extra data", "old_data", "extra:"];

#[derive(Debug, Default)]
pub(super) struct LogReader {
    clock: LocalClock,
    line: String,
    lines_read: u64,
    /// The byte before the present one.
    previous: u8,
    /// Within a terminal's `ESC [ … m`, which colours a log.
    is_in_escape: bool,
    at: Instant,
    /// Where some lines are marked as sent or received, bytes in other sentences are only quoted.
    has_marks: bool,
    dump: Option<DumpLine>,
}

/// The last line of a hex dump.
#[derive(Debug)]
struct DumpLine {
    end: usize,
    bytes: Vec<u8>,
    is_repeated: bool,
}

impl LogReader {
    pub fn new(clock: LocalClock) -> Self {
        Self { clock, ..Self::default() }
    }

    /// All that matters is ASCII. So any encoding will do, and UTF-16 once its zeros are gone.
    pub fn feed(&mut self, bytes: &[u8], items: &mut Vec<Item>) {
        for &byte in bytes.iter().filter(|byte| **byte != 0) {
            let was_in_escape = std::mem::take(&mut self.is_in_escape);
            match (std::mem::replace(&mut self.previous, byte), byte) {
                (b'\r', b'\n') | (_, ESCAPE) => {}
                (ESCAPE, b'[') => self.is_in_escape = true,
                (_, b' '..=b'~') if was_in_escape => self.is_in_escape = byte < b'@',
                (_, b'\r' | b'\n') => {
                    self.finish(items);
                    self.lines_read += 1;
                }
                (_, b'\t' | b' '..=b'~') => self.line.push(byte.into()),
                _ if self.line.ends_with(' ') => {}
                _ => self.line.push(' '),
            }
            if self.line.len() >= LONGEST_LINE {
                let cut = self.line.rfind([' ', ',', ';']).filter(|cut| *cut > LONGEST_LINE / 2);
                let rest = self.line.split_off(cut.unwrap_or(LONGEST_LINE));
                self.finish(items);
                self.line = rest;
            }
        }
    }

    pub fn finish(&mut self, items: &mut Vec<Item>) {
        let mut line = std::mem::take(&mut self.line);
        if let Some(bytes) = self.dump_line(line.trim_start()) {
            return self.add(bytes, None, false, items);
        }
        if let Some((place, stamp)) = find_stamp(line.as_bytes()) {
            self.at = self.clock.place(stamp, self.at);
            // The bracket keeps numbers on either side from joining.
            line.replace_range(place, ")");
        }
        match own_row(&line) {
            Some((kind, bytes)) if !bytes.is_empty() => {
                let is = |wanted: Kind| {
                    [Language::English, Language::German].iter().any(|it| wanted.words(*it) == kind)
                };
                let side = if is(Kind::Request) || is(Kind::OtherRequest) {
                    Direction::Sent
                } else {
                    Direction::Received
                };
                if !is(Kind::Echo) {
                    self.add(bytes, Some(side), true, items);
                }
            }
            Some((kind, _)) => self.note_giving_up(&kind.to_ascii_lowercase(), items),
            None => self.foreign_line(&line, items),
        }
    }

    fn foreign_line(&mut self, line: &str, items: &mut Vec<Item>) {
        let lower = line.to_ascii_lowercase();
        let line = &line
            [..REPEATS.iter().filter_map(|words| lower.find(words)).min().unwrap_or(line.len())];
        let named = side_named(line);
        let mut runs =
            bytes_literal(line).map_or_else(|| ascii_telegrams(line), |bytes| vec![bytes]);
        let (mut side, mut is_bare) = (named, true);
        if runs.is_empty()
            && !is_mbpoll_value(line)
            && let Some(Run { bytes, brackets, is_all, is_clear, is_last, mistake }) = hex_run(line)
        {
            (side, is_bare) = (named.or(brackets), is_all);
            let is_sound =
                [Mode::Rtu, Mode::Ascii].iter().any(|mode| mode.unframe(&bytes).is_some());
            let is_traffic = match side {
                _ if is_all || is_sound => true,
                // pymodbus prints its growing buffer after each read.
                _ if lower.contains("processing:") => false,
                Some(_) => bytes.len() > 2 && is_clear || is_last || brackets.is_some(),
                None => bytes.len() > 3 && is_clear,
            };
            let flaw = |word| Item::Flaw(CaptureFlaw::NotHex(self.lines_read + 1, word));
            items.extend(mistake.filter(|_| is_traffic || is_clear && bytes.len() > 1).map(flaw));
            runs.extend(is_traffic.then_some(bytes));
        }
        self.has_marks |= side.is_some() && !runs.is_empty();
        for bytes in runs.into_iter().filter(|_| side.is_some() || is_bare || !self.has_marks) {
            self.add(bytes, side, false, items);
        }
        self.note_giving_up(&lower, items);
    }

    fn note_giving_up(&self, lower: &str, items: &mut Vec<Item>) {
        if GIVING_UP.iter().any(|words| lower.contains(words)) {
            items.push(Item::GaveUp(self.at));
        }
    }

    fn add(&self, bytes: Vec<u8>, side: Option<Direction>, is_whole: bool, items: &mut Vec<Item>) {
        items.extend((!bytes.is_empty()).then_some(Item::Bytes {
            at: self.at,
            bytes,
            side,
            is_whole,
        }));
    }

    /// The bytes of a line that has an offset before them, and perhaps their characters behind.
    fn dump_line(&mut self, line: &str) -> Option<Vec<u8>> {
        if let Some(last) = self.dump.as_mut().filter(|_| line.trim_end() == "*") {
            last.is_repeated = true;
            return Some(Vec::new());
        }
        let (word, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        let digits = word.trim_start_matches("0x").trim_end_matches([':', 'h']);
        let width = rest.split_whitespace().next().map_or(0, str::len);
        // These have seven digits: `od`, whose offsets are octal, and `hexdump`, whose words are swapped.
        let (is_octal, is_swapped) =
            (digits.len() == 7 && width == 2, word.len() == 7 && width == 4 && digits == word);
        let offset = usize::from_str_radix(digits, if is_octal { 8 } else { 16 })
            .ok()
            .filter(|_| digits.len() >= 4)?;
        let is_offset = match width {
            0 => self.dump.as_ref().is_some_and(|last| last.end == offset || last.is_repeated),
            2 => {
                digits.len() <= 8
                    && (word.ends_with(':')
                        || offset % 8 == 0
                        || digits.len() % 2 == 1
                        || digits.len() == 6)
            }
            4 => word.ends_with(':') || is_swapped,
            _ => false,
        };
        let mut bytes = dump_bytes(rest, width);
        if !is_offset || bytes.is_empty() && width > 0 {
            return None;
        }
        bytes.chunks_exact_mut(2).filter(|_| is_swapped).for_each(|pair| pair.swap(0, 1));
        let next = DumpLine {
            end: offset.saturating_add(bytes.len()),
            bytes: bytes.clone(),
            is_repeated: false,
        };
        let repeated =
            self.dump.replace(next).filter(|last| last.is_repeated && !last.bytes.is_empty());
        let left_out = repeated.map(|last| {
            last.bytes
                .repeat((offset.saturating_sub(last.end) / last.bytes.len()).min(MOST_REPEATS))
        });
        Some([left_out.unwrap_or_default(), bytes].concat())
    }
}

/// Reads words of `width` digits, up to the gap before the characters.
fn dump_bytes(text: &str, width: usize) -> Vec<u8> {
    let (mut bytes, mut gap) = (Vec::new(), 0);
    for word in text.trim_start().split([' ', '-', '\t']) {
        gap += 1;
        if word.is_empty() {
            continue;
        }
        let is_beyond = gap > 3 || gap > 1 && (width > 2 || bytes.len() % 16 != 8);
        let is_hex = (word.len() == width || word.len() == 2)
            && word.bytes().all(|byte| byte.is_ascii_hexdigit());
        match parse_hex(word) {
            Ok(more) if is_hex && !is_beyond => bytes.extend(more),
            _ => break,
        }
        gap = 0;
    }
    bytes
}

/// The kind and the bytes of a row that we exported, or that was copied from the dock.
fn own_row(line: &str) -> Option<(&str, Vec<u8>)> {
    ['\t', ';', ','].into_iter().find_map(|separator| {
        let cells: Vec<&str> =
            line.splitn(5, separator).map(|cell| cell.trim_matches([' ', '"'])).collect();
        let [_, direction @ ("" | "RX" | "TX"), kind, bytes, _] = cells[..] else { return None };
        let is_word =
            kind.len() > 3 && kind.chars().all(|it| it.is_ascii_alphabetic() || " .".contains(it));
        let bytes = if direction.is_empty() && bytes.is_empty() {
            Vec::new()
        } else {
            parse_hex(bytes).ok()?
        };
        is_word.then_some((kind, bytes))
    })
}

/// A register's value, as in `[10]: 42`.
fn is_mbpoll_value(line: &str) -> bool {
    line.trim_start().starts_with('[')
        && line.split_once("]:").is_some_and(|(_, value)| value.split_whitespace().count() <= 2)
}
