//! What is printed on Beckhoff's housings: type codes, D-numbers and serial numbers.

use super::{Remark, remark};
use crate::text::{InputError, Label, excerpt};

type Parts = Vec<(Label, Remark)>;

const DESIGNS: [(&str, Label); 3] = [
    ("IP", Label("Compact Box", "Kompakt Box")),
    ("IL", Label("Coupler Box, with IP-Link", "Koppler Box, mit IP-Link")),
    ("IE", Label("Extension Box", "Erweiterungsbox")),
];

const SIGNALS: [(&str, Label); 10] = [
    ("10", Label("8 digital inputs", "8 digitale Eingänge")),
    ("15", Label("counter", "Zähler")),
    ("20", Label("8 digital outputs", "8 digitale Ausgänge")),
    ("23", Label("4 digital inputs and 4 digital outputs", "4 digitale Ein- und 4 Ausgänge")),
    ("24", Label("8 digital inputs and 8 digital outputs", "8 digitale Ein- und 8 Ausgänge")),
    ("25", Label("PWM outputs", "PWM-Ausgänge")),
    ("3", Label("4 analog inputs", "4 analoge Eingänge")),
    ("4", Label("4 analog outputs", "4 analoge Ausgänge")),
    ("5", Label("incremental or SSI encoder", "Inkremental- oder SSI-Geber")),
    ("6", Label("serial gateway", "serielles Gateway")),
];

const SOCKETS: [(&str, Label); 4] = [
    ("0", Label("8 mm, snap-on", "8 mm, schnappbar")),
    ("1", Label("M8, screwed", "M8, schraubbar")),
    ("2", Label("M12, screwed", "M12, schraubbar")),
    ("9", Label("M23, screwed", "M23, schraubbar")),
];

const CONTROLLERS: [(&str, Label); 2] = [
    ("B", Label("not programmable", "nicht programmierbar")),
    ("C", Label("programmable (PLC Box)", "programmierbar (SPS Box)")),
];

const FIELDBUSES: [(&str, Label); 16] = [
    ("110", same("EtherCAT")),
    ("200", same("Lightbus")),
    ("310", same("PROFIBUS")),
    ("318", Label("PROFIBUS, with tee", "PROFIBUS, mit T-Stück")),
    ("400", same("Interbus")),
    ("510", same("CANopen")),
    ("518", Label("CANopen, with tee", "CANopen, mit T-Stück")),
    ("520", same("DeviceNet")),
    ("528", Label("DeviceNet, with tee", "DeviceNet, mit T-Stück")),
    ("730", same("Modbus")),
    ("800", same("RS485")),
    ("810", same("RS232")),
    ("900", same("Ethernet TCP/IP, RJ45")),
    ("901", same("Ethernet TCP/IP, M12")),
    ("903", same("PROFINET")),
    ("905", same("EtherNet/IP")),
];

const fn same(name: &'static str) -> Label {
    Label(name, name)
}

/// The parts of a type code (`IL2301-B730`), D-number (`D.22081501`) or terminal serial number
/// (`12 06 3A 02`), each with its name.
pub fn decode_marking(text: &str) -> Result<Vec<(Label, Remark)>, Remark> {
    let code: String =
        text.chars().filter(|&it| !it.is_whitespace() && !"-–.:".contains(it)).collect();
    let code = code.to_ascii_uppercase();
    let is_plain = code.bytes().all(|byte| byte.is_ascii_alphanumeric());
    match (code.as_bytes().first(), code.len()) {
        (None, _) => Err(InputError::Empty.into()),
        (Some(b'I'), 6 | 10) if is_plain => type_code(&code),
        (Some(b'D'), 9) if is_plain => d_number(&code[1..]),
        (Some(b'0'..=b'9'), 8) if is_plain => serial_number(&code),
        _ => {
            let text = excerpt(text);
            Err(remark!(
                "“{text}” is not a type code (IL2301-B730), a D-number (D.22081501) or a serial number (12 06 3A 02).",
                "„{text}“ ist weder Typbezeichnung (IL2301-B730) noch D-Nummer (D.22081501) noch Seriennummer (12 06 3A 02).",
            ))
        }
    }
}

