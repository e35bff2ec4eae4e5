//! What the user chooses: the protocol, the trigger and the watchdog's time.

use std::time::Duration;

use baudwerk::line::Protocol;
use baudwerk::monitor::{Decoding, Trigger, TriggerEvent};
use baudwerk::protocol::modbus::{Mode, Unit};
use baudwerk::terminal::Marker;
use baudwerk::text::{parse_hex, parse_number};

use crate::language::words;
use crate::link::{Page, Router};
use crate::prelude::*;
use crate::ui::{Field, card, choose, optional};

const STX_ETX: Protocol = Protocol::StxEtx(1, 1);
/// Modbus stands for both its modes, between which the top bar chooses.
const PROTOCOLS: [(&str, Protocol); 6] = [
    ("modbus", Protocol::ModbusRtu),
    ("3964r", Protocol::P3964R),
    ("3964", Protocol::P3964),
    ("rk512", Protocol::Rk512R),
    ("rk512-3964", Protocol::Rk512),
    ("stx-etx", STX_ETX),
];

#[derive(Clone, Copy)]
pub struct Form {
    protocol: Field<Protocol>,
    start: Field<Marker>,
    end: Field<Marker>,
    event: Field<Option<TriggerEvent>>,
    unit: Field<Option<Unit>>,
    bytes: Field<Vec<u8>>,
    pub stops: Field<bool>,
    watchdog: Field<u16>,
}

impl Form {
    pub fn new() -> Self {
        let form = Self {
            protocol: Field::new("modbus", |text| choose(text, &PROTOCOLS)),
            start: Field::parsed("02"),
            end: Field::parsed("03"),
            event: Field::new("off", |text| {
                (!text.trim().eq_ignore_ascii_case("off")).then(|| text.parse()).transpose()
            }),
            unit: Field::new("", |text| optional(text, str::parse)),
            bytes: Field::new("", |text| {
                if text.trim().is_empty() { Ok(Vec::new()) } else { parse_hex(text) }
            }),
            stops: Field::new("mark", |text| choose(text, &[("mark", false), ("stop", true)])),
            watchdog: Field::new("1000", |text| parse_number(text, 0..=u16::MAX)),
        };
        let keys = [
            ("protocol", form.protocol.text),
            ("start", form.start.text),
            ("end", form.end.text),
            ("trigger", form.event.text),
            ("trigger_unit", form.unit.text),
            ("trigger_bytes", form.bytes.text),
            ("action", form.stops.text),
            ("watchdog", form.watchdog.text),
        ];
        expect_context::<Router>().bind(Some(Page::Monitor), &keys);
        form
    }

    pub fn decoding(self) -> Option<Decoding> {
        Some(match self.protocol.get()? {
            STX_ETX => Decoding::between(self.start.get()?, self.end.get()?),
            protocol => Decoding::new(protocol),
        })
    }

    /// Chooses the protocol that was found.
    pub fn adopt(self, found: &Decoding) {
        if self.decoding().as_ref() != Some(found) {
            let key = PROTOCOLS.iter().find(|(_, protocol)| *protocol == found.protocol());
            self.protocol.set(key.unwrap_or(&PROTOCOLS[0]).0);
            self.start.set("02");
            self.end.set("03");
        }
    }

    pub fn trigger(self) -> Option<Trigger> {
        let mut trigger = Trigger::on(self.event.get()??);
        (trigger.unit, trigger.bytes) = (self.unit.get()?, self.bytes.get()?);
        Some(trigger)
    }

    pub fn watchdog(self) -> Duration {
        Duration::from_millis(self.watchdog.get().unwrap_or(0).into())
    }

    pub fn options_are_valid(self) -> bool {
        let is_off = self.event.get() == Some(None);
        (is_off || self.trigger().is_some())
            && self.stops.get().is_some()
            && self.watchdog.get().is_some()
    }

    pub fn protocol_fields(self) -> AnyView {
        let name = |protocol| {
            if Mode::of(protocol).is_some() { "Modbus".to_owned() } else { words(&protocol) }
        };
        let has_markers = Memo::new(move || self.protocol.get() == Some(STX_ETX));
        let markers = move || {
            let fields = [
                (self.start, tr!("Start (hex)", "Anfang (hex)")),
                (self.end, tr!("End (hex)", "Ende (hex)")),
            ];
            has_markers.get().then(|| {
                fields
                    .map(|(field, label)| field.labelled(label).width("narrow").text_box())
                    .into_any()
            })
        };
        let choices = PROTOCOLS.map(|(key, protocol)| (key, name(protocol)));
        (
            self.protocol.labelled(tr!("Protocol", "Protokoll")).width("medium").select(choices),
            live(markers),
        )
            .into_any()
    }

    pub fn options(self) -> AnyView {
        let events = TriggerEvent::ALL.iter().map(|event| (event.key(), words(event)));
        let events = [("off", tr!("Nothing", "Nichts"))].into_iter().chain(events);
        let actions = [
            ("mark", tr!("Mark it", "Markieren")),
            ("stop", tr!("Mark it and stop", "Markieren, anhalten")),
        ];
        let trigger = view! {
            <div class="row top">
                {self.event.labelled(tr!("Trigger on", "Auslösen bei")).width("wide").select(events)}
                {self.unit.labelled(tr!("Only unit", "Nur Teilnehmer")).placeholder(tr!("any", "alle")).text_box()}
                {self.bytes.labelled(tr!("Only with bytes (hex)", "Nur mit Bytes (hex)")).width("wide").placeholder(tr!("any", "alle")).text_box()}
                {self.stops.labelled(tr!("Then", "Dann")).width("wide").select(actions)}
            </div>
            <p class="hint">{tr!(
                "The trigger acts on what is heard from now on. Stopping keeps all that led up to it, however long the wait.",
                "Der Trigger wirkt auf alles, was ab jetzt empfangen wird. Das Anhalten bewahrt die Vorgeschichte, egal wie lange es dauert.",
            )}</p>
        };
        let watchdog = view! {
            <div class="row">
                {self.watchdog.labelled(tr!("Watchdog (ms)", "Watchdog (ms)")).width("medium").text_box()}
                <p class="hint grow">{tr!(
                    "A longer pause between cyclic writes is a finding; 0 is no watchdog. For a Beckhoff device whose register 0x1120 was seen, that value holds.",
                    "Eine längere Pause zwischen zyklischen Schreibzugriffen ist ein Befund; 0 heißt kein Watchdog. Wurde bei einem Beckhoff-Gerät Register 0x1120 gesehen, gilt dessen Wert.",
                )}</p>
            </div>
        };
        (card("Trigger".into(), trigger.into_any()), card("Watchdog".into(), watchdog.into_any()))
            .into_any()
    }
}
