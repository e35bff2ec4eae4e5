use std::str::FromStr;

use super::shape::{bytes_from, words_from};
use crate::text::{
    InputError, Label, Language, Worded, by_key, excerpt, parse_float, parse_integer, visible,
};

/// As much text as one telegram of function 16 carries.
const MAX_TEXT: usize = 246;

/// A way to read registers as a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// 0 to 65535.
    #[default]
    Unsigned,
    /// -32768 to 32767.
    Signed,
    /// `0x1013`.
    Hex,
    /// `0001 0000 0001 0011`.
    Binary,
    /// An unsigned integer in two registers.
    Unsigned32,
    /// A signed integer in two registers.
    Signed32,
    /// An IEEE 754 number in two registers.
    Float32,
    /// An unsigned integer in four registers.
    Unsigned64,
    /// A signed integer in four registers.
    Signed64,
    /// An IEEE 754 number in four registers.
    Float64,
    /// Two Latin-1 characters to a register.
    Text,
}

/// Where a value's bytes lie on the wire. A is its most significant byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ByteOrder {
    /// Big-endian.
    #[default]
    Abcd,
    /// The low word first.
    Cdab,
    /// The bytes swapped within each word.
    Badc,
    /// Little-endian.
    Dcba,
}

impl ByteOrder {
    /// Every order.
    pub const ALL: [Self; 4] = [Self::Abcd, Self::Cdab, Self::Badc, Self::Dcba];

    /// Its letters for a value of 1 to 4 registers: `BA`, `CDAB`, `GHEFCDAB`.
    pub fn letters(self, registers: usize) -> String {
        let letters = words_from(&b"ABCDEFGH"[..2 * registers.min(4)]);
        visible(&bytes_from(&self.rearrange(&letters)))
    }

    /// From wire order to big-endian, and equally back.
    fn rearrange(self, words: &[u16]) -> Vec<u16> {
        let mut words = self.swap_within_words(words);
        if matches!(self, Self::Cdab | Self::Dcba) {
            words.reverse();
        }
        words
    }

    fn swap_within_words(self, words: &[u16]) -> Vec<u16> {
        let swaps = matches!(self, Self::Badc | Self::Dcba);
        words.iter().map(|&word| if swaps { word.swap_bytes() } else { word }).collect()
    }
}

