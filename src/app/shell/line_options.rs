//! The settings that few lines need: delay, flow control and the modem lines.

use std::time::Duration;

use leptos::html::Div;

use crate::connection::{Connection, LineForm, Phase, Target};
use crate::prelude::*;
use crate::ui::{Field, button, hint, lamp, switch};

/// Web Serial has no event for the modem inputs.
const INPUT_POLL: Duration = Duration::from_millis(250);

pub fn line_options(connection: Connection, form: LineForm) -> AnyView {
    let panel = NodeRef::<Div>::new();
    let poll_inputs = move || {
        let is_shown =
            panel.get_untracked().is_some_and(|panel| panel.matches(":popover-open") == Ok(true));
        if is_shown && matches!(connection.phase.get_untracked(), Phase::Open(Target::Adapter(_))) {
            connection.read_signals();
        }
    };
    if let Ok(timer) = set_interval_with_handle(poll_inputs, INPUT_POLL) {
        on_cleanup(move || timer.clear());
    }
    let toggle = move |label: String, field: Field<bool>| {
        switch(label, Signal::derive(move || field.get() == Some(true)), move |on| {
            field.set(if on { "on" } else { "off" });
            connection.apply_signals();
            let _ = connection.apply_settings();
        })
    };
    let other_adapter = move || {
        (connection.phase.get() == Phase::Closed).then(|| {
            button(tr!("Choose another adapter…", "Anderen Adapter wählen…"), "", move || {
                connection.connect(true)
            })
        })
    };
    view! {
        <button type="button" class="quiet" class:has-errors=move || form.delay.get().is_none() popovertarget="line-options">
            {tr!("More…", "Mehr…")}
        </button>
        <div id="line-options" class="popover" popover node_ref=panel>
            {form.delay.labelled(tr!("Delay before each request (ms)", "Pause vor jeder Anfrage (ms)")).width("full").text_box()}
            {toggle(tr!("Hardware flow control", "Hardware-Flusssteuerung"), form.flow_control)}
            <div class="row">
                {toggle("DTR".into(), form.dtr)}
                {live(move || (form.flow_control.get() != Some(true)).then(|| toggle("RTS".into(), form.rts)))}
            </div>
            <p class="hint">
                {tr!(
                    "A browser cannot time RTS to switch an RS485 driver. Use an adapter that switches direction by itself.",
                    "Ein Browser kann RTS nicht zeitgenau für einen RS485-Treiber schalten. Einen Adapter mit automatischer Richtungsumschaltung verwenden.",
                )}
            </p>
            <div class="row">{modem_inputs(connection)}</div>
            {live(other_adapter)}
        </div>
    }
    .into_any()
}

fn modem_inputs(connection: Connection) -> AnyView {
    let inputs = Memo::new(move || connection.inputs.get());
    let remark = |text: String| vec![hint(text)];
    live(move || match inputs.get() {
        Some(Some(inputs)) => {
            [("CTS", inputs.cts), ("DSR", inputs.dsr), ("DCD", inputs.dcd), ("RI", inputs.ri)]
                .map(|(name, level)| lamp(name.into(), Signal::stored(level)))
                .into()
        }
        Some(None) => remark(tr!(
            "This adapter has no modem lines.",
            "Dieser Adapter hat keine Modemleitungen."
        )),
        None => remark(tr!(
            "The modem inputs appear here while an adapter is open.",
            "Die Modem-Eingänge erscheinen hier bei geöffnetem Adapter."
        )),
    })
}
