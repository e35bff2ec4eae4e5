//! The demo model's page: its parameters, and what can be done on each of its sides.

use baudwerk::device::cp040::{Protocol, Record, Role, Side};
use baudwerk::job::{Conduct, Cp040Input};
use baudwerk::terminal::Notation;
use leptos::ev::SubmitEvent;

use super::model::Model;
use super::{Cp040State, drawing, typed_data};
use crate::connection::{Connection, LineForm};
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, Questions, alert, area, button, empty, note, switch};

pub fn part(state: Cp040State) -> AnyView {
    let (model, connection) = (state.model, expect_context::<Connection>());
    let needs_demo = RwSignal::new(false);
    let start = move || {
        needs_demo.set(!connection.is_demo());
        if let (Some(Ok(record)), Some(size), true) =
            (model.record(), state.size.get(), connection.is_demo())
        {
            model.start(record, size);
        }
    };
    let hindrance = Signal::derive(move || match needs_demo.get() && !connection.is_demo() {
        true => Some(tr!(
            "The model runs on the demo bus, since no adapter reaches a real CP's backplane. Disconnect any adapter, and press “Try the demo bus”.",
            "Das Modell läuft am Demo-Bus, denn kein Adapter erreicht den Rückwandbus eines echten CP. Einen Adapter trennen und den Demo-Bus starten.",
        )),
        false => model.runner.hindrance().get(),
    });
    let is_pasted = Memo::new(move || !model.pasted_record.text.read().trim().is_empty());
    let protocol = live(move || {
        let protocols = Protocol::ALL.iter().map(|it| (it.key(), it.name().to_owned()));
        let field = model.parameters.record.protocol.labelled(tr!("Protocol", "Protokoll"));
        (!is_pasted.get()).then(|| untrack(|| field.width("widest").select(protocols)))
    });
    let record = model.pasted_record.labelled(tr!("Parameter record", "Parameterdatensatz"));
    let faults = live(move || Some(drawing::notes("problem", &model.record()?.err()?)));
    let sides = live(move || match model.started.get() {
        Some((record, _)) => untrack(|| both_sides(state, record)),
        None => empty(tr!(
            "Start the model to see a CP 040 from both sides: the PLC's images, and the serial line. Its options are those of the Parameters view, unless a record is pasted here.",
            "Das Modell zeigt einen CP 040 von beiden Seiten: die Abbilder der SPS und die serielle Leitung. Es gelten die Optionen der Ansicht Parameter, sofern hier kein Datensatz eingefügt ist.",
        )),
    });
    view! {
        <div class="row top">
            {record.width("full").placeholder(tr!("as in the Parameters view", "wie in der Ansicht Parameter")).text_box()}
            {protocol}
            {state.size_field()}
            {button(tr!("Start model", "Modell starten"), "primary", start)}
            {button(tr!("Stop", "Stopp"), "", move || model.runner.stop())}
            {button(tr!("Clear steps", "Schritte leeren"), "quiet", move || model.clear())}
        </div>
        {alert(hindrance)}
        {faults}
        {sides}
    }
    .into_any()
}

fn both_sides(state: Cp040State, record: Record) -> AnyView {
    let model = state.model;
    let is_stopped = Signal::derive(move || !model.runner.is_running());
    let remark = live(move || {
        let text = if is_stopped.get() {
            tr!("The model is stopped.", "Das Modell ist angehalten.")
        } else if model.record().and_then(Result::ok).zip(state.size.get()) != model.started.get() {
            tr!(
                "Start the model again to apply the changed settings.",
                "Das Modell neu starten, damit die geänderten Einstellungen gelten."
            )
        } else {
            return None;
        };
        Some(note("warning", text))
    });
    view! {
        {remark}
        <div class="cp-model">
            <fieldset class="stack" disabled=move || is_stopped.get()>
                {area(tr!("PLC side", "SPS-Seite"), plc_side(state, record))}
                {area(tr!("Line side", "Leitungsseite"), line_side(state, record))}
            </fieldset>
            <div class="card">
                <div class="cp-images">{model.present_image(Side::Plc)}{model.present_image(Side::Cp)}</div>
                {model.sequence()}
            </div>
        </div>
    }
    .into_any()
}

fn plc_side(state: Cp040State, record: Record) -> AnyView {
    let (model, role) = (state.model, record.protocol().role());
    let by_hand = move || {
        let room = model.started.get_untracked().map_or(0, |(_, size)| size.bytes());
        let labels = [
            tr!("Output bytes from 0 (hex)", "Ausgabebytes ab 0 (Hex)"),
            tr!("Write", "Schreiben"),
        ];
        sender(
            model.plc_image,
            None,
            labels,
            room,
            Box::new(move |bytes| model.tell(Cp040Input::PlcImage(bytes))),
        )
    };
    if role == Role::ShortSlave {
        return by_hand();
    }
    let entry = live(move || match model.program_runs.get() {
        false => untrack(by_hand),
        true => untrack(|| {
            let label = match role {
                Role::Master => tr!("Unit, function, data (hex)", "Adresse, Funktion, Daten (Hex)"),
                Role::LongSlave => tr!("Data for 1x and 3x (hex)", "Daten für 1x und 3x (Hex)"),
                _ => tr!("PLC's data", "Daten der SPS"),
            };
            let send = Box::new(move |data| model.tell(Cp040Input::PlcSend(data)));
            let labels = [label, tr!("Send from PLC", "SPS sendet")];
            sender(model.plc_data, free_notation(state, record), labels, usize::MAX, send)
        }),
    });
    let set_program = move |runs| {
        model.program_runs.set(runs);
        model.tell(Cp040Input::PlcProgram(runs));
    };
    view! {
        {entry}
        <div class="row">
            {switch(tr!("PLC program", "SPS-Programm"), model.program_runs.into(), set_program)}
            {button(tr!("Reset CP", "CP-Reset"), "", move || model.tell(Cp040Input::PlcReset))}
            {free_notation(state, record).map(|_| state.notation_field())}
        </div>
    }
    .into_any()
}

