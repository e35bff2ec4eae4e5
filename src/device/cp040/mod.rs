//! The parameter record of the Yaskawa SLIO CP 040-1CA00.

mod parameters;
mod protocol;
mod record;
mod value;

#[cfg(test)]
mod tests;

pub use parameters::Parameter;
pub use protocol::Protocol;
pub use record::{Record, RecordByte};
