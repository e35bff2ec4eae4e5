//! Explains a traffic record of any protocol: one line of meaning, and each field on its bytes.

mod block;
mod terminal;

use std::ops::Range;

use super::modbus;
use crate::line::{Protocol, Record};
use crate::text::Language;

/// A record in words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dissection {
    /// The meaning in one line.
    pub summary: String,
    /// The fields in wire order. Together they cover every byte once.
    pub fields: Vec<Field>,
}

/// A part of a telegram.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// Its place among the record's bytes.
    pub range: Range<usize>,
    /// What it is for.
    pub role: FieldRole,
    /// Its name.
    pub name: String,
    /// What it says.
    pub value: String,
}

/// What a field is for, so that a view can mark like with like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldRole {
    /// Start and end characters, and a correct checksum.
    Framing,
    /// The unit.
    Station,
    /// The function or sub-function.
    Command,
    /// An address or a count.
    Parameter,
    /// Payload.
    Data,
    /// An exception code, a wrong checksum, or noise.
    Fault,
}

/// Explains a record by the rules of its protocol.
pub fn dissect(record: &Record, language: Language) -> Dissection {
    match record.protocol {
        Protocol::ModbusRtu | Protocol::ModbusAscii => modbus::dissect(record, language),
        _ => terminal::dissect(record, language),
    }
}
