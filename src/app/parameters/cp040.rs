//! The CP 040's parameter record as a form, to bytes and back.

use baudwerk::device::Remark;
use baudwerk::device::cp040::{Parameter, Protocol, Record, RecordByte};
use baudwerk::protocol::modbus::Setup;
use baudwerk::text::{hex, parse_hex};
use leptos::ev::SubmitEvent;

use super::options::LinkOption;
use super::{NewLine, columns, unfinished, word};
use crate::connection::{Connection, Hindrance, LineForm};
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, area, button, card, cell, note, optional, table};

/// The first parameters are the baud rate and the frame, which every device's form shares.
const SHARED: usize = 2;

#[derive(Clone, Copy)]
pub struct RecordForm {
    pub protocol: Field<Protocol>,
    /// The record checks each text, so the fields themselves take any.
    fields: [Field<()>; Parameter::ALL.len()],
    pasted: Field<Option<Vec<u8>>>,
    /// The last paste that was loaded, or why it was not.
    loaded: RwSignal<Option<Result<Record, Vec<Remark>>>>,
}

impl RecordForm {
    pub(super) fn new(line: NewLine) -> Self {
        let field = |index: usize| Field::unchecked(Parameter::ALL[index].default_text());
        let mut fields: [_; Parameter::ALL.len()] = std::array::from_fn(field);
        (fields[0].text, fields[1].text) = (line.baud.text, line.frame.text);
        Self {
            protocol: Field::parsed("ascii"),
            fields,
            pasted: Field::new("", |text| optional(text, parse_hex)),
            loaded: RwSignal::new(None),
        }
    }

    fn parameters(self) -> impl Iterator<Item = (&'static Parameter, Field<()>)> {
        Parameter::ALL.iter().zip(self.fields)
    }

    pub(super) fn options(self) -> Vec<LinkOption> {
        let own = self.parameters().skip(SHARED);
        own.map(|(parameter, field)| (parameter.key(), parameter.default_text().into(), field.text))
            .collect()
    }

    pub fn record(self) -> Option<Result<Record, Vec<Remark>>> {
        let text_of = |wanted: &Parameter| {
            let found = self.parameters().find(|(parameter, _)| parameter.key() == wanted.key());
            found.map(|(_, field)| field.text.get()).unwrap_or_default()
        };
        Some(Record::from_form(self.protocol.get()?, &text_of))
    }

    fn load_pasted(self) {
        let loaded = self.pasted.get().flatten().map(|bytes| Record::from_bytes(&bytes));
        if let Some(Ok(record)) = &loaded {
            self.protocol.set(record.protocol().key());
            for (parameter, field) in self.parameters() {
                record.text(parameter.key()).into_iter().for_each(|text| field.set(text));
            }
        }
        self.loaded.set(loaded);
    }

    pub(super) fn fields(self) -> AnyView {
        let protocols =
            Protocol::ALL.iter().map(|protocol| (protocol.key(), protocol.name().to_owned()));
        let shared = self.parameters().zip(NewLine::labels());
        view! {
            {self.protocol.labelled(tr!("New protocol", "Neues Protokoll")).width("widest").select(protocols)}
            {shared.map(|((parameter, field), label)| control(parameter, field, label, "")).collect_view()}
        }
        .into_any()
    }

    pub(super) fn results(self) -> AnyView {
        let protocol = Memo::new(move || self.protocol.get());
        let options = move || {
            let protocol = protocol.get()?;
            let own = self.parameters().skip(SHARED).filter(|(it, _)| it.belongs_to(protocol));
            Some(untrack(|| {
                own.map(|(it, field)| control(it, field, words(it), "wide")).collect_view()
            }))
        };
        let content = move || match self.record() {
            Some(Ok(record)) => record_view(record),
            Some(Err(faults)) => problems(&faults),
            None => unfinished(),
        };
        let options = view! { <div class="row top options">{options}</div> }.into_any();
        columns(
            vec![area(tr!("Parameter record", "Parameterdatensatz"), content.into_any())],
            vec![card(tr!("Options", "Optionen"), options), self.reader()],
        )
    }

