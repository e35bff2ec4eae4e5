use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{FlashParameter, Setting};
use crate::protocol::modbus::Unit;
use crate::text::{InputError, Language, Worded, parse_number, say};

/// The positions of the x10 and x1 switches, 00 to 99.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "u8", into = "u8")]
pub struct Switches(u8);

impl Switches {
    /// For positions that a table of ours states.
    pub(crate) const fn known(number: u8) -> Self {
        Self(number)
    }

    /// Both digits as one number.
    pub const fn number(self) -> u8 {
        self.0
    }

    /// Where the x10 switch stands.
    pub const fn tens(self) -> u8 {
        self.0 / 10
    }

    /// Where the x1 switch stands.
    pub const fn ones(self) -> u8 {
        self.0 % 10
    }

    /// With x10 turned that many notches on from 0. A switch has no end stop.
    pub const fn with_tens(self, notches: u8) -> Self {
        Self(notches % 10 * 10 + self.ones())
    }

    /// With x1 turned that many notches on from 0.
    pub const fn with_ones(self, notches: u8) -> Self {
        Self(self.tens() * 10 + notches % 10)
    }
}

impl From<Switches> for u8 {
    fn from(switches: Switches) -> Self {
        switches.0
    }
}

impl TryFrom<u8> for Switches {
    type Error = InputError;

    fn try_from(number: u8) -> Result<Self, InputError> {
        number.to_string().parse()
    }
}

impl FromStr for Switches {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        parse_number(text, 0..=99).map(Self)
    }
}

/// What a switch position means at power-on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Position {
    /// The device talks to the KS2000 software, and not Modbus.
    Ks2000,
    /// The device joins the bus as this unit.
    Address(Unit),
    /// The device stores this setting.
    Sets(Setting),
    /// The BK7300 flashes the value of this parameter.
    Shows(FlashParameter),
    /// The manual reserves the position.
    Reserved,
    /// The manual gives the position no meaning.
    Unassigned,
}

impl Worded for Position {
    fn words(&self, language: Language) -> String {
        match self {
            Self::Ks2000 => say!(
                language,
                "Not an address: reserved for the KS2000 configuration software.",
                "Keine Adresse: für die Konfigurationssoftware KS2000 reserviert.",
            ),
            Self::Address(unit) => {
                say!(language, "Modbus address {unit}.", "Modbus-Adresse {unit}.")
            }
            Self::Sets(setting) => {
                let setting = setting.words(language);
                say!(
                    language,
                    "Not an address: power-on stores a setting ({setting}).",
                    "Keine Adresse: Das Einschalten speichert eine Einstellung ({setting}).",
                )
            }
            Self::Shows(parameter) => {
                let parameter = parameter.words(language);
                say!(
                    language,
                    "Not an address: the LEDs flash a stored value ({parameter}).",
                    "Keine Adresse: Die LEDs blinken einen gespeicherten Wert ({parameter}).",
                )
            }
            Self::Reserved => say!(
                language,
                "Not an address: the maker has reserved this position. Do not use it.",
                "Keine Adresse: Diese Stellung ist vom Hersteller reserviert. Nicht verwenden.",
            ),
            Self::Unassigned => say!(
                language,
                "Invalid: this position is unassigned, neither an address nor a code.",
                "Ungültig: Diese Stellung ist nicht belegt, weder Adresse noch Code.",
            ),
        }
    }
}
