//! The watchdog's settings, and function 8.

use baudwerk::job::StationTask;
use baudwerk::text::parse_number;
use leptos::ev::SubmitEvent;

use super::StationState;
use super::summary::identify_first;
use super::tables::coupler_tables;
use crate::prelude::*;
use crate::ui::{Field, button, card, cell, table};

pub fn diagnostics(state: StationState) -> AnyView {
    let is_identified = Memo::new(move || state.identity().is_some());
    let content = move || {
        view! {
            <div class="columns">
                <div class="stack">{watchdog(state)} {counters(state)}</div>
                <div class="stack">{coupler_tables(state)}</div>
            </div>
        }
        .into_any()
    };
    live(move || if is_identified.get() { untrack(content) } else { identify_first() })
}

fn watchdog(state: StationState) -> AnyView {
    let identity = state.identity().unwrap_or_default();
    let time = Field::new(&identity.assumed_watchdog_time().to_string(), |text| {
        parse_number(text, 0..=u16::MAX)
    });
    let kind = Field::new(
        if identity.fed_by_any_telegram == Some(false) { "writes" } else { "any" },
        |key| Ok(key == "any"),
    );
    let has_kind = identity.fed_by_any_telegram.is_some();
    let kinds = [
        ("any", tr!("any telegram", "jedes Telegramm")),
        ("writes", tr!("writes only", "nur Schreiben")),
    ];
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        if let Some(time) = time.get() {
            // What is feeding it would go on by the old time and type.
            state.keeper.stop();
            let task = StationTask::SetWatchdog(time, kind.get().filter(|_| has_kind));
            state.perform(task, false, || {
                tr!("The watchdog has been set.", "Der Watchdog ist eingestellt.")
            });
        }
    };
    let timer = move || {
        let elapsed = state.identity()?.watchdog_elapsed?;
        Some(tr!("Its timer stands at {elapsed} ms. ", "Sein Zeitgeber steht bei {elapsed} ms. "))
    };
    let body = view! {
        <form class="row top" on:submit=on_submit>
            {time.labelled(tr!("Time (ms)", "Zeit (ms)")).text_box()}
            {has_kind.then(|| kind.labelled(tr!("Fed by", "Bedient durch")).width("wide").select(kinds))}
            <button type="submit">{tr!("Set", "Einstellen")}</button>
        </form>
        <p class="hint">
            {live(timer)}
            {tr!(
                "The time can be set only before the first write since a restart, and is kept over a power cycle. With 0 the watchdog is off, and outputs stay on if the master fails.",
                "Die Zeit lässt sich nur vor dem ersten Schreiben seit einem Neustart einstellen und bleibt dauerhaft gespeichert. Mit 0 ist der Watchdog aus, und Ausgänge bleiben bei Ausfall des Masters stehen.",
            )}
        </p>
    };
    card(tr!("Watchdog", "Watchdog"), body.into_any())
}

fn counters(state: StationState) -> AnyView {
    let echo = move || {
        state.perform(StationTask::EchoTest, false, || {
            tr!("The test word came back unchanged.", "Das Testwort kam unverändert zurück.")
        })
    };
    let read = move || {
        state.perform(StationTask::ReadCounters, false, || {
            tr!("The counters have been read.", "Die Zähler wurden gelesen.")
        })
    };
    let clear = move || {
        let question = tr!(
            "This clears the coupler's diagnostic counters.",
            "Dies löscht die Diagnosezähler des Kopplers."
        );
        state.perform_after_asking(question, StationTask::ClearCounters, || {
            tr!("The counters have been cleared.", "Die Zähler wurden gelöscht.")
        });
    };
    let restart = move || {
        let question = tr!(
            "This restarts the coupler: all outputs drop, and it is silent during its self-test.",
            "Dies startet den Koppler neu: Alle Ausgänge fallen ab, und während des Selbsttests schweigt er.",
        );
        state.perform_after_asking(question, StationTask::Restart, || {
            tr!("The coupler is restarting.", "Der Koppler startet neu.")
        });
    };
    let list = move || {
        let row = |(code, count): (u16, Option<u16>)| {
            let count =
                count.map_or_else(|| tr!("refused", "abgelehnt"), |count| count.to_string());
            vec![
                cell("", counter_name(code)),
                cell("mono", format!("0x{code:04X}")),
                cell("mono", count),
            ]
        };
        let rows: Vec<_> = state.counters.get().into_iter().map(row).collect();
        (!rows.is_empty()).then(|| {
            table(
                vec![
                    tr!("Counter", "Zähler"),
                    tr!("Sub-function", "Unterfunktion"),
                    tr!("Count", "Stand"),
                ],
                rows,
            )
        })
    };
    let body = view! {
        <div class="row">
            {button(tr!("Echo test", "Echotest"), "", echo)}
            {button(tr!("Read counters", "Zähler lesen"), "", read)}
            {button(tr!("Clear counters", "Zähler löschen"), "", clear)}
            {button(tr!("Restart", "Neustart"), "", restart)}
        </div>
        {live(list)}
    };
    card(tr!("Diagnostics (function 8)", "Diagnose (Funktion 8)"), body.into_any())
}

fn counter_name(code: u16) -> String {
    match code {
        0x0C => tr!(
            "Checksum errors (on a Box perhaps all answers)",
            "Prüfsummenfehler (bei einer Box evtl. alle Antworten)"
        ),
        0x0D => tr!("Exceptions sent", "Gesendete Ausnahmen"),
        0x0E => tr!("Answers sent", "Gesendete Antworten"),
        0x0F => tr!("Telegrams not answered", "Unbeantwortete Telegramme"),
        _ => tr!("Error answers", "Fehlerantworten"),
    }
}