fn line_side(state: Cp040State, record: Record) -> AnyView {
    let (model, role) = (state.model, record.protocol().role());
    let is_slave = matches!(role, Role::ShortSlave | Role::LongSlave);
    let mut parts = Vec::new();
    if role != Role::Master {
        let label = match is_slave {
            true => tr!("Unit, function, data (hex)", "Adresse, Funktion, Daten (Hex)"),
            false => tr!("Partner's data", "Daten des Partners"),
        };
        let questions = expect_context::<Questions>();
        let send = Box::new(move |data: Vec<u8>| match data[..] {
            [] => {}
            [0, ..] if is_slave => ask_before_broadcast(model, questions, data),
            _ => model.tell(Cp040Input::LineSend(data)),
        });
        let labels = [label, tr!("Send from line", "Partner sendet")];
        parts.push(sender(model.line_data, free_notation(state, record), labels, usize::MAX, send));
    }
    if let choices @ [_, _, ..] = Conduct::choices(&record) {
        effect(move || {
            let conduct = model.chosen_conduct(&record);
            untrack(|| model.tell(Cp040Input::Partner(conduct)));
        });
        let field = model.conduct.labelled(tr!("Partner answers", "Partner antwortet"));
        parts.push(field.width("widest").select(choices.iter().map(words).enumerate()));
    }
    parts.push(alert(Signal::derive(move || model.refusal.read().as_ref().map(words))));
    parts.push(settings_check(record));
    let unit = record.text("slave").unwrap_or_default();
    let hint = match role {
        Role::Master => tr!(
            "The partner is unit 1, and its register n holds 1000 + n.",
            "Der Partner ist Teilnehmer 1, sein Register n enthält 1000 + n.",
        ),
        Role::ShortSlave => tr!("The CP is unit {unit}.", "Der CP ist Teilnehmer {unit}."),
        Role::LongSlave => tr!(
            "The CP is unit {unit}. It answers a read of 1x or 3x only once the PLC has sent those data.",
            "Der CP ist Teilnehmer {unit}. Das Lesen von 1x oder 3x beantwortet er erst, wenn die SPS diese Daten gesendet hat.",
        ),
        _ => String::new(),
    };
    let inferred = tr!(
        "Where the manual is silent, as on timing and the return to idle, the model is inferred.",
        "Wo das Handbuch schweigt, etwa zu Zeiten und zur Rückkehr in den Leerlauf, ist das Modell abgeleitet.",
    );
    view! { {parts}<p class="hint">{hint}" "{inferred}</p> }.into_any()
}

fn ask_before_broadcast(model: Model, questions: Questions, data: Vec<u8>) {
    questions.ask(
        tr!("Send a broadcast?", "Broadcast senden?"),
        tr!(
            "Every slave on the line carries it out, and none answers. Here that is the model alone.",
            "Jeder Slave an der Leitung führt ihn aus, und keiner antwortet. Hier ist das nur das Modell.",
        ),
        move |agreed| {
            if agreed {
                model.tell(Cp040Input::LineSend(data.clone()));
            }
        },
    );
}

/// The partner is our adapter, so a top bar that differs from the record garbles every character.
fn settings_check(record: Record) -> AnyView {
    let (form, connection) = (expect_context::<LineForm>(), expect_context::<Connection>());
    let [baud, frame] = ["baud", "frame"].map(|key| record.text(key).unwrap_or_default());
    let text = tr!(
        "The CP runs at {baud} {frame}, and the partner at the top bar's settings.",
        "Der CP läuft mit {baud} {frame}, der Partner mit den Einstellungen oben.",
    );
    live(move || {
        let adapter = connection.applied.get()?.line;
        let line = match record.line() {
            Ok(line) if (line.baud, line.frame) == (adapter.baud, adapter.frame) => return None,
            Ok(line) => line,
            Err(fault) => return Some(note("warning", format!("{text} {}", words(&fault)))),
        };
        let adopt = button(tr!("Match the top bar", "Obere Leiste angleichen"), "", move || {
            form.baud.set(line.baud);
            form.frame.set(line.frame);
            // Whatever hinders this is shown in the top bar.
            let _ = connection.apply_settings();
        });
        Some(vec![note("warning", text.clone()), adopt].into_any())
    })
}

/// The choice between text and hex. Modbus is always hex.
fn free_notation(state: Cp040State, record: Record) -> Option<Field<Notation>> {
    record.protocol().mode().is_none().then_some(state.notation)
}

/// A field for up to `room` bytes, and the button that sends them.
fn sender(
    field: Field<()>,
    notation: Option<Field<Notation>>,
    [label, verb]: [String; 2],
    room: usize,
    send: Box<dyn Fn(Vec<u8>)>,
) -> AnyView {
    let data = move || match typed_data(field, notation.map_or(Some(Notation::Hex), Field::get))? {
        bytes if bytes.len() > room => {
            Err(tr!("The image has {room} bytes.", "Das Abbild hat {room} Bytes."))
        }
        bytes => Ok(bytes),
    };
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        data().into_iter().for_each(&send);
    };
    view! {
        <form class="row top" on:submit=on_submit>
            {field.labelled(label).width("full").also(Signal::derive(move || data().err())).text_box()}
            <button type="submit">{verb}</button>
        </form>
    }
    .into_any()
}
