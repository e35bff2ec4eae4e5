use std::fmt;
use std::str::FromStr;

use crate::text::{InputError, Language, Worded, excerpt, say};

const MAX_NAME: usize = 24;

/// What an analog word stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// Not known: shown as a share of 0x7FFF.
    Percent,
    /// -10 V to 10 V.
    BipolarVolts,
    /// 0 V to 10 V.
    UnipolarVolts,
    /// Tenths of a degree Celsius.
    Celsius,
}

impl Scale {
    /// The raw word as a quantity, and its unit.
    pub fn apply(self, raw: u16) -> (f64, &'static str) {
        let signed = f64::from(raw as i16);
        match self {
            Self::Percent => (signed * 100.0 / 32767.0, "%"),
            Self::BipolarVolts | Self::UnipolarVolts => (signed * 10.0 / 32767.0, "V"),
            Self::Celsius => (signed / 10.0, "°C"),
        }
    }
}

/// What a module puts into the process image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Input bits and output bits.
    Digital(u8, u8),
    /// This many input words.
    AnalogIn(u8, Scale),
    /// This many output words.
    AnalogOut(u8, Scale),
    /// This many channels each way, each with a control or status byte and this many data bytes.
    Complex(u8, u8),
    /// A KL6031 or KL6041 with 3, 5 or 22 data bytes.
    Serial(u8),
}

use Scale::{BipolarVolts, Celsius, Percent, UnipolarVolts};
use Shape::{AnalogIn, AnalogOut, Complex, Digital, Serial};

/// Types whose image a manual or data sheet states. `x` is any digit, and `I?` is IP or IE.
const STATED: &[(&str, Shape)] = &[
    ("KL1002", Digital(2, 0)),
    ("KL1104", Digital(4, 0)),
    ("KL1408", Digital(8, 0)),
    ("KL1501", Complex(1, 4)),
    ("KL2012", Digital(0, 2)),
    ("KL2408", Digital(0, 8)),
    ("KL2502", Complex(2, 2)),
    ("KL3002", AnalogIn(2, BipolarVolts)),
    ("KL3062", AnalogIn(2, UnipolarVolts)),
    ("KL3202", AnalogIn(2, Celsius)),
    ("KL3204", AnalogIn(4, Celsius)),
    ("KL3314", AnalogIn(4, Celsius)),
    ("KL4002", AnalogOut(2, UnipolarVolts)),
    ("KL4032", AnalogOut(2, BipolarVolts)),
    ("KL5101", Complex(1, 5)),
    ("KL6001", Complex(1, 3)),
    ("KL6021", Complex(1, 3)),
    ("KL6031", Serial(22)),
    ("KL6041", Serial(22)),
    ("IL230x", Digital(4, 4)),
    ("I?10xx", Digital(8, 0)),
    ("I?15xx", Complex(1, 5)),
    ("I?20xx", Digital(0, 8)),
    ("IE23xx", Digital(4, 4)),
    ("IP23xx", Digital(8, 8)),
    ("I?24xx", Digital(8, 8)),
    ("I?25xx", Complex(2, 2)),
    ("I?3xxx", AnalogIn(4, Percent)),
    ("I?4xxx", AnalogOut(4, Percent)),
    ("I?5xxx", Complex(1, 5)),
    ("I?6xxx", Complex(1, 3)),
];

/// One member of each Box family, to offer in a list.
const BOX_EXAMPLES: [&str; 11] =
    ["1001", "1502", "2001", "2301", "2401", "2512", "3112", "3312", "4112", "5109", "6002"];

/// A terminal or a Box.
///
/// It is written as its type (`KL3002`, `IE1001`, `KL6041/5` for the 5-byte image), as a plain
/// shape (`DI4`, `DO2`, `DIO4`, `AI2`, `AO4`, `BYTES6`), or as a name for one (`Valves=DO8`).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Module {
    text: String,
    pub(crate) shape: Shape,
    inferred: bool,
}

impl Module {
    /// The types to offer for a rail (`"KL"`), an IP-Link ring (`"IE"`) or a Compact Box (`"IP"`).
    pub fn catalogue(prefix: &str) -> Vec<Self> {
        let rail = STATED.iter().filter_map(|(name, _)| name.strip_prefix("KL"));
        let numbers: Vec<&str> = if prefix == "KL" {
            rail.chain(["9110", "9210"]).collect()
        } else {
            BOX_EXAMPLES.into()
        };
        numbers.iter().filter_map(|number| format!("{prefix}{number}").parse().ok()).collect()
    }

    /// The module that a word of the coupler's table 9 stands for. `prefix` is as for [`Self::catalogue`].
    pub fn from_table_9(word: u16, prefix: &str) -> Result<Self, InputError> {
        let bits = word >> 8 & 0x7F;
        let text = match (word & 0x8000 != 0, word & 3) {
            (false, _) => format!("{prefix}{word}"),
            (true, 1) => format!("DI{bits}"),
            (true, 2) => format!("DO{bits}"),
            (true, _) => format!("DIO{bits}"),
        };
        text.parse()
    }

    /// Its type, or the name that the user gave it.
    pub fn name(&self) -> &str {
        self.text.split(['=', '/']).next().unwrap_or_default()
    }

    /// The number that its register R8 should hold, if it is a known type.
    pub fn type_number(&self) -> Option<u16> {
        self.text.get(2..6).filter(|_| !self.text.contains('='))?.parse().ok()
    }

    /// Whether its image is judged from its type number alone.
    pub const fn is_inferred(&self) -> bool {
        self.inferred
    }

