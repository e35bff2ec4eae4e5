//! What was understood of a file, before any of it is taken.

use baudwerk::project::map::{Column, MapError, RegisterMap};

use super::draft::{Destination, Draft, ImportState, accept};
use super::layout_form::{columns, question, settings, shortened};
use super::pager::{pager, rows_on};
use super::{MapState, row};
use crate::language::{self, words};
use crate::prelude::*;
use crate::ui::{button, cell, focus_soon, note, save_file, table};

pub fn preview(state: MapState) -> AnyView {
    let import = state.import;
    let part = move |build: fn(MapState, &Draft) -> Vec<AnyView>| {
        live(move || Some(build(state, import.draft.read().as_ref()?)))
    };
    let count = move |count: fn(&Draft) -> usize| {
        Signal::derive(move || import.draft.read().as_ref().map_or(0, count))
    };
    let (understood, rejected) =
        (count(|draft| draft.preview.points.len()), count(|draft| draft.preview.rejected.len()));
    view! {
        <section class="card map-preview" aria-label=tr!("Preview", "Vorschau") tabindex="-1">
            <div class="row">{part(summary)}</div>
            {part(notices)}
            <div class="row top">{part(|state, draft| settings(state.import, draft))}</div>
            {part(points)}
            {pager(tr!("Pages", "Seiten"), import.points_page, understood)}
            <h3>{tr!("The file's columns", "Die Spalten der Datei")}</h3>
            <div class="row top">{part(|state, draft| columns(state.import, draft))}</div>
            {part(rejected_rows)}
            {pager(tr!("Pages of rejected rows", "Seiten der abgelehnten Zeilen"), import.rejected_page, rejected)}
        </section>
    }
    .into_any()
}

fn summary(state: MapState, draft: &Draft) -> Vec<AnyView> {
    let (points, rejected) = (draft.preview.points.len(), draft.preview.rejected.len());
    let pick = |count: usize, one: String, many: String| if count == 1 { one } else { many };
    let understood = pick(
        points,
        tr!("1 point", "1 Datenpunkt"),
        tr!("{points} points", "{points} Datenpunkte"),
    );
    let rejected = match rejected {
        0 => String::new(),
        count => pick(
            count,
            tr!(", 1 row rejected", ", 1 Zeile abgelehnt"),
            tr!(", {count} rows rejected", ", {count} Zeilen abgelehnt"),
        ),
    };
    let origin = format!("{} · {}", draft.name, draft.source.kind());
    let mut parts = vec![
        view! { <div class="grow"><h2>{tr!("Preview", "Vorschau")}": "{understood}{rejected}" "</h2><p class="hint">{origin}" "</p></div> }
            .into_any(),
    ];
    let mut offer = |label, class, destination| {
        parts.push(button(label, class, move || accept(state, destination)))
    };
    if draft.layout.doubts.is_empty() && (1..=RegisterMap::MAX_POINTS).contains(&points) {
        match state.maps.read().get(state.chosen.get()) {
            None => offer(tr!("Import", "Importieren"), "primary", Destination::NewMap),
            Some(map) => {
                let name: String = map.name().chars().take(24).collect();
                offer(tr!("Import as new map", "Als neue Liste"), "primary", Destination::NewMap);
                offer(tr!("Add to “{name}”", "An „{name}“ anfügen"), "", Destination::Add);
                offer(tr!("Replace “{name}”", "„{name}“ ersetzen"), "", Destination::Replace);
            }
        }
    }
    parts.push(button(tr!("Discard", "Verwerfen"), "quiet", move || {
        state.import.draft.set(None);
        state.problem.set(None);
        focus_soon(".map-bar input");
    }));
    parts
}

