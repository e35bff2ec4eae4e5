//! The registers of the serial terminals KL6031 (RS232) and KL6041 (RS422 and RS485).

use std::time::Duration;

use super::remark::listed;
use super::{Remark, remark};
use crate::line::{Baud, CharacterFrame, LineSettings, Parity};
use crate::text::{Label, Language, Worded};

/// The word in R31 that unlocks the other registers.
pub const CODE_WORD: u16 = 0x1235;
/// The size of the receive buffer in bytes, and so the highest useful R18.
pub const RECEIVE_BUFFER: u16 = 1024;
/// Data bytes in the process image, each with its word in R35.
pub const IMAGE_SIZES: [(u8, u16); 3] = [(3, 0x0003), (5, 0x0006), (22, 0x0017)];

const BAUD_CODES: [(u16, u32); 6] =
    [(5, 4800), (6, 9600), (7, 19_200), (8, 38_400), (9, 57_600), (10, 115_200)];
const CHARACTER_CODES: [(u16, u8, Parity); 5] = [
    (1, 7, Parity::Even),
    (2, 7, Parity::Odd),
    (3, 8, Parity::None),
    (4, 8, Parity::Even),
    (5, 8, Parity::Odd),
];
const TWO_STOP_BITS: u16 = 1 << 3;
const ALTERNATIVE_FORMAT: u16 = 1 << 1;
const EXTENDED_IMAGE: u16 = 1 << 7;
/// The handshake takes this many controller cycles for each image.
const CYCLES_PER_IMAGE: u128 = 3;

/// One of the two terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// RS232.
    Kl6031,
    /// RS422 and RS485.
    Kl6041,
}

impl Model {
    /// The bits of R34 that this terminal knows, each with what it turns on.
    pub fn features(self) -> Vec<(u8, Label)> {
        let first = match self {
            Self::Kl6031 => Label("RTS/CTS handshake", "RTS/CTS-Handshake"),
            Self::Kl6041 => Label("Half duplex (RS485)", "Halbduplex (RS485)"),
        };
        let features = [
            first,
            Label("Alternative output format", "Alternatives Ausgabeformat"),
            Label("Status byte one cycle later", "Statusbyte einen Zyklus später"),
            Label("Obey XON/XOFF when sending", "XON/XOFF beim Senden beachten"),
            Label("Send XON/XOFF when receiving", "XON/XOFF beim Empfang senden"),
            Label("Point-to-point link (RS422)", "Punkt-zu-Punkt-Verbindung (RS422)"),
            Label("Send the buffer in one piece", "Puffer am Stück senden"),
            Label("Extended process image", "Erweitertes Prozessabbild"),
            Label("Transfer rate optimisation", "Transferratenoptimierung"),
        ];
        (0..).zip(features).filter(|&(bit, _)| bit != 5 || self == Self::Kl6041).collect()
    }
}

/// The words of R18 and R32 to R35.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Registers {
    /// The count of received bytes from which the buffer is reported full.
    pub r18: u16,
    /// The baud rate.
    pub r32: u16,
    /// The character frame.
    pub r33: u16,
    /// The feature bits.
    pub r34: u16,
    /// The size of the process image.
    pub r35: u16,
}

impl Registers {
    /// As the manual's register list gives them for a new terminal.
    pub const DELIVERED: Self = Self { r18: 0x0400, r32: 6, r33: 3, r34: 0x0181, r35: 0x0017 };

    /// Each register's number and word.
    pub const fn numbered(self) -> [(u8, u16); 5] {
        [(18, self.r18), (32, self.r32), (33, self.r33), (34, self.r34), (35, self.r35)]
    }

    /// The baud rates that R32 has a code for.
    pub fn baud_rates() -> Vec<Baud> {
        BAUD_CODES.iter().map(|&(_, rate)| Baud::known(rate)).collect()
    }

    /// With R32 and R33 set for `line`.
    pub fn with_line(self, line: LineSettings) -> Result<Self, Remark> {
        let LineSettings { baud, frame, .. } = line;
        let (r32, _) = *BAUD_CODES.iter().find(|code| code.1 == baud.get()).ok_or_else(|| {
            let rates = listed(Self::baud_rates());
            remark!(
                "R32 has no code for {baud} baud. Use one of: {rates}.",
                "R32 hat keinen Code für {baud} Baud. Möglich sind: {rates}.",
            )
        })?;
        let fits =
            |code: &&(u16, u8, Parity)| (code.1, code.2) == (frame.data_bits(), frame.parity());
        let (character, ..) = *CHARACTER_CODES.iter().find(fits).ok_or_else(|| {
            remark!(
                "R33 has no code for {frame}: 7 data bits need even or odd parity.",
                "R33 hat keinen Code für {frame}: 7 Datenbits brauchen gerade oder ungerade Parität.",
            )
        })?;
        let r33 = character | if frame.stop_bits() == 2 { TWO_STOP_BITS } else { 0 };
        Ok(Self { r32, r33, ..self })
    }