    /// How many sets of registers it has: one for each channel of a complex module.
    pub const fn register_sets(&self) -> u8 {
        match self.shape {
            Digital(..) => 0,
            AnalogIn(channels, _) | AnalogOut(channels, _) | Complex(channels, _) => channels,
            Serial(_) => 1,
        }
    }

    /// Whether it has inputs, and whether it has outputs.
    pub const fn directions(&self) -> (bool, bool) {
        match self.shape {
            Digital(inputs, outputs) => (inputs > 0, outputs > 0),
            AnalogIn(..) => (true, false),
            AnalogOut(..) => (false, true),
            Complex(..) | Serial(_) => (true, true),
        }
    }

    /// The data bytes of its image, if it is a KL6031 or KL6041.
    pub const fn serial_size(&self) -> Option<u8> {
        match self.shape {
            Serial(size) => Some(size),
            _ => None,
        }
    }

    /// The same serial terminal with an image of 3, 5 or 22 bytes.
    pub fn with_serial_size(&self, size: u8) -> Option<Self> {
        format!("{}/{size}", self.name()).parse().ok()
    }
}

impl FromStr for Module {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        let (name, kind) = text
            .trim()
            .rsplit_once('=')
            .map_or((None, text), |(name, kind)| (Some(name.trim()), kind));
        let kind = kind
            .trim()
            .to_ascii_uppercase()
            .replace(' ', "")
            .replace("-B730", "")
            .replace("-0000", "")
            .replace("KS", "KL");
        if kind.is_empty() || name == Some("") {
            return Err(InputError::Empty);
        }
        if name.is_some_and(|name| name.chars().count() > MAX_NAME) {
            return Err(InputError::TooMany(MAX_NAME));
        }
        if let Some(character) =
            name.and_then(|name| name.chars().find(|c| c.is_control() || ",=/".contains(*c)))
        {
            return Err(InputError::NotEncodable(character));
        }
        let known = plain_shape(&kind).or_else(|| stated_shape(&kind)).map(|shape| (shape, false));
        let (shape, inferred) =
            known.or_else(|| Some((inferred_shape(&kind)?, true))).ok_or_else(|| {
                let forms = "KL3002, IE1001, KL6041/5, DI4, DO2, DIO4, AI2, AO4, BYTES6, Name=DO8";
                InputError::NotOneOf(excerpt(text), forms.into())
            })?;
        let text = name.map_or(kind.clone(), |name| format!("{name}={kind}"));
        Ok(Self { text, shape, inferred })
    }
}

fn plain_shape(kind: &str) -> Option<Shape> {
    let (letters, digits) = kind.split_at(kind.find(|character: char| character.is_ascii_digit())?);
    let count: u8 = digits.parse().ok().filter(|count| (1..=64).contains(count))?;
    Some(match letters {
        "DI" => Digital(count, 0),
        "DO" => Digital(0, count),
        "DIO" => Digital(count, count),
        "AI" => AnalogIn(count, Percent),
        "AO" => AnalogOut(count, Percent),
        "BYTES" if count >= 3 => Complex(1, count - 1),
        _ => return None,
    })
}

fn stated_shape(kind: &str) -> Option<Shape> {
    let (name, size) = kind.split_once('/').map_or((kind, None), |(name, size)| (name, Some(size)));
    let fits = |(pattern, typed): (u8, u8)| match pattern {
        b'x' => typed.is_ascii_digit(),
        b'?' => matches!(typed, b'P' | b'E'),
        _ => pattern == typed,
    };
    let (_, shape) = STATED
        .iter()
        .find(|(pattern, _)| name.len() == 6 && pattern.bytes().zip(name.bytes()).all(fits))?;
    match (shape, size) {
        (_, None) => Some(*shape),
        (Serial(_), Some(size @ ("3" | "5" | "22"))) => size.parse().ok().map(Serial),
        _ => None,
    }
}

/// The BK7300 manual only sorts these families into bits and bytes. The last digit usually counts the channels.
fn inferred_shape(kind: &str) -> Option<Shape> {
    let number: u16 = kind.strip_prefix("KL")?.parse().ok()?;
    let channels = Some((number % 10) as u8).filter(|channels| matches!(channels, 1 | 2 | 4 | 8));
    Some(match number {
        1000..=1499 | 1700..=1799 => Digital(channels?, 0),
        2000..=2499 | 2600..=2799 => Digital(0, channels?),
        3000..=3999 => AnalogIn(channels?, Percent),
        4000..=4999 => AnalogOut(channels?, Percent),
        5000..=5999 => Complex(1, 5),
        6000..=6999 => Complex(1, 3),
        9110 | 9160 | 9210 | 9260 => Digital(2, 0),
        _ => return None,
    })
}

impl fmt::Display for Module {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl Worded for Module {
    fn words(&self, language: Language) -> String {
        match self.shape {
            Digital(inputs, 0) => {
                say!(language, "{inputs} digital inputs", "{inputs} digitale Eingänge")
            }
            Digital(0, outputs) => {
                say!(language, "{outputs} digital outputs", "{outputs} digitale Ausgänge")
            }
            Digital(inputs, outputs) => say!(
                language,
                "{inputs} digital in, {outputs} out",
                "{inputs} digitale Ein-, {outputs} Ausgänge"
            ),
            AnalogIn(channels, _) => {
                say!(language, "{channels} analog inputs", "{channels} analoge Eingänge")
            }
            AnalogOut(channels, _) => {
                say!(language, "{channels} analog outputs", "{channels} analoge Ausgänge")
            }
            Complex(channels, data) => {
                let bytes = channels * (1 + data);
                say!(language, "{bytes} bytes each way", "{bytes} Bytes je Richtung")
            }
            Serial(size) => {
                say!(language, "serial, {size}-byte image", "seriell, {size}-Byte-Abbild")
            }
        }
    }
}
