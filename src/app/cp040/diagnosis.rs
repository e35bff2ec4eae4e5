//! The diagnostic record, and every error code that the CP reports.

use baudwerk::device::cp040::{Diagnosis, MasterError, RetVal};

use super::{Cp040State, drawing};
use crate::language::words;
use crate::prelude::*;
use crate::ui::{area, cell, note, table};

pub fn part(state: Cp040State) -> AnyView {
    let read = move || {
        let text = state.diagnosis.text.read();
        (!text.trim().is_empty()).then(|| Diagnosis::read(&text))
    };
    let mistake = Signal::derive(move || read()?.err().map(|fault| words(&fault)));
    let label = tr!("Diagnostic bytes or error text", "Diagnosebytes oder Fehlertext");
    view! {
        <div class="stack">
            {state.diagnosis.labelled(label).width("full").also(mistake).text_area()}
            <p class="hint">{tr!(
                "The 20 bytes of data set 0x01 (CANopen 0x2F01, EtherCAT 0x5005), its first 4, or a Modbus master's ERROR01 to ERROR06 as text or bytes. DIAG_US is taken high byte first, which is inferred.",
                "Die 20 Bytes von Datensatz 0x01 (CANopen 0x2F01, EtherCAT 0x5005), seine ersten 4, oder ERROR01 bis ERROR06 eines Modbus-Masters als Text oder Bytes. DIAG_US wird mit dem High-Byte zuerst gelesen; das ist abgeleitet.",
            )}</p>
            {live(move || read()?.ok().map(findings))}
            {codes()}
        </div>
    }
    .into_any()
}

fn findings(diagnosis: Diagnosis) -> AnyView {
    let mut parts = drawing::notes("warning", &diagnosis.doubts);
    parts.extend(drawing::notes("problem", &diagnosis.faults));
    if parts.is_empty() {
        parts.push(note(
            "good",
            tr!("The record reports no fault.", "Der Datensatz meldet keinen Fehler."),
        ));
    }
    parts.extend(
        (!diagnosis.marks.is_empty()).then(|| drawing::fields(&diagnosis.bytes, &diagnosis.marks)),
    );
    area(tr!("Diagnosis", "Befund"), parts.into_any())
}

fn codes() -> AnyView {
    let row = |code: String, meaning: String| vec![cell("cp-code", code), cell("", meaning)];
    let ret_vals =
        RetVal::ERRORS.iter().map(|code| row(format!("RetVal 0x{:04X}", code.0), words(code)));
    let texts = MasterError::ALL.iter().map(|error| row(error.text().into(), words(error)));
    let headings = vec!["Code".into(), tr!("Meaning", "Bedeutung")];
    area(tr!("Error codes", "Fehlercodes"), table(headings, ret_vals.chain(texts).collect()))
}
