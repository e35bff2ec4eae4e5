//! Values that move by themselves.

use baudwerk::protocol::modbus::{ByteOrder, Format, Table};
use baudwerk::slave::{Generator, Waveform};

use super::tables::{format_choice, parse_address, table_choice};
use super::{SimulatorState, form, submit_button};
use crate::language::{localised, words};
use crate::prelude::*;
use crate::ui::{Field, button, cell, focus_mistake, focus_soon, hint, table};

const FORM_START: &str = ".simulated-unit form select";

#[derive(Clone, Copy)]
pub struct GeneratorForm {
    table: Field<Table>,
    address: Field<u16>,
    waveform: Field<Waveform>,
    format: Field<Format>,
    order: Field<ByteOrder>,
    from: Field<f64>,
    to: Field<f64>,
    period: Field<u32>,
}

impl GeneratorForm {
    pub fn new() -> Self {
        Self {
            table: Field::parsed("input"),
            address: Field::new("0", parse_address),
            waveform: Field::parsed("counter"),
            format: Field::parsed("u16"),
            order: Field::parsed("ABCD"),
            from: Field::new("0", Generator::parse_end),
            to: Field::new("1000", Generator::parse_end),
            period: Field::new("1000", Generator::parse_period),
        }
    }

    fn generator(self) -> Option<Generator> {
        let mut generator = Generator::new(self.table.get()?, self.address.get()?);
        (generator.waveform, generator.period_ms) = (self.waveform.get()?, self.period.get()?);
        if !generator.table.holds_bits() {
            (generator.format, generator.order) = (self.format.get()?, self.order.get()?);
            (generator.from, generator.to) = (self.from.get()?, self.to.get()?);
        }
        Some(generator)
    }

    fn fill(self, generator: Generator) {
        self.table.set(generator.table.key());
        self.address.set(generator.address);
        self.waveform.set(generator.waveform.key());
        self.format.set(generator.format.key());
        self.order.set(generator.order.letters(2));
        self.from.set(generator.from);
        self.to.set(generator.to);
        self.period.set(generator.period_ms);
        focus_soon(FORM_START);
    }
}

pub fn generators(state: SimulatorState) -> AnyView {
    let fields = state.generator_form;
    let waveforms = Waveform::ALL.iter().map(|waveform| (waveform.key(), words(waveform)));
    let ends = live(move || match fields.table.get().is_some_and(Table::holds_bits) {
        true => ().into_any(),
        false => vec![
            fields.from.labelled(tr!("From", "Von")).width("narrow").text_box(),
            fields.to.labelled(tr!("To", "Bis")).width("narrow").text_box(),
        ]
        .into_any(),
    });
    let controls = vec![
        table_choice(fields.table),
        fields.address.labelled(tr!("Address", "Adresse")).width("narrow").text_box(),
        format_choice(fields.table, Generator::FORMATS, (fields.format, fields.order)),
        fields.waveform.labelled(tr!("Waveform", "Verlauf")).select(waveforms),
        ends,
        fields.period.labelled(tr!("Period (ms)", "Periode (ms)")).text_box(),
        submit_button(tr!("Set generator", "Generator setzen")),
    ];
    let list = live(move || {
        let rows: Vec<_> = (state.shown.read().iter())
            .flat_map(|unit| unit.generators())
            .map(|&generator| row(state, generator))
            .collect();
        if rows.is_empty() {
            return hint(tr!(
                "No generator yet. A counter takes one step each period, and a random value is drawn each period. A generator overrules what the master writes.",
                "Noch kein Generator. Ein Zähler macht je Periode einen Schritt, ein Zufallswert wird je Periode gezogen. Ein Generator überschreibt, was der Master schreibt.",
            ));
        }
        table(
            vec![tr!("Place", "Ort"), tr!("Generator", "Generator"), tr!("Change", "Ändern")],
            rows,
        )
    });
    view! {
        {form(controls, Box::new(move || set(state)))}
        <section class="simulator-list" aria-label=tr!("Generators in use", "Verwendete Generatoren") tabindex="0">{list}</section>
    }
    .into_any()
}

fn set(state: SimulatorState) {
    let Some((generator, unit)) = state.generator_form.generator().zip(state.shown.get()) else {
        return focus_mistake();
    };
    if unit.has_room_for(&generator) {
        state.edit(&|unit| unit.set_generator(generator));
    } else {
        state.problem.set(Some(tr!(
            "This unit has no such address to fill. See its tables; a coupler's outputs are the master's alone.",
            "Dieser Teilnehmer hat keine solche Adresse zu füllen. Siehe seine Tabellen; die Ausgänge eines Kopplers gehören dem Master.",
        )));
    }
}

fn row(state: SimulatorState, generator: Generator) -> Vec<AnyView> {
    let Generator { table, address, period_ms, .. } = generator;
    let [from, to] = [generator.from, generator.to].map(|end| localised(&end.to_string()));
    let format = if table.holds_bits() { "Bit".into() } else { words(&generator.format) };
    let remove = move || {
        state.edit(&|unit| {
            unit.remove_generator(table, address);
            Ok(())
        });
        focus_soon(FORM_START);
    };
    let buttons = vec![
        button(tr!("Edit", "Bearbeiten"), "quiet", move || state.generator_form.fill(generator)),
        button(tr!("Remove", "Entfernen"), "quiet", remove),
    ];
    vec![
        cell("", format!("{} {address}", words(&table))),
        cell(
            "",
            format!("{} {from} … {to} · {period_ms} ms · {format}", words(&generator.waveform)),
        ),
        view! { <td class="actions">{buttons}</td> }.into_any(),
    ]
}
