use super::codes::BAUD_RATES;
use super::plan::{baud_index, check_frame};
use super::{CouplerSettings, PartialFrame, Setting};
use crate::device::{Remark, remark};
use crate::line::{Baud, CharacterFrame, Parity};
use crate::protocol::modbus::Mode;
use crate::text::Label;

const EIGHT_BITS: u16 = 1;
const SEVEN_BITS_AND_PARITY: u16 = 3;
const EIGHT_BITS_AND_PARITY: u16 = 7;
const TWO_STOP_BITS: u16 = 1 << 4;
const ODD_PARITY: u16 = 1 << 12;
const FASTEST_RATE: u16 = 0x8000;

/// Registers 0 to 3 of the Fieldbus Box's Table 100.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Table100(pub [u16; 4]);

impl Table100 {
    /// What each register holds.
    pub const NAMES: [Label; 4] = [
        Label("Watchdog", "Watchdog"),
        Label("Protocol", "Protokoll"),
        Label("Character frame", "Zeichenformat"),
        Label("Baud rate", "Baudrate"),
    ];

    /// The registers for `settings`, each `None` if the settings leave it open.
    pub fn words(settings: &CouplerSettings) -> Result<[Option<u16>; 4], Remark> {
        settings.frame.map(check_frame).transpose()?;
        Ok([
            settings.watchdog,
            settings.mode.map(|mode| u16::from(mode == Mode::Ascii)),
            settings.frame.and_then(PartialFrame::whole).map(frame_word),
            settings.baud.map(baud_index).transpose()?.map(|index| FASTEST_RATE + index as u16),
        ])
    }

    /// What `word` means in the register with that number.
    pub fn meaning(register: usize, word: u16) -> Result<Setting, Remark> {
        let (setting, allowed) = match register {
            0 => return Ok(Setting::Watchdog(word)),
            1 => {
                let mode = [Mode::Rtu, Mode::Ascii].get(usize::from(word)).copied();
                (mode.map(Setting::Mode), "0 (RTU), 1 (ASCII)")
            }
            2 => (frame_of(word).map(Setting::Frame), "1, 3, 7 (+ 0x0010, + 0x1000)"),
            3 => {
                let rate = BAUD_RATES.get(usize::from(word.wrapping_sub(FASTEST_RATE)));
                (rate.map(|&rate| Setting::Baud(Baud::known(rate))), "0x8000 … 0x8008")
            }
            _ => (None, "–"),
        };
        setting.ok_or_else(|| {
            remark!(
                "0x{word:04X} is not a valid code for register {register}. Valid are: {allowed}.",
                "0x{word:04X} ist kein gültiger Code für Register {register}. Gültig sind: {allowed}.",
            )
        })
    }

    /// The settings that the registers hold, or the first code that is invalid.
    pub fn settings(self) -> Result<CouplerSettings, Remark> {
        let mut settings = CouplerSettings::default();
        for (register, word) in self.0.into_iter().enumerate() {
            settings.store(Self::meaning(register, word)?);
        }
        Ok(settings)
    }
}

fn frame_word(frame: CharacterFrame) -> u16 {
    let length = match (frame.data_bits(), frame.parity()) {
        (_, Parity::None) => EIGHT_BITS,
        (7, _) => SEVEN_BITS_AND_PARITY,
        _ => EIGHT_BITS_AND_PARITY,
    };
    let stop = if frame.stop_bits() == 2 { TWO_STOP_BITS } else { 0 };
    length | stop | if frame.parity() == Parity::Odd { ODD_PARITY } else { 0 }
}

fn frame_of(word: u16) -> Option<CharacterFrame> {
    let parity = if word & ODD_PARITY == 0 { Parity::Even } else { Parity::Odd };
    let (data_bits, parity) = match word & !(TWO_STOP_BITS | ODD_PARITY) {
        // Without a parity bit, bit 12 has nothing to choose.
        EIGHT_BITS => (8, Parity::None),
        SEVEN_BITS_AND_PARITY => (7, parity),
        EIGHT_BITS_AND_PARITY => (8, parity),
        _ => return None,
    };
    Some(CharacterFrame::known(data_bits, parity, 1 + u8::from(word & TWO_STOP_BITS != 0)))
}