    /// The line that R32 and R33 describe.
    pub fn line(self) -> Result<LineSettings, Remark> {
        Ok(LineSettings::new(self.baud()?, self.frame()?))
    }

    /// The data bytes in the process image.
    pub fn image_size(self) -> Result<u8, Remark> {
        let size = IMAGE_SIZES.iter().find(|(_, word)| *word == self.r35);
        size.map(|&(bytes, _)| bytes).ok_or_else(|| invalid(35, self.r35, "0x0003, 0x0006, 0x0017"))
    }

    /// With the bit of R34 that belongs to the image size in R35.
    pub fn with_matching_image_bit(self) -> Self {
        let bit = if self.image_size() == Ok(22) { EXTENDED_IMAGE } else { 0 };
        Self { r34: self.r34 & !EXTENDED_IMAGE | bit, ..self }
    }

    /// What each word means, in the order of [`Self::numbered`].
    pub fn meanings(self, model: Model) -> [Result<Remark, Remark>; 5] {
        let level = self.r18;
        let full = match level {
            ..=RECEIVE_BUFFER => {
                Ok(remark!("buffer full from {level} bytes", "Puffer voll ab {level} Bytes"))
            }
            _ => Err(invalid(18, level, "0 … 1024")),
        };
        [
            full,
            self.baud().map(|baud| remark!("{baud} baud", "{baud} Baud")),
            self.frame().map(Remark::plain),
            self.features(model),
            self.image_size().map(|size| remark!("{size} data bytes", "{size} Datenbytes")),
        ]
    }

    /// Every invalid code and combination.
    pub fn faults(self, model: Model) -> Vec<Remark> {
        let mut faults = Vec::from_iter(self.meanings(model).into_iter().filter_map(Result::err));
        let Ok(size) = self.image_size() else { return faults };
        if self.with_matching_image_bit() != self {
            let state = u8::from(size == 22);
            faults.push(remark!(
                "An image of {size} data bytes needs bit 7 of R34 to be {state}.",
                "Ein Abbild mit {size} Datenbytes verlangt in R34 Bit 7 = {state}.",
            ));
        }
        if self.r34 & ALTERNATIVE_FORMAT != 0 && size != 3 {
            faults.push(remark!(
                "The alternative output format (bit 1 of R34) carries 3 data bytes, not {size}.",
                "Das alternative Ausgabeformat (R34 Bit 1) überträgt 3 Datenbytes, nicht {size}.",
            ));
        }
        faults
    }

    /// What is valid but worth a second look.
    pub fn cautions(self, model: Model) -> Vec<Remark> {
        let large_image = (self.image_size() == Ok(22)).then(|| {
            remark!(
                "The manual does not list the BK7300 among the couplers for the 22-byte image. Behind a BK7300, choose 3 or 5 bytes.",
                "Das Handbuch nennt den BK7300 nicht unter den Kopplern für das 22-Byte-Abbild. Hinter einem BK7300 3 oder 5 Bytes wählen.",
            )
        });
        let duplex = (model == Model::Kl6041 && self.r34 == Self::DELIVERED.r34).then(|| {
            remark!(
                "The manual gives R34 of a new KL6041 as 0x0181, which is half duplex, but also says that it is delivered in full duplex. Read the register rather than assume it.",
                "Das Handbuch nennt für eine neue KL6041 R34 = 0x0181, also Halbduplex, aber auch Vollduplex als Auslieferungszustand. Das Register daher auslesen.",
            )
        });
        large_image.into_iter().chain(duplex).collect()
    }

    fn baud(self) -> Result<Baud, Remark> {
        let code = BAUD_CODES.iter().find(|code| code.0 == self.r32);
        code.map(|code| Baud::known(code.1)).ok_or_else(|| invalid(32, self.r32, "5 … 10"))
    }

    fn frame(self) -> Result<CharacterFrame, Remark> {
        let stop_bits = 1 + u8::from(self.r33 & TWO_STOP_BITS != 0);
        let code = CHARACTER_CODES.iter().find(|code| code.0 == self.r33 & !TWO_STOP_BITS);
        code.map(|&(_, data_bits, parity)| CharacterFrame::known(data_bits, parity, stop_bits))
            .ok_or_else(|| invalid(33, self.r33, "1 … 5, 9 … 13"))
    }

