//! What the master reads and writes.

use baudwerk::protocol::modbus::function_name;
use baudwerk::slave::{Access, AccessLog, AccessRow, Handling};

use super::SimulatorState;
use crate::language::words;
use crate::map::MapState;
use crate::prelude::*;
use crate::ui::{button, cell, hint, switch, table, time_of_day};

const SHOWN_ROWS: usize = 100;
const SHOWN_VALUES: usize = 16;

pub fn accesses(state: SimulatorState) -> AnyView {
    let (map, one_unit) = (expect_context::<MapState>(), RwSignal::new(false));
    let list = live(move || {
        let (log, only) = (state.log.read(), state.unit.get().filter(|_| one_unit.get()));
        let is_wanted = |row: &&AccessRow| only.is_none_or(|unit| unit == row.last.unit);
        let rows: Vec<&AccessRow> = log.rows().iter().filter(is_wanted).collect();
        if rows.is_empty() {
            return hint(nothing_yet(state));
        }
        let headings = vec![
            tr!("Unit", "Teiln."),
            tr!("Access", "Zugriff"),
            tr!("Raw values", "Rohwerte"),
            tr!("Count, cycle", "Anzahl, Zyklus"),
            tr!("Last", "Zuletzt"),
        ];
        let hidden = rows.len().saturating_sub(SHOWN_ROWS);
        let mut parts =
            vec![table(headings, rows[hidden..].iter().map(|it| row(map, it)).collect())];
        let left_out = hidden as u64 + log.dropped();
        parts.extend((left_out > 0).then(|| {
            hint(tr!(
                "{left_out} earlier rows are not shown.",
                "{left_out} frühere Zeilen werden nicht gezeigt."
            ))
        }));
        parts.into_any()
    });
    let title = tr!("Master's accesses", "Zugriffe des Masters");
    view! {
        <div class="card accesses">
            <div class="row">
                <h2 class="grow">{title.clone()}</h2>
                {switch(tr!("This unit only", "Nur dieser Teiln."), one_unit.into(), move |on| one_unit.set(on))}
                {button(tr!("Forget", "Verwerfen"), "quiet", move || state.log.set(AccessLog::default()))}
            </div>
            <section class="simulator-list" aria-label=title tabindex="0">{list}</section>
        </div>
    }
    .into_any()
}

fn nothing_yet(state: SimulatorState) -> String {
    match state.runner.is_running() {
        true => tr!(
            "No request yet. If the master is sending, check the unit, baud rate, frame and mode, and look at the traffic below.",
            "Noch keine Anfrage. Falls der Master sendet: Teilnehmer, Baudrate, Zeichenformat und Modus prüfen und unten den Verkehr ansehen.",
        ),
        false => tr!(
            "Start the simulator to see what the master reads and writes.",
            "Den Simulator starten, um zu sehen, was der Master liest und schreibt.",
        ),
    }
}

fn row(map: MapState, AccessRow { last, count, interval, .. }: &AccessRow) -> Vec<AnyView> {
    let every = interval.map(|interval| format!("\n{}\u{a0}ms", interval.as_millis()));
    let is_sound = matches!(last.handling, Handling::Answered | Handling::Broadcast);
    vec![
        cell("mono", last.unit),
        cell(if last.writes { "writes" } else { "" }, what(last)),
        cell("data", values(map, last)),
        cell("number", format!("{count}{}", every.unwrap_or_default())),
        cell(
            if is_sound { "" } else { "differs" },
            format!("{}\n{}", words(&last.handling), time_of_day(last.at)),
        ),
    ]
}

fn what(access: &Access) -> String {
    let function = access.function;
    let Some(span) = access.span else {
        return format!("{} ({function})", words(&function_name(function)));
    };
    let verb =
        if access.writes { tr!("Writes at", "Schreibt auf") } else { tr!("Reads at", "Liest von") };
    let last = if span.count() > 1 { format!("–{}", span.last()) } else { String::new() };
    format!("{verb} {}{last}\n{} ({function})", span.first(), words(&span.table()))
}

/// A named address has a line of its own, also where the request was not carried out.
fn values(map: MapState, access: &Access) -> String {
    let Some(span) = access.span else { return String::new() };
    let (mut text, mut follows_name) = (String::new(), false);
    for (index, address) in (span.first()..=span.last()).take(SHOWN_VALUES).enumerate() {
        let name = map.name_of(access.unit, span.table(), address);
        text += &match (&name, access.values.get(index)) {
            (Some(name), Some(value)) => format!("\n[{address}] {name}: {value}"),
            (Some(name), None) => format!("\n[{address}] {name}"),
            (None, Some(value)) if follows_name => format!("\n[{address}] {value}"),
            (None, Some(value)) => format!(", {value}"),
            (None, None) => String::new(),
        };
        follows_name = name.is_some();
    }
    let more = if access.values.len() > SHOWN_VALUES { " …" } else { "" };
    format!("{}{more}", text.trim_start_matches([',', ' ', '\n']))
}
