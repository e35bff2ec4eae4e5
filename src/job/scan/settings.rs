use std::str::FromStr;

use crate::line::{Baud, CharacterFrame, Parity};
use crate::protocol::modbus::{Mode, Setup};
use crate::text::{InputError, parse_list};

/// What `all` stands for, the likeliest first.
const BAUDS: [u32; 11] = [9600, 19_200, 38_400, 115_200, 57_600, 4800, 2400, 1200, 600, 300, 150];
const COMMON_BAUDS: usize = 6;
const MAX_LIST: usize = 32;

/// The baud rates, frames and modes that a scan combines. An empty list means the line's own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScanSettings {
    /// Baud rates.
    pub bauds: Vec<Baud>,
    /// Character frames.
    pub frames: Vec<CharacterFrame>,
    /// Modes.
    pub modes: Vec<Mode>,
}

impl ScanSettings {
    /// Reads a comma list of baud rates, `all`, or nothing.
    pub fn parse_bauds(text: &str) -> Result<Vec<Baud>, InputError> {
        parse_choices(text, &BAUDS.map(Baud::known))
    }

    /// Reads a comma list of frames, `all`, or nothing.
    pub fn parse_frames(text: &str) -> Result<Vec<CharacterFrame>, InputError> {
        parse_choices(text, CharacterFrame::ALL)
    }

    /// Reads a comma list of modes, `all`, or nothing.
    pub fn parse_modes(text: &str) -> Result<Vec<Mode>, InputError> {
        parse_choices(text, &[Mode::Rtu, Mode::Ascii])
    }

    /// Every workable combination, with `own` first and then by likelihood.
    pub fn setups(&self, own: Setup) -> Vec<Setup> {
        let mut setups = Vec::new();
        for baud in or_own(&self.bauds, own.line.baud) {
            for frame in or_own(&self.frames, own.line.frame) {
                for mode in or_own(&self.modes, own.mode) {
                    let mut setup = Setup { mode, ..own };
                    (setup.line.baud, setup.line.frame) = (baud, frame);
                    if setup.is_workable() && !setups.contains(&setup) {
                        let place = |setup: &Setup| (*setup != own, rank(*setup));
                        let index = setups.partition_point(|other| place(other) <= place(&setup));
                        setups.insert(index, setup);
                    }
                }
            }
        }
        setups
    }
}

fn or_own<T: Copy>(chosen: &[T], own: T) -> Vec<T> {
    if chosen.is_empty() { vec![own] } else { chosen.to_vec() }
}

fn parse_choices<T: Copy + FromStr<Err = InputError>>(
    text: &str,
    all: &[T],
) -> Result<Vec<T>, InputError> {
    match text.trim().to_ascii_lowercase().as_str() {
        "" => Ok(Vec::new()),
        "all" | "alle" => Ok(all.to_vec()),
        _ => parse_list(text, MAX_LIST, str::parse),
    }
}

fn baud_rank(setup: Setup) -> usize {
    // A rate that the user had to type is one that the user suspects.
    BAUDS.iter().position(|&rate| rate == setup.line.baud.get()).unwrap_or(0)
}

/// A device with two stop bits nearly always answers to one, so those frames come last.
pub(super) fn is_common(setup: Setup) -> bool {
    let frame = setup.line.frame;
    let is_standard_ascii = frame.data_bits() == 8 || frame.parity() != Parity::None;
    baud_rank(setup) < COMMON_BAUDS && frame.stop_bits() == 1 && is_standard_ascii
}

fn rank(setup: Setup) -> (bool, bool, bool, usize) {
    let second_stop_bit = setup.line.frame.stop_bits() == 2;
    (!is_common(setup), second_stop_bit, setup.mode == Mode::Ascii, baud_rank(setup))
}
