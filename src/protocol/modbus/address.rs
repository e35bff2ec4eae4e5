use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::RequestError;
use crate::text::{InputError, Label, Language, Worded, by_key, parse_number};

/// A station's address on the bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Unit(pub u8);

impl Unit {
    /// Every station obeys it, and none answers.
    pub const BROADCAST: Self = Self(0);

    /// Whether the standard reserves it (248 to 255). Some devices are shipped there regardless.
    pub const fn is_reserved(self) -> bool {
        self.0 >= 248
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl FromStr for Unit {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        parse_number(text, 0..=u8::MAX).map(Self)
    }
}

/// One of the four tables of the Modbus data model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Table {
    /// Bits that can be written; read by function 1.
    Coils,
    /// Read-only bits; function 2.
    Discrete,
    /// Words that can be written; read by function 3.
    Holding,
    /// Read-only words; function 4.
    Input,
}

impl Table {
    /// The tables in the order of their read functions.
    pub const ALL: [Self; 4] = [Self::Coils, Self::Discrete, Self::Holding, Self::Input];

    /// The table's name in links.
    pub const fn key(self) -> &'static str {
        match self {
            Self::Coils => "coils",
            Self::Discrete => "discrete",
            Self::Holding => "holding",
            Self::Input => "input",
        }
    }

    /// The function that reads it.
    pub const fn read_function(self) -> u8 {
        self as u8 + 1
    }

    /// Whether it holds bits rather than words.
    pub const fn holds_bits(self) -> bool {
        matches!(self, Self::Coils | Self::Discrete)
    }

    /// Whether a master can write it.
    pub const fn is_writable(self) -> bool {
        matches!(self, Self::Coils | Self::Holding)
    }

    /// A wire address in the Modicon notation: holding register 0 is `40001`, 9999 is `410000`.
    pub fn reference(self, address: u16) -> String {
        let prefix = match self {
            Self::Coils => 0,
            Self::Discrete => 1,
            Self::Input => 3,
            Self::Holding => 4,
        };
        format!("{prefix}{:04}", u32::from(address) + 1)
    }

    /// The most items that one telegram reads (clauses 6.1 to 6.4).
    pub(crate) const fn read_limit(self) -> u16 {
        if self.holds_bits() { 2000 } else { 125 }
    }
}

impl FromStr for Table {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        by_key(text, &Self::ALL, Self::key)
    }
}

impl Worded for Table {
    fn words(&self, language: Language) -> String {
        let label = match self {
            Self::Coils => Label("Coils", "Coils"),
            Self::Discrete => Label("Discrete inputs", "Digitale Eingänge"),
            Self::Holding => Label("Holding registers", "Halteregister"),
            Self::Input => Label("Input registers", "Eingangsregister"),
        };
        label.words(language)
    }
}

/// Neighbouring wire addresses of one table, perhaps more than one telegram can carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Span {
    table: Table,
    first: u16,
    last: u16,
}

impl Span {
    /// `count` addresses from `first`. They must end at or before 65535.
    pub fn new(table: Table, first: u16, count: u32) -> Result<Self, RequestError> {
        let further = count.checked_sub(1).ok_or(RequestError::Count(0, 0x1_0000))?;
        let last = u16::try_from(further.saturating_add(first.into()));
        let last = last.map_err(|_| RequestError::PastLastAddress(first, count))?;
        Ok(Self { table, first, last })
    }

    /// The table.
    pub const fn table(self) -> Table {
        self.table
    }

    /// The lowest address.
    pub const fn first(self) -> u16 {
        self.first
    }

    /// The highest address.
    pub const fn last(self) -> u16 {
        self.last
    }

    /// How many addresses it holds.
    pub fn count(self) -> usize {
        (self.first..=self.last).len()
    }

    /// The start and count of each telegram that reads it. No value of `width` words is cut in two.
    pub(crate) fn telegrams(self, width: u8) -> impl Iterator<Item = (u16, u16)> {
        let limit = self.table.read_limit();
        let step = limit - limit % u16::from(width.clamp(1, 4));
        (self.first..=self.last)
            .step_by(step.into())
            .map(move |address| (address, (self.last - address).min(step - 1) + 1))
    }
}
