use baudwerk::device::kl60x1::{Model, Registers};
use baudwerk::device::station::{Backup, register_meaning, register_name};

use super::RegisterState;
use crate::language::{self, words};
use crate::prelude::*;
use crate::ui::{cell, table};

/// The type and settings of a KL6031 or KL6041, once they have been read.
pub fn serial_settings(read: &Backup) -> Option<(Model, Registers)> {
    let word = |number: u8| read.0.get(&number).copied();
    let model = match word(8)? {
        6031 => Model::Kl6031,
        6041 => Model::Kl6041,
        _ => return None,
    };
    Some((
        model,
        Registers {
            r18: word(18)?,
            r32: word(32)?,
            r33: word(33)?,
            r34: word(34)?,
            r35: word(35)?,
        },
    ))
}

pub fn register_list(form: RegisterState) -> AnyView {
    live(move || {
        let (read, opened, kind) = (form.read.get(), form.opened.get(), form.terminal_type());
        let serial = serial_settings(&read);
        let serial_meaning = |number: u8| {
            let (model, registers) = serial?;
            let index = registers.numbered().iter().position(|(own, _)| *own == number)?;
            let (Ok(meaning) | Err(meaning)) = &registers.meanings(model)[index];
            Some(words(meaning))
        };
        let row = |(&number, &value): (&u8, &u16)| {
            let meaning = serial_meaning(number)
                .or_else(|| register_meaning(kind, number, value, language::current()));
            let mut cells = vec![
                cell("mono", format!("R{number}")),
                cell("", words(&register_name(kind, number))),
                cell("mono", format!("0x{value:04X}")),
                cell("", meaning.unwrap_or(value.to_string())),
            ];
            cells.extend(opened.as_ref().map(|opened| match opened.0.get(&number) {
                Some(saved) if *saved != value => cell("mono differs", format!("≠ 0x{saved:04X}")),
                Some(_) => cell("hint", tr!("same", "gleich")),
                None => cell("hint", "–"),
            }));
            cells
        };
        let mut headings = vec![
            tr!("Register", "Register"),
            tr!("Name", "Name"),
            tr!("Word", "Wort"),
            tr!("Meaning", "Bedeutung"),
        ];
        headings.extend(opened.as_ref().map(|_| tr!("Backup", "Sicherung")));
        (!read.0.is_empty()).then(|| table(headings, read.0.iter().map(row).collect()))
    })
}
