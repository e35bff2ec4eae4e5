//! Every reading of the selected value at once, for finding out what a register holds.

use baudwerk::protocol::modbus::{ByteOrder, Format};

use super::ModbusState;
use super::values::{is_stale, samples_from};
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Clock, empty};

const TEXT_REGISTERS: usize = 12;

pub fn readings(state: ModbusState) -> AnyView {
    let (Some(offset), Some(job)) = (state.selected.get(), state.shown_job.get()) else {
        let invitation = tr!(
            "Select a value to see it in every format.",
            "Einen Wert wählen, um ihn in jeder Darstellung zu sehen."
        );
        return empty(invitation);
    };
    let address = usize::from(job.span.first()) + offset;
    let clock = expect_context::<Clock>();
    let samples = Memo::new(move || samples_from(state, offset, TEXT_REGISTERS));
    let reading = move |format: Format, order: ByteOrder| {
        let text = move || {
            let words: Vec<u16> = samples.read().iter().map(|sample| sample.value).collect();
            format.show(order, &words).unwrap_or("–".into())
        };
        view! { <td class="number">{live(text)}</td> }.into_any()
    };
    let grid = |formats: &[Format], orders: &[ByteOrder]| {
        let row = |&order: &ByteOrder| {
            let letters =
                formats[0].has_byte_order().then(|| order.letters(formats[0].registers()));
            let head = match letters {
                Some(letters) => view! { <th scope="row"><code>{letters}</code></th> }.into_any(),
                None => view! { <td></td> }.into_any(),
            };
            view! { <tr>{head}{formats.iter().map(|&format| reading(format, order)).collect_view()}</tr> }
        };
        let heads = formats.iter().map(|format| view! { <th class="number">{words(format)}</th> });
        view! {
            <table>
                <thead><tr><td></td>{heads.collect_view()}</tr></thead>
                <tbody>{orders.iter().map(row).collect_view()}</tbody>
            </table>
        }
        .into_any()
    };
    let grids = match job.span.table().holds_bits() {
        true => vec![grid(&[Format::Unsigned], &[ByteOrder::Abcd])],
        false => vec![
            grid(
                &[Format::Unsigned, Format::Signed, Format::Hex, Format::Binary],
                &[ByteOrder::Abcd],
            ),
            grid(&[Format::Unsigned32, Format::Signed32, Format::Float32], &ByteOrder::ALL),
            grid(&[Format::Unsigned64, Format::Signed64, Format::Float64], &ByteOrder::ALL),
            grid(&[Format::Text], &[ByteOrder::Abcd, ByteOrder::Badc]),
        ],
    };
    let stale = move || is_stale(state, clock, &samples.read());
    view! {
        <div class="readings" class:stale=stale role="group" tabindex="0" aria-label=tr!("All formats", "Alle Darstellungen")>
            <p class="hint">
                {tr!("From wire address {address}. A is the most significant byte. ", "Ab Telegrammadresse {address}. A ist das höchstwertige Byte. ")}
                <span class="stale-mark">{live(move || stale().then(|| tr!("stale", "veraltet")))}</span>
            </p>
            {grids}
        </div>
    }
    .into_any()
}
