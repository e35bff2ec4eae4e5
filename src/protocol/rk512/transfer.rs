use std::fmt;

use serde::{Deserialize, Serialize};

use crate::text::{Label, Language, Worded, say};

/// A kind of memory in a PLC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Area {
    /// A data block.
    Db,
    /// An extended data block.
    Dx,
    /// Input bytes.
    Inputs,
    /// Output bytes.
    Outputs,
    /// Flag bytes.
    Flags,
    /// Timers.
    Timers,
    /// Counters.
    Counters,
}

impl Area {
    /// Every area.
    pub const ALL: &[Self] = &[
        Self::Db,
        Self::Dx,
        Self::Inputs,
        Self::Outputs,
        Self::Flags,
        Self::Timers,
        Self::Counters,
    ];

    /// Its letter in a header.
    pub const fn letter(self) -> char {
        match self {
            Self::Db => 'D',
            Self::Dx => 'X',
            Self::Inputs => 'E',
            Self::Outputs => 'A',
            Self::Flags => 'M',
            Self::Timers => 'T',
            Self::Counters => 'Z',
        }
    }

    /// Whether it is made of numbered blocks.
    pub const fn has_blocks(self) -> bool {
        matches!(self, Self::Db | Self::Dx)
    }

    /// The bytes in each of the items that a job's length counts.
    pub const fn item_size(self) -> usize {
        if matches!(self, Self::Inputs | Self::Outputs | Self::Flags) { 1 } else { 2 }
    }

    pub(crate) fn of(letter: u8) -> Option<Self> {
        Self::ALL.iter().copied().find(|area| area.letter() == char::from(letter))
    }
}

impl Worded for Area {
    fn words(&self, language: Language) -> String {
        let label = match self {
            Self::Db => Label("Data block (DB)", "Datenbaustein (DB)"),
            Self::Dx => Label("Extended block (DX)", "Erw. Baustein (DX)"),
            Self::Inputs => Label("Inputs (E)", "Eingänge (E)"),
            Self::Outputs => Label("Outputs (A)", "Ausgänge (A)"),
            Self::Flags => Label("Flags (M)", "Merker (M)"),
            Self::Timers => Label("Timers (T)", "Zeiten (T)"),
            Self::Counters => Label("Counters (Z)", "Zähler (Z)"),
        };
        label.words(language)
    }
}

/// Where an RK512 job begins, written `DB10 DW1` or `MB20`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Location {
    pub(crate) area: Area,
    /// Block and word, or an address with its high byte first.
    pub(crate) place: [u8; 2],
}

impl Location {
    /// A word of a block, in an area that has blocks.
    pub const fn in_block(area: Area, block: u8, word: u8) -> Self {
        Self { area, place: [block, word] }
    }

    /// A byte, timer or counter, in an area that has no blocks.
    pub const fn at(area: Area, address: u16) -> Self {
        Self { area, place: address.to_be_bytes() }
    }

    /// The area.
    pub const fn area(self) -> Area {
        self.area
    }

    /// The name of the item that lies `offset` items further on, without its block: `DW3`.
    pub fn item_name(self, offset: usize) -> String {
        let (letter, address) = (self.area.letter(), usize::from(u16::from_be_bytes(self.place)));
        match self.area {
            Area::Db | Area::Dx => format!("DW{}", usize::from(self.place[1]) + offset),
            Area::Timers | Area::Counters => format!("{letter}{}", address + offset),
            _ => format!("{letter}B{}", address + offset),
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.area {
            Area::Db => write!(formatter, "DB{} ", self.place[0])?,
            Area::Dx => write!(formatter, "DX{} ", self.place[0])?,
            _ => {}
        }
        formatter.write_str(&self.item_name(0))
    }
}

/// The error number in a reaction telegram.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ErrorCode(pub u8);

impl ErrorCode {
    pub(crate) const DENIED: Self = Self(0x0A);
    pub(crate) const BAD_TYPE: Self = Self(0x0C);
    pub(crate) const BAD_BLOCK: Self = Self(0x14);
    pub(crate) const BAD_COMMAND: Self = Self(0x16);
    pub(crate) const STOPPED: Self = Self(0x2A);
    pub(crate) const LOCKED: Self = Self(0x32);
    pub(crate) const BAD_LENGTH: Self = Self(0x34);
    pub(crate) const OUT_OF_SEQUENCE: Self = Self(0x36);
}

impl Worded for ErrorCode {
    fn words(&self, language: Language) -> String {
        let meaning = match *self {
            Self::DENIED => Label(
                "access denied; check that the area exists and is released",
                "Zugriff verweigert; prüfen, ob der Bereich existiert und freigegeben ist",
            ),
            Self::BAD_TYPE => Label(
                "bad data type; check the area and the address",
                "unzulässiger Datentyp; Bereich und Adresse prüfen",
            ),
            Self::BAD_BLOCK => Label(
                "the block is missing or too short; check its number, the word and the length",
                "der Baustein fehlt oder ist zu kurz; Nummer, Wort und Länge prüfen",
            ),
            Self::BAD_COMMAND => Label(
                "bad command; check that SEND or FETCH is supported there",
                "unzulässiger Befehl; prüfen, ob SEND oder FETCH dort unterstützt wird",
            ),
            Self::STOPPED => Label(
                "the CPU is stopped; check its operating mode",
                "die CPU steht in STOP; Betriebszustand prüfen",
            ),
            Self::LOCKED => Label(
                "the block is locked; check its coordination flag",
                "der Baustein ist gesperrt; Koordinierungsmerker prüfen",
            ),
            Self::BAD_LENGTH => Label(
                "bad length; check that the header's length fits the data",
                "falsche Länge; prüfen, ob die Länge im Kopf zu den Daten passt",
            ),
            Self::OUT_OF_SEQUENCE => Label(
                "out of sequence; check for a lost or doubled telegram, and try again",
                "falsche Reihenfolge; auf verlorene oder doppelte Telegramme prüfen und wiederholen",
            ),
            _ => Label("see the device's manual", "siehe Handbuch des Geräts"),
        };
        let (code, meaning) = (self.0, meaning.words(language));
        say!(language, "Error {code:02X}: {meaning}", "Fehler {code:02X}: {meaning}")
    }
}
