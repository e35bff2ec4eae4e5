use std::time::Duration;

use crate::device::station::address;
use crate::job::{Bus, Refusal};
use crate::line::millis;
use crate::protocol::modbus::{Outcome, Query, Reply, Request, Table, Timing, Unit};
use crate::text::visible;

const NAME_REQUEST: Request =
    Request::Read { table: Table::Holding, address: address::NAME, count: 7 };

/// The device's name, and whether it is a Beckhoff coupler's.
pub(super) async fn identify(
    bus: &Bus,
    unit: Unit,
    response_time: Duration,
) -> Result<(Option<String>, bool), Refusal> {
    let timing =
        Timing { hold_off: Duration::ZERO, ..Timing::new(response_time * 3 / 2 + millis(80), 0) };
    let basic_objects = Request::ReadDeviceIdentification { category: 1, object: 0 };
    for request in [NAME_REQUEST, basic_objects, Request::ReportServerId] {
        let name = match bus.ask(Query::new(unit, request, timing)).await?.outcome {
            Outcome::Answered(Reply::Registers(words)) => match beckhoff_name(&words) {
                Some(name) => return Ok((Some(name), true)),
                None => continue,
            },
            Outcome::Answered(Reply::DeviceIdentification(identification)) => {
                let parts: Vec<String> =
                    identification.objects.iter().map(|(_, text)| visible(text)).collect();
                parts.join(" ")
            }
            Outcome::Answered(Reply::ServerId(data)) => server_name(&data),
            _ => continue,
        };
        if !name.trim().is_empty() {
            return Ok((Some(name.trim().to_owned()), false));
        }
    }
    Ok((None, false))
}

/// Sources differ on which byte of a register comes first, so both are tried.
pub(crate) fn beckhoff_name(words: &[u16]) -> Option<String> {
    [u16::to_be_bytes, u16::to_le_bytes].into_iter().find_map(|to_bytes| {
        let bytes: Vec<u8> = words
            .iter()
            .copied()
            .flat_map(to_bytes)
            .take_while(|byte| (b' '..=b'~').contains(byte))
            .collect();
        let (family, rest) = bytes.trim_ascii().split_at_checked(2)?;
        let is_family = [b"BK", b"BC", b"BX", b"IP", b"IL"].iter().any(|known| *known == family);
        (is_family && rest.first()?.is_ascii_digit()).then(|| visible(bytes.trim_ascii()))
    })
}

/// The layout is the maker's: often an ID byte and a run flag around some text.
fn server_name(data: &[u8]) -> String {
    let runs = data.split(|byte| !(b' '..=b'~').contains(byte));
    match runs.max_by_key(|run| run.len()).filter(|run| run.len() >= 3) {
        Some(text) => visible(text),
        None if data.is_empty() => String::new(),
        None => format!("ID {}", crate::text::hex(data)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_beckhoff_name_is_read_in_either_byte_order() {
        assert_eq!(beckhoff_name(&[0x424B, 0x3733, 0x3030, 0]).as_deref(), Some("BK7300"));
        assert_eq!(beckhoff_name(&[0x4C49, 0x3332, 0x3130, 0x2020]).as_deref(), Some("IL2301"));
        assert_eq!(beckhoff_name(&[0x4950, 0x6164]), None);
        assert_eq!(beckhoff_name(&[0; 7]), None);
    }

    #[test]
    fn a_server_id_gives_its_text_or_its_bytes() {
        assert_eq!(server_name(b"\xB4\xFFLMB3.1"), "LMB3.1");
        assert_eq!(server_name(&[0x0B, 0xFF]), "ID 0B FF");
    }
}
