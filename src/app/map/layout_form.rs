//! The controls that correct how a file is read, and the questions that it leaves open.

use baudwerk::project::map::{Column, Doubt, Layout, Notation, Source};
use baudwerk::protocol::modbus::{Table, Unit};

use super::draft::{Draft, ImportState};
use crate::language::words;
use crate::prelude::*;
use crate::ui::{button, focus_soon};

type Change = fn(&mut Layout, &Source, usize);

/// A select that acts at once. It keeps the focus by its `id`, even if the act rebuilds it.
pub fn choice(
    id: &str,
    label: String,
    options: Vec<String>,
    chosen: usize,
    pick: Box<dyn Fn(usize)>,
) -> AnyView {
    let selector = format!("#{id}");
    let on_change = move |event| {
        pick(event_target_value(&event).parse().unwrap_or(0));
        focus_soon(selector.as_str());
    };
    let option = |(index, text): (usize, String)| {
        view! { <option value=index.to_string() prop:selected=index == chosen>{text}</option> }
    };
    view! {
        <div class="field choice">
            <label for=id.to_owned()>{label}</label>
            <select id=id.to_owned() on:change=on_change>{options.into_iter().enumerate().map(option).collect_view()}</select>
        </div>
    }
    .into_any()
}

pub fn settings(import: ImportState, draft: &Draft) -> Vec<AnyView> {
    let (layout, mut controls) = (&draft.layout, Vec::new());
    let mut add = |id, label, options, chosen, change: Change| {
        let pick = move |index| import.correct(&|layout, source| change(layout, source, index));
        controls.push(choice(id, label, options, chosen, Box::new(pick)));
    };
    let has = |column| layout.columns().contains(&Some(column));
    let sheets: Vec<String> = draft.source.sheet_names().into_iter().map(str::to_owned).collect();
    if sheets.len() > 1 {
        add("map-sheet", tr!("Sheet", "Blatt"), sheets, layout.sheet(), |layout, source, index| {
            *layout = source.guess(Some(index), None);
        });
    }
    let heading_row = layout.heading_row().min(1000) as usize;
    let numbers = (1..=heading_row.max(50)).map(|number| number.to_string());
    let rows = [tr!("None", "Keine")].into_iter().chain(numbers).collect();
    add(
        "map-headings",
        tr!("Headings in row", "Überschriftenzeile"),
        rows,
        heading_row,
        |layout, source, row| {
            *layout = source.guess(Some(layout.sheet()), Some(row as u32));
        },
    );
    let notation = Notation::ALL.iter().position(|&notation| notation == layout.notation);
    let label = tr!("Address notation", "Adressschreibweise");
    add("map-notation", label, notations(), notation.unwrap_or(0), set_notation);
    let bases = vec![tr!("Decimal", "Dezimal"), tr!("Hex", "Hex")];
    add(
        "map-base",
        tr!("Address digits", "Adressziffern"),
        bases,
        layout.is_hex.into(),
        |layout, _, index| {
            layout.is_hex = index == 1;
        },
    );
    if has(Column::Factor) {
        add(
            "map-direction",
            tr!("Factors", "Faktoren"),
            directions(),
            layout.divides.into(),
            set_direction,
        );
    }
    if layout.columns().iter().flatten().any(|column| column.is_decimal()) {
        add(
            "map-mark",
            tr!("Decimal mark", "Dezimalzeichen"),
            marks(),
            layout.decimal_comma.into(),
            set_mark,
        );
    }
    let units = (1..=255).map(|unit| Unit(unit).to_string()).collect();
    let label = tr!("Unit, if not given", "Teilnehmer, falls leer");
    add("map-unit", label, units, usize::from(layout.unit.0) - 1, |layout, _, index| {
        layout.unit = Unit(index as u8 + 1);
    });
    if layout.notation != Notation::Reference {
        let (label, tables) =
            (tr!("Table, if not given", "Tabelle, falls leer"), Table::ALL.iter().map(words));
        add("map-table", label, tables.collect(), layout.table as usize, |layout, _, index| {
            layout.table = Table::ALL[index];
        });
    }
    controls
}

