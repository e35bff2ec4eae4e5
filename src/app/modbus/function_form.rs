//! A form for every function, with its telegram shown before it is sent.

use baudwerk::line::{Instant, Kind, Record};
use baudwerk::protocol::modbus::{Query, Request, Table, function_name, sub_function_name};
use baudwerk::text::{InputError, hex, parse_hex, parse_list, parse_number};
use leptos::ev::SubmitEvent;

use super::ModbusState;
use crate::connection::LineForm;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, focus_mistake, telegram};

const FUNCTIONS: [u8; 15] = [1, 2, 3, 4, 5, 6, 7, 8, 11, 15, 16, 17, 22, 23, 43];
/// Stands for the raw PDU in the list of functions.
const RAW: u8 = 0;
/// More than any telegram holds. The request names the function's own limit.
const LIST_LIMIT: usize = 2000;

#[derive(Clone, Copy)]
pub struct FunctionForm {
    function: Field<u8>,
    address: Field<u16>,
    quantity: Field<u16>,
    write_address: Field<u16>,
    on: Field<bool>,
    word: Field<u16>,
    words: Field<Vec<u16>>,
    bits: Field<Vec<bool>>,
    and_mask: Field<u16>,
    or_mask: Field<u16>,
    sub_function: Field<u16>,
    category: Field<u8>,
    object: Field<u8>,
    pdu: Field<Vec<u8>>,
}

fn parse_u16(text: &str) -> Result<u16, InputError> {
    parse_number(text, 0..=u16::MAX)
}

fn parse_u8(text: &str) -> Result<u8, InputError> {
    parse_number(text, 0..=u8::MAX)
}

/// A negative number is sent as its two's complement.
fn parse_word(text: &str) -> Result<u16, InputError> {
    parse_number(text, i32::from(i16::MIN)..=u16::MAX.into()).map(|number| number as u16)
}

fn parse_bits(text: &str) -> Result<Vec<bool>, InputError> {
    let spaced: String = text.chars().flat_map(|digit| [digit, ' ']).collect();
    parse_list(&spaced, LIST_LIMIT, |digit| parse_number(digit, 0..=1u8).map(|bit| bit == 1))
}

impl FunctionForm {
    pub fn new() -> Self {
        Self {
            function: Field::new("3", parse_u8),
            address: Field::new("0", parse_u16),
            quantity: Field::new("1", parse_u16),
            write_address: Field::new("0", parse_u16),
            on: Field::new("on", |key| Ok(key == "on")),
            word: Field::new("0", parse_word),
            words: Field::new("0", |text| parse_list(text, LIST_LIMIT, parse_word)),
            bits: Field::new("1 0", parse_bits),
            and_mask: Field::new("0xFFFF", parse_u16),
            or_mask: Field::new("0x0000", parse_u16),
            sub_function: Field::new("0", parse_u16),
            category: Field::new("1", parse_u8),
            object: Field::new("0", parse_u8),
            pdu: Field::new("03 00 00 00 01", parse_hex),
        }
    }

    fn request(self) -> Option<Request> {
        let address = || self.address.get();
        Some(match self.function.get()? {
            function @ 1..=4 => {
                let table = Table::ALL[usize::from(function) - 1];
                Request::Read { table, address: address()?, count: self.quantity.get()? }
            }
            5 => Request::WriteCoil { address: address()?, on: self.on.get()? },
            6 => Request::WriteRegister { address: address()?, value: self.word.get()? },
            7 => Request::ReadExceptionStatus,
            8 => Request::Diagnostics {
                sub_function: self.sub_function.get()?,
                data: self.words.get()?,
            },
            11 => Request::GetEventCounter,
            15 => Request::WriteCoils { address: address()?, values: self.bits.get()? },
            16 => Request::WriteRegisters { address: address()?, values: self.words.get()? },
            17 => Request::ReportServerId,
            22 => Request::MaskWrite {
                address: address()?,
                and_mask: self.and_mask.get()?,
                or_mask: self.or_mask.get()?,
            },
            23 => Request::ReadWrite {
                read_address: address()?,
                read_count: self.quantity.get()?,
                write_address: self.write_address.get()?,
                values: self.words.get()?,
            },
            43 => Request::ReadDeviceIdentification {
                category: self.category.get()?,
                object: self.object.get()?,
            },
            _ => Request::Raw(self.pdu.get()?),
        })
    }

