//! Each series' look and name, and its value: the newest, or the one at the cursor.

use baudwerk::project::map::PointId;
use baudwerk::project::trend::{Sample, Series, digits};

use super::{Cursor, TrendState, plot, symbol_button};
use crate::language::{localised, words};
use crate::prelude::*;
use crate::ui::{button, cell, focus_soon, time_of_day, timestamp};

/// The cursor finds a lone reading within this part of the window.
const REACH: u32 = 100;

pub fn legend(state: TrendState) -> AnyView {
    let rows = live(move || {
        state.regrouped.track();
        Vec::from_iter(state.trend.read_value().series().iter().map(|series| row(state, series)))
            .into_any()
    });
    let heading = live(move || match state.cursor_time() {
        Some(time) => {
            let time = format!("{} {}", &timestamp(time)[..10], localised(&time_of_day(time)));
            tr!("At {time}", "Bei {time}")
        }
        None if state.map.is_polling() => tr!("Newest values", "Neueste Werte"),
        None => tr!("Last values; nothing is being polled", "Letzte Werte; es läuft keine Abfrage"),
    });
    let dropped = live(move || {
        state.grown.track();
        let count = Series::CAPACITY;
        match state.trend.read_value().series().iter().any(|series| series.has_dropped) {
            true => tr!(
                "The plot keeps the newest {count} readings of each point; older ones have been dropped. ",
                "Das Diagramm hält die neuesten {count} Werte je Datenpunkt; ältere wurden verworfen. ",
            ),
            false => String::new(),
        }
    });
    let clear = move || {
        state.trend.write_value().clear();
        state.set_live(true);
    };
    view! {
        <section class="trend-legend" aria-label=tr!("Trend values", "Trendwerte")>
            <h3>{heading}</h3>
            <table><tbody>{rows}</tbody></table>
        </section>
        <p class="hint">{dropped}{help()}</p>
        <div class="row">{button(tr!("Clear plot", "Diagramm leeren"), "", clear)}</div>
    }
    .into_any()
}

pub fn help() -> String {
    tr!(
        "× marks a reading that failed. Drag to pan; wheel or pinch to zoom; point or tap for the cursor. Keys: ← → cursor, Shift+← → pan, + − zoom, Home oldest, End live, Esc no cursor.",
        "× steht für einen Lesefehler. Ziehen verschiebt, Rad oder zwei Finger zoomen, Zeigen oder Tippen setzt den Cursor. Tasten: ← → Cursor, Umschalt+← → verschieben, + − Zoom, Pos1 Anfang, Ende live, Esc kein Cursor.",
    )
}

/// As `1 Speed [rpm]`.
pub fn title(series: &Series) -> String {
    match series.point.symbol.as_str() {
        "" => format!("{} {}", series.number, series.point.name),
        symbol => format!("{} {} [{symbol}]", series.number, series.point.name),
    }
}

/// The values at a cursor that has been put down, for a screen reader.
pub fn spoken_cursor(state: TrendState) -> AnyView {
    live(move || {
        let Some(Cursor::At(time)) = state.cursor.get() else { return String::new() };
        let said = |series: &Series| {
            format!(" {}: {}.", series.point.name, untrack(|| value(state, series.id)))
        };
        time_of_day(time) + &String::from_iter(state.trend.read_value().series().iter().map(said))
    })
}

fn row(state: TrendState, series: &Series) -> AnyView {
    let (id, name) = (series.id, &series.point.name);
    let stroke = plot::path(format!("trend-line {}", plot::look(series)), "M0 5H32".into());
    let remove = Box::new(move || {
        state.trend.write_value().remove(id);
        state.regrouped.notify();
        focus_soon(".trend-panel");
    });
    let label = if series.is_in_map {
        name.clone()
    } else {
        tr!("{name} (not in the map)", "{name} (nicht in der Liste)")
    };
    let is_in_map = series.is_in_map;
    let is_stale = move || !(is_in_map && state.map.is_polling()) && state.cursor.get().is_none();
    view! {
        <tr>
            <td>{plot::canvas("", [0.0, 32.0, 10.0], vec![stroke])}</td>
            {cell("trend-number", series.number)}
            <th scope="row">{label}" "</th>
            <td class="number" class:trend-stale=is_stale>{live(move || value(state, id))}</td>
            <td>{symbol_button("×", tr!("Remove {name}", "{name} entfernen"), remove)}</td>
        </tr>
    }
    .into_any()
}

fn value(state: TrendState, id: PointId) -> String {
    // The points of one round are read one after the other, and belong together however far one zooms in.
    let reach = (state.window().span() / REACH).max(std::time::Duration::from_millis(500));
    let trend = state.trend.read_value();
    let Some(series) = trend.series().iter().find(|series| series.id == id) else {
        return String::new();
    };
    match state.cursor_time().map_or(series.latest(), |time| series.near(time, reach)) {
        None => "–".into(),
        Some(Sample { value: Err(failure), .. }) => words(&failure),
        Some(Sample { value: Ok(value), .. }) => {
            let shown = format!("{} {}", localised(&digits(value)), series.point.symbol);
            let shown = shown.trim_end();
            series.value_name(value).map_or(shown.into(), |name| format!("{name} ({shown})"))
        }
    }
}
