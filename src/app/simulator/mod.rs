//! The Simulator view: answer somebody else's master as one or many slaves.

mod accesses;
mod faults;
mod generators;
mod options;
mod outputs;
mod state;
mod tables;

use baudwerk::protocol::modbus::Unit;
use baudwerk::slave::SlaveDevice;
use leptos::ev::SubmitEvent;

pub use state::SimulatorState;

use crate::language::words;
use crate::prelude::*;
use crate::ui::{alert, button, focus_soon, note, tabs};

pub fn simulator_view() -> AnyView {
    let state = expect_context::<SimulatorState>();
    let devices = SlaveDevice::ALL.iter().map(|device| (device.key(), words(device)));
    let unit = state.unit.labelled(tr!("Unit", "Teilnehmer")).width("narrow").text_box();
    let head = vec![
        view! { <div on:input=move |_| state.follow_unit()>{unit}</div> }.into_any(),
        state.device.labelled(tr!("Device", "Gerät")).width("wide").select(devices),
        submit_button(tr!("Start simulator", "Simulator starten")),
        button(tr!("Stop", "Stopp"), "", move || state.runner.discard()),
        live(move || join_button(state)),
        view! { <p class="hint grow simulator-status" role="status">{live(move || status(state))}</p> }
            .into_any(),
    ];
    let parts = vec![
        tr!("Tables", "Tabellen"),
        tr!("Generators", "Generatoren"),
        tr!("Faults", "Fehlerfälle"),
        tr!("Unit options", "Einstellungen"),
    ];
    let part = live(move || {
        let build = match state.part.get() {
            0 => tables::tables,
            1 => generators::generators,
            2 => faults::faults,
            _ => options::options,
        };
        untrack(|| build(state))
    });
    view! {
        <h1 class="visually-hidden">"Simulator"</h1>
        {form(head, Box::new(move || state.start()))}
        {alert(state.runner.hindrance())}
        {live(move || echo_advice(state))}
        {unit_list(state)}
        <div class="simulator-panels">
            <div class="card simulated-unit">{tabs(parts, state.part)} {alert(state.problem.into())} {part}</div>
            <div class="stack">{outputs::outputs(state)} {accesses::accesses(state)}</div>
        </div>
    }
    .into_any()
}

/// A row of controls that Enter submits.
fn form(controls: Vec<AnyView>, submit: Box<dyn Fn()>) -> AnyView {
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        submit();
    };
    view! { <form class="row top" on:submit=on_submit>{controls}</form> }.into_any()
}

fn submit_button(label: String) -> AnyView {
    view! { <button type="submit" class="primary">{label}</button> }.into_any()
}

/// Offers to take the form's unit into the set-up.
fn join_button(state: SimulatorState) -> Option<AnyView> {
    let (_, device) = state.unit.get().zip(state.device.get())?;
    let label = match state.stored_device() {
        None => tr!("Add unit", "Teilnehmer hinzufügen"),
        Some(stored) if stored != device => tr!("Change its device", "Gerät wechseln"),
        Some(_) => return None,
    };
    Some(button(label, "", move || {
        state.edit(&|_| Ok(()));
        focus_soon(".simulated-units [aria-pressed=true]");
    }))
}

fn status(state: SimulatorState) -> String {
    match (state.runner.is_running(), state.setup.read().units()) {
        (false, _) => tr!(
            "Stopped. The simulator speaks only when a master asks it.",
            "Angehalten. Der Simulator sendet nur, wenn ein Master ihn fragt.",
        ),
        (true, [only]) => {
            let unit = only.unit;
            tr!("Answering as unit {unit}.", "Antwortet als Teilnehmer {unit}.")
        }
        (true, units) => {
            let count = units.len();
            tr!("Answering as {count} units.", "Antwortet als {count} Teilnehmer.")
        }
    }
}

fn echo_advice(state: SimulatorState) -> Option<AnyView> {
    (state.doubtful_echoes.get() > 0 && state.runner.is_running()).then(|| {
        let text = tr!(
            "A copy of a reply was taken for the adapter's echo, but the master may have repeated its write. If it reports timeouts, set Echo in the top bar to off.",
            "Die Kopie einer Antwort wurde als Echo des Adapters gewertet, doch der Master hat womöglich nur erneut geschrieben. Meldet er Timeouts, oben das Echo ausschalten.",
        );
        note("info", text)
    })
}

fn unit_list(state: SimulatorState) -> AnyView {
    let units = Memo::new(move || -> Vec<_> {
        state.setup.read().units().iter().map(|unit| (unit.unit, unit.device)).collect()
    });
    let chip = move |(unit, device): (Unit, SlaveDevice)| {
        let is_shown = move || (state.unit.get() == Some(unit)).to_string();
        let fault = live(move || {
            state.fault_of(unit).map(|fault| format!(" ▲ {}", words(&fault))).unwrap_or_default()
        });
        view! {
            <button type="button" aria-pressed=is_shown on:click=move |_| state.select(unit)>
                <b>{unit.to_string()}</b>
                {format!(" {}", words(&device))}
                <span class="stale-mark">{fault}</span>
            </button>
        }
        .into_any()
    };
    live(move || {
        let chips: Vec<AnyView> = units.get().into_iter().map(chip).collect();
        let name = tr!("Simulated units", "Simulierte Teilnehmer");
        (!chips.is_empty()).then(|| {
            view! { <section class="simulated-units" aria-label=name>{chips}</section> }.into_any()
        })
    })
}