fn type_code(code: &str) -> Result<Parts, Remark> {
    let mut parts = vec![
        look_up(Label("Design", "Bauform"), &code[..2], &DESIGNS)?,
        look_up(Label("Signals", "Signale"), &code[2..5], &SIGNALS)?,
        look_up(Label("Signal sockets", "Signalanschluss"), &code[5..6], &SOCKETS)?,
    ];
    if code.len() > 6 {
        if code.starts_with("IE") {
            return Err(remark!(
                "An Extension Box (IE) has no fieldbus, so its type code ends after four digits.",
                "Eine Erweiterungsbox (IE) hat keinen Feldbus; ihre Bezeichnung endet nach vier Ziffern.",
            ));
        }
        parts.push(look_up(Label("Controller", "Steuerung"), &code[6..7], &CONTROLLERS)?);
        parts.push(look_up(Label("Fieldbus", "Feldbus"), &code[7..], &FIELDBUSES)?);
    }
    Ok(parts)
}

fn look_up(name: Label, code: &str, table: &[(&str, Label)]) -> Result<(Label, Remark), Remark> {
    let fits = |start: &str| {
        code.strip_prefix(start).is_some_and(|rest| rest.bytes().all(|it| it.is_ascii_digit()))
    };
    let (_, meaning) = table.iter().find(|(start, _)| fits(start)).ok_or_else(|| {
        remark!("“{code}” is not a known code.", "„{code}“ ist kein bekannter Code.").about(&name)
    })?;
    Ok((name, Remark::of(meaning).about(&Remark::plain(code))))
}

fn d_number(code: &str) -> Result<Parts, Remark> {
    let state = |name, index: usize| (name, Remark::plain(&code[index..=index]));
    Ok(vec![
        made(code)?,
        state(Label("Bus board firmware", "Firmware der Busplatine"), 4),
        state(Label("Bus board hardware", "Hardware der Busplatine"), 5),
        state(Label("I/O board firmware", "Firmware der E/A-Platine"), 6),
        state(Label("I/O board hardware", "Hardware der E/A-Platine"), 7),
    ])
}

fn serial_number(code: &str) -> Result<Parts, Remark> {
    Ok(vec![
        made(code)?,
        (same("Firmware"), Remark::plain(&code[4..6])),
        (same("Hardware"), Remark::plain(&code[6..])),
    ])
}

fn made(code: &str) -> Result<(Label, Remark), Remark> {
    let digits = &code[..4];
    let (Ok(week @ 1..=53), Ok(year)) = (digits[..2].parse::<u8>(), digits[2..].parse::<u16>())
    else {
        return Err(remark!(
            "“{digits}” is not a calendar week (01 to 53) and a year.",
            "„{digits}“ ist keine Kalenderwoche (01 bis 53) mit Jahr.",
        ));
    };
    // The first bus terminals date from the 1990s.
    let year = year + if year >= 90 { 1900 } else { 2000 };
    Ok((Label("Made in", "Hergestellt"), remark!("week {week} of {year}", "Woche {week}, {year}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(text: &str) -> String {
        match decode_marking(text) {
            Ok(parts) => Vec::from_iter(parts.iter().map(|part| part.1.to_string())).join(" | "),
            Err(fault) => fault.to_string(),
        }
    }

    #[test]
    fn the_manuals_examples_are_decoded() {
        assert_eq!(decoded("D.22081501"), "week 22 of 2008 | 1 | 5 | 0 | 1");
        assert_eq!(decoded("12 06 3a 02"), "week 12 of 2006 | 3A | 02");
        assert_eq!(
            decoded("il2301-b730"),
            "IL: Coupler Box, with IP-Link | 230: 4 digital inputs and 4 digital outputs | \
             1: M8, screwed | B: not programmable | 730: Modbus"
        );
        assert_eq!(decoded("IE3112"), "IE: Extension Box | 311: 4 analog inputs | 2: M12, screwed");
    }

    #[test]
    fn the_wrong_part_is_named() {
        assert_eq!(decoded("IP1001-B731"), "Fieldbus: “731” is not a known code.");
        assert_eq!(decoded("IP3AB2-B730"), "Signals: “3AB” is not a known code.");
        assert!(decoded("IE1001-B730").contains("has no fieldbus"));
        assert!(decoded("D.54081501").starts_with("“5408” is not a calendar week"));
        assert!(decoded("Iä123").contains("is not a type code"));
    }
}
