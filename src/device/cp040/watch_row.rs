//! One line of a PLC's watch table: its values, and what its address says about them.

use super::Side;
use crate::device::{Remark, remark};
use crate::text::{excerpt, parse_hex};

/// Display formats and types under which digits without a prefix are not hex.
const NOT_HEX: [&str; 9] =
    ["DEC", "DEZ", "DEC+/-", "DEZ+/-", "BYTE", "USINT", "SINT", "WORD", "INT"];

#[derive(Debug, Default)]
pub(super) struct Row {
    pub bytes: Vec<u8>,
    pub side: Option<Side>,
    /// The address or array index of its first byte.
    pub address: Option<usize>,
    /// Whether it is one variable of an image that goes on in the next rows.
    pub is_variable: bool,
}

/// An operand such as `%QB256`, `PEW 256`, `DB10.DBB0` or `data[3]`.
struct Operand {
    side: Option<Side>,
    address: usize,
    width: Option<usize>,
    /// The index of the first word behind it.
    end: usize,
}

impl Row {
    /// A title, a table's heading or a comment gives a row without bytes.
    pub fn read(line: &str) -> Result<Self, Remark> {
        let line = line.split("//").next().unwrap_or_default().to_ascii_uppercase();
        let is_gap = |it: char| it.is_whitespace() || ",;|=\"(){}\u{FEFF}".contains(it);
        let words: Vec<&str> = line.split(is_gap).filter(|word| !word.is_empty()).collect();
        let is_plain = |word: &&str| word.len() == 2 && bare(word).is_some();
        let is_all_values = words.iter().all(is_plain)
            || words.len() > 3 && words.iter().all(|word| is_plain(word) || has_prefix(word));
        let operand = operand(&words).filter(|_| !is_all_values);
        let start = match words.iter().position(|word| has_prefix(word) && !word.ends_with(':')) {
            _ if is_all_values => 0,
            Some(first) => first,
            None => match bare_start(&words, operand.as_ref())? {
                Some(start) => start,
                None => return Ok(Self::default()),
            },
        };
        let (label, mut values) = words.split_at(start);
        let names_image = operand.is_none() && matches!(label, [word] if side_word(word).is_some());
        let is_value =
            |word: &&&str| has_prefix(word) || !has_prefix(values[0]) && bare(word).is_some();
        // Behind a variable's value come the value to modify it with, and a comment.
        let is_named = !label.is_empty() || operand.is_some();
        if is_named && !names_image && values.iter().take_while(is_value).count() <= 2 {
            values = &values[..1];
        }
        let width = operand.as_ref().and_then(|it| it.width).filter(|_| values.len() == 1);
        let mut bytes = Vec::new();
        for word in values {
            bytes.extend(value(word, width).ok_or_else(|| not_hex(word))?);
        }
        let named =
            label.iter().flat_map(|word| word.split(['_', '.', '['])).rev().find_map(area_word);
        let named = if names_image { side_word(label[0]) } else { named };
        // An index counts elements, which may be words.
        let stride = |operand: &Operand| if operand.width.is_none() { bytes.len() } else { 1 };
        Ok(Self {
            side: operand.as_ref().and_then(|it| it.side).or(named),
            address: operand.map(|it| it.address.saturating_mul(stride(&it))),
            is_variable: values.len() == 1 && bytes.len() <= 4 && !names_image,
            bytes,
        })
    }
}

/// Where the values begin in a line that has none with a prefix, if it has any.
fn bare_start(words: &[&str], operand: Option<&Operand>) -> Result<Option<usize>, Remark> {
    let is_label = |word: &&str| word.ends_with(':') || side_word(word).is_some() || *word == "HEX";
    let after_label = words.iter().rposition(is_label).map(|index| index + 1);
    let start = after_label.max(operand.map(|it| it.end)).unwrap_or(0);
    let rest = &words[start..];
    let has_digit = |word: &&str| word.contains(|it: char| it.is_ascii_digit());
    if words.iter().any(|word| NOT_HEX.contains(word)) && rest.iter().any(has_digit) {
        return Err(remark!(
            "This value is not shown in hex. Set the table's display format to hex.",
            "Dieser Wert ist nicht hexadezimal dargestellt. Das Anzeigeformat der Tabelle auf Hex stellen.",
        ));
    }
    // Such as `Station: 12` above a table.
    let is_caption = |word: &str| {
        word.strip_suffix(':')
            .is_some_and(|name| name.chars().all(char::is_alphabetic) && side_word(name).is_none())
    };
    if operand.is_none() && start > 0 && is_caption(words[start - 1]) && rest.len() <= 2 {
        return Ok(None);
    }
    let hex_words = rest.iter().filter(|word| bare(word).is_some()).count();
    match rest.first() {
        None if operand.is_some_and(|it| it.width.is_some()) => Err(remark!(
            "This row has no value. Copy the table while it is monitoring.",
            "Diese Zeile hat keinen Wert. Die Tabelle kopieren, während sie beobachtet.",
        )),
        None => Ok(None),
        Some(first) if first.starts_with(|it: char| it.is_ascii_digit()) => Ok(Some(start)),
        Some(_) => Ok((operand.is_some() || 2 * hex_words > rest.len()).then_some(start)),
    }
}

