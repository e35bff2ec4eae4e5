//! Protocols as state machines: bytes and time in, bytes, results and a deadline out.

pub mod modbus;
