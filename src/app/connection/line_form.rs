use std::time::Duration;

use baudwerk::line::{Baud, CharacterFrame, EchoSetting, LineSettings};
use baudwerk::protocol::modbus::{Mode, Setup};
use baudwerk::text::parse_number;

use crate::link::Router;
use crate::prelude::*;
use crate::storage;
use crate::ui::{Field, parse_on_off};
use crate::worker::messages::OutputSignals;

const MAX_DELAY_MS: u16 = 10_000;

/// The line's settings, as they stand in the top bar.
#[derive(Clone, Copy)]
pub struct LineForm {
    pub baud: Field<Baud>,
    pub frame: Field<CharacterFrame>,
    pub mode: Field<Mode>,
    pub echo: Field<EchoSetting>,
    pub delay: Field<u16>,
    pub flow_control: Field<bool>,
    pub dtr: Field<bool>,
    pub rts: Field<bool>,
}

impl LineForm {
    pub fn new() -> Self {
        let form = Self {
            baud: Field::parsed("9600"),
            frame: Field::parsed("8N1"),
            mode: Field::parsed("rtu"),
            echo: Field::parsed("auto"),
            delay: Field::new("0", |text| parse_number(text, 0..=MAX_DELAY_MS)),
            flow_control: Field::new("off", parse_on_off),
            dtr: Field::new("on", parse_on_off),
            rts: Field::new("on", parse_on_off),
        };
        // A link must mean the same on every laptop, so it starts from the defaults.
        let remembered = if Router::link_has_keys() { &[][..] } else { &form.link_keys()[..] };
        for (key, text) in remembered.iter().chain(&form.adapter_keys()) {
            storage::load(key).into_iter().for_each(|saved| text.set(saved));
        }
        expect_context::<Router>().bind(None, &form.link_keys());
        form
    }

    pub fn setup(self) -> Option<Setup> {
        let mut line = LineSettings::new(self.baud.get()?, self.frame.get()?);
        line.hardware_flow_control = self.flow_control.get()?;
        let mut setup = Setup::new(line, self.mode.get()?);
        setup.echo = self.echo.get()?;
        setup.delay = Duration::from_millis(self.delay.get()?.into());
        Some(setup)
    }

    /// Takes baud rate, frame and mode from `setup`.
    pub fn adopt(self, setup: Setup) {
        self.baud.set(setup.line.baud);
        self.frame.set(setup.line.frame);
        self.mode.set(setup.mode.key());
    }

    pub fn signals(self) -> OutputSignals {
        OutputSignals { dtr: self.dtr.get() != Some(false), rts: self.rts.get() != Some(false) }
    }

    pub fn remember(self) {
        if self.setup().is_some() {
            for (key, text) in self.link_keys().iter().chain(&self.adapter_keys()) {
                storage::save(key, &text.get());
            }
        }
    }

    fn link_keys(self) -> [(&'static str, RwSignal<String>); 4] {
        [
            ("baud", self.baud.text),
            ("frame", self.frame.text),
            ("mode", self.mode.text),
            ("echo", self.echo.text),
        ]
    }

    fn adapter_keys(self) -> [(&'static str, RwSignal<String>); 4] {
        [
            ("delay", self.delay.text),
            ("flow", self.flow_control.text),
            ("dtr", self.dtr.text),
            ("rts", self.rts.text),
        ]
    }
}