    fn features(self, model: Model) -> Result<Remark, Remark> {
        let known = model.features();
        let is_set = |bit: &u8| self.r34 >> bit & 1 == 1;
        let is_reserved = |bit: &u8| known.iter().all(|(other, _)| other != bit);
        let reserved = listed((0..16).filter(is_set).filter(is_reserved));
        if !reserved.is_empty() {
            return Err(remark!(
                "R34 has bits set that are reserved on this terminal: {reserved}.",
                "In R34 sind Bits gesetzt, die bei dieser Klemme reserviert sind: {reserved}.",
            ));
        }
        let words = |language: Language| {
            let on = known.iter().filter(|(bit, _)| is_set(bit)).map(|(_, name)| *name);
            let full_duplex = model == Model::Kl6041 && !is_set(&0);
            let duplex = full_duplex.then_some(Label("Full duplex", "Vollduplex"));
            let names = listed(duplex.into_iter().chain(on).map(|name| name.words(language)));
            if names.is_empty() { language.pick("all off", "alles aus").into() } else { names }
        };
        Ok(Remark::from_fn(words))
    }
}

/// The most bits a second that pass with `image_size` data bytes at the controller's cycle time.
///
/// It is never more than the baud rate.
pub fn throughput(line: LineSettings, image_size: u8, cycle: Duration) -> u32 {
    let bits = u128::from(line.frame.bits()) * u128::from(image_size);
    let rate = (bits * 1_000_000).checked_div(CYCLES_PER_IMAGE * cycle.as_micros());
    rate.unwrap_or(u128::MAX).min(line.baud.get().into()) as u32
}

fn invalid(register: u8, word: u16, allowed: &str) -> Remark {
    remark!(
        "0x{word:04X} is not a valid code for R{register}. Valid are: {allowed}.",
        "0x{word:04X} ist kein gültiger Code für R{register}. Gültig sind: {allowed}.",
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::line::millis;

    const DELIVERED: Registers = Registers::DELIVERED;

    fn line(baud: &str, frame: &str) -> LineSettings {
        LineSettings::new(baud.parse().unwrap(), frame.parse().unwrap())
    }

    #[test]
    fn lines_become_the_manuals_words_and_back() {
        let rows = [
            ("4800", "7E1", 0b0101, 0b0001),
            ("9600", "8N1", 0b0110, 0b0011),
            ("19200", "8E1", 0b0111, 0b0100),
            ("38400", "7O2", 0b1000, 0b1010),
            ("57600", "8N2", 0b1001, 0b1011),
            ("115200", "8O2", 0b1010, 0b1101),
        ];
        for (baud, frame, r32, r33) in rows {
            let registers = Registers { r32, r33, ..DELIVERED };
            assert_eq!(DELIVERED.with_line(line(baud, frame)), Ok(registers));
            assert_eq!(registers.line(), Ok(line(baud, frame)));
        }
        assert!(DELIVERED.with_line(line("2400", "8N1")).is_err());
        assert!(DELIVERED.with_line(line("9600", "7N2")).is_err());
    }

    #[test]
    fn each_terminal_reads_r34_in_its_own_way() {
        let meaning = |model, r34| Registers { r34, ..DELIVERED }.features(model);
        assert_eq!(meaning(Model::Kl6031, 0x0001).unwrap().to_string(), "RTS/CTS handshake");
        assert_eq!(meaning(Model::Kl6041, 0x0001).unwrap().to_string(), "Half duplex (RS485)");
        assert!(meaning(Model::Kl6041, 0x0020).unwrap().to_string().contains("Point-to-point"));
        assert!(meaning(Model::Kl6031, 0x0220).unwrap_err().to_string().ends_with(": 5, 9."));
    }

    #[test]
    fn invalid_codes_and_combinations_are_named() {
        let faults = |registers: Registers| listed(registers.faults(Model::Kl6041));
        assert_eq!(faults(DELIVERED), "");
        assert_eq!(faults(Registers { r34: 0x0102, r35: 3, ..DELIVERED }), "");
        assert!(faults(Registers { r32: 4, ..DELIVERED }).contains("0x0004 is not a valid code"));
        assert!(faults(Registers { r33: 6, ..DELIVERED }).contains("R33"));
        assert!(faults(Registers { r35: 5, ..DELIVERED }).contains("R35"));
        assert!(faults(Registers { r34: 0x0101, ..DELIVERED }).contains("bit 7 of R34 to be 1"));
        assert!(faults(Registers { r34: 0x0183, ..DELIVERED }).contains("alternative"));
    }

    #[test]
    fn throughput_matches_the_manuals_examples_and_stops_at_the_baud_rate() {
        let rate = |size, cycle| throughput(line("9600", "8N1"), size, millis(cycle));
        assert_eq!([rate(22, 10), rate(5, 10), rate(3, 10)], [7333, 1666, 1000]);
        assert_eq!([rate(22, 1), rate(3, 0)], [9600, 9600]);
    }
}