    fn fields(self, function: u8) -> Vec<AnyView> {
        let at = || self.address.labelled(tr!("Start at", "Start bei")).text_box();
        let quantity = || self.quantity.labelled(tr!("Quantity", "Menge")).text_box();
        let data =
            || self.words.labelled(tr!("Data words", "Datenwörter")).width("full").text_box();
        match function {
            1..=4 => vec![at(), quantity()],
            5 => vec![
                at(),
                self.on
                    .labelled(tr!("State", "Zustand"))
                    .select([("on", tr!("on", "ein")), ("off", tr!("off", "aus"))]),
            ],
            6 => vec![at(), self.word.labelled(tr!("Data word", "Datenwort")).text_box()],
            7 | 11 | 17 => Vec::new(),
            8 => {
                let named = (0..=0x14).filter_map(|code| {
                    Some((code, format!("{code} {}", words(&sub_function_name(code)?))))
                });
                vec![
                    self.sub_function.labelled(tr!("Test", "Test")).width("full").select(named),
                    data(),
                ]
            }
            15 => vec![
                at(),
                self.bits
                    .labelled(tr!("Bits, lowest first", "Bits, niedrigstes zuerst"))
                    .width("full")
                    .text_box(),
            ],
            16 => vec![at(), data()],
            22 => vec![
                at(),
                self.and_mask.labelled(tr!("AND mask", "UND-Maske")).text_box(),
                self.or_mask.labelled(tr!("OR mask", "ODER-Maske")).text_box(),
            ],
            23 => vec![
                at(),
                quantity(),
                self.write_address.labelled(tr!("Write at", "Schreiben ab")).text_box(),
                data(),
            ],
            43 => {
                let categories = [
                    tr!("Basic", "Basis"),
                    tr!("Regular", "Regulär"),
                    tr!("Extended", "Erweitert"),
                    tr!("One object", "Ein Objekt"),
                ];
                vec![
                    self.category
                        .labelled(tr!("Category", "Kategorie"))
                        .width("medium")
                        .select((1..).zip(categories)),
                    self.object.labelled(tr!("Object", "Objekt")).text_box(),
                ]
            }
            _ => vec![
                self.pdu
                    .labelled(tr!(
                        "PDU in hex, function code first",
                        "PDU in Hex, Funktionscode zuerst"
                    ))
                    .width("full")
                    .text_area(),
            ],
        }
    }
}

pub fn function_form(state: ModbusState) -> AnyView {
    let (form, line) = (state.function, expect_context::<LineForm>());
    let query = move || Some(Query::new(state.unit.get()?, form.request()?, state.timing()?));
    let functions =
        FUNCTIONS.iter().map(|&code| (code, format!("{code} {}", words(&function_name(code)))));
    let functions = functions.chain([(RAW, tr!("Raw PDU", "Freie PDU"))]);
    let preview = move || {
        let setup = line.setup()?;
        Some(match query()?.telegram(&setup) {
            Ok(bytes) => {
                let whole = hex(&bytes);
                let record =
                    Record::new(Instant::default(), setup.mode.protocol(), Kind::Request, bytes);
                view! { <p class="hint">{tr!("Will send ", "Sendet ")}<code>{whole}</code></p> {telegram(&record)} }.into_any()
            }
            Err(error) => {
                view! { <p class="note problem" role="alert">{words(&error)}</p> }.into_any()
            }
        })
    };
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        match query() {
            Some(query) => state.send(query),
            None => focus_mistake(),
        }
    };
    view! {
        <form class="stack function-form" on:submit=on_submit>
            <div class="row top">
                {form.function.labelled(tr!("Function", "Funktion")).width("full").select(functions)}
                <button type="submit">{tr!("Send", "Senden")}</button>
            </div>
            <div class="row top">{live(move || form.function.get().map(|function| untrack(|| form.fields(function))))}</div>
            <div role="group" aria-label=tr!("Telegram to send", "Zu sendendes Telegramm")>{live(preview)}</div>
        </form>
    }
    .into_any()
}
