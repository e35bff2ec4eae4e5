use serde::{Deserialize, Serialize};

use crate::device::{Coupler, Position, Switches};
use crate::protocol::modbus::Setup;
use crate::text::{Language, Worded, say};

/// What a hand does to a device of the demo bus. The index is its place in the list of panels.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum DemoAction {
    /// Turns the x10 switch to a digit.
    TurnTens(usize, u8),
    /// Turns the x1 switch to a digit.
    TurnOnes(usize, u8),
    /// Switches the supply on or off.
    Power(usize, bool),
    /// Pulls all of a BK7300's terminals but the end terminal, or plugs them back. It is ignored
    /// while the supply is on.
    EndTerminalOnly(usize, bool),
}

impl DemoAction {
    pub(super) fn panel(&self) -> usize {
        let (Self::TurnTens(panel, _)
        | Self::TurnOnes(panel, _)
        | Self::Power(panel, _)
        | Self::EndTerminalOnly(panel, _)) = *self;
        panel
    }
}

/// The front of a device of the demo bus. Its words say what the device is doing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DemoPanel {
    /// Its family.
    pub coupler: Coupler,
    /// Its type code.
    pub name: String,
    /// Where the switches stand now.
    pub switches: Switches,
    /// Where they stood at power-on, or `None` while it is off.
    pub started_at: Option<Switches>,
    /// Whether nothing but the end terminal is plugged in.
    pub end_terminal_only: bool,
    /// How often I/O RUN and I/O ERR flash, if they show a value.
    pub flashes: Option<u8>,
    /// Its stored line settings.
    pub setup: Setup,
}

impl DemoPanel {
    /// What it made of its switches at power-on, or `None` while it is off.
    pub fn position(&self) -> Option<Position> {
        Some(self.coupler.meaning(self.started_at?, self.end_terminal_only))
    }
}

impl Worded for DemoPanel {
    fn words(&self, language: Language) -> String {
        let setup = self.setup;
        let state = match self.position() {
            None => say!(language, "Off.", "Aus."),
            Some(Position::Address(unit)) => say!(
                language,
                "Running as unit {unit} on {setup}.",
                "Läuft als Teilnehmer {unit} mit {setup}.",
            ),
            Some(Position::Sets(setting)) => {
                let setting = setting.words(language);
                say!(language, "Stored: {setting}.", "Gespeichert: {setting}.")
            }
            Some(Position::Shows(parameter)) => {
                let parameter = parameter.words(language);
                say!(language, "Showing: {parameter}.", "Anzeige: {parameter}.")
            }
            Some(other) => other.words(language),
        };
        match self.flashes {
            Some(count) => {
                say!(language, "{state} Flashes: {count}.", "{state} Blinkt {count}-mal.")
            }
            None => state,
        }
    }
}
