//! A page of one table: what it holds now, and the means to change it.

use std::ops::Range;

use baudwerk::protocol::modbus::{ByteOrder, Format, Span, Table, Unit};
use baudwerk::slave::{SimulatedUnit, SimulatorInput};
use baudwerk::text::parse_number;
use web_sys::HtmlInputElement;

use super::SimulatorState;
use crate::language::{self, words};
use crate::map::MapState;
use crate::prelude::*;
use crate::ui::{Field, button, cell, hint, switch, table};

const ROWS: u32 = 20;

#[derive(Clone, Copy)]
pub struct TableForm {
    table: Field<Table>,
    first: Field<u16>,
    format: Field<Format>,
    order: Field<ByteOrder>,
    /// The rows are built again only when this changes, so that typing is not disturbed.
    page: Memo<Option<TablePage>>,
}

#[derive(Clone, PartialEq)]
struct TablePage {
    unit: Unit,
    table: Table,
    extent: Range<u32>,
    addresses: Range<u32>,
    format: Format,
    is_settable: bool,
}

impl TableForm {
    pub fn new(shown: Memo<Option<SimulatedUnit>>) -> Self {
        let (table, format) = (Field::<Table>::parsed("holding"), Field::<Format>::parsed("u16"));
        let first = Field::new("0", parse_address);
        let page = Memo::new(move || {
            let (shown, table) = (shown.read(), table.get()?);
            let shown = shown.as_ref()?;
            let format = format.get().filter(|_| !table.holds_bits()).unwrap_or_default();
            let extent = shown.extent(table);
            let first = first.get().map(u32::from).filter(|first| extent.contains(first));
            let first = first.unwrap_or(extent.start);
            let addresses = first..extent.end.min(first + ROWS * format.registers() as u32);
            let is_settable = shown.is_settable(table);
            Some(TablePage { unit: shown.unit, table, extent, addresses, format, is_settable })
        });
        Self { table, first, format, order: Field::parsed("ABCD"), page }
    }

    /// What the running simulator is to report. An empty table still brings a coupler's state.
    pub fn watched(self) -> Option<(Unit, Span)> {
        let TablePage { unit, table, addresses, .. } = self.page.get()?;
        Some((unit, Span::new(table, addresses.start as u16, addresses.len().max(1) as u32).ok()?))
    }

    fn turn(self, forward: bool) {
        let Some(TablePage { extent, addresses, format, .. }) = self.page.get() else { return };
        let earlier = addresses.start.saturating_sub(ROWS * format.registers() as u32);
        let first = if forward { addresses.end } else { earlier.max(extent.start) };
        if extent.contains(&first) {
            self.first.set(first);
        }
    }
}

pub fn parse_address(text: &str) -> Result<u16, baudwerk::text::InputError> {
    parse_number(text, 0..=u16::MAX)
}

pub fn table_choice(field: Field<Table>) -> AnyView {
    let tables = Table::ALL.map(|table| (table.key(), words(&table)));
    field.labelled(tr!("Table", "Tabelle")).width("roomy").select(tables)
}

/// Registers have a format, and some formats a byte order.
pub fn format_choice(
    table: Field<Table>,
    formats: &'static [Format],
    (format, order): (Field<Format>, Field<ByteOrder>),
) -> AnyView {
    let has_words = move || table.get().is_some_and(|table| !table.holds_bits());
    let formats = live(move || {
        let formats = formats.iter().map(|format| (format.key(), words(format)));
        has_words()
            .then(|| format.labelled(tr!("Format", "Datentyp")).width("roomy").select(formats))
    });
    let orders = live(move || {
        let orders = ByteOrder::ALL.map(|order| (order.letters(2), order.letters(2)));
        (has_words() && format.get()?.has_byte_order())
            .then(|| order.labelled(tr!("Byte order", "Bytefolge")).width("narrow").select(orders))
    });
    vec![formats, orders].into_any()
}

pub fn tables(state: SimulatorState) -> AnyView {
    let form = state.table_form;
    let rows = live(move || {
        let page = form.page.get();
        let Some(page) = page else { return ().into_any() };
        // Other modules can give the same page other names.
        let names = Memo::new(move || {
            let shown = state.shown.read();
            shown.as_ref().map(|unit| unit.channel_names(page.table, language::current()))
        });
        untrack(|| page_view(state, &page, names))
    });
    view! {
        <div class="row top">
            {table_choice(form.table)}
            {form.first.labelled(tr!("From address", "Ab Adresse")).width("snug").text_box()}
            {format_choice(form.table, Format::ALL, (form.format, form.order))}
        </div>
        <section class="simulator-list cells" aria-label=tr!("Table contents", "Tabelleninhalt") tabindex="0">
            {rows}
            <div class="row">
                {button(tr!("Previous", "Zurück"), "quiet", move || form.turn(false))}
                {button(tr!("Next", "Weiter"), "quiet", move || form.turn(true))}
            </div>
        </section>
    }
    .into_any()
}

