use std::fmt;
use std::str::FromStr;

use super::codes::{ABOUT_65_S, CHARACTERS, LONGEST_WATCHDOG};
use crate::line::{Baud, CharacterFrame, LineSettings, Parity};
use crate::protocol::modbus::{Mode, Setup};
use crate::text::{InputError, Label, Language, Worded, say};

/// What one switch code stores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// The baud rate.
    Baud(Baud),
    /// Data bits and parity, leaving the stop bits.
    Character(u8, Parity),
    /// The number of stop bits.
    StopBits(u8),
    /// Data bits, parity and stop bits at once.
    Frame(CharacterFrame),
    /// RTU or ASCII.
    Mode(Mode),
    /// The watchdog time in milliseconds. 0 turns it off.
    Watchdog(u16),
    /// The watchdog time's digit for 100 ms.
    WatchdogTenths(u8),
    /// The watchdog time's digit for 1000 ms.
    WatchdogSeconds(u8),
    /// The end-of-frame time: milliseconds in RTU mode, seconds in ASCII mode.
    EndOfFrame(u8),
    /// Everything as delivered.
    Factory,
}

impl Worded for Setting {
    fn words(&self, language: Language) -> String {
        match *self {
            Self::Baud(baud) => say!(language, "{baud} baud", "{baud} Baud"),
            Self::Character(data_bits, parity) => {
                let parity = match parity {
                    Parity::None => Label("no parity", "keine Parität"),
                    Parity::Even => Label("even parity", "gerade Parität"),
                    Parity::Odd => Label("odd parity", "ungerade Parität"),
                }
                .words(language);
                say!(language, "{data_bits} data bits, {parity}", "{data_bits} Datenbits, {parity}")
            }
            Self::StopBits(1) => say!(language, "1 stop bit", "1 Stoppbit"),
            Self::StopBits(count) => say!(language, "{count} stop bits", "{count} Stoppbits"),
            Self::Frame(frame) => {
                let character = Self::Character(frame.data_bits(), frame.parity()).words(language);
                format!("{character}, {}", Self::StopBits(frame.stop_bits()).words(language))
            }
            Self::Mode(mode) => say!(language, "{mode} mode", "{mode}-Modus"),
            Self::Watchdog(0) => say!(language, "watchdog off", "Watchdog aus"),
            Self::Watchdog(LONGEST_WATCHDOG) => {
                say!(language, "watchdog about 65 s", "Watchdog etwa 65 s")
            }
            Self::Watchdog(time) => say!(language, "watchdog {time} ms", "Watchdog {time} ms"),
            Self::WatchdogTenths(digit) => {
                say!(language, "watchdog {digit} × 100 ms", "Watchdog {digit} × 100 ms")
            }
            Self::WatchdogSeconds(digit) => {
                say!(language, "watchdog {digit} × 1000 ms", "Watchdog {digit} × 1000 ms")
            }
            Self::EndOfFrame(0) => say!(
                language,
                "end of frame by baud rate in RTU, off in ASCII",
                "Telegrammende nach Baudrate bei RTU, aus bei ASCII",
            ),
            Self::EndOfFrame(time) => say!(
                language,
                "end of frame {time} ms in RTU, {time} s in ASCII",
                "Telegrammende {time} ms bei RTU, {time} s bei ASCII",
            ),
            Self::Factory => say!(language, "factory settings", "Werkseinstellung"),
        }
    }
}

/// A character frame whose stop bits may be unknown, written `8E1` or `8E`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PartialFrame {
    pub(super) character: (u8, Parity),
    pub(super) stop_bits: Option<u8>,
}

impl PartialFrame {
    /// The frames that the couplers offer, first with known stop bits and then without.
    pub fn all() -> Vec<Self> {
        let with = |stop_bits| CHARACTERS.map(|character| Self { character, stop_bits });
        [Some(1), Some(2), None].into_iter().flat_map(with).collect()
    }

    /// The whole frame, if the stop bits are known.
    pub fn whole(self) -> Option<CharacterFrame> {
        Some(self.with_stop_bits(self.stop_bits?))
    }

    fn with_stop_bits(self, stop_bits: u8) -> CharacterFrame {
        CharacterFrame::known(self.character.0, self.character.1, stop_bits)
    }
}