/// A select for each column of the sheet, with its first cell.
pub fn columns(import: ImportState, draft: &Draft) -> Vec<AnyView> {
    let all = || Column::ALL.iter().chain(Column::ONLY_IN_FILES);
    let control = |(position, column): (usize, &Option<Column>)| {
        let (heading, first) = draft.source.column_sample(&draft.layout, position);
        if heading.is_empty() && first.is_empty() {
            return None;
        }
        let (number, heading) = (position + 1, shortened(heading));
        let label = if heading.is_empty() {
            tr!("Column {number}", "Spalte {number}")
        } else {
            format!("{number}: {heading}")
        };
        let options =
            [tr!("Not used", "Nicht verwendet")].into_iter().chain(all().map(words)).collect();
        let pick = move |index: usize| {
            let column = index.checked_sub(1).and_then(|index| all().nth(index)).copied();
            import.correct(&|layout, source| layout.assign(source, position, column));
        };
        let chosen = column.map_or(0, |column| column as usize + 1);
        let select =
            choice(&format!("map-column-{position}"), label, options, chosen, Box::new(pick));
        let class = if column.is_some() { "column" } else { "column unused" };
        Some(
            view! { <div class=class>{select}<p class="hint">{shortened(first)}" "</p></div> }
                .into_any(),
        )
    };
    draft.layout.columns().iter().enumerate().filter_map(control).collect()
}

pub fn question(import: ImportState, doubt: &Doubt) -> AnyView {
    let (text, answers, change): (_, _, Change) = match doubt {
        Doubt::Direction(example) => (
            tr!(
                "Is a raw value multiplied or divided by a factor such as {example}?",
                "Wird ein Rohwert mit einem Faktor wie {example} multipliziert oder durch ihn geteilt?",
            ),
            directions(),
            set_direction,
        ),
        Doubt::DecimalMark(example) => (
            tr!(
                "{example} could have decimals or thousands. Which is the file's decimal mark?",
                "{example} kann Nachkommastellen oder Tausender haben. Welches Dezimalzeichen hat die Datei?",
            ),
            marks(),
            set_mark,
        ),
        Doubt::Notation(example) => (
            tr!(
                "The address notation is ambiguous. How does the manual count an address such as {example}?",
                "Die Adressschreibweise ist mehrdeutig. Wie zählt das Handbuch eine Adresse wie {example}?",
            ),
            notations(),
            set_notation,
        ),
        _ => return ().into_any(),
    };
    let answer = |(index, label)| {
        button(label, "", move || {
            import.correct(&|layout, source| change(layout, source, index));
            focus_soon(".map-preview");
        })
    };
    let answers: Vec<AnyView> = answers.into_iter().enumerate().map(answer).collect();
    view! { <div class="note warning row question"><p class="grow">{text}</p>{answers}</div> }
        .into_any()
}

pub fn shortened(text: &str) -> String {
    const LONGEST: usize = 120;
    text.char_indices()
        .nth(LONGEST)
        .map_or(text.to_owned(), |(cut, _)| format!("{}…", &text[..cut]))
}

fn notations() -> Vec<String> {
    Notation::ALL.iter().map(words).collect()
}

fn set_notation(layout: &mut Layout, _: &Source, index: usize) {
    layout.notation = Notation::ALL[index];
    layout.doubts.retain(|doubt| !matches!(doubt, Doubt::Notation(_)));
}

fn directions() -> Vec<String> {
    vec![tr!("Multiply", "Multiplizieren"), tr!("Divide", "Dividieren")]
}

fn set_direction(layout: &mut Layout, _: &Source, index: usize) {
    layout.divides = index == 1;
    layout.doubts.retain(|doubt| !matches!(doubt, Doubt::Direction(_)));
}

fn marks() -> Vec<String> {
    vec![tr!("Point, 1.5", "Punkt, 1.5"), tr!("Comma, 1,5", "Komma, 1,5")]
}

fn set_mark(layout: &mut Layout, _: &Source, index: usize) {
    layout.decimal_comma = index == 1;
    layout.doubts.retain(|doubt| !matches!(doubt, Doubt::DecimalMark(_)));
}