type ChannelNames = Memo<Option<Vec<(u16, String)>>>;

fn page_view(state: SimulatorState, page: &TablePage, names: ChannelNames) -> AnyView {
    if page.extent.is_empty() {
        return hint(tr!(
            "This unit has nothing in this table.",
            "Dieser Teilnehmer hat nichts in dieser Tabelle."
        ));
    }
    let width = page.format.registers();
    let whole = page.addresses.clone().step_by(width).take(page.addresses.len() / width);
    let headings = vec![
        tr!("Address", "Adresse"),
        tr!("Reference", "Referenz"),
        tr!("Name", "Name"),
        tr!("Value", "Wert"),
        tr!("Set", "Setzen"),
        tr!("Master", "Master"),
    ];
    let rows = whole.map(|address| row(state, page, address as u16, names)).collect();
    let (first, last) = (page.extent.start, page.extent.end - 1);
    let extent = tr!(
        "This table has the addresses {first} to {last}.",
        "Diese Tabelle hat die Adressen {first} bis {last}."
    );
    vec![table(headings, rows), hint(extent)].into_any()
}

fn row(state: SimulatorState, page: &TablePage, address: u16, names: ChannelNames) -> Vec<AnyView> {
    let (map, &TablePage { unit, table, format, .. }) = (expect_context::<MapState>(), page);
    let order = move || state.table_form.order.get().unwrap_or_default();
    let name = move || {
        let channel = || Some(names.read().as_ref()?.iter().find(|it| it.0 == address)?.1.clone());
        map.name_of(unit, table, address).or_else(channel).unwrap_or_default()
    };
    let held = move || held(state, table, address, format.registers());
    let value = move || held().and_then(|held| format.show(order(), &held)).unwrap_or("–".into());
    let control = if !page.is_settable {
        ().into_any()
    } else if table.holds_bits() {
        let is_on = Signal::derive(move || held().is_some_and(|bit| bit == [1]));
        switch(tr!("Bit {address}", "Bit {address}"), is_on, move |on| {
            put(state, table, address, vec![on.into()]);
        })
    } else {
        let on_change = move |event| {
            let input: HtmlInputElement = event_target(&event);
            match format.parse(order(), &input.value()) {
                _ if input.value().is_empty() => state.problem.set(None),
                Ok(values) => {
                    if put(state, table, address, values) {
                        input.set_value("");
                    }
                }
                Err(error) => {
                    let error = words(&error);
                    state
                        .problem
                        .set(Some(tr!("Address {address}: {error}", "Adresse {address}: {error}")));
                }
            }
        };
        let label = tr!("Set {address}", "{address} setzen");
        view! { <input type="text" autocomplete="off" aria-label=label on:change=on_change /> }
            .into_any()
    };
    let live_cell = |class: &'static str, content: AnyView| {
        view! { <td class=class>{content}" "</td> }.into_any()
    };
    vec![
        cell("mono", address),
        cell("mono hint", table.reference(address)),
        live_cell("", live(name)),
        live_cell("number value", live(value)),
        live_cell("", control),
        live_cell("hint", live(move || remarks(state, unit, table, address))),
    ]
}

/// What the running unit holds, or else what it would start with.
fn held(state: SimulatorState, table: Table, address: u16, count: usize) -> Option<Vec<u16>> {
    if state.is_live() {
        return state.with_view(|view| {
            let offset =
                address.checked_sub(view.span.first()).filter(|_| view.span.table() == table)?;
            Some(view.values.get(offset.into()..)?.get(..count)?.to_vec())
        });
    }
    let shown = state.shown.read();
    let shown = shown.as_ref()?;
    Some((address..=u16::MAX).take(count).map(|address| shown.value(table, address)).collect())
}

fn put(state: SimulatorState, table: Table, address: u16, values: Vec<u16>) -> bool {
    let is_done = state.edit(&|unit| unit.set_values(table, address, &values));
    if is_done && let Some(unit) = state.unit.get() {
        // At once, so that a switch does not lag behind the finger. The next report has the truth.
        if let Some(view) = state
            .view
            .write()
            .as_mut()
            .filter(|view| (view.unit, view.span.table()) == (unit, table))
        {
            let cells = view.values.iter_mut().skip(address.wrapping_sub(view.span.first()).into());
            cells.zip(&values).for_each(|(cell, value)| *cell = *value);
        }
        state.tell(SimulatorInput::Put(unit, table, address, values));
    }
    is_done
}

fn remarks(state: SimulatorState, unit: Unit, table: Table, address: u16) -> String {
    let (is_read, is_written) = state.log.read().touches(unit, table, address);
    let shown = state.shown.read();
    let mut generators = shown.iter().flat_map(|unit| unit.generators());
    let generator = generators.find(|generator| generator.covers(table, address));
    let remarks = [
        is_read.then(|| tr!("reads", "liest")),
        is_written.then(|| tr!("writes", "schreibt")),
        generator.map(|generator| format!("({})", words(&generator.waveform))),
    ];
    remarks.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
