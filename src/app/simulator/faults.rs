//! Faults on demand, for one unit at a time.

use baudwerk::protocol::modbus::ExceptionCode;
use baudwerk::slave::{Fault, FaultKind};
use baudwerk::text::parse_number;

use super::{SimulatorState, form, submit_button};
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, button, focus_mistake, hint, note};

#[derive(Clone, Copy)]
pub struct FaultForm {
    kind: Field<String>,
    delay: Field<u16>,
    code: Field<u8>,
    every: Field<u16>,
}

impl FaultForm {
    pub fn new() -> Self {
        Self {
            kind: Field::verbatim("silence"),
            delay: Field::new("1500", |text| parse_number(text, 1..=60_000)),
            code: Field::new("4", |text| parse_number(text, 1..=u8::MAX)),
            every: Field::new("1", |text| parse_number(text, 0..=u16::MAX)),
        }
    }

    fn fault(self) -> Option<Fault> {
        let kind = match self.kind.get()?.as_str() {
            "delay" => FaultKind::Delay(self.delay.get()?),
            "checksum" => FaultKind::BadChecksum,
            "exception" => FaultKind::Exception(ExceptionCode(self.code.get()?)),
            "unit" => FaultKind::WrongUnit,
            _ => FaultKind::Silence,
        };
        Some(Fault::new(kind, self.every.get()?))
    }
}

pub fn faults(state: SimulatorState) -> AnyView {
    let fields = state.fault_form;
    let kinds = [
        ("silence", words(&FaultKind::Silence)),
        ("delay", tr!("Delay", "Verzögerung")),
        ("checksum", words(&FaultKind::BadChecksum)),
        ("exception", tr!("Exception", "Ausnahme")),
        ("unit", words(&FaultKind::WrongUnit)),
    ];
    let detail = live(move || match fields.kind.get()?.as_str() {
        "delay" => Some(fields.delay.labelled(tr!("Late by (ms)", "Später um (ms)")).text_box()),
        "exception" => Some(fields.code.labelled(tr!("Exception code", "Ausnahmecode")).text_box()),
        _ => None,
    });
    let rates = [1, 0, 2, 3, 5, 10, 100].map(|every: u16| {
        let label = match every {
            0 => tr!("Once", "Einmal"),
            1 => tr!("Every request", "Jede Anfrage"),
            _ => tr!("1 in {every}", "1 von {every}"),
        };
        (every, label)
    });
    let apply = move || match state.unit.get().zip(fields.fault()) {
        Some((unit, fault)) if state.edit(&|_| Ok(())) => state.set_fault(unit, Some(fault)),
        _ => focus_mistake(),
    };
    let end = move || state.unit.get().into_iter().for_each(|unit| state.set_fault(unit, None));
    let controls = vec![
        fields.kind.labelled(tr!("Fault", "Fehlerfall")).width("roomy").select(kinds),
        detail,
        fields.every.labelled(tr!("How often", "Wie oft")).width("medium").select(rates),
        submit_button(tr!("Apply fault", "Fehler auslösen")),
        button(tr!("End fault", "Fehler beenden"), "", end),
    ];
    let in_force = live(move || match state.unit.get().and_then(|unit| state.fault_of(unit)) {
        Some(fault) => {
            let fault = words(&fault);
            note(
                "warning",
                tr!("In force for this unit: {fault}.", "Für diesen Teilnehmer aktiv: {fault}."),
            )
        }
        None => {
            note("good", tr!("This unit has no fault.", "Dieser Teilnehmer hat keinen Fehler."))
        }
    });
    let explanation = hint(tr!(
        "With silence or an exception, the request is not carried out. With the other faults it is, and only the reply suffers. The wrong unit is the next higher one.",
        "Bei Schweigen oder einer Ausnahme wird die Anfrage nicht ausgeführt. Bei den anderen Fehlern schon, nur die Antwort leidet. Der falsche Teilnehmer ist der nächsthöhere.",
    ));
    vec![form(controls, Box::new(apply)), in_force, explanation].into_any()
}
