//! The protocol's parameters, and the choices for typing a message.

use super::form::{EndBy, Form, Protocol};
use crate::connection::{Connection, LineForm};
use crate::prelude::*;
use crate::ui::{Field, switch};

/// What is changed often: the protocol on the left, and how a message is typed on the right.
pub fn choices_row(form: Form) -> AnyView {
    let none = || ("none", tr!("none", "keine"));
    let protocols =
        [("ascii", "ASCII"), ("stx-etx", "STX/ETX"), ("3964", "3964"), ("3964r", "3964R")];
    let inputs = [("text", tr!("Text", "Text")), ("hex", tr!("Hex", "Hex"))];
    let encodings = [
        ("utf-8", "UTF-8".into()),
        ("latin-1", "Latin-1".into()),
        ("7-bit", tr!("7-bit", "7 Bit")),
    ];
    let checksums = [
        none(),
        ("xor", "XOR".into()),
        ("sum", tr!("Sum", "Summe")),
        ("lrc", "LRC".into()),
        ("crc-16", "CRC-16".into()),
    ];
    let endings = [
        ("none", tr!("none", "keines")),
        ("cr", "CR".into()),
        ("lf", "LF".into()),
        ("crlf", "CR LF".into()),
    ];
    // A wrong value from a link has to be seen, whatever the protocol.
    let shows_3964 = Memo::new(move || {
        form.is_3964() || form.priority.get().is_none() || form.rk512.get().is_none()
    });
    let of_3964 = move || {
        shows_3964.get().then(|| {
            let priorities = [("low", tr!("low", "niedrig")), ("high", tr!("high", "hoch"))];
            [
                form.priority.labelled(tr!("Priority", "Priorität")).select(priorities),
                on_off(form.rk512, "RK512"),
            ]
        })
    };
    view! {
        <div class="row top">
            <div class="row top grow terminal-line">
                {form.protocol.labelled(tr!("Protocol", "Protokoll")).select(protocols.map(|(key, name)| (key, name.into())))}
                {live(of_3964)}
            </div>
            {form.input.labelled(tr!("Input", "Eingabe")).width("narrow").select(inputs)}
            {form.encoding.labelled(tr!("Encoding", "Kodierung")).select(encodings)}
            {form.checksum.labelled(tr!("Checksum", "Prüfsumme")).select(checksums)}
            {form.ending.labelled(tr!("Line ending", "Zeilenende")).select(endings)}
        </div>
    }
    .into_any()
}

pub fn settings_panel(form: Form) -> AnyView {
    let protocol = Memo::new(move || form.protocol.get());
    let own = move || {
        let protocol = protocol.get()?;
        Some(untrack(|| match protocol {
            Protocol::Ascii => ascii(form),
            Protocol::StxEtx => stx_etx(form),
            Protocol::P3964(block_check) => p3964(form, block_check),
        }))
    };
    view! {
        {live(own)}
        <div class="row top">
            {form.zna.labelled(tr!("Pause after a job, ZNA (ms)", "Zeit nach Auftrag, ZNA (ms)")).width("wide").text_box()}
            {form.limit.labelled(tr!("Length limit (bytes)", "Längengrenze (Bytes)")).width("medium").text_box()}
        </div>
    }
    .into_any()
}

fn on_off(field: Field<bool>, name: &str) -> AnyView {
    field
        .labelled(name.into())
        .width("narrow")
        .select([("off", tr!("off", "aus")), ("on", tr!("on", "ein"))])
}

fn zvz_label() -> String {
    tr!("Character delay, ZVZ (ms)", "Zeichenverzug, ZVZ (ms)")
}

