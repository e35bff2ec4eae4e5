//! The Station view: a Beckhoff coupler's I/O, list of modules, watchdog, registers and LEDs.

mod blink;
mod builder;
mod diagnostics;
mod live;
mod rail;
mod registers;
mod state;
mod summary;
mod tables;

use leptos::ev::SubmitEvent;

pub use state::StationState;
pub use summary::forcing_notice;

use crate::connection::Connection;
use crate::prelude::*;
use crate::ui::{alert, button, tabs};

pub const REGISTERS_PART: usize = 3;

pub fn station_view() -> AnyView {
    let state = expect_context::<StationState>();
    let connection = expect_context::<Connection>();
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        state.identify();
    };
    let parts = vec![
        tr!("Live I/O", "Live-E/A"),
        tr!("Modules and addresses", "Module und Adressen"),
        tr!("Watchdog and diagnostics", "Watchdog und Diagnose"),
        tr!("Registers", "Register"),
        tr!("LEDs", "LEDs"),
    ];
    let part = move || {
        let part = state.part.get();
        untrack(|| match part {
            0 => live::live_io(state),
            1 => builder::builder(state),
            2 => diagnostics::diagnostics(state),
            REGISTERS_PART => registers::registers(state),
            _ => blink::leds(state),
        })
    };
    let demo_hint = move || {
        connection.is_demo().then(|| {
            tr!(
                "Demo bus: a BK7300 is unit 11 at 9600 8N1, and a Coupler Box unit 34 at 19200 8E1.",
                "Demo-Bus: Ein BK7300 ist Teilnehmer 11 mit 9600 8N1, eine Koppler Box Teilnehmer 34 mit 19200 8E1.",
            )
        })
    };
    let is_forcing = Memo::new(move || state.keeper.is_running());
    view! {
        <h1 class="visually-hidden">{tr!("Commission a station", "Station in Betrieb nehmen")}</h1>
        <form class="row top" on:submit=on_submit>
            {state.unit.labelled(tr!("Unit", "Teilnehmer")).width("narrow").text_box()}
            <div class="row grow">
                <button type="submit" class="primary">{tr!("Identify", "Erkennen")}</button>
                {button(tr!("Stop", "Stopp"), "", move || state.stop())}
                {live(move || is_forcing.get().then(|| button(tr!("Stop forcing", "Forcen beenden"), "danger", move || state.keeper.stop())))}
                <p class="hint grow">{live(demo_hint)}</p>
            </div>
        </form>
        {alert(state.hindrance())}
        <section class="stack" aria-label="Station">
            {summary::summary(state)}
            {tabs(parts, state.part)}
            {part}
        </section>
    }
    .into_any()
}
