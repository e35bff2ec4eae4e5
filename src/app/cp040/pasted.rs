//! From images out of a watch table to their meaning, and back to the telegram.

use baudwerk::device::Remark;
use baudwerk::device::cp040::{ImageSize, Interpreter, Side, WatchTable};

use super::{Cp040State, drawing, size_options};
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, area, button, empty, hint, note};

const EXAMPLE: &str = "IN:  09 00 00 0D 00 00 53 20
OUT: 90
IN:  00 2B 30 31 32 2E 33 20
OUT: 00
IN:  0A 6B 67 00 00 00 00 00
OUT: A0";

#[derive(Clone, Copy)]
pub struct Form {
    pub text: Field<()>,
    pub size: Field<Option<ImageSize>>,
}

impl Form {
    pub fn new() -> Self {
        let size = Field::new("auto", |text| match text.trim().eq_ignore_ascii_case("auto") {
            true => Ok(None),
            false => text.parse().map(Some),
        });
        Self { text: Field::unchecked(""), size }
    }
}

pub fn part(state: Cp040State) -> AnyView {
    let form = state.pasted;
    let table = Memo::new(move || -> Option<Result<WatchTable, Remark>> {
        let (text, side, size) = (form.text.text.read(), state.side.get()?, form.size.get()?);
        (!text.trim().is_empty()).then(|| WatchTable::read(&text, side, size))
    });
    let mistake = Signal::derive(move || table.read().as_ref()?.as_ref().err().map(words));
    let sides = [Side::Plc, Side::Cp].map(|side| (side.key(), words(&side)));
    let sizes = [vec![("auto", tr!("Detect", "Erkennen"))], size_options()].concat();
    let show_example = move || {
        form.size.set("auto");
        form.text.set(EXAMPLE);
    };
    let results = live(move || match &*table.read() {
        Some(Ok(table)) => explanation(table),
        _ => empty(tr!(
            "Each pasted image is explained here.",
            "Hier wird jedes eingefügte Abbild erklärt."
        )),
    });
    view! {
        <div class="columns narrow-first">
            <div class="stack cp-paste">
                <div class="row top">
                    {state.side.labelled(tr!("Unmarked lines", "Zeilen ohne Angabe")).width("roomy").select(sides)}
                    {form.size.labelled(tr!("Image size", "Abbildgröße")).select(sizes)}
                    {button(tr!("Example", "Beispiel"), "quiet", show_example)}
                </div>
                {form.text.labelled(tr!("Pasted images", "Eingefügte Abbilder")).width("full").also(mistake).text_area()}
                <p class="hint">{tr!(
                    "One image a line, or a watch table with one byte or word a row: 0A, 0x0A, 16#0A or B#16#0A. An address (%QB0, EB 0) or a label (OUT:, IN:) marks the area. Digits without a prefix are hex.",
                    "Ein Abbild je Zeile, oder eine Beobachtungstabelle mit einem Byte oder Wort je Zeile: 0A, 0x0A, 16#0A oder B#16#0A. Eine Adresse (%QB0, EB 0) oder Marke (OUT:, IN:) gibt den Bereich an. Ziffern ohne Präfix sind Hex.",
                )}</p>
            </div>
            <div class="stack">{results}</div>
        </div>
    }
    .into_any()
}

fn explanation(table: &WatchTable) -> AnyView {
    let mut interpreter = Interpreter::new(table.size);
    let steps = Vec::from_iter(table.images.iter().map(|image| interpreter.explain(image.clone())));
    let unfinished = interpreter.finish();
    let telegrams = steps.iter().flat_map(|step| &step.telegrams).chain(&unfinished);
    let mut found = Vec::from_iter(telegrams.map(drawing::rebuilt));
    if found.is_empty() {
        found.push(note(
            "info",
            tr!("These images hold no telegram.", "Diese Abbilder enthalten kein Telegramm."),
        ));
    }
    let (count, size) = (steps.len(), table.size.bytes());
    let mut remark =
        tr!("Images: {count}, of {size} bytes.", "Abbilder: {count}, zu {size} Bytes.");
    if let [first, ..] = table.skipped_lines[..] {
        let lines = table.skipped_lines.len();
        remark += &tr!(
            " Lines without a value: {lines}, the first being line {first}.",
            " Zeilen ohne Wert: {lines}, zuerst Zeile {first}.",
        );
    }
    found.push(hint(remark));
    vec![area(tr!("Telegrams", "Telegramme"), found.into_any()), drawing::sequence(&steps)]
        .into_any()
}
