//! The switch tables of both manuals.

use super::{Setting, Step, Switches};
use crate::line::{Baud, CharacterFrame, Parity};
use crate::protocol::modbus::Mode;

/// In the order of the codes 81 to 89, of 3/1 to 3/9, and of Table 100.
pub(super) const BAUD_RATES: [u32; 9] = [38_400, 19_200, 9600, 4800, 2400, 1200, 600, 300, 150];

/// Data bits and parity, in the order of the codes 71 to 75 and of 2/1 to 2/5.
pub(super) const CHARACTERS: [(u8, Parity); 5] =
    [(8, Parity::None), (8, Parity::Even), (8, Parity::Odd), (7, Parity::Even), (7, Parity::Odd)];

/// The manual gives code 95 as "about 65 s". This is the most that the register holds.
pub(super) const LONGEST_WATCHDOG: u16 = u16::MAX;
/// Any time from here up is what code 95 gives.
pub(super) const ABOUT_65_S: u16 = 65_000;
pub(super) const B730_WATCHDOGS: [u16; 6] = [0, 1000, 2000, 4000, 8000, LONGEST_WATCHDOG];
pub(super) const B730_RESERVED: u8 = 99;

const MODES: [Setting; 2] = [Setting::Mode(Mode::Rtu), Setting::Mode(Mode::Ascii)];
const STOP_BITS: [Setting; 2] = [Setting::StopBits(1), Setting::StopBits(2)];

pub(super) fn b730() -> Vec<Step> {
    let characters = CHARACTERS.map(|(data_bits, parity)| Setting::Character(data_bits, parity));
    let runs: [(u8, &[Setting]); 6] = [
        (71, &characters),
        (76, &STOP_BITS),
        (81, &baud_rates()),
        (90, &B730_WATCHDOGS.map(Setting::Watchdog)),
        (96, &MODES),
        (98, &[Setting::Factory]),
    ];
    let run = |(first, settings): (u8, &[Setting])| -> Vec<Step> {
        (first..).zip(settings).map(|(number, &setting)| step(number, setting)).collect()
    };
    runs.into_iter().flat_map(run).collect()
}

pub(super) fn bk7300() -> Vec<Step> {
    let dialled = (1..=6).flat_map(|parameter| {
        let values = bk7300_values(parameter).into_iter().filter(|(value, _)| *value <= 9);
        values.map(move |(value, setting)| step(10 * parameter + value, setting))
    });
    dialled.chain([step(99, Setting::Factory)]).collect()
}

/// The values of the parameter that x10 selects. The frame's go up to 12, past what x1 can dial.
pub(super) fn bk7300_values(parameter: u8) -> Vec<(u8, Setting)> {
    let frames = |stop_bits| {
        CHARACTERS.map(|(data_bits, parity)| {
            Setting::Frame(CharacterFrame::known(data_bits, parity, stop_bits))
        })
    };
    let digits = |setting: fn(u8) -> Setting| (0..=9).map(move |digit| (digit, setting(digit)));
    match parameter {
        1 => (1..).zip(MODES).collect(),
        2 => (1..).zip(frames(1).into_iter().chain(STOP_BITS).chain(frames(2))).collect(),
        3 => (1..).zip(baud_rates()).collect(),
        4 => digits(Setting::EndOfFrame).collect(),
        5 => digits(Setting::WatchdogTenths).collect(),
        6 => digits(Setting::WatchdogSeconds).collect(),
        _ => Vec::new(),
    }
}

fn baud_rates() -> [Setting; 9] {
    BAUD_RATES.map(|rate| Setting::Baud(Baud::known(rate)))
}

fn step(number: u8, setting: Setting) -> Step {
    Step { switches: Switches::known(number), setting }
}
