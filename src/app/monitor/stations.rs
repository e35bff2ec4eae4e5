//! The table of stations, and the values that were seen of one.

use baudwerk::monitor::{SeenValue, Station, Summary};
use baudwerk::protocol::modbus::{Table, Unit};

use super::MonitorState;
use crate::language::{decimal, words};
use crate::map::MapState;
use crate::prelude::*;
use crate::ui::{area, cell, empty, note, table};

const MOST_VALUE_ROWS: usize = 128;

pub fn stations_area(state: MonitorState) -> AnyView {
    let body = move || match state.summary() {
        Some(summary) => stations(&summary),
        None => {
            let text = tr!(
                "Start the monitor, open a capture or paste a log. If the line's settings are unknown, press “Find settings”.",
                "Monitor starten, eine Datei öffnen oder ein Log einfügen. Sind die Einstellungen der Leitung unbekannt, „Einstellungen finden“ drücken.",
            );
            empty(text)
        }
    };
    area(tr!("Stations", "Teilnehmer"), live(body))
}

fn stations(summary: &Summary) -> AnyView {
    let headings = vec![
        tr!("Unit", "Teilnehmer"),
        tr!("Requests", "Anfragen"),
        tr!("Replies", "Antworten"),
        tr!("No answer", "Keine Antwort"),
        tr!("Exceptions", "Ausnahmen"),
        tr!("Bad checksums", "Falsche Prüfsumme"),
        tr!("Response ms: min / mean / max", "Antwortzeit ms: min / Mittel / max"),
    ];
    let Summary { damaged, noise_bytes, line_errors, .. } = *summary;
    let stray = damaged - summary.stations.iter().map(|station| station.bad_checksums).sum::<u64>();
    let is_link = summary.stations.iter().any(|station| station.unit.is_none());
    let remarks = [
        (stray > 0).then(|| tr!("Damaged telegrams of no known unit: {stray}.", "Beschädigte Telegramme ohne bekannten Teilnehmer: {stray}.")),
        (noise_bytes > 0).then(|| tr!("Bytes outside telegrams: {noise_bytes}.", "Bytes außerhalb von Telegrammen: {noise_bytes}.")),
        (line_errors > 0).then(|| tr!("Line errors: {line_errors}.", "Leitungsfehler: {line_errors}.")),
        is_link.then(|| tr!(
            "On a link, blocks count as requests, RK512 reactions as replies, and NAKs as exceptions.",
            "Bei einer Kopplung zählen Blöcke als Anfragen, RK512-Reaktionen als Antworten und NAK als Ausnahmen.",
        )),
        (summary.line.is_none() && summary.times.is_some()).then(|| tr!(
            "The baud rate is unknown, so response times run from time stamp to time stamp.",
            "Die Baudrate ist unbekannt, daher laufen Antwortzeiten von Zeitstempel zu Zeitstempel.",
        )),
    ];
    let remarks = remarks.into_iter().flatten().collect::<Vec<_>>().join(" ");
    let rows = summary.stations.iter().map(station_row).collect();
    view! { {table(headings, rows)}<p class="hint">{remarks}</p> }.into_any()
}

fn station_row(station: &Station) -> Vec<AnyView> {
    let name = match station.unit {
        Some(Unit::BROADCAST) => "0 Broadcast".to_owned(),
        Some(unit) => unit.to_string(),
        None => tr!("Link", "Kopplung"),
    };
    let fault = |count: u64| cell(if count > 0 { "number fault" } else { "number" }, count);
    let no_answers = match (station.no_answers, station.late) {
        (all, 0) => fault(all),
        (all, late) => cell("number fault", tr!("{all} ({late} late)", "{all} ({late} spät)")),
    };
    let times = station.response.map(|times| {
        [times.min, times.mean, times.max]
            .map(|time| decimal(time.as_secs_f64() * 1000.0, 1))
            .join(" / ")
    });
    vec![
        view! { <th scope="row">{name + " "}</th> }.into_any(),
        cell("number", station.requests),
        cell("number", station.replies),
        no_answers,
        fault(station.exceptions),
        fault(station.bad_checksums),
        cell("number", times.unwrap_or("–".into())),
    ]
}

