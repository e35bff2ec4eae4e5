//! The wire as a level over time, and UARTs that sample it.
//!
//! Working on bits makes wrong settings and collisions go wrong in the way that they really do.

use crate::line::{Instant, LineError, LineSettings, Parity};

/// Microseconds are too coarse for one bit at high baud rates.
pub(super) type Nanos = u64;

const SECOND: u64 = 1_000_000_000;

pub(super) fn nanos(instant: Instant) -> Nanos {
    instant.as_micros() * 1000
}

pub(super) fn instant(time: Nanos) -> Instant {
    Instant::from_micros(time.div_ceil(1000))
}

#[derive(Debug)]
struct Burst {
    sender: usize,
    start: Nanos,
    baud: u64,
    levels: Vec<bool>,
}

impl Burst {
    fn bit_start(&self, index: usize) -> Nanos {
        self.start + (index as u64 * SECOND).div_ceil(self.baud)
    }

    fn end(&self) -> Nanos {
        self.bit_start(self.levels.len())
    }

    fn bit_at(&self, time: Nanos) -> Option<usize> {
        let elapsed = time.checked_sub(self.start).filter(|_| time < self.end())?;
        Some((elapsed * self.baud / SECOND) as usize)
    }

    fn is_low_at(&self, time: Nanos) -> bool {
        self.bit_at(time).and_then(|index| self.levels.get(index)) == Some(&false)
    }

    fn first_fall_from(&self, time: Nanos) -> Option<Nanos> {
        let first = if time <= self.start { 0 } else { self.bit_at(time - 1)? + 1 };
        let falls = |&index: &usize| !self.levels[index] && (index == 0 || self.levels[index - 1]);
        (first..self.levels.len()).find(falls).map(|index| self.bit_start(index))
    }
}

/// A two-wire line. It idles high, and where senders collide, low wins.
#[derive(Debug, Default)]
pub(super) struct Wire {
    bursts: Vec<Burst>,
}

impl Wire {
    /// Sends from `start`, or behind what `sender` is still sending.
    pub fn send(&mut self, sender: usize, bytes: &[u8], line: LineSettings, start: Nanos) {
        let own = self.bursts.iter().filter(|burst| burst.sender == sender);
        let start = own.map(Burst::end).fold(start, Nanos::max);
        let frame = line.frame;
        let mut levels = Vec::with_capacity(bytes.len() * usize::from(frame.bits()));
        for byte in bytes {
            let data = byte & u8::MAX >> (8 - frame.data_bits());
            levels.push(false);
            levels.extend((0..frame.data_bits()).map(|bit| data >> bit & 1 == 1));
            levels.extend(parity_bit(data, frame.parity()));
            levels.extend((0..frame.stop_bits()).map(|_| true));
        }
        self.bursts.push(Burst { sender, start, baud: line.baud.get().into(), levels });
    }

    pub fn forget_before(&mut self, time: Nanos) {
        self.bursts.retain(|burst| burst.end() >= time);
    }

    fn is_high_at(&self, time: Nanos) -> bool {
        !self.bursts.iter().any(|burst| burst.is_low_at(time))
    }
}

/// One station's receiver.
#[derive(Clone, Copy, Debug)]
pub(super) struct Uart {
    pub station: usize,
    /// Most RS485 transceivers switch their receiver off while they send.
    pub hears_itself: bool,
    /// Where it starts looking for the next start bit.
    pub cursor: Nanos,
}

impl Uart {
    /// When the next character will be complete, as the wire stands.
    pub fn next_done(&self, wire: &Wire, line: LineSettings) -> Option<Nanos> {
        Some(self.next_start(wire)? + half_bits(line, 2 * stop_index(line) + 2))
    }

    /// The next character, if it is complete by `now`.
    pub fn receive(
        &mut self,
        wire: &Wire,
        line: LineSettings,
        now: Nanos,
    ) -> Option<Result<u8, LineError>> {
        loop {
            self.next_done(wire, line).filter(|done| *done <= now)?;
            let start = self.next_start(wire)?;
            let middle = |index: u8| start + half_bits(line, 2 * index + 1);
            let level = |index: u8| wire.is_high_at(middle(index));
            if level(0) {
                // Too short for a start bit.
                self.cursor = middle(0);
                continue;
            }
            let (data_bits, stop) = (line.frame.data_bits(), stop_index(line));
            self.cursor = middle(stop);
            let data = (0..data_bits).fold(0, |data, bit| data | u8::from(level(1 + bit)) << bit);
            return Some(match parity_bit(data, line.frame.parity()) {
                _ if !level(stop) && data == 0 => Err(LineError::Break),
                _ if !level(stop) => Err(LineError::Framing),
                Some(due) if due != level(stop - 1) => Err(LineError::Parity),
                _ => Ok(data),
            });
        }
    }

    fn next_start(&self, wire: &Wire) -> Option<Nanos> {
        let is_muted = |burst: &&Burst| burst.sender == self.station && !self.hears_itself;
        let mut from = self.cursor;
        loop {
            let audible = wire.bursts.iter().filter(|burst| !is_muted(burst));
            let fall = audible.filter_map(|burst| burst.first_fall_from(from)).min()?;
            match wire.bursts.iter().filter(is_muted).find(|own| own.bit_at(fall).is_some()) {
                Some(own) => from = own.end(),
                None => return Some(fall),
            }
        }
    }
}

/// A UART checks only the first stop bit, which is why 8N1 and 8N2 understand each other.
fn stop_index(line: LineSettings) -> u8 {
    line.frame.bits() - line.frame.stop_bits()
}

fn half_bits(line: LineSettings, count: u8) -> Nanos {
    u64::from(count) * SECOND / (2 * u64::from(line.baud.get()))
}

fn parity_bit(data: u8, parity: Parity) -> Option<bool> {
    let has_odd_ones = data.count_ones() % 2 == 1;
    match parity {
        Parity::None => None,
        Parity::Even => Some(has_odd_ones),
        Parity::Odd => Some(!has_odd_ones),
    }
}
