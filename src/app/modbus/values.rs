//! The table of values that were read.

use std::time::Duration;

use baudwerk::job::Sample;
use baudwerk::protocol::modbus::{ByteOrder, Format, Span, Table};
use leptos::ev::KeyboardEvent;

use super::ModbusState;
use super::editor::{coil_switch, register_editor};
use super::state::READINGS_PANEL;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Clock, Field, empty, focus_soon, time_of_day};

/// Addresses to a page. A multiple of 4, so that no value is cut in two.
const PAGE: usize = 1000;
/// A value that nothing renews looks old after this long.
const FRESH_FOR: Duration = Duration::from_secs(10);

pub fn values_card(state: ModbusState) -> AnyView {
    let span = Memo::new(move || state.shown_job.get().map(|job| job.span));
    let width = Memo::new(move || state.shown_format().registers());
    let page = Field::new("0", |key| Ok(key.parse::<usize>().unwrap_or(0)));
    let table = move || {
        let Some(span) = span.get() else {
            let invitation = tr!(
                "Choose what to read above, then press Read or Poll.",
                "Oben wählen, was gelesen werden soll, dann Lesen oder Zyklisch drücken."
            );
            return empty(invitation);
        };
        let first = page.get().filter(|first| *first < span.count()).unwrap_or(0);
        let offsets = (first..span.count().min(first + PAGE)).step_by(width.get());
        untrack(|| value_table(state, span, offsets.collect()))
    };
    let pages = move || {
        let span = span.get().filter(|span| span.count() > PAGE)?;
        page.set(0);
        let label = |offset: usize| format!("{} …", usize::from(span.first()) + offset);
        Some(
            page.labelled(tr!("Page", "Seite"))
                .select((0..span.count()).step_by(PAGE).map(|offset| (offset, label(offset)))),
        )
    };
    view! {
        <div class="card values-card">
            <div class="row top">{format_choices(state)} {live(pages)} <p class="hint grow origin">{live(move || origin(state))}</p></div>
            <section class="values" aria-label=tr!("Values", "Werte") tabindex="0">{live(table)}</section>
        </div>
    }
    .into_any()
}

fn format_choices(state: ModbusState) -> AnyView {
    let table =
        Memo::new(move || state.shown_job.get().map(|job| job.span.table()).or(state.table.get()));
    live(move || {
        let table = table.get().unwrap_or(Table::Holding);
        let formats = Format::ALL.iter().map(|format| (format.key(), words(format)));
        let format = (!table.holds_bits()).then(|| {
            state.format.labelled(tr!("Format", "Datentyp")).width("roomy").select(formats)
        });
        let order = move || {
            let format = state.shown_format();
            let orders = ByteOrder::ALL
                .map(|order| (order.letters(2), order.letters(format.registers().max(2))));
            (format.has_byte_order() || state.order.get().is_none()).then(|| {
                state.order.labelled(tr!("Byte order", "Bytefolge")).width("medium").select(orders)
            })
        };
        let (single, block) = if table.holds_bits() { (5, 15) } else { (6, 16) };
        let functions = [
            ("single", tr!("Function {single}", "Funktion {single}")),
            ("block", tr!("Function {block}", "Funktion {block}")),
        ];
        let write_with = table.is_writable().then(|| {
            state
                .write_as_block
                .labelled(tr!("Change with", "Ändern mit"))
                .width("medium")
                .select(functions)
        });
        view! { {format} {live(order)} {write_with} }
    })
}

/// Whose values these are, since the form above may have been changed since.
fn origin(state: ModbusState) -> Option<String> {
    let image = state.image.read();
    let image = image.as_ref()?;
    let (unit, table) = (image.unit(), words(&image.span().table()));
    let newest = image.samples().iter().flatten().map(|sample| sample.at).max();
    let time = newest.map(|at| format!("\n{}", time_of_day(at))).unwrap_or_default();
    Some(tr!("Unit {unit} · {table}{time}", "Teilnehmer {unit} · {table}{time}"))
}

