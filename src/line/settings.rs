use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::millis;
use crate::text::{InputError, excerpt, parse_number};

/// USB adapters have been seen to hold back part of a frame for 33 ms.
const USB_BATCHING: Duration = millis(50);

/// A baud rate from 150 to 12,000,000, standard or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
pub struct Baud(u32);

impl Baud {
    const RANGE: RangeInclusive<u32> = 150..=12_000_000;

    /// For rates that a table of ours states.
    pub(crate) const fn known(rate: u32) -> Self {
        Self(rate)
    }

    /// Bits a second.
    pub const fn get(self) -> u32 {
        self.0
    }
}

impl Default for Baud {
    fn default() -> Self {
        Self::known(9600)
    }
}

impl From<Baud> for u32 {
    fn from(baud: Baud) -> Self {
        baud.0
    }
}

impl TryFrom<u32> for Baud {
    type Error = InputError;

    fn try_from(rate: u32) -> Result<Self, InputError> {
        rate.to_string().parse()
    }
}

impl FromStr for Baud {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        parse_number(text, Self::RANGE).map(Self)
    }
}

impl fmt::Display for Baud {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// The parity bit of a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Parity {
    /// There is none.
    None,
    /// It makes the number of ones even.
    Even,
    /// It makes the number of ones odd.
    Odd,
}

/// Data bits, parity and stop bits that an adapter can use, written `8E1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct CharacterFrame {
    data_bits: u8,
    parity: Parity,
    stop_bits: u8,
}

impl CharacterFrame {
    /// Every frame, the most common first.
    pub const ALL: &[Self] = &[
        Self::known(8, Parity::None, 1),
        Self::known(8, Parity::Even, 1),
        Self::known(8, Parity::Odd, 1),
        Self::known(8, Parity::None, 2),
        Self::known(8, Parity::Even, 2),
        Self::known(8, Parity::Odd, 2),
        Self::known(7, Parity::Even, 1),
        Self::known(7, Parity::Odd, 1),
        Self::known(7, Parity::None, 2),
        Self::known(7, Parity::Even, 2),
        Self::known(7, Parity::Odd, 2),
        Self::known(7, Parity::None, 1),
    ];

    /// For frames that a table of ours states.
    pub(crate) const fn known(data_bits: u8, parity: Parity, stop_bits: u8) -> Self {
        Self { data_bits, parity, stop_bits }
    }

    /// 7 or 8.
    pub const fn data_bits(self) -> u8 {
        self.data_bits
    }

    /// The parity.
    pub const fn parity(self) -> Parity {
        self.parity
    }

    /// 1 or 2.
    pub const fn stop_bits(self) -> u8 {
        self.stop_bits
    }

    /// Bits on the wire for one character, the start bit included.
    pub(crate) fn bits(self) -> u8 {
        1 + self.data_bits + u8::from(self.parity != Parity::None) + self.stop_bits
    }
}

impl Default for CharacterFrame {
    fn default() -> Self {
        Self::ALL[0]
    }
}

impl fmt::Display for CharacterFrame {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parity = match self.parity {
            Parity::None => 'N',
            Parity::Even => 'E',
            Parity::Odd => 'O',
        };
        write!(formatter, "{}{parity}{}", self.data_bits, self.stop_bits)
    }
}

impl FromStr for CharacterFrame {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        let typed = text.trim().to_ascii_uppercase().replace(['-', '/', ' '], "");
        if let Some(frame) = Self::ALL.iter().find(|frame| frame.to_string() == typed) {
            return Ok(*frame);
        }
        match typed.as_bytes() {
            [] => Err(InputError::Empty),
            [b'5'..=b'9', b'N' | b'E' | b'O' | b'M' | b'S', stop @ ..]
                if [&b"1"[..], b"1.5", b"2"].contains(&stop) =>
            {
                Err(InputError::UnsupportedFrame(typed))
            }
            _ => Err(InputError::NotAFrame(excerpt(text))),
        }
    }
}

impl From<CharacterFrame> for String {
    fn from(frame: CharacterFrame) -> Self {
        frame.to_string()
    }
}

impl TryFrom<String> for CharacterFrame {
    type Error = InputError;

    fn try_from(text: String) -> Result<Self, InputError> {
        text.parse()
    }
}

/// What a port is opened with. The default is 9600 8N1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LineSettings {
    /// The baud rate.
    pub baud: Baud,
    /// The character frame.
    pub frame: CharacterFrame,
    /// Whether RTS/CTS flow control is on.
    pub hardware_flow_control: bool,
}

impl LineSettings {
    /// Settings without flow control.
    pub const fn new(baud: Baud, frame: CharacterFrame) -> Self {
        Self { baud, frame, hardware_flow_control: false }
    }

    /// How long that many characters take on the wire.
    pub fn wire_time(self, characters: usize) -> Duration {
        let bits = (characters as u64).saturating_mul(self.frame.bits().into());
        Duration::from_nanos(bits.saturating_mul(1_000_000_000).div_ceil(self.baud.0.into()))
    }

    /// A pause so long that it cannot be an adapter's batching within one burst.
    pub(crate) fn burst_gap(self) -> Duration {
        USB_BATCHING + self.wire_time(4)
    }
}

impl fmt::Display for LineSettings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", self.baud, self.frame)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wire_time_counts_start_parity_and_stop_bits() {
        let line = |baud: &str, frame: &str| {
            LineSettings::new(baud.parse().unwrap(), frame.parse().unwrap())
        };
        assert_eq!(line("9600", "8N1").wire_time(96), millis(100));
        assert_eq!(line("150", "8e2").wire_time(1), millis(80));
        assert_eq!(line("1000", "7-O-1").wire_time(1), millis(10));
    }

    #[test]
    fn a_frame_that_browsers_lack_differs_from_a_typing_mistake() {
        let error = |text: &str| text.parse::<CharacterFrame>().unwrap_err();
        assert_eq!(error("5n1.5"), InputError::UnsupportedFrame("5N1.5".into()));
        assert_eq!(error("8X1"), InputError::NotAFrame("8X1".into()));
        assert!(Baud::try_from(149).is_err());
    }
}