pub fn values_area(state: MonitorState) -> AnyView {
    let map = expect_context::<MapState>();
    let (unit, table, from) = state.shown;
    let units = Memo::new(move || state.look(|capture| capture.units_with_values()));
    effect(move || {
        let units = units.get();
        if let Some(first) = units
            .first()
            .filter(|_| !untrack(|| unit.get().flatten()).is_some_and(|it| units.contains(&it)))
        {
            unit.set(first);
        }
    });
    let has_values = Memo::new(move || !units.read().is_empty());
    let unit_choice = move || {
        let choices: Vec<_> =
            units.get().into_iter().map(|unit| (unit.to_string(), unit.to_string())).collect();
        unit.labelled(tr!("Of unit", "Teilnehmer")).select(choices)
    };
    live(move || {
        let tables = Table::ALL.map(|table| (table.key(), words(&table)));
        let tables = [("all", tr!("All", "Alle"))].into_iter().chain(tables);
        has_values.get().then(|| {
            let body = view! {
                <div class="row top">
                    {live(unit_choice)}
                    {table.labelled(tr!("Table", "Tabelle")).width("wide").select(tables)}
                    {from.labelled(tr!("From address", "Ab Adresse")).text_box()}
                </div>
                {live(move || values(state, map))}
            };
            area(tr!("Values seen", "Gesehene Werte"), body.into_any())
        })
    })
}

fn values(state: MonitorState, map: MapState) -> Option<AnyView> {
    let (unit, only, from) = (state.shown.0.get()??, state.shown.1.get()?, state.shown.2.get()?);
    let is_wanted =
        |seen: &SeenValue| seen.address >= from && only.is_none_or(|only| only == seen.table);
    let (seen, lacks_some) = state.look(|capture| {
        // Registers first: hundreds of bits would crowd them out.
        let of_kind =
            |bits: bool| capture.values(unit).filter(move |seen| seen.table.holds_bits() == bits);
        let wanted = [false, true].into_iter().flat_map(of_kind).filter(is_wanted);
        (wanted.take(MOST_VALUE_ROWS + 1).collect::<Vec<_>>(), capture.lacks_values())
    });
    let row = |seen: &SeenValue| {
        let SeenValue { table, address, value, min, max, .. } = *seen;
        let access = match (seen.was_read, seen.was_written) {
            (true, true) => tr!("both", "beides"),
            (true, false) => tr!("read", "gelesen"),
            (false, _) => tr!("written", "geschrieben"),
        };
        vec![
            cell("number", address),
            cell("name", map.name_of(unit, table, address).unwrap_or_default()),
            cell("number value", value),
            cell(
                "number",
                if table.holds_bits() { String::new() } else { format!("0x{value:04X}") },
            ),
            cell("number", if min == max { String::new() } else { format!("{min}…{max}") }),
            cell("number", seen.changes),
            cell("", access),
        ]
    };
    let headings = vec![
        tr!("Address", "Adresse"),
        tr!("Name", "Name"),
        tr!("Value", "Wert"),
        tr!("Hex", "Hex"),
        tr!("Range", "Spanne"),
        tr!("Changes", "Wechsel"),
        tr!("Access", "Zugriff"),
    ];
    let group = |group: &[SeenValue]| {
        view! { <h3>{words(&group[0].table)}</h3>{table(headings.clone(), group.iter().map(row).collect())} }.into_any()
    };
    let listed = &seen[..seen.len().min(MOST_VALUE_ROWS)];
    let mut parts: Vec<_> =
        listed.chunk_by(|one, next| one.table == next.table).map(group).collect();
    parts.extend((seen.len() > MOST_VALUE_ROWS).then(|| note("info", tr!(
        "These are the first {MOST_VALUE_ROWS}. Choose a table or a higher address for more.",
        "Das sind die ersten {MOST_VALUE_ROWS}. Für weitere eine Tabelle oder eine höhere Adresse wählen.",
    ))));
    parts.extend(lacks_some.then(|| note("warning", tr!(
        "So many addresses were seen that further ones are not listed. Their telegrams are kept.",
        "Es wurden so viele Adressen gesehen, dass weitere nicht gelistet werden. Ihre Telegramme bleiben erhalten.",
    ))));
    Some(parts.into_any())
}
