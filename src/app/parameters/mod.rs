//! The Parameters view: from the settings that are wanted to switch codes, words and bytes.

mod check;
mod coupler;
mod cp040;
mod kl60x1;
mod options;
mod present;
mod steps;
mod tables;

use baudwerk::device::kl60x1::{Model, Registers};
use baudwerk::device::{Coupler, CouplerSettings};
use baudwerk::line::{Baud, CharacterFrame};
use baudwerk::protocol::modbus::{Setup, Unit};
use baudwerk::text::InputError;

use crate::link::{Page, Router};
use crate::prelude::*;
use crate::station::StationState;
use crate::ui::{Field, button, choose, note};
use coupler::CouplerForm;
use cp040::RecordForm;
use kl60x1::RegisterForm;

#[derive(Clone, Copy, PartialEq)]
enum Device {
    Coupler(Coupler),
    Terminal(Model),
    Cp040,
}

const DEVICES: [(&str, &str, Device); 5] = [
    (Coupler::B730.key(), Coupler::B730.name(), Device::Coupler(Coupler::B730)),
    (Coupler::Bk7300.key(), Coupler::Bk7300.name(), Device::Coupler(Coupler::Bk7300)),
    ("kl6031", "KL6031", Device::Terminal(Model::Kl6031)),
    ("kl6041", "KL6041", Device::Terminal(Model::Kl6041)),
    ("cp040", "CP 040", Device::Cp040),
];

fn parse_device(text: &str) -> Result<Device, InputError> {
    choose(text, &DEVICES.map(|(key, _, device)| (key, device)))
}

/// The wanted baud rate and frame, which stay as they are when the device is changed.
#[derive(Clone, Copy)]
struct NewLine {
    baud: Field<Baud>,
    frame: Field<CharacterFrame>,
}

impl NewLine {
    fn labels() -> [String; 2] {
        [tr!("New baud rate", "Neue Baudrate"), tr!("New frame", "Neues Format")]
    }
}

#[derive(Clone, Copy)]
pub struct ParametersState {
    device: Field<Device>,
    coupler: CouplerForm,
    pub terminal: RegisterForm,
    pub record: RecordForm,
}

impl ParametersState {
    pub fn new() -> Self {
        let line = NewLine { baud: Field::parsed("9600"), frame: Field::parsed("8N1") };
        let state = Self {
            device: Field::new("b730", parse_device),
            coupler: CouplerForm::new(line),
            terminal: RegisterForm::new(line),
            record: RecordForm::new(line),
        };
        let options = options::joined([state.terminal.options(), state.record.options()].concat());
        let mut keys = vec![
            ("device", state.device.text),
            ("new_baud", line.baud.text),
            ("new_frame", line.frame.text),
            ("new_protocol", state.record.protocol.text),
            ("new_options", options),
        ];
        keys.extend(state.coupler.link_keys());
        expect_context::<Router>().bind(Some(Page::Parameters), &keys);
        state
    }

    /// Shows the Box's plan, with a live Table 100 as its present settings. It has to be valid.
    pub fn start_from_table_100(self, words: [u16; 4]) {
        if self.coupler.present.take_table_100(words).is_ok() {
            self.device.set(Coupler::B730.key());
        }
    }

    /// Shows the plan for a coupler that answers as `unit` at `setup`, and is to keep its address.
    pub fn start_from_find(self, coupler: Coupler, unit: Unit, setup: Setup) {
        self.device.set(coupler.key());
        self.coupler.present.take(CouplerSettings::answering_at(setup));
        self.coupler.address.set(unit);
    }

    /// Shows a live terminal's form. If its baud rate or frame is invalid, the form keeps its own values.
    pub fn start_from_terminal(self, model: Model, registers: Registers) {
        let _ = self.terminal.take(registers);
        let row = DEVICES.iter().find(|row| row.2 == Device::Terminal(model));
        row.into_iter().for_each(|(key, ..)| self.device.set(key));
    }
}

pub fn parameters_view() -> AnyView {
    let state = expect_context::<ParametersState>();
    let device = Memo::new(move || state.device.get());
    let devices = DEVICES.map(|(key, name, _)| (key, name.to_owned()));
    let fields = move || {
        let device = device.get()?;
        Some(untrack(|| match device {
            Device::Coupler(coupler) => state.coupler.fields(coupler),
            Device::Terminal(_) => vec![state.terminal.fields(), way_to_terminal()].into_any(),
            Device::Cp040 => state.record.fields(),
        }))
    };
    let results = move || {
        let device = device.get()?;
        Some(untrack(|| match device {
            Device::Coupler(coupler) => state.coupler.results(coupler),
            Device::Terminal(model) => state.terminal.results(model),
            Device::Cp040 => state.record.results(),
        }))
    };
    view! {
        <h1 class="visually-hidden">{Page::Parameters.title()}</h1>
        <div class="row top">
            {state.device.labelled(tr!("Device", "Gerät")).width("wide").select(devices)}
            {live(fields)}
        </div>
        {live(results)}
    }
    .into_any()
}

/// The form writes nothing: the Station view does, once it has read the terminal's registers.
fn way_to_terminal() -> AnyView {
    let (router, station) = (expect_context::<Router>(), expect_context::<StationState>());
    button(tr!("Write in Station…", "Unter Station schreiben…"), "", move || {
        station.part.set(crate::station::REGISTERS_PART);
        router.go(Page::Station);
    })
}

/// Options for a select whose keys are their own labels.
fn plain<T: ToString>(items: impl IntoIterator<Item = T>) -> Vec<(String, String)> {
    items.into_iter().map(|item| (item.to_string(), item.to_string())).collect()
}

fn word(value: u16) -> String {
    format!("0x{value:04X}")
}

fn unfinished() -> AnyView {
    note(
        "warning",
        tr!("Correct the marked fields first.", "Zuerst die markierten Felder korrigieren."),
    )
}

fn columns(left: Vec<AnyView>, right: Vec<AnyView>) -> AnyView {
    view! { <div class="columns"><div class="stack">{left}</div><div class="stack">{right}</div></div> }
        .into_any()
}
