//! Beckhoff stations: their modules, process image, registers and blink codes.

mod address_list;
mod backup;
mod blink;
mod catalogue;
pub(crate) mod control;
mod identity;
mod image;
mod leds;
mod mapping;
mod plan;
pub(crate) mod plc;
mod registers;
pub(crate) mod serial;
mod stored;

#[cfg(test)]
mod tests;

pub use backup::{Backup, BackupError};
pub use blink::{BlinkCode, Blinker, Diagnosis};
pub use catalogue::{Module, Scale};
pub use identity::{Identity, Lengths, StatusBit};
pub use image::{Channel, Flow, Place, Snapshot};
pub use leds::{LedMeaning, status_leds};
pub use mapping::{Mapping, Window};
pub use plan::{Head, PlanProblem, Station};
pub use registers::{register_meaning, register_name, table_entry_name};
pub use stored::StationNotes;

pub(crate) use super::kl60x1::CODE_WORD;
pub(crate) use catalogue::Shape;
pub(crate) use identity::address;
pub(crate) use registers::register;
