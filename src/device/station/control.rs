//! The control and status byte of a complex channel in register mode.

pub const REGISTER_MODE: u16 = 0x80;
pub const WRITE: u16 = 0x40;
/// The bits that hold the register's number.
pub const NUMBER: u16 = 0x3F;