    fn reader(self) -> AnyView {
        let on_submit = move |event: SubmitEvent| {
            event.prevent_default();
            self.load_pasted();
        };
        let outcome = move || match (self.loaded.get()?, self.record()?) {
            (Err(faults), _) => Some(problems(&faults)),
            (Ok(pasted), Ok(own)) if pasted == own => {
                Some(note("good", tr!("Loaded.", "Geladen.")))
            }
            (Ok(pasted), Ok(own)) if pasted.means_the_same_as(&own) => Some(note(
                "info",
                tr!(
                    "Loaded. 9600 baud and even parity each have two codes; the record shows the first, which means the same.",
                    "Geladen. 9600 Baud und gerade Parität haben je zwei Codes; der Datensatz zeigt den ersten, gleichbedeutenden.",
                ),
            )),
            _ => None,
        };
        let body = view! {
            <form class="row top" on:submit=on_submit>
                {self.pasted.labelled(tr!("Pasted bytes", "Eingefügte Bytes")).width("full").text_box()}
                <button type="submit">{tr!("Load into form", "Ins Formular laden")}</button>
            </form>
            <p class="hint">{tr!(
                "In hex: 16 bytes from BAUD, 17 from DIAG_EN, or 19 from PII_L.",
                "In Hex: 16 Bytes ab BAUD, 17 ab DIAG_EN oder 19 ab PII_L.",
            )}</p>
            <div class="stack" role="status">{live(outcome)}</div>
        };
        card(tr!("From bytes to the form", "Von Bytes zum Formular"), body.into_any())
    }
}

fn control(
    parameter: &'static Parameter,
    field: Field<()>,
    label: String,
    width: &'static str,
) -> AnyView {
    let fault = Signal::derive(move || parameter.fault(&field.text.read()).map(|it| words(&it)));
    let control = field.labelled(label).width(width).also(fault);
    match parameter.choices() {
        choices if choices.is_empty() => control.text_box(),
        choices => control.select(choices.into_iter().map(|(key, name)| (key, words(&name)))),
    }
}

fn problems(faults: &[Remark]) -> AnyView {
    Vec::from_iter(faults.iter().map(|fault| note("problem", words(fault)))).into_any()
}

fn record_view(record: Record) -> AnyView {
    let byte = |value: u8| format!("0x{value:02X}");
    let row = |row: RecordByte| {
        vec![
            cell("mono", row.name),
            cell("mono chosen", row.value.map_or("–".to_owned(), |value| hex(&[value]))),
            cell("", words(&row.meaning)),
            cell("mono", byte(row.data_set)),
            cell("mono", word(row.index)),
            cell("mono", byte(row.subindex)),
        ]
    };
    let headings = vec![
        "Byte".into(),
        "Hex".into(),
        tr!("Meaning", "Bedeutung"),
        tr!("Data set", "Datensatz"),
        "CANopen".into(),
        "EtherCAT".into(),
    ];
    let cautions =
        record.cautions().iter().map(|caution| note("info", words(caution))).collect_view();
    view! {
        <p class="hint">{tr!("Data set 0x80, BAUD to OPTION16: ", "Datensatz 0x80, BAUD bis OPTION16: ")}</p>
        <p><code class="record">{hex(record.data_set())}</code>" "</p>
        {adapter_offer(record)}
        {cautions}
        {table(headings, record.explained().into_iter().map(row).collect())}
        <p class="hint">{tr!(
            "CANopen is the index; EtherCAT is the subindex under 0x3100 plus the slot. Data sets 0x00 and 0x02 may be sent only while the CPU is in STOP.",
            "CANopen nennt den Index, EtherCAT den Subindex unter 0x3100 plus Slot. Die Datensätze 0x00 und 0x02 dürfen nur im STOP der CPU übertragen werden.",
        )}</p>
    }
    .into_any()
}

fn adapter_offer(record: Record) -> AnyView {
    let (form, connection) = (expect_context::<LineForm>(), expect_context::<Connection>());
    let line = match record.line() {
        Ok(line) => line,
        Err(fault) => return note("warning", words(&fault)),
    };
    let mode = record.protocol().mode();
    let hindrance = RwSignal::new(None);
    let adopt = move || {
        form.adopt(Setup::new(line, mode.or(form.mode.get()).unwrap_or_default()));
        form.flow_control.set(if line.hardware_flow_control { "on" } else { "off" });
        // Without a connection the settings simply wait in the top bar.
        let applied = connection.apply_settings();
        hindrance.set(applied.err().filter(|it| *it != Hindrance::NotConnected));
    };
    let state = move || match form.setup() {
        Some(own) if own.line == line && mode.is_none_or(|mode| mode == own.mode) => {
            tr!("The adapter's settings match.", "Die Einstellung des Adapters passt.")
        }
        _ => hindrance.get().map(|hindrance| hindrance.words()).unwrap_or_default(),
    };
    view! {
        <div class="row">
            {button(tr!("Give the adapter these settings", "Adapter passend einstellen"), "primary", adopt)}
            <p class="grow" role="status">{live(state)}</p>
        </div>
    }
    .into_any()
}
