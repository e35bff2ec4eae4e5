use std::ops::RangeInclusive;

use super::{Language, Worded, english_error, say};

/// Why typed text was not understood.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputError {
    /// Nothing was typed.
    Empty,
    /// This text is not a whole number.
    NotANumber(String),
    /// This text is not a decimal number that fits the type.
    NotAFloat(String),
    /// The comma in this text may mark decimals or thousands.
    AmbiguousComma(String),
    /// This text is a number outside this range.
    OutOfRange(String, RangeInclusive<i128>),
    /// This text, which starts at this character (from 0), is not hex bytes.
    NotHex(String, usize),
    /// This text, which starts at this character (from 0), is no escape sequence.
    NotAnEscape(String, usize),
    /// This text is none of these choices.
    NotOneOf(String, String),
    /// This text is not a character frame such as `8E1`.
    NotAFrame(String),
    /// This character frame exists, but Web Serial cannot use it.
    UnsupportedFrame(String),
    /// This character has no code in the text encoding.
    NotEncodable(char),
    /// There are more items than this limit.
    TooMany(usize),
}

impl InputError {
    /// Says that `text` is none of `choices`.
    pub fn not_one_of<'a>(text: &str, choices: impl IntoIterator<Item = &'a str>) -> Self {
        let choices: Vec<&str> = choices.into_iter().collect();
        Self::NotOneOf(excerpt(text), choices.join(", "))
    }
}

impl Worded for InputError {
    fn words(&self, language: Language) -> String {
        match self {
            Self::Empty => say!(language, "Enter a value.", "Bitte einen Wert eingeben."),
            Self::NotANumber(text) => say!(
                language,
                "“{text}” is not a whole number. Use decimal (2048) or hex (0x0800).",
                "„{text}“ ist keine ganze Zahl. Dezimal (2048) oder hex (0x0800) eingeben.",
            ),
            Self::NotAFloat(text) => say!(
                language,
                "“{text}” is not a number that fits. Write it like 21.5 or 1e-3.",
                "„{text}“ ist keine passende Zahl. Beispiele: 21,5 oder 1e-3.",
            ),
            Self::AmbiguousComma(text) => say!(
                language,
                "The comma in “{text}” could mark decimals or thousands. Use a decimal point, or no separator.",
                "Das Komma in „{text}“ kann Dezimal- oder Tausendertrenner sein. Dezimalpunkt oder keinen Trenner verwenden.",
            ),
            Self::OutOfRange(text, range) => {
                let (min, max) = (range.start(), range.end());
                say!(
                    language,
                    "{text} is out of range. Use {min} to {max}.",
                    "{text} liegt außerhalb des Bereichs {min} bis {max}.",
                )
            }
            Self::NotHex(text, position) => {
                let position = position + 1;
                say!(
                    language,
                    "“{text}” at character {position} is not hex. Use pairs of digits, like 0B 03.",
                    "„{text}“ ab Zeichen {position} ist kein Hex. Ziffernpaare eingeben, etwa 0B 03.",
                )
            }
            Self::NotAnEscape(text, position) => {
                let position = position + 1;
                say!(
                    language,
                    r"“{text}” at character {position} is no escape. Use \r, \n, \t, \x02 or <STX>, and \\ for a backslash.",
                    r"„{text}“ ab Zeichen {position} ist keine Escape-Folge. Möglich sind \r, \n, \t, \x02 oder <STX>, und \\ für einen Backslash.",
                )
            }
            Self::NotOneOf(text, choices) => say!(
                language,
                "“{text}” is not known here. Use one of: {choices}.",
                "„{text}“ ist hier unbekannt. Möglich sind: {choices}.",
            ),
            Self::NotAFrame(text) => say!(
                language,
                "“{text}” is not a character frame. Give data bits, parity (N, E, O) and stop bits, like 8E1.",
                "„{text}“ ist kein Zeichenformat. Datenbits, Parität (N, E, O) und Stoppbits angeben, etwa 8E1.",
            ),
            Self::UnsupportedFrame(text) => say!(
                language,
                "A browser cannot use {text}: Web Serial has 7 or 8 data bits, parity N, E or O, and 1 or 2 stop bits.",
                "Ein Browser kann {text} nicht verwenden: Web Serial kennt 7 oder 8 Datenbits, Parität N, E oder O und 1 oder 2 Stoppbits.",
            ),
            Self::NotEncodable(character) => say!(
                language,
                "“{character}” cannot be sent in this text encoding.",
                "„{character}“ lässt sich in dieser Zeichenkodierung nicht senden.",
            ),
            Self::TooMany(limit) => say!(
                language,
                "That is too long. The limit is {limit}.",
                "Das ist zu lang. Die Grenze ist {limit}.",
            ),
        }
    }
}

english_error!(InputError);

