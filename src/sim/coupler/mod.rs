//! A Fieldbus Box or BK7300 with its switches, its supply and its stored settings.

mod interface;

#[cfg(test)]
mod tests;

use super::{DemoAction, DemoPanel, Device};
use crate::device::{Coupler, CouplerSettings, Position, Setting, Switches};
use crate::line::{Instant, LineError, LineSettings, millis};
use crate::protocol::modbus::{Setup, Slave};
use interface::Interface;

/// A coupler, which reads its switches only at power-on.
pub(crate) struct SimulatedCoupler {
    coupler: Coupler,
    name: &'static str,
    stored: CouplerSettings,
    switches: Switches,
    end_terminal_only: bool,
    started_at: Option<Switches>,
    flashes: Option<u8>,
    /// Present while it is on, at an address.
    station: Option<(Slave, Interface)>,
}

impl SimulatedCoupler {
    /// A running coupler: as delivered, but for `changes` and its switches.
    pub fn new(
        coupler: Coupler,
        name: &'static str,
        switches: Switches,
        changes: &[Setting],
    ) -> Self {
        let mut stored = CouplerSettings::factory();
        changes.iter().for_each(|&change| stored.store(change));
        let mut device = Self {
            coupler,
            name,
            stored,
            switches,
            end_terminal_only: false,
            started_at: None,
            flashes: None,
            station: None,
        };
        device.switch_on();
        device
    }

    fn setup(&self) -> Setup {
        Setup { delay: millis(2), ..self.stored.setup().unwrap_or_default() }
    }

    fn switch_on(&mut self) {
        self.started_at = Some(self.switches);
        match self.coupler.meaning(self.switches, self.end_terminal_only) {
            Position::Address(unit) => {
                let interface = Interface::new(self.coupler, self.name, &self.stored);
                self.station = Some((Slave::new(unit, self.setup()), interface));
            }
            Position::Sets(setting) => {
                self.stored.store(setting);
                self.flashes = (self.coupler == Coupler::Bk7300).then_some(self.switches.ones());
            }
            Position::Shows(parameter) => self.flashes = parameter.count(&self.stored),
            Position::Ks2000 | Position::Reserved | Position::Unassigned => {}
        }
    }

    fn switch_off(&mut self) {
        if let Some((_, interface)) = self.station.take() {
            self.stored.watchdog = Some(interface.watchdog());
        }
        (self.started_at, self.flashes) = (None, None);
    }
}

impl Device for SimulatedCoupler {
    fn line(&self) -> LineSettings {
        self.setup().line
    }

    fn handle_character(&mut self, character: Result<u8, LineError>, now: Instant) {
        let Some((link, interface)) = &mut self.station else { return };
        match character {
            Ok(byte) => link.handle_bytes(&[byte], now, interface),
            Err(_) => link.handle_line_error(),
        }
    }

    fn poll_transmit(&mut self, now: Instant) -> Option<Vec<u8>> {
        let (link, interface) = self.station.as_mut()?;
        link.poll_transmit(now, interface)
    }

    fn deadline(&self) -> Option<Instant> {
        self.station.as_ref()?.0.deadline()
    }

    fn panel(&self) -> Option<DemoPanel> {
        Some(DemoPanel {
            coupler: self.coupler,
            name: self.name.to_owned(),
            switches: self.switches,
            started_at: self.started_at,
            end_terminal_only: self.end_terminal_only,
            flashes: self.flashes,
            setup: self.stored.setup()?,
        })
    }

    fn operate(&mut self, action: &DemoAction, _now: Instant) {
        let is_off = self.started_at.is_none();
        match *action {
            DemoAction::TurnTens(_, digit) => self.switches = self.switches.with_tens(digit),
            DemoAction::TurnOnes(_, digit) => self.switches = self.switches.with_ones(digit),
            DemoAction::Power(_, true) if is_off => self.switch_on(),
            DemoAction::Power(_, false) => self.switch_off(),
            DemoAction::EndTerminalOnly(_, only) if is_off => self.end_terminal_only = only,
            DemoAction::Power(..) | DemoAction::EndTerminalOnly(..) => {}
        }
    }
}