fn operand(words: &[&str]) -> Option<Operand> {
    let absolute = |index: usize| {
        let word =
            words[index].trim_start_matches('%').trim_end_matches(":P").trim_end_matches(':');
        let word = word.rsplit('.').next()?;
        let (letters, digits) =
            word.split_at(word.find(|it: char| it.is_ascii_digit()).unwrap_or(word.len()));
        let (area, size) = letters.split_at_checked(letters.len().checked_sub(1)?)?;
        let side = match area.trim_start_matches('P') {
            "Q" | "A" => Some(Side::Plc),
            "I" | "E" => Some(Side::Cp),
            "DB" | "M" => None,
            _ => return None,
        };
        let width = 1 << ["B", "W", "D"].iter().position(|letter| *letter == size)?;
        let last = index + usize::from(digits.is_empty());
        let address = if digits.is_empty() { *words.get(last)? } else { digits }.parse().ok()?;
        Some(Operand { side, address, width: Some(width), end: last + 1 })
    };
    let indexed = |index: usize| {
        let address = words[index].strip_suffix(']')?.rsplit_once('[')?.1.parse().ok()?;
        Some(Operand { side: None, address, width: None, end: index + 1 })
    };
    (0..words.len()).find_map(absolute).or_else(|| (0..words.len()).find_map(indexed))
}

fn area_word(word: &str) -> Option<Side> {
    match word.trim_end_matches(':') {
        "OUT" | "OUTPUT" | "AUSGABE" => Some(Side::Plc),
        "IN" | "INPUT" | "EINGABE" => Some(Side::Cp),
        _ => None,
    }
}

fn side_word(word: &str) -> Option<Side> {
    match word.trim_end_matches(':') {
        "PLC" | "SPS" => Some(Side::Plc),
        "CP" => Some(Side::Cp),
        other => area_word(other),
    }
}

fn has_prefix(word: &str) -> bool {
    word.contains("16#") || word.starts_with("2#") || word.starts_with("0X")
}

/// A lone digit is a byte only behind a prefix: without one it is more likely a row's number.
fn bare(word: &str) -> Option<Vec<u8>> {
    let is_date = word.contains('-') && word.split('-').any(|part| part.len() != 2);
    parse_hex(word).ok().filter(|_| word.len() > 1 && !is_date)
}

fn value(word: &str, width: Option<usize>) -> Option<Vec<u8>> {
    let word = word.trim_matches(['[', ']']).replace('_', "");
    let (kind, digits, radix) = match (word.split_once("16#"), word.strip_prefix("2#")) {
        (Some((kind, digits)), _) => (kind, digits, 16),
        (_, Some(digits)) => ("", digits, 2),
        _ => return bare(&word),
    };
    let shown = digits.len().div_ceil(if radix == 2 { 8 } else { 2 });
    let width = match kind {
        "B#" | "BYTE#" => 1,
        "W#" | "WORD#" => 2,
        "DW#" | "DWORD#" => 4,
        "" => width.unwrap_or(shown.next_power_of_two()),
        _ => return None,
    };
    let number = u32::from_str_radix(digits, radix).ok()?.to_be_bytes();
    let (beyond, bytes) = number.split_at(4usize.checked_sub(width)?);
    beyond.iter().all(|&byte| byte == 0).then(|| bytes.to_vec())
}

fn not_hex(word: &str) -> Remark {
    let word = excerpt(word);
    remark!(
        "“{word}” is not a byte. Write 0A, 0x0A, 16#0A or B#16#0A.",
        "„{word}“ ist kein Byte. Möglich sind 0A, 0x0A, 16#0A oder B#16#0A.",
    )
}
