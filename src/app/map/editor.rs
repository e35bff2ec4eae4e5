//! The forms that open below a point: its definition, and a value to write.

use baudwerk::project::map::{Access, Column, Point};
use baudwerk::protocol::modbus::{ByteOrder, Format, Table};
use leptos::ev::{FocusEvent, KeyboardEvent, SubmitEvent};
use wasm_bindgen::JsCast;

use super::selection::Form;
use super::{MapState, row};
use crate::language::{self, localised, words};
use crate::prelude::*;
use crate::ui::{button, focus_soon};

/// A form's fields, the label of its main button, and what that does.
type Parts = (Vec<AnyView>, String, Box<dyn Fn()>);

pub fn form(state: MapState, form: Form) -> AnyView {
    let (fields, label, submit) = match (form, state.point(form.below())) {
        (Form::Write(index), Some(point)) => writer(state, index, point),
        _ => definition(state, form),
    };
    let close = move || state.close_form(form.below());
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        submit();
    };
    let on_key = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            close();
        }
    };
    let select_all = |event: FocusEvent| {
        if let Ok(input) =
            event_target::<web_sys::Element>(&event).dyn_into::<web_sys::HtmlInputElement>()
        {
            input.select();
        }
    };
    view! {
        <form class="row top map-form" on:submit=on_submit on:keydown=on_key on:focusin=select_all>
            {fields}
            <button type="submit" class="primary">{label}</button>
            {button(tr!("Discard", "Verwerfen"), "quiet", close)}
        </form>
    }
    .into_any()
}

fn definition(state: MapState, form: Form) -> Parts {
    let cells = state.selection.cells;
    let point = move || {
        let texts: Vec<String> = cells.read_value().iter().map(|cell| cell.text.get()).collect();
        Point::from_cells(&texts)
    };
    let field = |&column: &Column| {
        let error = Signal::derive(move || {
            let error = point().err().filter(|error| error.column() == column)?;
            Some(error.reason(language::current()))
        });
        let label = match column {
            Column::Address => tr!("Wire address", "Telegrammadr."),
            Column::Length => tr!("Text registers", "Textregister"),
            _ => words(&column),
        };
        let control = cells.read_value()[column as usize].labelled(label).also(error);
        let option = |key: &str, label: String| (key.to_owned(), label);
        let options: Vec<(String, String)> = match column {
            Column::Table => {
                Table::ALL.iter().map(|table| option(table.key(), words(table))).collect()
            }
            Column::Type => {
                let keys =
                    ["bool"].into_iter().chain(Format::ALL.iter().map(|format| format.key()));
                keys.map(|key| option(key, key.to_owned())).collect()
            }
            Column::Order => {
                let orders = ByteOrder::ALL.map(|order| (order.letters(2), order.letters(2)));
                [option("", "–".to_owned())].into_iter().chain(orders).collect()
            }
            Column::Access => {
                Access::ALL.iter().map(|access| option(access.key(), words(access))).collect()
            }
            Column::Name => return control.width("wide").text_box(),
            Column::Unit | Column::Bit => return control.width("narrow").text_box(),
            Column::Factor => {
                return control.placeholder(tr!("0.1 or 1/3", "0,1 oder 1/3")).text_box();
            }
            Column::Values => {
                return control
                    .width("full")
                    .placeholder(tr!("0=Off; 1=On", "0=Aus; 1=Ein"))
                    .text_box();
            }
            Column::Symbol => return control.width("medium").text_box(),
            Column::Note => return control.width("full").text_area(),
            _ => return control.text_box(),
        };
        let is_long = matches!(column, Column::Table | Column::Access);
        control.width(if is_long { "medium" } else { "" }).select(options)
    };
    let save = move || match point() {
        Ok(point) => state.save_point(form, point),
        Err(_) => focus_soon(".map-form [aria-invalid=true]"),
    };
    (Column::ALL.iter().map(field).collect(), tr!("Save point", "Speichern"), Box::new(save))
}

fn writer(state: MapState, index: usize, point: Point) -> Parts {
    let typed = state.selection.new_value;
    let range = point.limits().map(|(min, max)| {
        let (min, max) = (localised(&min), row::with_symbol(&point, &max));
        tr!("Range: {min} to {max}. ", "Bereich: {min} bis {max}. ")
    });
    let names = point.cell(Column::Values);
    let point = StoredValue::new(point);
    let encoded = move || point.read_value().encode(&typed.text.get());
    let error = Signal::derive(move || encoded().err().map(|error| words(&error)));
    let outlook = live(move || {
        let value = encoded().ok().and_then(|words| row::reading(&point.read_value(), &words));
        let name = &point.read_value().name;
        value.map_or(name.clone(), |value| {
            tr!("Will write {name} = {value}", "Schreibt {name} = {value}")
        })
    });
    let fields = vec![
        typed.labelled(tr!("New value", "Neuer Wert")).width("wide").also(error).text_box(),
        view! { <div class="outlook"><p>{outlook}</p><p class="hint">{range}{names}</p></div> }
            .into_any(),
    ];
    // If it could not be sent, what was typed stays for the next try.
    let write = move || {
        if state.write(&point.get_value(), &typed.text.get()) == Ok(true) {
            state.close_form(index);
        }
    };
    (fields, tr!("Write", "Schreiben"), Box::new(write))
}
