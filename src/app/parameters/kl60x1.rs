//! The registers of a KL6031 or KL6041 as a form, to words and back.

use std::time::Duration;

use baudwerk::device::kl60x1::{CODE_WORD, IMAGE_SIZES, Model, Registers, throughput};
use baudwerk::device::{PartialFrame, Remark};
use baudwerk::line::LineSettings;
use baudwerk::text::{Label, parse_number};
use leptos::ev::SubmitEvent;

use super::options::LinkOption;
use super::tables::{meaning_cell, typed_words};
use super::{NewLine, columns, plain, unfinished, word};
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, area, card, cell, note, switch, table};

const USUAL_CYCLES_MS: [u16; 7] = [1, 2, 5, 10, 20, 50, 100];

#[derive(Clone, Copy)]
pub struct RegisterForm {
    line: NewLine,
    r18: Field<u16>,
    r34: Field<u16>,
    r35: Field<u16>,
    cycle: Field<u16>,
    typed_words: Field<String>,
}

impl RegisterForm {
    pub(super) fn new(line: NewLine) -> Self {
        let register = |text: String| Field::new(&text, |text| parse_number(text, 0..=u16::MAX));
        Self {
            line,
            r18: register(Registers::DELIVERED.r18.to_string()),
            r34: register(word(Registers::DELIVERED.r34)),
            r35: register(word(Registers::DELIVERED.r35)),
            cycle: Field::new("10", |text| parse_number(text, 1..=60_000)),
            typed_words: Field::verbatim(""),
        }
    }

    /// The words that the form stands for, or `None` while a field cannot be read.
    ///
    /// Before writing them to a terminal, ask [`Registers::faults`].
    pub fn registers(self) -> Option<Result<Registers, Remark>> {
        let line = LineSettings::new(self.line.baud.get()?, self.line.frame.get()?);
        let (r18, r34, r35) = (self.r18.get()?, self.r34.get()?, self.r35.get()?);
        Some(Registers { r18, r34, r35, ..Registers::DELIVERED }.with_line(line))
    }

    /// Fills in the form. An invalid R32 or R33 leaves it as it is.
    pub fn take(self, registers: Registers) -> Result<(), Remark> {
        let line = registers.line()?;
        self.line.baud.set(line.baud);
        self.line.frame.set(line.frame);
        self.r18.set(registers.r18);
        self.r34.set(word(registers.r34));
        self.r35.set(word(registers.r35));
        Ok(())
    }

    pub(super) fn options(self) -> Vec<LinkOption> {
        let fields =
            [("r18", self.r18), ("r34", self.r34), ("r35", self.r35), ("cycle", self.cycle)];
        fields.map(|(key, field)| (key, field.text.get_untracked(), field.text)).into()
    }

    pub(super) fn fields(self) -> AnyView {
        let objection = move |fill: fn(NewLine, &mut LineSettings) -> Option<()>| {
            Signal::derive(move || {
                let mut line = LineSettings::default();
                fill(self.line, &mut line)?;
                Registers::DELIVERED.with_line(line).err().map(|fault| words(&fault))
            })
        };
        let baud = objection(|new, line| new.baud.get().map(|baud| line.baud = baud));
        let frame = objection(|new, line| new.frame.get().map(|frame| line.frame = frame));
        let frames = PartialFrame::all().into_iter().filter_map(PartialFrame::whole);
        let sizes = IMAGE_SIZES
            .map(|(size, r35)| (word(r35), tr!("{size} data bytes", "{size} Datenbytes")));
        let match_image_bit = move |_| {
            if let (Some(r34), Some(r35)) = (self.r34.get(), self.r35.get()) {
                let registers = Registers { r34, r35, ..Registers::DELIVERED };
                self.r34.set(word(registers.with_matching_image_bit().r34));
            }
        };
        let [baud_label, frame_label] = NewLine::labels();
        view! {
            {self.line.baud.labelled(baud_label).also(baud).select(plain(Registers::baud_rates()))}
            {self.line.frame.labelled(frame_label).also(frame).select(plain(frames))}
            <div on:change=match_image_bit>
                {self.r35.labelled(tr!("Process image", "Prozessabbild")).width("medium").select(sizes)}
            </div>
            {self.r18.labelled(tr!("Buffer full at (bytes)", "Puffer voll ab (Bytes)")).width("medium").text_box()}
            {self.r34.labelled(tr!("Feature word R34", "Feature-Wort R34")).width("medium").text_box()}
        }
        .into_any()
    }

    pub(super) fn results(self, model: Model) -> AnyView {
        let with_words = move |show: fn(Registers, Model) -> AnyView| {
            live(move || match self.registers() {
                Some(Ok(registers)) => show(registers, model),
                Some(Err(fault)) => note("problem", words(&fault)),
                None => unfinished(),
            })
        };
        let left = vec![
            area(tr!("Registers", "Register"), with_words(register_table)),
            area(tr!("Steps", "Schritte"), with_words(steps)),
            self.reader(),
        ];
        columns(left, vec![self.features(model), self.throughput()])
    }

