//! The Monitor view: listen to a line or open a capture, and see what is wrong.

mod findings;
mod form;
mod load;
mod news;
mod open;
mod state;
mod stations;

use baudwerk::monitor::{Source, Summary};
use baudwerk::project::capture::CaptureFormat;

pub use state::MonitorState;

use crate::language::words;
use crate::prelude::*;
use crate::ui::{alert, button, card, date_and_time, file_choice, tabs};
use news::News;
use state::{Doing, OVERVIEW};

pub fn monitor_view() -> AnyView {
    let state = expect_context::<MonitorState>();
    let parts = vec![
        tr!("Overview", "Übersicht"),
        tr!("Trigger and watchdog", "Trigger und Watchdog"),
        tr!("Paste a log", "Log einfügen"),
    ];
    let chosen = Memo::new(move || state.part.get());
    let part = move || {
        let chosen = chosen.get();
        untrack(|| match chosen {
            OVERVIEW => overview(state),
            1 => state.form.options(),
            _ => paste(state),
        })
    };
    let news = move || {
        state.news.read().iter().map(|news| news.view(state.dock)).collect::<Vec<_>>().into_any()
    };
    view! {
        <h1 class="visually-hidden">{tr!("Monitor", "Monitor")}</h1>
        {tools(state)}
        {alert(state.runner.hindrance())}
        {live(news)}
        <div class="monitor-head">{tabs(parts, state.part)}<p class="hint">{live(move || status(state))}</p></div>
        {live(part)}
    }
    .into_any()
}

fn tools(state: MonitorState) -> AnyView {
    let act = move |label, class, act: fn(MonitorState)| {
        button(label, class, move || untrack(|| act(state)))
    };
    let export = move |label, class, format| {
        button(label, class, move || {
            match state.log.peek(|capture| capture.store().held().is_empty()) {
                true => state.news.set(vec![News::NothingToExport]),
                false => state.log.export(format),
            }
        })
    };
    let on_file = Callback::new(move |file: web_sys::File| {
        state.open(file.clone().into(), Source::File(file.name()))
    });
    view! {
        <div class="row top">
            {state.form.protocol_fields()}
            {act(tr!("Start monitor", "Monitor starten"), "primary", MonitorState::start)}
            {act(tr!("Stop", "Stopp"), "", stop)}
            {act(tr!("Find settings", "Einstellungen finden"), "", MonitorState::find_settings)}
            <div class="row monitor-files">
                {file_choice(tr!("Open capture", "Mitschnitt öffnen"), on_file)}
                {export(tr!("Export capture", "Mitschnitt exportieren"), "", CaptureFormat::Pcapng)}
                {export(tr!("As CSV", "CSV"), "quiet", CaptureFormat::Csv)}
                {export(tr!("As text", "Text"), "quiet", CaptureFormat::Text)}
            </div>
        </div>
    }
    .into_any()
}

/// Ends a reading or a saving if one is under way, and only otherwise the listening.
fn stop(state: MonitorState) {
    match [state.opening, state.log.exporting].iter().find(|work| work.get().is_some()) {
        Some(work) => work.set(None),
        None => state.runner.stop(),
    }
}

fn status(state: MonitorState) -> String {
    if let Some(done) = state.opening.get() {
        return tr!("Reading… {done} %", "Lesen… {done} %");
    }
    if let Some(done) = state.log.exporting.get() {
        return tr!("Saving… {done} %", "Speichern… {done} %");
    }
    let summary = state.summary();
    let origin = match (state.doing(), summary.as_ref().map(|summary| &summary.source)) {
        (Some(Doing::Trying(line)), _) => {
            return tr!("Trying {line}, by listening alone…", "Prüfe {line}, nur durch Mithören…");
        }
        (Some(Doing::Listening), None) => {
            return tr!("Listening. Nothing heard yet.", "Hört mit. Noch nichts empfangen.");
        }
        (None, None) => {
            return tr!(
                "The monitor only listens, and cannot transmit.",
                "Der Monitor hört nur mit und kann nicht senden."
            );
        }
        (Some(Doing::Listening), _) if state.form.trigger().is_some() => {
            tr!("Listening, trigger set", "Hört mit, Trigger aktiv")
        }
        (Some(Doing::Listening), _) => tr!("Listening", "Hört mit"),
        (None, Some(Source::File(name))) => name.clone(),
        (None, Some(Source::Paste)) => tr!("Pasted", "Eingefügt"),
        (None, _) if state.would_continue() => {
            tr!("Stopped; starting adds to it", "Angehalten; Starten setzt fort")
        }
        (None, _) => tr!("Stopped", "Angehalten"),
    };
    let (dropped, marks) =
        state.look(|capture| (capture.store().held().start, capture.store().marks()));
    let Some(Summary { line, protocol, times, telegrams, .. }) = summary else { return origin };
    let parts = [
        Some(origin),
        line.map(|line| line.to_string()),
        protocol.map(|protocol| words(&protocol)),
        times.map(|(first, _)| date_and_time(first)).map(|first| tr!("from {first}", "ab {first}")),
        Some(tr!("telegrams: {telegrams}", "Telegramme: {telegrams}")),
        (marks > 0).then(|| tr!("marked: {marks}", "markiert: {marks}")),
        (dropped > 0).then(|| {
            tr!(
                "the oldest {dropped} were dropped, but still count",
                "die ältesten {dropped} sind verworfen, zählen aber mit"
            )
        }),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

fn overview(state: MonitorState) -> AnyView {
    view! {
        <div class="monitor">
            {stations::stations_area(state)}
            {findings::findings_area(state)}
            {load::load_area(state)}
            {stations::values_area(state)}
        </div>
    }
    .into_any()
}

fn paste(state: MonitorState) -> AnyView {
    let body = view! {
        <div class="stack monitor-paste">
            {state.pasted.labelled(tr!("Hex or log", "Hex oder Log")).width("full").text_area()}
            <div class="row">
                {button(tr!("Decode", "Dekodieren"), "primary", move || state.decode_pasted())}
                <p class="hint grow">{tr!(
                    "Plain hex, a hex dump, Modbus ASCII lines, or a log from mbpoll -v, pymodbus or Modbus Poll. Times and Tx/Rx marks are used, and the protocol is recognised. Open a long log as a file.",
                    "Reines Hex, ein Hexdump, Modbus-ASCII-Zeilen oder ein Log von mbpoll -v, pymodbus oder Modbus Poll. Zeiten und Tx/Rx werden ausgewertet, das Protokoll wird erkannt. Lange Logs als Datei öffnen.",
                )}</p>
            </div>
        </div>
    };
    card(tr!("Decode without an adapter", "Ohne Adapter dekodieren"), body.into_any())
}
