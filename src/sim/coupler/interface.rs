//! The registers that a running coupler offers over Modbus.

use crate::device::{Coupler, CouplerSettings};
use crate::line::Instant;
use crate::protocol::modbus::{ExceptionCode, Model, Reply, Request, Table};

const INPUTS: u16 = 0x0000;
const OUTPUTS: u16 = 0x0800;
const NAME: u16 = 0x1000;
const LAST_NAME: u16 = 0x1006;
const STATUS: u16 = 0x100C;

/// Digital channels only, with each output wired back to its input.
pub(super) struct Interface {
    name: &'static str,
    channels: u16,
    outputs: u16,
    watchdog: u16,
}

impl Interface {
    pub fn new(coupler: Coupler, name: &'static str, stored: &CouplerSettings) -> Self {
        let channels = if coupler == Coupler::B730 { 4 } else { 8 };
        Self { name, channels, outputs: 0, watchdog: stored.watchdog.unwrap_or_default() }
    }

    /// The time in 0x1120, which outlasts a power cycle.
    pub fn watchdog(&self) -> u16 {
        self.watchdog
    }

    fn register(&self, address: u16) -> Option<u16> {
        let letter = |index: u16| *self.name.as_bytes().get(usize::from(index)).unwrap_or(&0);
        Some(match address {
            INPUTS | OUTPUTS => self.outputs,
            NAME..=LAST_NAME => {
                let first = 2 * (address - NAME);
                u16::from_be_bytes([letter(first), letter(first + 1)])
            }
            STATUS | 0x1010 | 0x1011 => 0,
            0x1012 | 0x1013 => self.channels,
            Coupler::WATCHDOG_REGISTER => self.watchdog,
            _ => return None,
        })
    }

    fn read(&self, table: Table, address: u16, count: u16) -> Option<Reply> {
        let addresses = address..address.checked_add(count)?;
        Some(if table.holds_bits() {
            let bit = |bit| (bit < self.channels).then(|| self.outputs >> bit & 1 == 1);
            Reply::Bits(addresses.map(bit).collect::<Option<_>>()?)
        } else {
            Reply::Registers(addresses.map(|at| self.register(at)).collect::<Option<_>>()?)
        })
    }

    fn write_bits(&mut self, address: u16, values: &[bool]) -> Option<Reply> {
        self.read(Table::Coils, address, values.len() as u16)?;
        for (bit, &on) in (address..).zip(values) {
            self.outputs = self.outputs & !(1 << bit) | u16::from(on) << bit;
        }
        Some(Reply::Written)
    }

    fn write_words(&mut self, address: u16, values: &[u16]) -> Option<Reply> {
        match (address, values) {
            (OUTPUTS, &[value]) => self.outputs = value & ((1 << self.channels) - 1),
            (Coupler::WATCHDOG_REGISTER, &[value]) => self.watchdog = value,
            _ => return None,
        }
        Some(Reply::Written)
    }
}

impl Model for Interface {
    fn answer(&mut self, request: &Request, _now: Instant) -> Result<Reply, ExceptionCode> {
        let reply = match request {
            &Request::Read { table, address, count } => self.read(table, address, count),
            &Request::WriteCoil { address, on } => self.write_bits(address, &[on]),
            Request::WriteCoils { address, values } => self.write_bits(*address, values),
            &Request::WriteRegister { address, value } => self.write_words(address, &[value]),
            Request::WriteRegisters { address, values } => self.write_words(*address, values),
            Request::Diagnostics { .. } => Some(Reply::Written),
            _ => return Err(ExceptionCode::ILLEGAL_FUNCTION),
        };
        reply.ok_or(ExceptionCode::ILLEGAL_ADDRESS)
    }
}
