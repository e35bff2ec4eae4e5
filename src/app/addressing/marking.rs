use baudwerk::device::decode_marking;

use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, cell, table};

pub fn marking(field: Field<String>) -> AnyView {
    let decoded = Memo::new(move || {
        field.get().filter(|text| !text.trim().is_empty()).map(|text| decode_marking(&text))
    });
    let fault = Signal::derive(move || decoded.get()?.err().map(|fault| words(&fault)));
    let parts = move || {
        let parts = decoded.get()?.ok()?;
        let rows =
            parts.iter().map(|(name, value)| vec![cell("", words(name)), cell("", words(value))]);
        Some(table(vec![tr!("Part", "Teil"), tr!("Meaning", "Bedeutung")], rows.collect()))
    };
    view! {
        <p class="hint">{tr!(
            "Type what is printed on the housing: a type code (IL2301-B730), a Box's D-number (D.22081501) or a terminal's serial number (12 06 3A 02).",
            "Den Aufdruck des Gehäuses eingeben: Typbezeichnung (IL2301-B730), D-Nummer einer Box (D.22081501) oder Seriennummer einer Klemme (12 06 3A 02).",
        )}</p>
        <div class="row">{field.labelled(tr!("Printed code", "Aufdruck")).width("full").also(fault).text_box()}</div>
        <section aria-label=tr!("Decoded marking", "Entschlüsselter Aufdruck") aria-live="polite">{parts}</section>
    }
    .into_any()
}
