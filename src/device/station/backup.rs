//! A terminal's registers as a small CSV file.

use std::collections::BTreeMap;

use super::register;
use crate::text::{InputError, Language, Worded, english_error, excerpt, parse_number, say};

const HEADING: &str = "register,value";

/// The registers of one channel, by number.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Backup(pub BTreeMap<u8, u16>);

/// Why a file is no backup, or does not fit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BackupError {
    /// The file is larger than [`Backup::MAX_BYTES`].
    TooLarge,
    /// This line, from 1, has this fault.
    Line(usize, InputError),
    /// This line gives this register a second, different value.
    Repeated(usize, u8),
    /// It has no register R8, and so no type.
    NoType,
    /// It is of this type, and the terminal of this one.
    OtherType(u16, u16),
}

impl Backup {
    /// The largest file that is read.
    pub const MAX_BYTES: usize = 65_536;

    /// The file.
    pub fn to_csv(&self) -> String {
        let rows = self.0.iter().map(|(number, value)| format!("R{number},0x{value:04X}\r\n"));
        format!("{HEADING}\r\n{}", rows.collect::<String>())
    }

    /// Reads a file, also after a spreadsheet or an editor has saved it again.
    pub fn from_file(bytes: &[u8]) -> Result<Self, BackupError> {
        if bytes.len() > Self::MAX_BYTES {
            return Err(BackupError::TooLarge);
        }
        // Only ASCII matters here, so dropping all else undoes UTF-16 and byte-order marks alike.
        let text: String = bytes
            .iter()
            .filter(|byte| (1..0x80).contains(*byte) && **byte != 0x1A)
            .map(|&byte| char::from(byte))
            .collect();
        let mut backup = Self::default();
        for (index, line) in text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
            let cells = line
                .split([',', ';', '\t', '|'])
                .map(|cell| cell.trim().trim_matches(['"', '\'']).trim());
            let cells: Vec<&str> = cells.filter(|cell| !cell.is_empty()).collect();
            let is_register = |cell: &&str| {
                cell.strip_prefix(['R', 'r'])
                    .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
            };
            let at_line = |error| BackupError::Line(index + 1, error);
            let Some(place) = cells.iter().position(is_register) else {
                // Titles and headings come first. Later on, a line that is not understood may be a mistyped register.
                match cells.first() {
                    Some(cell) if !backup.0.is_empty() && !cell.starts_with('#') => {
                        return Err(at_line(InputError::NotOneOf(
                            excerpt(cell),
                            "R0 … R63".into(),
                        )));
                    }
                    _ => continue,
                }
            };
            let number = parse_number(&cells[place][1..], 0..=register::LAST).map_err(at_line)?;
            let value = cells.get(place + 1).or(cells[..place].last()).copied().unwrap_or_default();
            // A decimal or thousands comma has cut the value in two.
            if let Some(tail) =
                cells.get(place + 2).filter(|tail| tail.starts_with(|c: char| c.is_ascii_digit()))
            {
                return Err(at_line(InputError::NotANumber(excerpt(&format!("{value},{tail}")))));
            }
            let value = parse_number(value, 0..=u16::MAX).map_err(at_line)?;
            if backup.0.insert(number, value).is_some_and(|earlier| earlier != value) {
                return Err(BackupError::Repeated(index + 1, number));
            }
        }
        backup.0.contains_key(&register::TYPE).then_some(backup).ok_or(BackupError::NoType)
    }

    /// The writes that bring a terminal from `present` back to this backup.
    ///
    /// Only the user's settings are restored. The maker's registers hold each terminal's own calibration.
    pub fn writes_to_restore(&self, present: &Self) -> Result<Vec<(u8, u16)>, BackupError> {
        let kind =
            |backup: &Self| backup.0.get(&register::TYPE).copied().ok_or(BackupError::NoType);
        let (ours, theirs) = (kind(self)?, kind(present)?);
        if ours != theirs {
            return Err(BackupError::OtherType(ours, theirs));
        }
        let is_setting = |number: u8| {
            number > register::CODE_WORD
                || number == register::BUFFER_FULL && register::is_serial(ours)
        };
        let differs = |(number, value): &(u8, u16)| {
            is_setting(*number) && present.0.get(number) != Some(value)
        };
        Ok(self.0.iter().map(|(number, value)| (*number, *value)).filter(differs).collect())
    }
}

impl Worded for BackupError {
    fn words(&self, language: Language) -> String {
        match self {
            Self::TooLarge => say!(
                language,
                "The file is over 64 KiB, so it is no register backup.",
                "Die Datei ist größer als 64 KiB und daher keine Registersicherung."
            ),
            Self::Line(line, error) => {
                let error = error.words(language);
                say!(language, "Line {line}: {error}", "Zeile {line}: {error}")
            }
            Self::Repeated(line, number) => say!(
                language,
                "Line {line} gives R{number} a second value.",
                "Zeile {line} gibt R{number} einen zweiten Wert."
            ),
            Self::NoType => say!(
                language,
                "Register R8, the terminal's type, is missing. A backup has lines such as R8,0x1799.",
                "Register R8, der Klemmentyp, fehlt. Eine Sicherung hat Zeilen wie R8,0x1799.",
            ),
            Self::OtherType(ours, theirs) => say!(
                language,
                "The backup is of type {ours}, but this terminal is a {theirs}.",
                "Die Sicherung gehört zum Typ {ours}, diese Klemme ist aber eine {theirs}.",
            ),
        }
    }
}

english_error!(BackupError);