fn notices(state: MapState, draft: &Draft) -> Vec<AnyView> {
    let ask = |doubt| question(state.import, doubt);
    let mut notices: Vec<AnyView> = draft.layout.doubts.iter().map(ask).collect();
    if !draft.layout.columns().contains(&Some(Column::Address)) {
        let text = tr!(
            "No column of addresses was found. Choose the row with the headings, or set a column to Address.",
            "Keine Spalte mit Adressen gefunden. Die Überschriftenzeile wählen oder eine Spalte auf Adresse stellen.",
        );
        notices.push(note("problem", text));
    } else if draft.preview.points.is_empty() && draft.preview.rejected.is_empty() {
        let text = tr!(
            "There are no rows below the headings.",
            "Unter den Überschriften stehen keine Zeilen."
        );
        notices.push(note("problem", text));
    }
    if draft.preview.points.len() > RegisterMap::MAX_POINTS {
        notices.push(note("problem", words(&MapError::TooManyPoints)));
    }
    if draft.source.is_code_page_assumed() {
        let text = tr!(
            "The file is not in Unicode, and was read as Windows-1252. If names look wrong, save it as CSV UTF-8.",
            "Die Datei ist nicht in Unicode und wurde als Windows-1252 gelesen. Sehen Namen falsch aus, als CSV UTF-8 speichern.",
        );
        notices.push(note("info", text));
    }
    let continued = draft.preview.continued;
    if continued > 0 {
        let text = tr!(
            "Points whose empty unit, table or address is taken from the row above: {continued}.",
            "Datenpunkte, deren leere Angabe zu Teilnehmer, Tabelle oder Adresse aus der Zeile darüber stammt: {continued}.",
        );
        notices.push(note("info", text));
    }
    notices
}

fn rejected_rows(state: MapState, draft: &Draft) -> Vec<AnyView> {
    let (import, rejected) = (state.import, &draft.preview.rejected);
    if rejected.is_empty() {
        return Vec::new();
    }
    let rows = rejected[rows_on(import.rejected_page.get(), rejected.len())].iter().map(|row| {
        let (number, texts) = (row.number, draft.source.row_texts(&draft.layout, row.number));
        let place = cell("", tr!("Row {number}", "Zeile {number}"));
        vec![place, cell("reason", words(row)), cell("hint", shortened(&texts.join(" | ")))]
    });
    let headings =
        vec![tr!("Rejected", "Abgelehnt"), tr!("Reason", "Grund"), tr!("Cells", "Zellen")];
    let save =
        button(tr!("Save rejected rows", "Abgelehnte Zeilen speichern"), "quiet", move || {
            save_rejected(import)
        });
    vec![
        scroller(
            "rejected",
            tr!("Rejected rows", "Abgelehnte Zeilen"),
            table(headings, rows.collect()),
        ),
        save,
    ]
}

fn save_rejected(import: ImportState) {
    if let Some(draft) = &*import.draft.read() {
        let csv = draft.source.rejected_csv(&draft.layout, &draft.preview, language::current());
        save_file(&tr!("rejected-rows.csv", "abgelehnte-zeilen.csv"), csv.as_bytes());
    }
}

fn points(state: MapState, draft: &Draft) -> Vec<AnyView> {
    let preview = &draft.preview;
    let rows = rows_on(state.import.points_page.get(), preview.points.len()).map(|index| {
        let point = &preview.points[index];
        let mut cells = vec![cell("hint", preview.row_numbers[index]), cell("name", &point.name)];
        cells.extend(row::definition(point));
        cells.extend([cell("", &point.symbol), cell("hint", shortened(&point.note))]);
        cells
    });
    let mut headings = vec![tr!("Row", "Zeile"), words(&Column::Name)];
    headings.extend(row::headings());
    headings.extend([Column::Symbol, Column::Note].iter().map(words));
    let list = || {
        scroller(
            "",
            tr!("Points understood", "Verstandene Datenpunkte"),
            table(headings, rows.collect()),
        )
    };
    Vec::from_iter((!preview.points.is_empty()).then(list))
}

fn scroller(class: &str, name: String, table: AnyView) -> AnyView {
    view! { <div class=format!("map-table {class}") role="group" aria-label=name tabindex="0">{table}</div> }.into_any()
}
