//! The register map view: named points in a grid, their poll, and import and export.

mod draft;
mod editor;
mod grid;
mod layout_form;
mod pager;
mod poll;
mod preview;
mod row;
mod selection;
mod state;

use baudwerk::project::map::{RegisterMap, Source};

pub use state::MapState;

use self::layout_form::choice;
use crate::language::{self, words};
use crate::prelude::*;
use crate::ui::{
    Field, alert, button, file_button, focus_soon, note, save_file, tabs, time_of_day,
};

pub fn map_view() -> AnyView {
    let state = expect_context::<MapState>();
    let paste =
        window_event_listener(leptos::ev::paste, move |event| draft::on_paste(state, &event));
    on_cleanup(move || paste.remove());
    let is_importing = Memo::new(move || state.import.draft.read().is_some());
    let unless_importing = move |part: fn(MapState) -> AnyView| {
        live(move || (!is_importing.get()).then(|| untrack(|| part(state))))
    };
    let panel = live(move || {
        let part: fn(MapState) -> AnyView = match state.tab.get() {
            _ if is_importing.get() => preview::preview,
            0 => grid::grid,
            1 => |_| crate::trend::trend_view(),
            _ => maps_panel,
        };
        untrack(|| part(state))
    });
    let on_file = Callback::new(move |upload| draft::on_file(state, upload));
    let paste_cells = move || {
        state.import.is_pasting.set(true);
        focus_soon(".map-paste textarea");
    };
    view! {
        <h1 class="visually-hidden">{tr!("Register map", "Registerliste")}</h1>
        {unless_importing(poll_form)}
        <div class="row map-bar">
            <div class="grow">{unless_importing(tab_row)}</div>
            {file_button(tr!("Import register map", "Registerliste importieren"), Source::MAX_BYTES, on_file)}
            {button(tr!("Paste cells", "Zellen einfügen"), "", paste_cells)}
            {unless_importing(|state| button(tr!("Export CSV", "CSV exportieren"), "", move || export(state)))}
        </div>
        {alert(state.problem.into())}
        {draft::paste_box(state)}
        {panel}
        {unless_importing(outcomes)}
    }
    .into_any()
}

fn tab_row(state: MapState) -> AnyView {
    let labels = vec![tr!("Points", "Datenpunkte"), tr!("Trend", "Trend"), tr!("Maps", "Listen")];
    tabs(labels, state.tab)
}

fn poll_form(state: MapState) -> AnyView {
    let map_choice = live(move || {
        let names: Vec<String> =
            state.maps.read().iter().map(|map| map.name().to_owned()).collect();
        let pick = Box::new(move |index| state.choose(index));
        let label = tr!("Map", "Liste");
        (!names.is_empty()).then(|| choice("map-choice", label, names, state.chosen.get(), pick))
    });
    let functions = [("mask", "5, 6, 16, 22"), ("single", "5, 6, 16"), ("block", "15, 16")];
    let functions = functions.map(|(key, numbers)| (key, numbers.to_owned()));
    view! {
        <div class="row top">
            {map_choice}
            {state.interval.labelled(tr!("Interval (ms)", "Intervall (ms)")).text_box()}
            {state.timeout.labelled(tr!("Timeout (ms)", "Timeout (ms)")).text_box()}
            {state.retries.labelled(tr!("Retries", "Wiederholungen")).text_box()}
            {state.gap.labelled(tr!("Largest gap", "Größte Lücke")).text_box()}
            {state.functions.labelled(tr!("Write functions", "Schreibfunktionen")).width("medium").select(functions)}
            <div class="row">
                {button(tr!("Read", "Lesen"), "", move || state.read(false))}
                {button(tr!("Poll", "Zyklisch"), "primary", move || state.start_poll())}
                {button(tr!("Stop", "Stopp"), "", move || state.stop_poll())}
            </div>
        </div>
        {alert(state.reader.hindrance())}
        }
    .into_any()
}

/// These stand below the table, so that no row moves under the pointer when one appears.
fn outcomes(state: MapState) -> AnyView {
    view! {
        <div class="map-outcomes">
            {live(move || silent_units(state))}
            {alert(state.writer.hindrance())}
            <div role="status">{live(move || write_result(state))}</div>
        </div>
    }
    .into_any()
}

fn silent_units(state: MapState) -> Option<AnyView> {
    let silent = state.silent_units.read();
    let (first, others) = silent.split_first()?;
    let mut text = words(first);
    if !others.is_empty() {
        let units: Vec<String> = others.iter().map(|other| other.query.unit.to_string()).collect();
        let units = units.join(", ");
        text += &tr!(" Also silent: {units}.", " Ebenfalls stumm: {units}.");
    }
    Some(note("warning", text))
}

fn write_result(state: MapState) -> Option<AnyView> {
    let poll::Written { what, exchange } = state.written.get()?;
    let (time, outcome) = (time_of_day(exchange.at), words(&exchange));
    let text = match exchange.query.only_reads() {
        true => tr!(
            "{what} was not written, because its register could not be read. {outcome}",
            "{what} wurde nicht geschrieben, weil sich das Register nicht lesen ließ. {outcome}",
        ),
        false => {
            tr!("Writing {what} at {time}: {outcome}", "Schreiben von {what} um {time}: {outcome}")
        }
    };
    Some(note(if exchange.succeeded() { "good" } else { "problem" }, text))
}

fn maps_panel(state: MapState) -> AnyView {
    let chosen = live(move || {
        let name = Field::verbatim(state.maps.read().get(state.chosen.get())?.name());
        let rename = move || state.rename_map(&name.text.get());
        let delete = move || {
            state.delete_map();
            focus_soon(".map-undo");
        };
        let controls = vec![
            name.labelled(tr!("Name of the map", "Name der Liste")).width("full").text_box(),
            button(tr!("Rename", "Umbenennen"), "", rename),
            button(tr!("Delete map", "Liste löschen"), "", delete),
        ];
        Some(view! { <div class="row">{controls}</div> }.into_any())
    });
    let hint = tr!(
        "The chosen map is the one that is shown and polled. The monitor and the simulator take names from all of them.",
        "Die gewählte Liste wird angezeigt und abgefragt. Monitor und Simulator nehmen Namen aus allen Listen.",
    );
    view! {
        <div class="card">
            {chosen}
            <div class="row">
                {button(tr!("New map", "Neue Liste"), "", move || state.add_map(empty_map(state)))}
                {grid::undo_button(state)}
                <p class="hint grow">{hint}</p>
            </div>
        </div>
    }
    .into_any()
}

fn empty_map(state: MapState) -> RegisterMap {
    let number = state.maps.read().len() + 1;
    RegisterMap::new(&tr!("Map {number}", "Liste {number}"))
}

fn export(state: MapState) {
    if state.require_points()
        && let Some(map) = state.maps.read().get(state.chosen.get())
    {
        save_file(&format!("{}.csv", map.name()), map.to_csv(language::current()).as_bytes());
    }
}
