//! A point in words, for the grid and the preview.

use baudwerk::project::map::{Access, Column, Point};
use baudwerk::protocol::modbus::Format;
use leptos::ev::MouseEvent;

use super::MapState;
use crate::language::{localised, words};
use crate::prelude::*;

const COLUMNS: [Column; 7] = [
    Column::Unit,
    Column::Table,
    Column::Address,
    Column::Type,
    Column::Factor,
    Column::Values,
    Column::Access,
];

pub fn headings() -> Vec<String> {
    let heading = |column| match column {
        Column::Address => tr!("Wire address", "Telegrammadr."),
        Column::Unit => tr!("Unit", "Teiln."),
        Column::Factor => tr!("Scaling", "Skalierung"),
        _ => words(&column),
    };
    COLUMNS.map(heading).into()
}

/// A cell for each of [`headings`].
pub fn definition(point: &Point) -> Vec<AnyView> {
    let labelled = |before: &str, column| match point.cell(column) {
        text if text.is_empty() => text,
        text => format!("{before}{}", localised(&text)),
    };
    let text = |column| match column {
        Column::Address => (point.address.to_string(), point.table.reference(point.address)),
        Column::Type => {
            let order = if point.format.has_byte_order() {
                labelled(" ", Column::Order)
            } else {
                String::new()
            };
            (
                point.cell(column),
                labelled(" bit ", Column::Bit) + &labelled(" × ", Column::Length) + &order,
            )
        }
        Column::Factor => {
            let offset = labelled(if point.offset < 0.0 { " " } else { " +" }, Column::Offset);
            (labelled("× ", column) + &offset, String::new())
        }
        Column::Access => {
            (point.cell(column), labelled(" ≥ ", Column::Min) + &labelled(" ≤ ", Column::Max))
        }
        _ => (point.cell(column), String::new()),
    };
    let cell = |column| {
        let (main, aside) = text(column);
        let hover = format!("{main} {aside}");
        // The spaces keep neighbouring figures apart in copied text.
        view! { <td title=hover data-column=(column as usize).to_string()>{main}" "<span class="hint">{aside}" "</span></td> }.into_any()
    };
    COLUMNS.map(cell).into()
}

/// `shown` with the language's decimal mark and the engineering unit.
pub fn with_symbol(point: &Point, shown: &str) -> String {
    let shown = if point.format == Format::Text { shown.to_owned() } else { localised(shown) };
    format!("{shown} {}", point.symbol).trim_end().to_owned()
}

/// The value in words, if `words` are enough for one.
pub fn reading(point: &Point, words: &[u16]) -> Option<String> {
    let value = with_symbol(point, &point.show(words)?);
    Some(point.value_name(words).map(|name| format!("{name} ({value})")).unwrap_or(value))
}

pub fn point_row(state: MapState, index: usize, shown: &[usize]) -> Option<AnyView> {
    let point = state.point(index)?;
    let (selected, first, last) = (state.selection.point, *shown.first()?, *shown.last()?);
    // One row at a time is in the tab order; the arrow keys reach the others.
    let is_stop = move || match selected.get() {
        selected if selected == index => true,
        selected => {
            index == first
                && (!(first..=last).contains(&selected)
                    || !state.selection.search.text.read().is_empty())
        }
    };
    let tab_index = Signal::derive(move || if is_stop() { 0 } else { -1 });
    let name = &point.name;
    let action = |id: Option<String>, text: String, label: String, act: fn(MapState, usize)| {
        view! {
            <button type="button" class="quiet" id=id tabindex=move || tab_index.get() aria-label=label on:click=move |_| act(state, index)>
                {text}
            </button>
        }
        .into_any()
    };
    let edit = action(
        Some(format!("point-{index}")),
        name.clone(),
        tr!("Edit {name}", "{name} bearbeiten"),
        |state, index| state.open_editor(index, 0),
    );
    let write = (point.access != Access::Read).then(|| {
        let label = tr!("Write {name}", "{name} schreiben");
        action(None, tr!("Write", "Schreiben"), label, MapState::open_writer)
    });
    let label = tr!("Delete {name}", "{name} löschen");
    let delete = action(None, tr!("Delete", "Löschen"), label, MapState::delete_point);
    let on_double_click = move |event: MouseEvent| {
        let cell = event_target::<web_sys::Element>(&event).closest("td").ok().flatten();
        if let Some(Ok(column)) =
            cell.and_then(|cell| Some(cell.get_attribute("data-column")?.parse()))
        {
            state.open_editor(index, column);
        }
    };
    let (cells, hover) = (definition(&point), format!("{name}\n{}", point.note));
    let row = view! {
        <tr on:dblclick=on_double_click on:focusin=move |_| selected.set(index)>
            <th scope="row" title=hover>{edit}</th>
            {live(move || value_cells(state, index, &point))}
            <td class="action">{write}</td>
            {cells}
            <td class="action">{delete}</td>
        </tr>
    };
    Some(row.into_any())
}

fn value_cells(state: MapState, index: usize, point: &Point) -> AnyView {
    state.values_changed.track();
    let known = state.image.read_value().states().get(index).cloned().unwrap_or_default();
    let value = reading(point, &known.words);
    let is_stale = value.is_some() && state.is_stale(&known);
    let marks =
        [is_stale.then(|| tr!("stale", "veraltet")), known.failure.map(|failure| words(&failure))];
    let marks: Vec<String> = marks.into_iter().flatten().collect();
    let value = value.unwrap_or_else(|| with_symbol(point, "–"));
    let hover = value.clone();
    view! {
        <td class=if is_stale { "value stale" } else { "value" } title=hover>{value}</td>
        <td class="stale-mark">{marks.join(" · ")}</td>
    }
    .into_any()
}
