//! Beckhoff's Modbus stations, which two rotary switches both address and set up.

mod codes;
mod flashes;
mod plan;
mod position;
mod settings;
mod table100;

#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

pub use flashes::FlashParameter;
pub use plan::{Plan, Step};
pub use position::{Position, Switches};
pub use settings::{CouplerSettings, PartialFrame, Setting};
pub use table100::Table100;

use super::{Remark, remark};
use crate::protocol::modbus::Unit;
use crate::text::{InputError, by_key};

/// A family of Modbus stations with rotary switches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Coupler {
    /// The Fieldbus Box: IPxxxx-B730 and IL230x-B730.
    B730,
    /// The BK7300 bus coupler.
    Bk7300,
}

impl Coupler {
    /// Every family.
    pub const ALL: &[Self] = &[Self::B730, Self::Bk7300];

    /// The register that holds the watchdog time in milliseconds.
    pub const WATCHDOG_REGISTER: u16 = super::station::address::WATCHDOG_TIME;

    /// Its name in links.
    pub const fn key(self) -> &'static str {
        match self {
            Self::B730 => "b730",
            Self::Bk7300 => "bk7300",
        }
    }

    /// Its name for people.
    pub const fn name(self) -> &'static str {
        match self {
            Self::B730 => "Fieldbus Box B730",
            Self::Bk7300 => "BK7300",
        }
    }

    /// The family of a device that calls itself `name`.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        Self::ALL.iter().copied().find(|coupler| name.contains(coupler.key()))
    }

    /// The switch positions that give it the address `unit`.
    pub fn switches_for(self, unit: Unit) -> Result<Switches, Remark> {
        let (name, last) = (self.name(), *self.addresses().end());
        let switches = Switches::try_from(unit.0).ok();
        switches.filter(|_| self.addresses().contains(&unit.0)).ok_or_else(|| {
            remark!(
                "{unit} is not an address of the {name}. Use 1 to {last}.",
                "{unit} ist keine Adresse für {name}. Möglich sind 1 bis {last}.",
            )
        })
    }

    /// What it does when it is switched on at `switches`.
    ///
    /// A BK7300 takes settings only with nothing but its end terminal plugged in. The Box ignores
    /// `end_terminal_only`.
    pub fn meaning(self, switches: Switches, end_terminal_only: bool) -> Position {
        let number = switches.number();
        let takes_codes = match self {
            Self::B730 => !self.addresses().contains(&number),
            Self::Bk7300 => end_terminal_only,
        };
        let code = self.codes().into_iter().find(|step| step.switches == switches);
        let shown = FlashParameter::ALL.iter().find(|shown| shown.switches() == switches);
        match (code, shown) {
            _ if number == 0 => Position::Ks2000,
            _ if !takes_codes => Position::Address(Unit(number)),
            (Some(step), _) => Position::Sets(step.setting),
            (_, Some(&shown)) => Position::Shows(shown),
            _ if self == Self::B730 && number == codes::B730_RESERVED => Position::Reserved,
            _ => Position::Unassigned,
        }
    }

    /// Every switch position that changes a setting, in rising order.
    pub fn codes(self) -> Vec<Step> {
        match self {
            Self::B730 => codes::b730(),
            Self::Bk7300 => codes::bk7300(),
        }
    }

    /// The BK7300's manual gives no range, so it is all that two decimal switches can show.
    const fn addresses(self) -> RangeInclusive<u8> {
        match self {
            Self::B730 => 1..=69,
            Self::Bk7300 => 1..=99,
        }
    }
}

impl FromStr for Coupler {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        by_key(text, Self::ALL, Self::key)
    }
}