fn ascii(form: Form) -> AnyView {
    let ends = [
        ("delay", tr!("Character delay", "Zeichenverzug")),
        ("characters", tr!("End characters", "Endezeichen")),
        ("length", tr!("Fixed length", "Feste Länge")),
    ];
    let detail = move || match form.end_by.get()? {
        EndBy::Delay => None,
        EndBy::Characters => {
            Some(form.terminator.labelled(tr!("End (hex)", "Ende (hex)")).text_box())
        }
        EndBy::Length => {
            Some(form.length.labelled(tr!("Length (bytes)", "Länge (Bytes)")).text_box())
        }
    };
    view! {
        <div class="row top">
            {form.end_by.labelled(tr!("A telegram ends by", "Telegrammende durch")).width("wide").select(ends)}
            {live(detail)}
            {form.zvz.labelled(zvz_label()).width("wide").placeholder(tr!("automatic", "automatisch")).text_box()}
        </div>
        {flow_control(form)}
    }
    .into_any()
}

fn stx_etx(form: Form) -> AnyView {
    let none = || tr!("none", "keine");
    view! {
        <div class="row top">
            {form.start.labelled(tr!("Start (hex)", "Anfang (hex)")).placeholder(none()).text_box()}
            {form.end.labelled(tr!("End (hex)", "Ende (hex)")).placeholder(none()).text_box()}
            {form.tmo.labelled(tr!("Longest pause, TMO (ms)", "Längste Pause, TMO (ms)")).width("wide").text_box()}
        </div>
        <p class="hint">
            {tr!(
                "Up to two characters each. Inferred: TMO is taken as the longest pause within a frame.",
                "Je bis zu zwei Zeichen. Abgeleitet: TMO gilt als längste Pause innerhalb eines Rahmens.",
            )}
        </p>
        {flow_control(form)}
    }
    .into_any()
}

/// RTS/CTS belongs to the port, so this is the same switch as in the top bar.
fn flow_control(form: Form) -> AnyView {
    let (hardware, connection) =
        (expect_context::<LineForm>().flow_control, expect_context::<Connection>());
    let set = move |on| {
        hardware.set(if on { "on" } else { "off" });
        let _ = connection.apply_settings();
    };
    view! {
        <div class="row top">
            {on_off(form.xon_xoff, "XON/XOFF")}
            {switch("RTS/CTS".into(), Signal::derive(move || hardware.get() == Some(true)), set)}
        </div>
    }
    .into_any()
}

fn p3964(form: Form, block_check: bool) -> AnyView {
    let presets = [("siemens", "Siemens".into()), ("cp040", "CP 040".into())];
    let values = move || {
        let preset = form.preset.get()?(block_check);
        let time = |field: Field<Option<u16>>, label, usual: std::time::Duration| {
            field
                .labelled(label)
                .width("wide")
                .placeholder(usual.as_millis().to_string())
                .text_box()
        };
        let attempts = |field: Field<Option<u8>>, label, usual: u8| {
            field.labelled(label).width("wide").placeholder(usual.to_string()).text_box()
        };
        Some([
            time(form.zvz, zvz_label(), preset.character_delay),
            time(
                form.qvz,
                tr!("Acknowledgement, QVZ (ms)", "Quittungsverzug, QVZ (ms)"),
                preset.acknowledgement_delay,
            ),
            time(
                form.bwz,
                tr!("Block wait, BWZ (ms)", "Blockwartezeit, BWZ (ms)"),
                preset.block_wait,
            ),
            attempts(
                form.connections,
                tr!("Connection attempts", "Aufbauversuche"),
                preset.connection_attempts,
            ),
            attempts(
                form.transmissions,
                tr!("Transmission attempts", "Übertragungsversuche"),
                preset.transmission_attempts,
            ),
        ])
    };
    let reaction = move || {
        let label = tr!("RK512 reaction time (ms)", "RK512-Reaktionszeit (ms)");
        form.is_rk512().then(|| form.reaction.labelled(label).width("wide").text_box())
    };
    view! {
        <div class="row top">
            {form.preset.labelled(tr!("Preset for empty fields", "Vorgabe für leere Felder")).width("wide").select(presets)}
            {live(values)}
            {live(reaction)}
        </div>
    }
    .into_any()
}
