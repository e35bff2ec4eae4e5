//! The two ways to a terminal's registers: its control byte, and the coupler's PLC interface.

use serde::{Deserialize, Serialize};

use super::StationFault;
use super::fault::Abort;
use super::link::Link;
use crate::device::station::{Station, Window, address, control, plc, register};

/// How often an acknowledgement is looked for.
const POLLS: usize = 20;

/// How a set of registers is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum RegisterPath {
    /// Through the channel's input and output windows. Its process data pause meanwhile.
    ControlByte(Window, Window),
    /// Through the PLC interface, by terminal (from 1) and table.
    PlcInterface(u8, u8),
}

/// One channel's registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RegisterTarget {
    /// How they are reached.
    pub path: RegisterPath,
    /// What R8 has to hold, if the module's type is known.
    pub expected_type: Option<u16>,
}

impl RegisterTarget {
    /// A channel of the module at `position` (from 0): by its control byte if that is wanted and mapped.
    pub fn of(
        station: &Station,
        position: usize,
        channel: u8,
        by_control_byte: bool,
    ) -> Option<Self> {
        let module =
            station.modules().get(position).filter(|module| channel < module.register_sets())?;
        let path = match station.control_windows(position, channel).filter(|_| by_control_byte) {
            Some((input, output)) => RegisterPath::ControlByte(input, output),
            None => RegisterPath::PlcInterface(u8::try_from(position + 1).ok()?, channel),
        };
        Some(Self { path, expected_type: module.type_number() })
    }
}

/// An open way to registers. [`Access::close`] has to follow, whatever happens.
pub(super) struct Access<'a> {
    link: &'a Link<'a>,
    path: RegisterPath,
    /// Whether the first data byte is a register's high byte.
    is_swapped: bool,
    /// The channel's outputs before register mode.
    process_data: Option<Vec<u16>>,
    toggle: Option<u8>,
    /// The register that the PLC interface points at.
    selected: Option<u8>,
}

impl<'a> Access<'a> {
    pub fn new(link: &'a Link<'a>, path: RegisterPath) -> Self {
        Self { link, path, is_swapped: false, process_data: None, toggle: None, selected: None }
    }

    /// Reads R8, which proves the terminal and settles the byte order that the sources disagree on.
    pub async fn check_type(&mut self, expected: Option<u16>) -> Result<u16, Abort> {
        let found = self.read(register::TYPE, false).await?;
        // A Box gives its number of channels where its name has the kind of connector.
        let fits = |number: u16| {
            expected
                .map_or((1000..10_000).contains(&number), |expected| number / 10 == expected / 10)
        };
        self.is_swapped = !fits(found) && matches!(self.path, RegisterPath::ControlByte(..));
        let number = self.ordered(found);
        if fits(number) { Ok(number) } else { Err(StationFault::WrongType(found).into()) }
    }

    /// `next_follows` saves the PLC interface a command, if the following register is read next.
    pub async fn read(&mut self, number: u8, next_follows: bool) -> Result<u16, Abort> {
        match self.path {
            RegisterPath::ControlByte(input, output) => {
                self.by_control_byte(input, output, number, None).await
            }
            RegisterPath::PlcInterface(terminal, table) => {
                self.select(terminal, table, number).await?;
                let low = self.command(plc::READ_LOW, 0).await?;
                self.selected = None;
                let high = self
                    .command(
                        if next_follows { plc::READ_HIGH_AND_ADVANCE } else { plc::READ_HIGH },
                        0,
                    )
                    .await?;
                self.selected = Some(number.wrapping_add(next_follows.into()));
                Ok(u16::from_le_bytes([low, high]))
            }
        }
    }

    pub async fn write(&mut self, number: u8, value: u16) -> Result<(), Abort> {
        match self.path {
            RegisterPath::ControlByte(input, output) => {
                self.by_control_byte(input, output, number, Some(value)).await.map(drop)
            }
            RegisterPath::PlcInterface(terminal, table) => {
                let [low, high] = value.to_le_bytes();
                self.select(terminal, table, number).await?;
                self.command(plc::WRITE_LOW, low).await?;
                self.command(plc::WRITE_HIGH, high).await.map(drop)
            }
        }
    }

    /// Gives the channel its process data back.
    pub async fn close(self) -> Result<(), Abort> {
        let (RegisterPath::ControlByte(_, output), Some(before)) = (self.path, self.process_data)
        else {
            return Ok(());
        };
        let restore = |window: Window, words: &mut [u16]| {
            // A channel that was found in register mode must not be sent back into it.
            let control = window
                .read_control(&before)
                .filter(|control| control & control::REGISTER_MODE == 0);
            window.write_control(words, control.unwrap_or(0));
            window.write_word(words, control.and(window.read_word(&before)).unwrap_or(0));
        };
        self.link.change_outputs(output, restore).await
    }

    async fn by_control_byte(
        &mut self,
        input: Window,
        output: Window,
        number: u8,
        value: Option<u16>,
    ) -> Result<u16, Abort> {
        if self.process_data.is_none() {
            self.process_data = Some(self.link.read_outputs(output).await?);
        }
        let acknowledgement = control::REGISTER_MODE | u16::from(number);
        let command = acknowledgement | value.map_or(0, |_| control::WRITE);
        let data = self.ordered(value.unwrap_or(0));
        let request = |window: Window, words: &mut [u16]| {
            window.write_control(words, command);
            window.write_word(words, data);
        };
        self.link.change_outputs(output, request).await?;
        for _ in 0..POLLS {
            let words = self.link.read_inputs(input).await?;
            let status = input.rebased().read_control(&words).unwrap_or(0);
            if status & 0xFF & !control::WRITE == acknowledgement {
                return Ok(self.ordered(input.rebased().read_word(&words).unwrap_or(0)));
            }
        }
        Err(StationFault::NoAcknowledgement.into())
    }

    async fn select(&mut self, terminal: u8, table: u8, number: u8) -> Result<(), Abort> {
        if self.selected.is_none() {
            self.command(plc::SELECT_TERMINAL, terminal).await?;
            self.command(plc::SELECT_TABLE, table).await?;
        }
        if self.selected.take() != Some(number) {
            self.command(plc::SELECT_REGISTER, number).await?;
        }
        self.selected = Some(number);
        Ok(())
    }

    async fn command(&mut self, code: u8, data: u8) -> Result<u8, Abort> {
        // After a failure the toggle is unknown, so it is taken here and put back only on success.
        let toggle = match self.toggle.take() {
            Some(toggle) => toggle,
            None => self.link.read_word(address::PLC_ANSWER).await? as u8 & plc::TOGGLE,
        } ^ plc::TOGGLE;
        self.link
            .write_surely(address::PLC_COMMAND, &[u16::from_be_bytes([data, code | toggle])])
            .await?;
        for _ in 0..POLLS {
            let [answer, status] = self.link.read_word(address::PLC_ANSWER).await?.to_be_bytes();
            if status & plc::TOGGLE == toggle {
                self.toggle = Some(toggle);
                return if status & plc::ERROR == 0 {
                    Ok(answer)
                } else {
                    Err(StationFault::InterfaceError.into())
                };
            }
        }
        Err(StationFault::NoAcknowledgement.into())
    }

    fn ordered(&self, word: u16) -> u16 {
        if self.is_swapped { word.swap_bytes() } else { word }
    }
}