    fn features(self, model: Model) -> AnyView {
        let feature = move |(bit, name): (u8, Label)| {
            let is_on =
                Signal::derive(move || self.r34.get().is_some_and(|r34| r34 >> bit & 1 == 1));
            switch(format!("Bit {bit}: {}", words(&name)), is_on, move |on| {
                let r34 = self.r34.get().unwrap_or(Registers::DELIVERED.r34);
                self.r34.set(word(r34 & !(1 << bit) | u16::from(on) << bit));
            })
        };
        let switches = model.features().into_iter().map(feature).collect_view();
        card(
            tr!("Bits of R34", "Bits von R34"),
            view! { <div class="features">{switches}</div> }.into_any(),
        )
    }

    fn throughput(self) -> AnyView {
        let rates = move || {
            let line = self.registers()?.ok()?.line().ok()?;
            let own = self.cycle.get();
            let mut cycles = USUAL_CYCLES_MS.to_vec();
            if let Some(own) = own
                && let Err(place) = cycles.binary_search(&own)
            {
                cycles.insert(place, own);
            }
            let row = |cycle: u16| {
                let class = if Some(cycle) == own { "mono chosen" } else { "mono" };
                let time = Duration::from_millis(cycle.into());
                let rates = IMAGE_SIZES.map(|(size, _)| cell(class, throughput(line, size, time)));
                std::iter::once(cell(class, format!("{cycle} ms"))).chain(rates).collect()
            };
            let sizes = IMAGE_SIZES.map(|(size, _)| tr!("{size} bytes", "{size} Bytes"));
            let headings = std::iter::once(tr!("Cycle", "Zyklus")).chain(sizes).collect();
            Some(table(headings, cycles.into_iter().map(row).collect()))
        };
        let body = view! {
            <div class="row top">
                {self.cycle.labelled(tr!("Cycle time (ms)", "Zykluszeit (ms)")).width("medium").text_box()}
                <p class="hint grow">{tr!(
                    "The most bits a second. Each image takes three controller cycles, and the baud rate is the ceiling.",
                    "Höchste Rate in Bit/s. Jedes Abbild braucht drei Zyklen der Steuerung; die Baudrate ist die Obergrenze.",
                )}</p>
            </div>
            {rates}
        };
        area(tr!("Throughput", "Durchsatz"), body.into_any())
    }

    fn reader(self) -> AnyView {
        let typed = move || {
            let typed = typed_words(self.typed_words)?;
            Some(typed.map(|[r18, r32, r33, r34, r35]| Registers { r18, r32, r33, r34, r35 }))
        };
        let fault = Signal::derive(move || {
            typed()?.and_then(|registers| registers.line().map_err(|fault| words(&fault))).err()
        });
        let on_submit = move |event: SubmitEvent| {
            event.prevent_default();
            // What stands in the way is already shown at the field.
            let _ = typed().and_then(Result::ok).map(|registers| self.take(registers));
        };
        let field = self
            .typed_words
            .labelled(tr!("Words of R18 and R32 to R35", "Wörter von R18 und R32 bis R35"))
            .width("full")
            .placeholder(Registers::DELIVERED.numbered().map(|(_, value)| word(value)).join(" "))
            .also(fault);
        let body = view! {
            <form class="row top" on:submit=on_submit>
                {field.text_box()}
                <button type="submit">{tr!("Load into form", "Ins Formular laden")}</button>
            </form>
        };
        card(tr!("From words to the form", "Von Wörtern zum Formular"), body.into_any())
    }
}

fn register_table(registers: Registers, model: Model) -> AnyView {
    let meanings = registers.meanings(model);
    let mut faults = registers.faults(model);
    faults.retain(|fault| meanings.iter().all(|meaning| meaning.as_ref().err() != Some(fault)));
    let row = |((number, value), meaning): ((u8, u16), Result<Remark, Remark>)| {
        let meaning = meaning_cell(meaning.map(|meaning| words(&meaning)));
        vec![cell("mono", format!("R{number}")), cell("mono", word(value)), meaning]
    };
    let headings = vec!["Register".into(), tr!("Word", "Wort"), tr!("Meaning", "Bedeutung")];
    let mut parts =
        vec![table(headings, registers.numbered().into_iter().zip(meanings).map(row).collect())];
    parts.extend(faults.iter().map(|fault| note("problem", words(fault))));
    parts.extend(registers.cautions(model).iter().map(|caution| note("warning", words(caution))));
    parts.into_any()
}

fn steps(registers: Registers, model: Model) -> AnyView {
    if !registers.faults(model).is_empty() {
        return note(
            "warning",
            tr!("Mend the words above first.", "Zuerst die Wörter oben korrigieren."),
        );
    }
    let unlock = word(CODE_WORD);
    let writes = registers
        .numbered()
        .map(|(number, value)| format!("R{number} = {}", word(value)))
        .join(", ");
    let steps = [
        tr!("Write the code word {unlock} to R31.", "Das Kodewort {unlock} in R31 schreiben."),
        tr!("Write {writes}, and read each back.", "{writes} schreiben und jeweils zurücklesen."),
        tr!(
            "Write 0 to R31, then switch the coupler off and on.",
            "0 in R31 schreiben, dann den Koppler aus- und einschalten."
        ),
    ];
    view! { <ol class="steps">{steps.map(|text| view! { <li><p class="grow">{text}" "</p></li> })}</ol> }.into_any()
}