fn value_table(state: ModbusState, span: Span, offsets: Vec<usize>) -> AnyView {
    let first_offset = offsets.first().copied().unwrap_or(0);
    let rows =
        offsets.iter().map(|&offset| value_row(state, span, offset, first_offset)).collect_view();
    let step = state.shown_format().registers() as isize;
    let on_key = move |event: KeyboardEvent| {
        let step = match event.key().as_str() {
            _ if state.editing.get_untracked().is_some() => return,
            "ArrowDown" => step,
            "ArrowUp" => -step,
            _ => return,
        };
        event.prevent_default();
        let next = state.selected.get_untracked().unwrap_or(first_offset).checked_add_signed(step);
        if let Some(next) = next.filter(|next| offsets.contains(next)) {
            select(state, next);
            focus_soon(format!("#value-{next}"));
        }
    };
    let reference = format!("{}xxxx", &span.table().reference(0)[..1]);
    view! {
        <table on:keydown=on_key>
            <thead>
                <tr>
                    <th class="number">{tr!("Wire", "Telegramm")}</th>
                    <th class="number">"Hex"</th>
                    <th class="number">{tr!("1-based", "Ab 1")}</th>
                    <th class="number">{reference}</th>
                    <th class="number value">{tr!("Value", "Wert")}</th>
                    <th><span class="visually-hidden">{tr!("State and change", "Zustand und Änderung")}</span></th>
                </tr>
            </thead>
            <tbody>{rows}</tbody>
        </table>
    }
    .into_any()
}

fn select(state: ModbusState, offset: usize) {
    state.selected.set(Some(offset));
    state.side_panel.set(READINGS_PANEL);
}

/// The samples from `offset`, as far as they have been read and up to `limit`.
pub fn samples_from(state: ModbusState, offset: usize, limit: usize) -> Vec<Sample> {
    let image = state.image.read();
    let samples =
        image.as_ref().and_then(|image| image.samples().get(offset..)).unwrap_or_default();
    samples.iter().take(limit).map_while(|sample| *sample).collect()
}

pub fn is_stale(state: ModbusState, clock: Clock, samples: &[Sample]) -> bool {
    let is_old = |sample: &Sample| !state.is_polling() && clock.now() - sample.at > FRESH_FOR;
    samples.iter().any(|sample| sample.stale || !state.image_is_current.get() || is_old(sample))
}

fn value_row(state: ModbusState, span: Span, offset: usize, first_offset: usize) -> AnyView {
    let (table, address) = (span.table(), span.first() + offset as u16);
    let clock = expect_context::<Clock>();
    let cell = Memo::new(move || {
        let format = state.shown_format();
        let samples = samples_from(state, offset, format.registers());
        let words: Vec<u16> = samples.iter().map(|sample| sample.value).collect();
        (
            format.show(state.order.get().unwrap_or_default(), &words),
            is_stale(state, clock, &samples),
        )
    });
    let text = Signal::derive(move || cell.read().0.clone());
    let is_editing = Memo::new(move || state.editing.get() == Some(offset));
    // One row at a time is in the tab order; the arrow keys reach the others.
    let tab_index =
        Signal::derive(
            move || if state.selected.get().unwrap_or(first_offset) == offset { 0 } else { -1 },
        );
    let edit = move |_| {
        if table == Table::Holding {
            state.selected.set(Some(offset));
            state.editing.set(Some(offset));
        }
    };
    let change = match table {
        Table::Coils => coil_switch(state, address, text, tab_index),
        Table::Holding => view! {
            <button type="button" class="quiet edit" tabindex=move || tab_index.get() aria-label=tr!("Edit {address}", "{address} ändern") on:click=edit>
                {tr!("Edit", "Ändern")}
            </button>
        }
        .into_any(),
        _ => ().into_any(),
    };
    view! {
        <tr class:selected=move || state.selected.get() == Some(offset) class:stale=move || cell.read().1>
            <th scope="row" class="number">{address}</th>
            <td class="number notation">{format!("0x{address:04X}")}</td>
            <td class="number notation">{u32::from(address) + 1}</td>
            <td class="number notation">{table.reference(address)}</td>
            <td class="number value">
                <button type="button" id=format!("value-{offset}") tabindex=move || tab_index.get() on:click=move |_| select(state, offset) on:dblclick=edit>
                    {live(move || text.get().unwrap_or("–".into()))}
                </button>
            </td>
            <td class="change">{change} <span class="stale-mark">{live(move || cell.read().1.then(|| tr!("stale", "veraltet")))}</span></td>
        </tr>
        {live(move || is_editing.get().then(|| untrack(|| register_editor(state, address, offset, text.get()))))}
    }
    .into_any()
}
