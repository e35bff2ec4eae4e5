use serde::{Deserialize, Serialize};

use crate::text::{Label, Language, Worded};

/// The couplers' Modbus interface.
pub(crate) mod address {
    pub const INPUTS: u16 = 0x0000;
    pub const OUTPUTS: u16 = 0x0800;
    pub const NAME: u16 = 0x1000;
    pub const PLC_ANSWER: u16 = 0x100A;
    pub const STATUS: u16 = 0x100C;
    pub const LENGTHS: u16 = 0x1010;
    pub const WATCHDOG_ELAPSED: u16 = 0x1020;
    pub const PLC_COMMAND: u16 = 0x110A;
    pub const WATCHDOG_TIME: u16 = 0x1120;
    pub const WATCHDOG_RESET: u16 = 0x1121;
    pub const WATCHDOG_TYPE: u16 = 0x1122;
    /// Written to `WATCHDOG_RESET` one after the other.
    pub const RESET_WORDS: [u16; 2] = [0xBECF, 0xAFFE];
}

/// The sizes of the four parts of the process image, in bits, as at 0x1010 to 0x1013.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lengths(pub [u16; 4]);

impl Lengths {
    /// What each of the four is.
    pub const NAMES: [Label; 4] = [
        Label("Analog outputs", "Analoge Ausgänge"),
        Label("Analog inputs", "Analoge Eingänge"),
        Label("Digital outputs", "Digitale Ausgänge"),
        Label("Digital inputs", "Digitale Eingänge"),
    ];
    /// Each image has 256 words of address space, whatever a device claims.
    const MAX_BITS: u16 = 256 * 16;

    pub(crate) fn output_words(self) -> u16 {
        self.0[0].min(Self::MAX_BITS).div_ceil(16)
    }

    pub(crate) fn input_words(self) -> u16 {
        self.0[1].min(Self::MAX_BITS).div_ceil(16)
    }

    pub(crate) fn output_bits(self) -> u16 {
        self.0[2].min(Self::MAX_BITS)
    }

    pub(crate) fn input_bits(self) -> u16 {
        self.0[3].min(Self::MAX_BITS)
    }
}

/// A fault that the status word at 0x100C reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StatusBit {
    /// FB: the watchdog has run out.
    Fieldbus,
    /// CNF: the coupler's configuration is wrong.
    Configuration,
    /// KB: the terminal bus or IP-Link has failed.
    TerminalBus,
}

impl StatusBit {
    /// The faults that are set in `status`.
    pub fn all_in(status: u16) -> Vec<Self> {
        let all = [Self::Fieldbus, Self::Configuration, Self::TerminalBus];
        all.into_iter().filter(|bit| status & bit.mask() != 0).collect()
    }

    pub(crate) const fn mask(self) -> u16 {
        match self {
            Self::Fieldbus => 0x8000,
            Self::Configuration => 0x0002,
            Self::TerminalBus => 0x0001,
        }
    }
}

impl Worded for StatusBit {
    fn words(&self, language: Language) -> String {
        let label = match self {
            Self::Fieldbus => Label(
                "FB: the watchdog has run out, and the outputs have dropped.",
                "FB: Der Watchdog ist abgelaufen, die Ausgänge sind abgefallen.",
            ),
            Self::Configuration => Label(
                "CNF: configuration error. The stored configuration does not fit the station.",
                "CNF: Konfigurationsfehler. Die gespeicherte Konfiguration passt nicht zur Station.",
            ),
            Self::TerminalBus => Label(
                "KB: terminal bus or IP-Link error. Count the blink code of the red I/O LED.",
                "KB: Klemmenbus- oder IP-Link-Fehler. Den Blinkcode der roten I/O-LED zählen.",
            ),
        };
        label.words(language)
    }
}

/// What a coupler tells about itself. A part that it refused is `None`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Identity {
    /// Its name.
    pub name: Option<String>,
    /// The status word.
    pub status: Option<u16>,
    /// The image lengths. One that it refused counts as 0, and clears `lengths_complete`.
    pub lengths: Lengths,
    /// Whether it gave all four lengths.
    pub lengths_complete: bool,
    /// The watchdog's time in ms; 0 is off.
    pub watchdog_time: Option<u16>,
    /// The watchdog's timer in ms.
    pub watchdog_elapsed: Option<u16>,
    /// Whether any telegram feeds the watchdog, rather than writes alone. Only a Box has the choice.
    pub fed_by_any_telegram: Option<bool>,
}

impl Identity {
    /// Whether it is a Fieldbus Box. Without a name, the watchdog type register gives it away.
    pub fn is_box(&self) -> bool {
        self.name.as_ref().map_or(self.fed_by_any_telegram.is_some(), |name| name.starts_with('I'))
    }

    /// The watchdog's time in ms. Where it is not told, the factory setting is assumed.
    pub fn assumed_watchdog_time(&self) -> u16 {
        self.watchdog_time.unwrap_or(1000)
    }
}