impl From<CharacterFrame> for PartialFrame {
    fn from(frame: CharacterFrame) -> Self {
        Self { character: (frame.data_bits(), frame.parity()), stop_bits: Some(frame.stop_bits()) }
    }
}

impl fmt::Display for PartialFrame {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let whole = self.with_stop_bits(self.stop_bits.unwrap_or(1)).to_string();
        formatter.write_str(if self.stop_bits.is_some() { &whole } else { &whole[..2] })
    }
}

impl FromStr for PartialFrame {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        match format!("{text}1").parse::<CharacterFrame>() {
            Ok(frame) => Ok(Self { stop_bits: None, ..frame.into() }),
            Err(_) => text.parse::<CharacterFrame>().map(Self::from),
        }
    }
}

/// A coupler's stored settings, as far as they are known. The default knows nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CouplerSettings {
    /// The baud rate.
    pub baud: Option<Baud>,
    /// The character frame.
    pub frame: Option<PartialFrame>,
    /// RTU or ASCII.
    pub mode: Option<Mode>,
    /// The watchdog time in milliseconds. 0 is off.
    pub watchdog: Option<u16>,
    /// The BK7300's end-of-frame time, 0 to 9.
    pub end_of_frame: Option<u8>,
}

impl CouplerSettings {
    /// As delivered: 9600 8N1 RTU, with a watchdog of 1000 ms.
    pub fn factory() -> Self {
        Self {
            frame: Some(CharacterFrame::default().into()),
            watchdog: Some(1000),
            end_of_frame: Some(0),
            ..Self::answering_at(Setup::default())
        }
    }

    /// What an answer at `setup` proves. A receiver cannot tell one stop bit from two.
    pub fn answering_at(setup: Setup) -> Self {
        Self {
            baud: Some(setup.line.baud),
            frame: Some(PartialFrame { stop_bits: None, ..setup.line.frame.into() }),
            mode: Some(setup.mode),
            ..Self::default()
        }
    }

    /// The set-up for talking to the coupler, if enough is known.
    pub fn setup(&self) -> Option<Setup> {
        Some(Setup::new(LineSettings::new(self.baud?, self.frame?.whole()?), self.mode?))
    }

    /// Whether a watchdog register that holds `time` agrees with these settings.
    pub fn has_watchdog(&self, time: u16) -> bool {
        self.watchdog.is_none_or(|own| own == time || own.min(time) >= ABOUT_65_S)
    }

    /// Stores `setting`. A part of a frame or of a time says nothing while the rest is unknown.
    pub(crate) fn store(&mut self, setting: Setting) {
        match setting {
            Setting::Baud(baud) => self.baud = Some(baud),
            Setting::Character(data_bits, parity) => {
                let stop_bits = self.frame.and_then(|frame| frame.stop_bits);
                self.frame = Some(PartialFrame { character: (data_bits, parity), stop_bits });
            }
            Setting::StopBits(count) => {
                self.frame = self.frame.map(|frame| frame.with_stop_bits(count).into());
            }
            Setting::Frame(frame) => self.frame = Some(frame.into()),
            Setting::Mode(mode) => self.mode = Some(mode),
            Setting::Watchdog(time) => self.watchdog = Some(time),
            Setting::WatchdogTenths(digit) => {
                let tenths = u16::from(digit) * 100;
                self.watchdog = self.watchdog.map(|old| (old - old % 1000).saturating_add(tenths));
            }
            Setting::WatchdogSeconds(digit) => {
                let seconds = u16::from(digit).saturating_mul(1000);
                self.watchdog = self.watchdog.map(|old| seconds.saturating_add(old % 1000));
            }
            Setting::EndOfFrame(time) => self.end_of_frame = Some(time),
            Setting::Factory => *self = Self::factory(),
        }
    }

    /// The BK7300's digits for seconds and tenths, if its switches can give this watchdog time.
    pub(super) fn watchdog_digits(&self) -> Option<(u8, u8)> {
        let time = self.watchdog.filter(|time| time % 100 == 0 && *time <= 9900)?;
        Some(((time / 1000) as u8, (time / 100 % 10) as u8))
    }
}
