//! Starting and stopping the CSV log, and the logs that the browser keeps.

use baudwerk::project::map::Point;
use baudwerk::project::trend::TrendLog;
use baudwerk::text::Language;
use leptos::task::spawn_local;
use web_sys::File;

use super::files::{delete_kept, kept_logs};
use super::logger::{PART_MEGABYTES, Phase, Status};
use super::{TrendState, symbol_button};
use crate::connection::Connection;
use crate::language::{self, decimal};
use crate::prelude::*;
use crate::ui::{Clock, Questions, alert, area, banner, note, save_parts, timestamp};

pub fn log_panel(state: TrendState) -> AnyView {
    let (logger, mistake) = (state.logger, RwSignal::new(None));
    let (connection, clock) = (expect_context::<Connection>(), expect_context::<Clock>());
    let phase = Memo::new(move || logger.status.read().phase);
    let start_or_stop = move |_| match (phase.get(), new_log(state)) {
        (Phase::Running, _) => logger.stop(),
        (Phase::Idle, Ok(log)) => {
            mistake.set(None);
            let time = timestamp(clock.now()).replace(' ', "_").replace(':', "-");
            let origin = if connection.is_demo() { "-demo" } else { "" };
            logger.start(log, format!("trend{origin}-{time}.csv"));
        }
        (Phase::Idle, Err(text)) => mistake.set(Some(text)),
        _ => {}
    };
    let verb = live(move || match phase.get() {
        Phase::Idle | Phase::Starting => tr!("Start log", "Aufzeichnung starten"),
        _ => tr!("Stop log", "Aufzeichnung beenden"),
    });
    let scopes =
        [("plotted", tr!("Plotted", "Gezeigte")), ("all", tr!("Whole map", "Ganze Liste"))];
    let excels = [
        ("", tr!("As the app", "Wie die App")),
        ("en", "English: 1.5".into()),
        ("de", "Deutsch: 1,5".into()),
    ];
    let is_busy = Signal::derive(move || phase.get() != Phase::Idle);
    let idle_poll = live(move || {
        let text = tr!(
            "Rows come only while the map is polled.",
            "Zeilen entstehen nur, solange die Liste zyklisch abgefragt wird."
        );
        (phase.get() == Phase::Running && !state.map.is_polling()).then(|| note("warning", text))
    });
    view! {
        <fieldset class="row top" disabled=move || is_busy.get()>
            {logger.scope.labelled(tr!("Points to log", "Datenpunkte")).width("medium").select(scopes)}
            {logger.excel.labelled(tr!("For Excel in", "Für Excel in")).width("medium").select(excels)}
        </fieldset>
        <div class="row"><button type="button" class="primary" on:click=start_or_stop>{verb}</button></div>
        {alert(mistake.into())}
        {idle_poll}
        <section aria-label=tr!("Log status", "Stand der Aufzeichnung")>{live(move || progress(&logger.status.read()))}</section>
        {kept(phase, mistake)}
    }
    .into_any()
}

/// A write that has failed, for the banners of every view.
pub fn log_trouble() -> AnyView {
    let status = expect_context::<TrendState>().logger.status;
    let trouble = Memo::new(move || {
        let Status { failure, name, phase, .. } = status.get();
        let failure = failure.filter(|_| phase == Phase::Running)?;
        Some(tr!(
            "The log could not be written to {name} ({failure}). Close any program that has it open, and check the disk. The rows are kept and tried again, or downloaded in parts.",
            "Die Aufzeichnung ließ sich nicht in {name} schreiben ({failure}). Programme schließen, die die Datei offen haben, und den Datenträger prüfen. Die Zeilen bleiben erhalten und werden erneut geschrieben oder in Teilen heruntergeladen.",
        ))
    });
    live(move || Some(banner("problem", trouble.get()?, Vec::new())))
}

fn new_log(state: TrendState) -> Result<TrendLog, String> {
    let language = match state.logger.excel.text.get().as_str() {
        "en" => Language::English,
        "de" => Language::German,
        _ => language::current(),
    };
    let trend = state.trend.read_value();
    state.map.with_points(|all| {
        let points: Vec<&Point> = match state.logger.scope.text.get().as_str() {
            "all" => all.iter().filter(|point| point.is_numeric()).collect(),
            _ => trend.series().iter().filter(|it| it.is_in_map).map(|it| &it.point).collect(),
        };
        TrendLog::new(&points, language, timestamp).ok_or_else(|| match (points.len(), TrendLog::MAX_POINTS) {
            (0, _) => tr!("There is no point to log. Choose some first.", "Es gibt nichts aufzuzeichnen. Zuerst Datenpunkte auswählen."),
            (count, most) => tr!(
                "These are {count} points, and Excel has columns for {most}. Split the map.",
                "Das sind {count} Datenpunkte, und Excel hat Spalten für {most}. Die Liste aufteilen.",
            ),
        })
    })
}

