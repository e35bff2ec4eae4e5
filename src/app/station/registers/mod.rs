//! Registers R0 to R63 of a complex terminal.

mod actions;
mod list;

use baudwerk::device::station::{Backup, BackupError};
use baudwerk::job::{RegisterPath, RegisterTarget, StationTask};
use baudwerk::project::Stamp;
use baudwerk::text::parse_number;

use super::StationState;
use super::summary::{forcing_notice, identify_first};
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, alert, button, empty, unreadable_file};

#[derive(Clone, Copy)]
pub struct RegisterState {
    /// A module's position and its channel, written `2.0`.
    channel: Field<Option<(usize, u8)>>,
    by_control_byte: Field<bool>,
    number: Field<u8>,
    value: Field<u16>,
    /// What has been read from the chosen channel.
    read: RwSignal<Backup>,
    read_at: StoredValue<Stamp>,
    /// The backup that it is compared with.
    opened: RwSignal<Option<Backup>>,
    /// `Some(None)` if the last file could not be read at all.
    file_error: RwSignal<Option<Option<BackupError>>>,
}

impl RegisterState {
    pub fn new() -> Self {
        let channel = |key: &str| {
            Ok(key
                .split_once('.')
                .and_then(|(position, channel)| position.parse().ok().zip(channel.parse().ok())))
        };
        Self {
            channel: Field::new("", channel),
            by_control_byte: Field::new("control", |key| Ok(key == "control")),
            number: Field::new("32", |text| {
                parse_number(text.trim().trim_start_matches(['R', 'r']), 0..=63)
            }),
            value: Field::new("0x0000", |text| parse_number(text, 0..=u16::MAX)),
            read: RwSignal::default(),
            read_at: StoredValue::default(),
            opened: RwSignal::new(None),
            file_error: RwSignal::new(None),
        }
    }

    /// Call once the station's state exists: what was read belongs to one channel of one list.
    pub fn forget_on_change(self, state: StationState) {
        let whose = Memo::new(move || (state.unit.get(), self.channel.get(), state.plan.get()));
        effect(move || {
            // A memo that is tracked but never read is never computed.
            whose.with(|_| ());
            if untrack(|| !self.read.read().0.is_empty()) {
                state.worker.stop();
                self.read.set(Backup::default());
            }
        });
    }

    pub fn note(self, number: u8, value: u16, stamp: Stamp) {
        // What was read on one bus must not be mixed with what is read on another.
        if self.read_at.get_value().demo != stamp.demo {
            self.read.set(Backup::default());
        }
        self.read_at.set_value(stamp);
        self.read.write().0.insert(number, value);
    }

    fn terminal_type(self) -> u16 {
        self.read.read().0.get(&8).copied().unwrap_or_default()
    }
}

fn target(state: StationState) -> Option<RegisterTarget> {
    let form = state.registers;
    let (position, channel) = form.channel.get()??;
    RegisterTarget::of(&state.plan.read(), position, channel, form.by_control_byte.get()?)
        .filter(|_| state.plan_matches())
}

/// Runs a task on the chosen channel, after `question` if there is one.
fn perform(
    state: StationState,
    question: Option<String>,
    task: impl Fn(RegisterTarget) -> StationTask,
    success: fn() -> String,
) {
    let Some(target) = target(state) else { return };
    // The tunnel and the registers would share one control byte.
    state.tunnel.stop();
    match question {
        Some(question) => state.perform_after_asking(question, task(target), success),
        None if state.keep_alive() => state.perform(task(target), false, success),
        None => {}
    }
}

pub fn registers(state: StationState) -> AnyView {
    let channels = Memo::new(move || {
        let plan = state.plan.read();
        let sets = plan.modules().iter().enumerate().flat_map(|(position, module)| {
            (0..module.register_sets()).map(move |channel| {
                let (name, place, number) = (module.name(), position + 1, channel + 1);
                (
                    format!("{position}.{channel}"),
                    tr!("{place} {name}, channel {number}", "{place} {name}, Kanal {number}"),
                )
            })
        });
        state.identity().map(|_| sets.filter(|_| state.plan_matches()).collect::<Vec<_>>())
    });
    live(move || match channels.get() {
        None => identify_first(),
        Some(channels) if channels.is_empty() => {
            let lack = tr!(
                "Registers belong to analog and other complex modules. List them under “Modules and addresses” first, or read them from the coupler there, so that the lengths match the device.",
                "Register gehören zu analogen und anderen komplexen Modulen. Diese zuerst unter „Module und Adressen“ auflisten oder dort aus dem Koppler lesen, sodass die Längen zum Gerät passen.",
            );
            empty(lack)
        }
        Some(channels) => untrack(|| workbench(state, channels)),
    })
}

fn workbench(state: StationState, channels: Vec<(String, String)>) -> AnyView {
    let form = state.registers;
    if !channels.iter().any(|(key, _)| *key == form.channel.text.get()) {
        form.channel.set(&channels[0].0);
    }
    let ways = [
        ("control", tr!("Control byte, if mapped", "Control-Byte, wenn gemappt")),
        ("plc", tr!("PLC interface", "SPS-Interface")),
    ];
    let way = Memo::new(move || match target(state).map(|target| target.path) {
        Some(RegisterPath::ControlByte(..)) => tr!(
            "By control byte: this channel's process data pause meanwhile.",
            "Über das Control-Byte: Die Prozessdaten dieses Kanals pausieren so lange."
        ),
        _ => tr!(
            "By the PLC interface, which is documented only for the BK9000.",
            "Über das SPS-Interface, das nur für den BK9000 dokumentiert ist."
        ),
    });
    let read_all = move || {
        if !state.worker.require_idle() {
            return;
        }
        form.read.set(Backup::default());
        perform(
            state,
            None,
            |target| StationTask::ReadRegisters(target, (0..64).collect()),
            || tr!("The registers have been read.", "Die Register wurden gelesen."),
        );
    };
    let progress = move || {
        let count = form.read.read().0.len();
        state.worker.is_running().then(|| {
            tr!(
                "Working: {count} of 64 registers known. ",
                "In Arbeit: {count} von 64 Registern bekannt. "
            )
        })
    };
    view! {
        {forcing_notice(state)}
        <div class="card">
            <div class="row top">
                {form.channel.labelled(tr!("Module and channel", "Modul und Kanal")).width("full").select(channels)}
                {form.by_control_byte.labelled(tr!("Access", "Zugriff")).width("full").select(ways)}
                {button(tr!("Read all", "Alle lesen"), "primary", read_all)}
                {actions::write_form(state)}
            </div>
            <p class="hint">{live(progress)}{live(move || way.get())}</p>
            {actions::actions(state)}
            {alert(Signal::derive(move || form.file_error.read().as_ref().map(|error| error.as_ref().map_or_else(unreadable_file, words))))}
            {list::register_list(form)}
        </div>
    }
    .into_any()
}
