//! From what a user types to the data of a telegram, and from received data to text.

use std::ops::Range;

use crate::protocol::modbus::{crc, lrc};
use crate::text::{InputError, Language, Worded, control_code, english_error, parse_hex, visible};

/// How typed data are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// Text with escapes such as `\r`, `\x02` and `<STX>`.
    #[default]
    Text,
    /// Hex bytes.
    Hex,
}

/// How text becomes bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8.
    #[default]
    Utf8,
    /// ISO 8859-1.
    Latin1,
    /// 7-bit ASCII.
    SevenBit,
}

impl Encoding {
    /// `bytes` as one line of text. What is no printable character is named, or shown in hex.
    pub fn show(self, bytes: &[u8]) -> String {
        // `<FF>` would be the form feed.
        let in_hex = |byte: &u8| format!(r"\x{byte:02X}");
        let mut text = String::new();
        match self {
            Self::Latin1 => text = visible(bytes),
            Self::SevenBit => text.extend(bytes.iter().map(|byte| match byte.is_ascii() {
                true => visible(&[*byte]),
                false => in_hex(byte),
            })),
            Self::Utf8 => {
                for chunk in bytes.utf8_chunks() {
                    chunk
                        .valid()
                        .chars()
                        .for_each(|character| show_character(character, &mut text));
                    text.extend(chunk.invalid().iter().map(in_hex));
                }
            }
        }
        text
    }

    fn encode(self, character: char) -> Option<Vec<u8>> {
        match self {
            Self::Utf8 => Some(character.to_string().into_bytes()),
            Self::SevenBit if !character.is_ascii() => None,
            _ => u8::try_from(character).ok().map(|byte| vec![byte]),
        }
    }
}

fn show_character(character: char, text: &mut String) {
    match u32::from(character) {
        code @ 0..=0x7F => text.push_str(&visible(&[code as u8])),
        // These cannot be seen, or would break or reorder the line.
        code @ (0x80..=0xA0
        | 0xAD
        | 0x61C
        | 0x200B..=0x200F
        | 0x2028..=0x202E
        | 0x2060..=0x206F
        | 0xFEFF) => {
            text.push_str(&format!("<U+{code:04X}>"));
        }
        _ => text.push(character),
    }
}

/// A check value over the typed data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Checksum {
    /// There is none.
    #[default]
    None,
    /// The XOR of all bytes.
    Xor,
    /// Their sum, modulo 256.
    Sum,
    /// The two's complement of their sum.
    Lrc,
    /// CRC-16 as in Modbus, low byte first.
    Crc16,
}

impl Checksum {
    fn of(self, data: &[u8]) -> Vec<u8> {
        match self {
            Self::None => Vec::new(),
            Self::Xor => vec![data.iter().fold(0, |xor, byte| xor ^ byte)],
            Self::Sum => vec![lrc(data).wrapping_neg()],
            Self::Lrc => vec![lrc(data)],
            Self::Crc16 => crc(data).into(),
        }
    }
}

/// How typed text becomes data: its bytes, then the checksum over them, then the line ending.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recipe {
    /// Text or hex.
    pub notation: Notation,
    /// The encoding of text.
    pub encoding: Encoding,
    /// The checksum.
    pub checksum: Checksum,
    /// The bytes that end the line.
    pub line_ending: Vec<u8>,
}

impl Recipe {
    /// The data for `typed`.
    pub fn compose(&self, typed: &str) -> Result<Vec<u8>, Mistake> {
        let mut data = self.read(typed)?;
        if !data.is_empty() {
            data.extend(self.checksum.of(&data));
        }
        data.extend(&self.line_ending);
        Ok(data)
    }

    /// The bytes that `typed` spells, with nothing added.
    pub fn read(&self, typed: &str) -> Result<Vec<u8>, Mistake> {
        match (self.notation, typed) {
            (Notation::Text, _) => read_text(typed, self.encoding),
            (Notation::Hex, _) => match parse_hex(typed) {
                Ok(bytes) => Ok(bytes),
                Err(InputError::NotHex(word, at)) => {
                    let place = at..at + word.trim_end_matches('…').chars().count();
                    Err(Mistake { place, error: InputError::NotHex(word, at) })
                }
                Err(_) => Ok(Vec::new()),
            },
        }
    }
}

/// What is wrong with typed data, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mistake {
    /// The characters at fault, counted from 0.
    pub place: Range<usize>,
    /// What is wrong with them.
    pub error: InputError,
}

impl Worded for Mistake {
    fn words(&self, language: Language) -> String {
        self.error.words(language)
    }
}

english_error!(Mistake);

fn read_text(typed: &str, encoding: Encoding) -> Result<Vec<u8>, Mistake> {
    let characters: Vec<char> = typed.chars().collect();
    let (mut bytes, mut at) = (Vec::new(), 0);
    while let rest @ [first, ..] = &characters[at..] {
        if let Some((byte, length)) = escape(rest) {
            bytes.push(byte);
            at += length;
        } else if *first == '\\' {
            let length = if rest.get(1) == Some(&'x') { 4 } else { 2 }.min(rest.len());
            let error = InputError::NotAnEscape(rest[..length].iter().collect(), at);
            return Err(Mistake { place: at..at + length, error });
        } else {
            let mistake = || Mistake { place: at..at + 1, error: InputError::NotEncodable(*first) };
            bytes.extend(encoding.encode(*first).ok_or_else(mistake)?);
            at += 1;
        }
    }
    Ok(bytes)
}

/// The byte that `rest` begins by naming, and how many characters do so.
fn escape(rest: &[char]) -> Option<(u8, usize)> {
    match rest {
        ['\\', 'x', high, low, ..] => {
            Some(((high.to_digit(16)? << 4 | low.to_digit(16)?) as u8, 4))
        }
        ['\\', letter, ..] => {
            let place = r"rnt0e\<".find(*letter)?;
            Some((b"\r\n\t\0\x1B\\<"[place], 2))
        }
        ['<', name @ ..] => {
            let length = name.iter().take(5).position(|character| *character == '>')?;
            Some((control_code(&String::from_iter(&name[..length]))?, length + 2))
        }
        _ => None,
    }
}