fn progress(status: &Status) -> String {
    let Status { name, rows, parts, .. } = status;
    let mut text = match (status.phase, status.is_private) {
        _ if name.is_empty() => {
            return tr!(
                "One row for each round of the poll. A reading that failed is an empty cell.",
                "Eine Zeile je Abfragerunde. Ein Lesefehler ergibt eine leere Zelle.",
            );
        }
        (Phase::Idle, _) => {
            tr!("Rows: {rows}. {name} is finished.", "Zeilen: {rows}. {name} ist abgeschlossen.")
        }
        (_, Some(false)) => {
            tr!("Rows: {rows}. Writing to {name}.", "Zeilen: {rows}. Schreibt in {name}.")
        }
        (_, Some(true)) => tr!(
            "Rows: {rows}. Writing to the browser's storage; {name} is downloaded at the end.",
            "Zeilen: {rows}. Schreibt in den Speicher des Browsers; {name} wird am Ende heruntergeladen.",
        ),
        (_, None) => tr!(
            "Rows: {rows}. This browser lets no file be written, so a part is downloaded every {PART_MEGABYTES} MB and at the end. Allow several downloads, and keep this page open.",
            "Zeilen: {rows}. Dieser Browser lässt keine Datei schreiben, daher wird alle {PART_MEGABYTES} MB und am Ende ein Teil heruntergeladen. Mehrere Downloads erlauben und die Seite offen lassen.",
        ),
    };
    if let Some(failure) = status.failure.as_ref().filter(|_| status.phase == Phase::Idle) {
        text += &tr!(
            " Its last write failed ({failure}).",
            " Das letzte Schreiben schlug fehl ({failure})."
        );
    }
    if *parts > 0 {
        text += &tr!(
            " Parts downloaded with rows that it does not hold: {parts}.",
            " Heruntergeladene Teile mit Zeilen, die darin fehlen: {parts}."
        );
    }
    if *rows > TrendLog::EXCEL_ROWS {
        text += &tr!(
            " That is more than Excel shows of one file.",
            " Das ist mehr, als Excel von einer Datei zeigt."
        );
    }
    text
}

/// They stay until they are deleted, since a download may be cancelled and a page may crash.
fn kept(phase: Memo<Phase>, mistake: RwSignal<Option<String>>) -> AnyView {
    let (files, questions) = (RwSignal::new(Vec::<File>::new()), expect_context::<Questions>());
    let refresh =
        move || spawn_local(async move { files.set(kept_logs().await.unwrap_or_default()) });
    effect(move || {
        if phase.get() == Phase::Idle {
            refresh();
        }
    });
    let delete = move |name: String| {
        spawn_local(async move {
            mistake.set(delete_kept(&name).await.err().map(|fault| fault.to_string()));
            refresh();
        });
    };
    let row = move |file: File| {
        let (name, size) = (file.name(), decimal(file.size() / 1000.0, 1));
        let labels =
            [tr!("Save {name}", "{name} speichern"), tr!("Delete {name}", "{name} löschen")];
        let ([save_label, delete_label], text) = (labels, format!("{name} ({size} kB)"));
        let ask = Box::new(move || {
            let effect = tr!(
                "{name} is removed from this browser for good.",
                "{name} wird endgültig aus diesem Browser entfernt."
            );
            let name = name.clone();
            questions.ask(
                tr!("Delete this log?", "Aufzeichnung löschen?"),
                effect,
                move |agreed| {
                    agreed.then(|| delete(name.clone()));
                },
            );
        });
        let save = symbol_button(
            "↓",
            save_label,
            Box::new(move || save_parts(&file.name(), &js_sys::Array::of1(&file))),
        );
        view! { <div class="row"><span class="grow hint">{text}</span>{save}{symbol_button("×", delete_label, ask)}</div> }.into_any()
    };
    live(move || match files.get() {
        files if files.is_empty() || phase.get() != Phase::Idle => ().into_any(),
        files => area(
            tr!("Logs kept in this browser", "Aufzeichnungen in diesem Browser"),
            Vec::from_iter(files.into_iter().map(row)).into_any(),
        ),
    })
}
