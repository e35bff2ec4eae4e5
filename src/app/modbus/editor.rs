//! Writing a shown value in place.

use baudwerk::protocol::modbus::{Query, Request};
use baudwerk::text::hex;
use leptos::ev::{KeyboardEvent, SubmitEvent};

use super::ModbusState;
use crate::connection::{Connection, LineForm};
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, button, focus_soon};

/// The write goes to the unit whose value is shown, whatever the form says by now.
fn query(state: ModbusState, request: Request) -> Option<Query> {
    let job = state.shown_job.get()?;
    Some(Query::new(job.unit, request, state.timing().unwrap_or(job.timing)))
}

pub fn coil_switch(
    state: ModbusState,
    address: u16,
    value: Signal<Option<String>>,
    tab_index: Signal<i32>,
) -> AnyView {
    let is_on = move || value.get().as_deref() == Some("1");
    let toggle = move |_| {
        let on = !is_on();
        let request = match state.write_as_block.get() {
            Some(true) => Request::WriteCoils { address, values: vec![on] },
            _ => Request::WriteCoil { address, on },
        };
        query(state, request).into_iter().for_each(|query| state.send(query));
    };
    view! {
        <button
            type="button"
            role="switch"
            class="switch"
            tabindex=move || tab_index.get()
            aria-label=format!("Coil {address}")
            aria-checked=move || is_on().to_string()
            on:click=toggle
        >
            <span class="switch-track"></span>
        </button>
    }
    .into_any()
}

pub fn register_editor(
    state: ModbusState,
    address: u16,
    offset: usize,
    present: Option<String>,
) -> AnyView {
    let (form, connection) = (expect_context::<LineForm>(), expect_context::<Connection>());
    let typed = Field::verbatim(&present.unwrap_or_default());
    let write = move || {
        let values =
            state.shown_format().parse(state.order.get().unwrap_or_default(), &typed.text.get());
        let request = match values.map_err(|error| Some(words(&error)))? {
            values if values.len() == 1 && state.write_as_block.get() != Some(true) => {
                Request::WriteRegister { address, value: values[0] }
            }
            values => Request::WriteRegisters { address, values },
        };
        request.encode().map_err(|error| Some(words(&error)))?;
        query(state, request).ok_or(None)
    };
    let preview = move || {
        let telegram = write().ok()?.telegram(&form.setup()?).ok()?;
        Some(
            view! { <p class="hint">{tr!("Will send ", "Sendet ")}<code>{hex(&telegram)}</code></p> },
        )
    };
    let close = move || {
        state.editing.set(None);
        focus_soon(format!("#value-{offset}"));
    };
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        let Ok(query) = write() else { return };
        state.send(query);
        // If it could not be sent, what was typed stays for the next try.
        if connection.writes_allowed.get() && connection.is_open() {
            close();
        }
    };
    let on_key = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            close();
        }
    };
    focus_soon(".editor input");
    view! {
        <tr class="editor">
            <td colspan="6">
                <form class="row top" on:submit=on_submit on:keydown=on_key on:focusin=select_all>
                    {typed.labelled(tr!("New value", "Neuer Wert")).width("wide").also(Signal::derive(move || write().err().flatten())).text_box()}
                    <button type="submit" class="primary">{tr!("Write", "Schreiben")}</button>
                    {button(tr!("Discard", "Verwerfen"), "quiet", close)}
                </form>
                {live(preview)}
            </td>
        </tr>
    }
    .into_any()
}

fn select_all(event: web_sys::FocusEvent) {
    use wasm_bindgen::JsCast;
    if let Some(input) =
        event.target().and_then(|target| target.dyn_into::<web_sys::HtmlInputElement>().ok())
    {
        input.select();
    }
}