impl FromStr for ByteOrder {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        Self::ALL
            .into_iter()
            .find(|order| order.letters(2).eq_ignore_ascii_case(text.trim()))
            .ok_or_else(|| InputError::not_one_of(text, ["ABCD", "CDAB", "BADC", "DCBA"]))
    }
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Unsigned,
        Self::Signed,
        Self::Hex,
        Self::Binary,
        Self::Unsigned32,
        Self::Signed32,
        Self::Float32,
        Self::Unsigned64,
        Self::Signed64,
        Self::Float64,
        Self::Text,
    ];

    /// The format's name in links.
    pub const fn key(self) -> &'static str {
        match self {
            Self::Unsigned => "u16",
            Self::Signed => "i16",
            Self::Hex => "hex",
            Self::Binary => "binary",
            Self::Unsigned32 => "u32",
            Self::Signed32 => "i32",
            Self::Float32 => "f32",
            Self::Unsigned64 => "u64",
            Self::Signed64 => "i64",
            Self::Float64 => "f64",
            Self::Text => "text",
        }
    }

    /// How many registers one value takes.
    pub const fn registers(self) -> usize {
        match self {
            Self::Unsigned32 | Self::Signed32 | Self::Float32 => 2,
            Self::Unsigned64 | Self::Signed64 | Self::Float64 => 4,
            _ => 1,
        }
    }

    /// Whether the byte order matters. A 16-bit number is always read high byte first.
    pub const fn has_byte_order(self) -> bool {
        self.registers() > 1 || matches!(self, Self::Text)
    }

    /// The value at the start of `words`, or `None` if they are too few. Text takes them all.
    pub fn show(self, order: ByteOrder, words: &[u16]) -> Option<String> {
        let order = if self.has_byte_order() { order } else { ByteOrder::Abcd };
        let big_endian = order.rearrange(words.get(..self.registers())?);
        let bits = big_endian.iter().fold(0u64, |bits, &word| bits << 16 | u64::from(word));
        Some(match self {
            Self::Unsigned | Self::Unsigned32 | Self::Unsigned64 => bits.to_string(),
            Self::Signed => (bits as i16).to_string(),
            Self::Signed32 => (bits as i32).to_string(),
            Self::Signed64 => (bits as i64).to_string(),
            Self::Hex => format!("0x{bits:04X}"),
            Self::Binary => {
                [12, 8, 4, 0].map(|shift| format!("{:04b}", bits >> shift & 15)).join(" ")
            }
            // Debug switches to an exponent where Display would print hundreds of digits.
            Self::Float32 => format!("{:?}", f32::from_bits(bits as u32)),
            Self::Float64 => format!("{:?}", f64::from_bits(bits)),
            Self::Text => visible(&bytes_from(&order.swap_within_words(words))),
        })
    }

    /// The registers that hold the typed value. Text of odd length is padded with NUL.
    pub fn parse(self, order: ByteOrder, text: &str) -> Result<Vec<u16>, InputError> {
        let width = 16 * self.registers() as u32;
        let unsigned = 0..=(1 << width) - 1;
        let in_radix = |prefix: &str| match text.trim().replace([' ', '_'], "").to_ascii_lowercase()
        {
            digits if digits.is_empty() || digits.starts_with("0x") => digits,
            digits if digits.starts_with(prefix) => digits,
            digits => format!("{prefix}{digits}"),
        };
        let bits = match self {
            Self::Unsigned | Self::Unsigned32 | Self::Unsigned64 => {
                parse_integer(text, unsigned)? as u64
            }
            Self::Signed | Self::Signed32 | Self::Signed64 => {
                parse_integer(text, -(1 << (width - 1))..=(1 << (width - 1)) - 1)? as u64
            }
            Self::Hex => parse_integer(&in_radix("0x"), unsigned)? as u64,
            Self::Binary => parse_integer(&in_radix("0b"), unsigned)? as u64,
            Self::Float32 => match parse_float(text)? as f32 {
                number if number.is_finite() => number.to_bits().into(),
                _ => return Err(InputError::NotAFloat(excerpt(text))),
            },
            Self::Float64 => parse_float(text)?.to_bits(),
            Self::Text => return Ok(order.swap_within_words(&words_from(&latin1_padded(text)?))),
        };
        let big_endian = words_from(&bits.to_be_bytes()[8 - 2 * self.registers()..]);
        Ok(if self.has_byte_order() { order.rearrange(&big_endian) } else { big_endian })
    }
}

fn latin1_padded(text: &str) -> Result<Vec<u8>, InputError> {
    let encode =
        |character| u8::try_from(character).map_err(|_| InputError::NotEncodable(character));
    let mut bytes: Vec<u8> =
        text.replace("<NUL>", "\0").chars().map(encode).collect::<Result<_, _>>()?;
    bytes.resize(bytes.len().next_multiple_of(2), 0);
    match bytes.len() {
        0 => Err(InputError::Empty),
        1..=MAX_TEXT => Ok(bytes),
        _ => Err(InputError::TooMany(MAX_TEXT)),
    }
}

impl FromStr for Format {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        by_key(text, Self::ALL, Self::key)
    }
}

impl Worded for Format {
    fn words(&self, language: Language) -> String {
        let label = match self {
            Self::Unsigned => Label("Unsigned", "Ohne Vorzeichen"),
            Self::Signed => Label("Signed", "Mit Vorzeichen"),
            Self::Hex => Label("Hex", "Hex"),
            Self::Binary => Label("Binary", "Binär"),
            Self::Unsigned32 => Label("Unsigned 32", "32 Bit ohne Vz."),
            Self::Signed32 => Label("Signed 32", "32 Bit mit Vz."),
            Self::Float32 => Label("Float 32", "Gleitkomma 32"),
            Self::Unsigned64 => Label("Unsigned 64", "64 Bit ohne Vz."),
            Self::Signed64 => Label("Signed 64", "64 Bit mit Vz."),
            Self::Float64 => Label("Float 64", "Gleitkomma 64"),
            Self::Text => Label("Text", "Text"),
        };
        label.words(language)
    }
}
