use std::ops::Range;

use super::Device;
use crate::line::{Instant, LineError, LineSettings};
use crate::protocol::modbus::{
    DeviceIdentification, ExceptionCode, Model, Reply, Request, Setup, Slave, Table, Unit,
};

/// A plain Modbus device with four tables and every function that the master speaks.
#[derive(Debug)]
pub(crate) struct GenericSlave {
    link: Slave,
    pub tables: Tables,
}

/// A generic slave's data. Bits are held as 0 and 1.
#[derive(Debug)]
pub(crate) struct Tables {
    cells: [Vec<u16>; 4],
    /// Vendor, product code and revision.
    pub identity: [&'static str; 3],
    /// Brings the inputs up to date before each request.
    pub animate: fn(&mut Self, Instant),
}

impl GenericSlave {
    /// A slave with `size` zeros in each table.
    pub fn new(unit: Unit, setup: Setup, size: usize) -> Self {
        let tables = Tables {
            cells: std::array::from_fn(|_| vec![0; size]),
            identity: ["Baudwerk", "Generic slave", "1"],
            animate: |_, _| {},
        };
        Self { link: Slave::new(unit, setup), tables }
    }
}

impl Tables {
    pub fn read(&self, table: Table, address: u16, count: usize) -> Result<&[u16], ExceptionCode> {
        self.cells[table as usize].get(range(address, count)).ok_or(ExceptionCode::ILLEGAL_ADDRESS)
    }

    pub fn write(
        &mut self,
        table: Table,
        address: u16,
        values: &[u16],
    ) -> Result<(), ExceptionCode> {
        let cells = self.cells[table as usize].get_mut(range(address, values.len()));
        cells.ok_or(ExceptionCode::ILLEGAL_ADDRESS)?.copy_from_slice(values);
        Ok(())
    }

    fn identify(&self, category: u8, object: u8) -> Result<Reply, ExceptionCode> {
        let known = usize::from(object) < self.identity.len();
        let wanted = match category {
            1..=3 if known => object..=2,
            1..=3 => 0..=2,
            4 if known => object..=object,
            4 => return Err(ExceptionCode::ILLEGAL_ADDRESS),
            _ => return Err(ExceptionCode::ILLEGAL_VALUE),
        };
        let objects =
            wanted.map(|number| (number, self.identity[usize::from(number)].into())).collect();
        Ok(Reply::DeviceIdentification(DeviceIdentification {
            conformity: 0x81,
            next_object: None,
            objects,
        }))
    }
}

fn range(address: u16, count: usize) -> Range<usize> {
    usize::from(address)..usize::from(address) + count
}

impl Model for Tables {
    fn answer(&mut self, request: &Request, now: Instant) -> Result<Reply, ExceptionCode> {
        (self.animate)(self, now);
        match request {
            &Request::Read { table, address, count } => {
                let cells = self.read(table, address, count.into())?;
                return Ok(if table.holds_bits() {
                    Reply::Bits(cells.iter().map(|&cell| cell != 0).collect())
                } else {
                    Reply::Registers(cells.to_vec())
                });
            }
            &Request::WriteCoil { address, on } => {
                self.write(Table::Coils, address, &[on.into()])?
            }
            &Request::WriteRegister { address, value } => {
                self.write(Table::Holding, address, &[value])?
            }
            Request::WriteCoils { address, values } => {
                let cells: Vec<u16> = values.iter().copied().map(u16::from).collect();
                self.write(Table::Coils, *address, &cells)?;
            }
            Request::WriteRegisters { address, values } => {
                self.write(Table::Holding, *address, values)?
            }
            &Request::MaskWrite { address, and_mask, or_mask } => {
                let old = self.read(Table::Holding, address, 1)?[0];
                self.write(Table::Holding, address, &[old & and_mask | or_mask & !and_mask])?;
            }
            Request::ReadWrite { read_address, read_count, write_address, values } => {
                let count = usize::from(*read_count);
                // A refused request must not have written anything.
                self.read(Table::Holding, *read_address, count)?;
                self.write(Table::Holding, *write_address, values)?;
                return Ok(Reply::Registers(
                    self.read(Table::Holding, *read_address, count)?.to_vec(),
                ));
            }
            Request::ReadExceptionStatus => {
                let first_coils = self.cells[Table::Coils as usize].iter().take(8).rev();
                return Ok(Reply::ExceptionStatus(
                    first_coils.fold(0, |byte, &coil| byte << 1 | coil as u8),
                ));
            }
            Request::ReportServerId => {
                const RUNNING: u8 = 0xFF;
                return Ok(Reply::ServerId([self.identity[1].as_bytes(), &[RUNNING]].concat()));
            }
            &Request::ReadDeviceIdentification { category, object } => {
                return self.identify(category, object);
            }
            Request::Diagnostics { .. } | Request::GetEventCounter => {}
            Request::Raw(_) => return Err(ExceptionCode::ILLEGAL_FUNCTION),
        }
        Ok(Reply::Written)
    }
}

impl Device for GenericSlave {
    fn line(&self) -> LineSettings {
        self.link.setup().line
    }

    fn handle_character(&mut self, character: Result<u8, LineError>, now: Instant) {
        match character {
            Ok(byte) => self.link.handle_bytes(&[byte], now, &mut self.tables),
            Err(_) => self.link.handle_line_error(),
        }
    }

    fn poll_transmit(&mut self, now: Instant) -> Option<Vec<u8>> {
        self.link.poll_transmit(now, &mut self.tables)
    }

    fn deadline(&self) -> Option<Instant> {
        self.link.deadline()
    }
}
