//! The table of points.

use leptos::ev::KeyboardEvent;

use super::pager::{PAGE, pager, rows_on};
use super::{MapState, editor, row};
use crate::prelude::*;
use crate::ui::{button, empty};

pub fn grid(state: MapState) -> AnyView {
    let selection = state.selection;
    let found = Memo::new(move || state.found());
    let total = Signal::derive(move || found.read().len());
    let count = live(move || {
        let (found, all) = (total.get(), state.with_points(<[_]>::len));
        match found == all {
            true => tr!("Points: {all}", "Datenpunkte: {all}"),
            false => tr!("Found: {found} of {all}", "Gefunden: {found} von {all}"),
        }
    });
    let search = selection.search.labelled(tr!("Search", "Suchen")).width("wide");
    view! {
        <div class="card map-card" on:keydown=move |event| on_key(state, found, &event)>
            <div class="row">
                <div on:input=move |_| selection.page.set(0)>
                    {search.placeholder(tr!("name, address, @unit", "Name, Adresse, @Teiln.")).text_box()}
                </div>
                {button(tr!("Add point", "Datenpunkt anlegen"), "", move || state.open_new_point())}
                {undo_button(state)}
                <p class="hint grow" role="status">{count}</p>
                {pager(tr!("Pages", "Seiten"), selection.page, total)}
            </div>
            <section class="map-table" aria-label=tr!("Points", "Datenpunkte") tabindex="0">
                {live(move || page_of_points(state, found))}
            </section>
        </div>
    }
    .into_any()
}

pub fn undo_button(state: MapState) -> AnyView {
    view! {
        <button
            type="button"
            class="map-undo"
            aria-disabled=move || state.undo.read().is_empty().to_string()
            on:click=move |_| state.undo_and_show()
        >
            {tr!("Undo", "Rückgängig")}
        </button>
    }
    .into_any()
}

fn page_of_points(state: MapState, found: Memo<Vec<usize>>) -> AnyView {
    let (found, form) = (found.read(), state.selection.form.get());
    let shown = &found[rows_on(state.selection.page.get(), found.len())];
    let is_empty = state.with_points(<[_]>::is_empty);
    let form_view = |form| untrack(|| editor::form(state, form));
    let text = match (shown, form) {
        ([], Some(form)) if is_empty => return form_view(form),
        ([], _) if is_empty => tr!(
            "Import a CSV or Excel file, paste cells from a spreadsheet, or add the first point.",
            "Eine CSV- oder Excel-Datei importieren, Zellen aus einer Tabelle einfügen oder den ersten Datenpunkt anlegen.",
        ),
        ([], _) => tr!("No point matches the search.", "Kein Datenpunkt passt zur Suche."),
        _ => {
            let mut rows = Vec::new();
            for &index in shown {
                rows.extend(untrack(|| row::point_row(state, index, shown)));
                if let Some(form) = form.filter(|form| form.below() == index) {
                    rows.push(
                        view! { <tr class="editor"><td colspan="12">{form_view(form)}</td></tr> }
                            .into_any(),
                    );
                }
            }
            let mut headings = vec![
                tr!("Name", "Name"),
                tr!("Value", "Wert"),
                tr!("State", "Zustand"),
                tr!("Write", "Schreiben"),
            ];
            headings.extend(row::headings());
            headings.push(tr!("Delete", "Löschen"));
            let heading = |text: String| view! { <th scope="col"><span>{text}</span></th> };
            let headings = headings.into_iter().map(heading).collect_view();
            return view! { <table class="points"><thead><tr>{headings}</tr></thead><tbody>{rows}</tbody></table> }
                .into_any();
        }
    };
    empty(text)
}

fn on_key(state: MapState, found: Memo<Vec<usize>>, event: &KeyboardEvent) {
    let target: web_sys::Element = event_target(event);
    let is_in = |selector| target.closest(selector).is_ok_and(|found| found.is_some());
    if is_in(".map-form, input") {
        return;
    }
    let index = state.selection.point.get();
    let last = found.read().len().saturating_sub(1);
    let row = found.read().partition_point(|&other| other < index);
    let go = |row: usize| {
        let index = found.read().get(row.min(last)).copied();
        index.into_iter().for_each(|index| state.focus_row(row.min(last), index));
    };
    match event.key().as_str() {
        "z" if event.ctrl_key() || event.meta_key() => state.undo_and_show(),
        _ if !is_in("tbody") => return,
        "ArrowDown" => go(row + 1),
        "ArrowUp" => go(row.saturating_sub(1)),
        "PageDown" => go(row + PAGE),
        "PageUp" => go(row.saturating_sub(PAGE)),
        "Home" => go(0),
        "End" => go(last),
        "F2" => state.open_editor(index, 0),
        "Insert" => state.open_new_point(),
        "Delete" => state.delete_point(index),
        _ => return,
    }
    event.prevent_default();
}
