//! The Modbus view: read, poll, write in place, and send any function.

mod consequence;
mod editor;
mod function_form;
mod readings;
mod result;
mod state;
mod values;

use baudwerk::protocol::modbus::{RequestError, Table, Unit};
use leptos::ev::SubmitEvent;

pub use state::ModbusState;

use crate::connection::Connection;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{alert, button, tabs};

pub fn modbus_view() -> AnyView {
    let state = expect_context::<ModbusState>();
    let side_panel = move || match state.side_panel.get() {
        state::READINGS_PANEL => readings::readings(state),
        _ => untrack(|| function_form::function_form(state)),
    };
    let panels =
        vec![tr!("Any function", "Beliebige Funktion"), tr!("Selected value", "Gewählter Wert")];
    view! {
        <h1 class="visually-hidden">"Modbus"</h1>
        {read_form(state)}
        {unit_note(state)}
        {alert(state.reader.hindrance())}
        {alert(state.sender.hindrance())}
        {result::result_area(state)}
        <div class="modbus-panels">
            {values::values_card(state)}
            <div class="card side-panel">{tabs(panels, state.side_panel)} {live(side_panel)}</div>
        </div>
    }
    .into_any()
}

fn read_form(state: ModbusState) -> AnyView {
    let tables = Table::ALL
        .map(|table| (table.key(), format!("{} ({})", words(&table), table.read_function())));
    let past_the_end = Signal::derive(move || state.span()?.err().map(|error| words(&error)));
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        state.read(false);
    };
    view! {
        <form class="row top" on:submit=on_submit>
            {state.unit.labelled(tr!("Unit", "Teilnehmer")).width("narrow").text_box()}
            {state.table.labelled(tr!("Table", "Tabelle")).width("wide").select(tables)}
            {state.address.labelled(tr!("Address", "Adresse")).text_box()}
            {state.count.labelled(tr!("Count", "Anzahl")).width("narrow").also(past_the_end).text_box()}
            {state.interval.labelled(tr!("Interval (ms)", "Intervall (ms)")).text_box()}
            {state.timeout.labelled(tr!("Timeout (ms)", "Timeout (ms)")).text_box()}
            {state.retries.labelled(tr!("Retries", "Wiederholungen")).text_box()}
            <div class="row">
                <button type="submit" class="primary">{tr!("Read", "Lesen")}</button>
                {button(tr!("Poll", "Zyklisch"), "", move || state.read(true))}
                {button(tr!("Stop", "Stopp"), "", move || state.reader.stop())}
            </div>
        </form>
    }
    .into_any()
}

fn unit_note(state: ModbusState) -> AnyView {
    let connection = expect_context::<Connection>();
    live(move || {
        let note = match state.unit.get() {
            Some(Unit::BROADCAST) => words(&RequestError::BroadcastRead),
            Some(unit) if unit.is_reserved() => tr!(
                "The standard reserves units 248 to 255. Some devices are shipped there, so it is allowed.",
                "Die Norm reserviert die Teilnehmer 248 bis 255. Manche Geräte werden so geliefert, daher ist es erlaubt.",
            ),
            _ if connection.is_demo() => tr!(
                "Demo bus at 9600 8N1: unit 1 is a pump (holding register 6 sets its speed), 2 has a bad cable, 3 speaks ASCII, and 11 is a BK7300.",
                "Demo-Bus mit 9600 8N1: Teilnehmer 1 ist eine Pumpe (Halteregister 6 stellt die Drehzahl), 2 hat ein schlechtes Kabel, 3 spricht ASCII, 11 ist ein BK7300.",
            ),
            _ => return None,
        };
        Some(view! { <p class="hint">{note}</p> })
    })
}
