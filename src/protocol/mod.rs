//! Protocols as state machines: bytes and time in, bytes, results and a deadline out.
//!
//! ASCII, STX/ETX, 3964(R) and RK512 are used through [`terminal`](crate::terminal).

mod dissection;
pub mod modbus;
pub(crate) mod p3964;
pub(crate) mod plain;
pub(crate) mod rk512;
pub(crate) mod stream;

pub use dissection::{Dissection, Field, FieldRole, dissect};
