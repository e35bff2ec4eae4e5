//! The control and status word of a KL6031 or KL6041. Each request and its answer share a bit.

use super::Window;

/// TR and TA.
pub const TRANSMIT: u16 = 1;
/// RA and RR.
pub const RECEIVE: u16 = 1 << 1;
/// IR and IA. IA also says that a continuous send is done.
pub const INIT: u16 = 1 << 2;
/// SC, in the control word.
pub const SEND_CONTINUOUS: u16 = 1 << 3;
/// BUF_F, in the status word.
pub const BUFFER_FULL: u16 = 1 << 3;
/// In R34: bytes collect in the terminal until `SEND_CONTINUOUS` releases them.
pub const CONTINUOUS_FEATURE: u16 = 1 << 6;
pub const SEND_BUFFER: usize = 128;

pub fn with_length(window: Window, bits: u16, length: usize) -> u16 {
    bits | (length as u16) << if window.has_control_word() { 8 } else { 4 }
}

pub fn length_of(window: Window, word: u16) -> usize {
    usize::from(if window.has_control_word() { word >> 8 } else { word >> 4 & 7 })
}
