//! From a telegram to each image and its acknowledgement.

use baudwerk::device::cp040::{Interpreter, Parcel, RetVal, Side};
use baudwerk::text::parse_number;

use super::{Cp040State, drawing, typed_data};
use crate::prelude::*;
use crate::ui::{Field, note, optional};

#[derive(Clone, Copy)]
pub struct Form {
    pub data: Field<()>,
    pub offset: Field<Option<u16>>,
    pub ret_val: Field<u16>,
}

impl Form {
    pub fn new() -> Self {
        Self {
            data: Field::unchecked("Pallet 0042 weighs 731.5 kg at station 7<CR><LF>"),
            offset: Field::new("", |text| optional(text, |text| parse_number(text, 0..=u16::MAX))),
            ret_val: Field::new("0", |text| parse_number(text, 0..=u16::MAX)),
        }
    }
}

pub fn part(state: Cp040State) -> AnyView {
    let form = state.telegram;
    let ways = [
        (Side::Plc.key(), tr!("PLC sends", "SPS sendet")),
        (Side::Cp.key(), tr!("PLC receives", "SPS empfängt")),
    ];
    let mistake = Signal::derive(move || typed_data(form.data, state.notation.get()).err());
    let reception = live(move || {
        let fields = || {
            let offset = form
                .offset
                .labelled("Offset".into())
                .width("narrow")
                .placeholder(tr!("none", "keiner"));
            vec![
                offset.text_box(),
                form.ret_val.labelled("RetVal".into()).width("narrow").text_box(),
            ]
        };
        (state.side.get()? == Side::Cp).then(|| untrack(fields).into_any())
    });
    view! {
        <div class="row top">
            {state.side.labelled(tr!("Direction", "Richtung")).width("medium").select(ways)}
            {state.size_field()}
            {state.notation_field()}
            {form.data.labelled(tr!("Telegram", "Telegramm")).width("full").also(mistake).text_box()}
            {reception}
        </div>
        {live(move || handshake(state))}
    }
    .into_any()
}

fn handshake(state: Cp040State) -> Option<AnyView> {
    let (form, side, size) = (state.telegram, state.side.get()?, state.size.get()?);
    let mut parcel = Parcel::new(typed_data(form.data, Some(state.notation.get()?)).ok()?);
    if side == Side::Cp {
        (parcel.offset, parcel.ret_val) = (form.offset.get()?, RetVal(form.ret_val.get()?));
    }
    let count = parcel.data.len();
    if side == Side::Cp && count > Parcel::MAX_DATA {
        return Some(note(
            "problem",
            tr!(
                "These are {count} bytes. The CP receives at most 1024, and reports a longer telegram as RetVal 0x0517.",
                "Das sind {count} Bytes. Der CP empfängt höchstens 1024 und meldet ein längeres Telegramm als RetVal 0x0517.",
            ),
        ));
    }
    let mut interpreter = Interpreter::new(size);
    let images = parcel.handshake(side, size).into_iter();
    let steps = Vec::from_iter(images.map(|image| interpreter.explain(image)));
    let images = steps.iter().filter(|step| step.has_data).count();
    let error = steps.iter().flat_map(|step| &step.telegrams).find_map(|telegram| telegram.error());
    let hint = tr!(
        "Data bytes: {count}. Images: {images}. The half of byte 0 that serves the other direction is shown as 0, as in the manual; at rest it reads 8. The return to idle is inferred.",
        "Nutzbytes: {count}. Abbilder: {images}. Die Hälfte von Byte 0 für die Gegenrichtung steht wie im Handbuch auf 0; in Ruhe ist sie 8. Die Rückkehr in den Leerlauf ist abgeleitet.",
    );
    let error = drawing::notes("warning", error.as_slice());
    Some(view! { <p class="hint">{hint}</p>{error}{drawing::sequence(&steps)} }.into_any())
}