/// Reads a decimal, `0x` hex or `0b` binary number that lies in `range`.
pub fn parse_number<T>(text: &str, range: RangeInclusive<T>) -> Result<T, InputError>
where
    T: Copy + Into<i128> + TryFrom<i128>,
{
    let range = (*range.start()).into()..=(*range.end()).into();
    let number = parse_integer(text, range.clone())?;
    T::try_from(number).map_err(|_| InputError::OutOfRange(excerpt(text), range))
}

/// Reads 1 to `limit` items, separated by spaces, commas or semicolons.
pub fn parse_list<T>(
    text: &str,
    limit: usize,
    parse_item: impl Fn(&str) -> Result<T, InputError>,
) -> Result<Vec<T>, InputError> {
    let items: Vec<T> = text
        .split(is_separator)
        .filter(|item| !item.is_empty())
        .take(limit.saturating_add(1))
        .map(parse_item)
        .collect::<Result<_, _>>()?;
    match items.len() {
        0 => Err(InputError::Empty),
        length if length > limit => Err(InputError::TooMany(limit)),
        _ => Ok(items),
    }
}

/// The item whose key is `text`, in upper or lower case.
pub(crate) fn by_key<T: Copy>(
    text: &str,
    items: &[T],
    key: fn(T) -> &'static str,
) -> Result<T, InputError> {
    let found = items.iter().find(|&&item| key(item).eq_ignore_ascii_case(text.trim()));
    found.copied().ok_or_else(|| InputError::not_one_of(text, items.iter().copied().map(key)))
}

pub(crate) fn parse_integer(text: &str, range: RangeInclusive<i128>) -> Result<i128, InputError> {
    let typed = text.trim().to_ascii_lowercase();
    if typed.is_empty() {
        return Err(InputError::Empty);
    }
    let (sign, unsigned) = match typed.strip_prefix(['-', '−']) {
        Some(rest) => (-1, rest),
        None => (1, typed.strip_prefix('+').unwrap_or(&typed)),
    };
    let (radix, digits) = match unsigned.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, unsigned),
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(InputError::NotANumber(excerpt(text)));
    }
    i128::from_str_radix(digits, radix)
        .ok()
        .map(|magnitude| sign * magnitude)
        .filter(|number| range.contains(number))
        .ok_or_else(|| InputError::OutOfRange(excerpt(text), range))
}

/// Reads a finite number with a decimal point or a decimal comma.
pub(crate) fn parse_float(text: &str) -> Result<f64, InputError> {
    let typed = text.trim();
    if typed.is_empty() {
        return Err(InputError::Empty);
    }
    if let Some((whole, fraction)) = typed.split_once(',') {
        let whole = whole.trim_start_matches(['-', '+']);
        let is_group = fraction.len() == 3 && fraction.bytes().all(|byte| byte.is_ascii_digit());
        if is_group && (1..=3).contains(&whole.len()) && !whole.starts_with('0') {
            return Err(InputError::AmbiguousComma(excerpt(text)));
        }
    }
    let number = typed.replace(',', ".").replace('−', "-").parse::<f64>();
    number
        .ok()
        .filter(|number| number.is_finite())
        .ok_or_else(|| InputError::NotAFloat(excerpt(text)))
}

pub(super) fn is_separator(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ';')
}

/// Keeps a message readable when a whole page was pasted into a field.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 24;
    let text = text.trim();
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_decimal_hex_or_binary() {
        for text in ["2048", " 0x0800 ", "0X800", "+2048", "0b100000000000", "02048"] {
            assert_eq!(parse_number(text, 0..=u16::MAX), Ok(2048), "{text}");
        }
        assert_eq!(parse_number("-0x10", i16::MIN..=i16::MAX), Ok(-16));
    }

    #[test]
    fn a_mistake_is_quoted_with_what_is_allowed() {
        let message = |text: &str| parse_number(text, 0..=255u8).unwrap_err().to_string();
        assert_eq!(message("256"), "256 is out of range. Use 0 to 255.");
        assert!(message(&"9".repeat(60)).contains("… is out of range"));
        for text in ["1O", "0x", "--1", "0x-1", "1.5", "1 2", "ä"] {
            assert!(message(text).starts_with(&format!("“{text}” is not a whole number")));
        }
    }

    #[test]
    fn a_decimal_comma_is_taken_unless_it_could_group_thousands() {
        assert_eq!(parse_float("21,5"), Ok(21.5));
        assert_eq!(parse_float("0,125"), Ok(0.125));
        assert_eq!(parse_float("1,500"), Err(InputError::AmbiguousComma("1,500".into())));
        assert_eq!(parse_float("inf"), Err(InputError::NotAFloat("inf".into())));
    }

    #[test]
    fn lists_have_a_limit() {
        let list = |text| parse_list(text, 3, |item| parse_number(item, 0..=9u8));
        assert_eq!(list("1, 2;\n3"), Ok(vec![1, 2, 3]));
        assert_eq!(list("1 2 3 4"), Err(InputError::TooMany(3)));
        assert_eq!(list(" , "), Err(InputError::Empty));
    }
}
