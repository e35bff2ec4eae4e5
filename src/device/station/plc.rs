//! The commands and status bits of the 2-byte PLC interface. They go in the low byte, data in the high.

pub const SELECT_TERMINAL: u8 = 0x80;
pub const SELECT_TABLE: u8 = 0x88;
pub const SELECT_REGISTER: u8 = 0x90;
pub const READ_LOW: u8 = 0x18;
pub const READ_HIGH: u8 = 0x20;
pub const READ_HIGH_AND_ADVANCE: u8 = 0x28;
pub const WRITE_LOW: u8 = 0x98;
pub const WRITE_HIGH: u8 = 0xA0;
pub const TOGGLE: u8 = 0x01;
pub const ERROR: u8 = 0x08;
