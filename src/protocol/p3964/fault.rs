use serde::{Deserialize, Serialize};

use crate::text::{Language, Worded, say};

/// Why an attempt to send or receive a 3964(R) block failed. Its words say what to check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Fault {
    /// Nothing answered our STX within QVZ.
    StxUnanswered,
    /// NAK answered our STX.
    StxRefused,
    /// This character, or a damaged one, came in place of DLE.
    NotDle(Option<u8>),
    /// Nothing answered our block within QVZ.
    BlockUnanswered,
    /// NAK answered our block.
    BlockRefused,
    /// Our block without a BCC got NAK or nothing.
    BccExpected,
    /// A character came while our block was going out.
    Interrupted,
    /// The partner sent STX too, and did not give way.
    BothHigh,
    /// The partner sent STX too, and gave way as we did.
    BothLow,
    /// Our own characters seem to come back, and the echo is not known.
    EchoOrPriority,
    /// The line never fell silent.
    LineBusy,
    /// A block had this BCC, and should have had that one.
    WrongBcc(u8, u8),
    /// A block ended at DLE ETX, without a BCC.
    BccMissing,
    /// A BCC followed a block that should have none.
    BccSurplus,
    /// NAK followed the DLE for our block, as if our BCC had been garbage.
    BccUnwanted,
    /// ZVZ ran out within a block.
    BrokeOff,
    /// A block held a DLE that was neither doubled nor its end.
    StrayDle,
    /// The port reported an error within a block.
    DamagedCharacter,
    /// A block was longer than this limit.
    TooLong(usize),
    /// A refused block was not repeated within BWZ.
    NotRepeated,
}

impl Fault {
    /// Whether it points to a setting, which explains more than the faults that follow from it.
    pub(super) fn names_a_setting(self) -> bool {
        matches!(self, Self::BothHigh | Self::BothLow | Self::EchoOrPriority | Self::BccExpected)
    }
}

impl Worded for Fault {
    fn words(&self, language: Language) -> String {
        match self {
            Self::StxUnanswered => say!(
                language,
                "STX got no answer within QVZ. Check wiring, baud rate and frame, and that the partner runs 3964(R).",
                "STX blieb innerhalb der QVZ ohne Antwort. Verdrahtung, Baudrate und Format prüfen, und ob der Partner 3964(R) fährt.",
            ),
            Self::StxRefused => say!(
                language,
                "STX was answered with NAK. Check baud rate and frame, and whether the partner is ready and has a free buffer.",
                "STX wurde mit NAK beantwortet. Baudrate und Format prüfen, und ob der Partner bereit ist und einen freien Puffer hat.",
            ),
            Self::NotDle(Some(byte)) => say!(
                language,
                "{byte:02X} came in place of DLE. Check baud rate, frame, the partner's protocol and the Echo setting.",
                "Statt DLE kam {byte:02X}. Baudrate, Format, das Protokoll des Partners und die Einstellung Echo prüfen.",
            ),
            Self::NotDle(None) => say!(
                language,
                "A damaged character came in place of DLE. Check baud rate, parity and polarity.",
                "Statt DLE kam ein beschädigtes Zeichen. Baudrate, Parität und Polung prüfen.",
            ),
            Self::BlockUnanswered => say!(
                language,
                "The block got no answer within QVZ, though it may have arrived. Check the cable, and whether the partner needs a longer QVZ.",
                "Der Block blieb innerhalb der QVZ ohne Antwort, kann aber angekommen sein. Kabel prüfen, und ob der Partner eine längere QVZ braucht.",
            ),
            Self::BlockRefused => say!(
                language,
                "The block was answered with NAK. Check parity, interference on the cable and the partner's length limit.",
                "Der Block wurde mit NAK beantwortet. Parität, Störungen auf dem Kabel und die Längengrenze des Partners prüfen.",
            ),
            Self::BccExpected => say!(
                language,
                "The partner took STX but not the block. Check whether it is set to 3964R and waits for a BCC; else check parity and cable.",
                "Der Partner nahm STX an, den Block aber nicht. Prüfen, ob er auf 3964R steht und ein BCC erwartet; sonst Parität und Kabel prüfen.",
            ),
            Self::Interrupted => say!(
                language,
                "A character came while the block was going out. Check the Echo setting, and the cable for interference.",
                "Während der Block gesendet wurde, kam ein Zeichen. Die Einstellung Echo und das Kabel auf Störungen prüfen.",
            ),
            Self::BothHigh => say!(
                language,
                "Both ends sent STX and neither gave way: both seem to have high priority. Set one to low. If the adapter echoes, set Echo to on.",
                "Beide Seiten sendeten STX und keine gab nach: Offenbar haben beide hohe Priorität. Eine auf niedrig stellen. Hat der Adapter ein Echo, Echo einschalten.",
            ),
            Self::BothLow => say!(
                language,
                "Both ends sent STX and both gave way: both seem to have low priority. Set one to high. If the adapter echoes, set Echo to on.",
                "Beide Seiten sendeten STX und beide gaben nach: Offenbar haben beide niedrige Priorität. Eine auf hoch stellen. Hat der Adapter ein Echo, Echo einschalten.",
            ),
            Self::EchoOrPriority => say!(
                language,
                "STX came back, but no block or DLE followed. Either both ends have the same priority, or the adapter echoes and the partner is silent. Check the priority, and set Echo to on or off.",
                "STX kam zurück, doch weder Block noch DLE folgte. Entweder haben beide Seiten dieselbe Priorität, oder der Adapter hat ein Echo und der Partner schweigt. Priorität prüfen und Echo auf ein oder aus stellen.",
            ),
            Self::LineBusy => say!(
                language,
                "The line never fell silent. Check the partner's protocol and baud rate, and the bias of the line.",
                "Die Leitung wurde nie still. Protokoll und Baudrate des Partners und die Vorspannung der Leitung prüfen.",
            ),
            Self::WrongBcc(came, due) => say!(
                language,
                "The block's BCC was {came:02X} and should be {due:02X}. Check parity and the cable, and that the partner counts both copies of a doubled DLE.",
                "Das BCC des Blocks war {came:02X}, richtig wäre {due:02X}. Parität und Kabel prüfen, und ob der Partner beide Zeichen eines doppelten DLE einrechnet.",
            ),
            Self::BccMissing => say!(
                language,
                "The block ended without a BCC. The partner seems to be set to 3964: choose the same at both ends.",
                "Der Block endete ohne BCC. Der Partner steht offenbar auf 3964: an beiden Enden dasselbe wählen.",
            ),
            Self::BccSurplus => say!(
                language,
                "A BCC followed the block. The partner seems to be set to 3964R: choose the same at both ends.",
                "Dem Block folgte ein BCC. Der Partner steht offenbar auf 3964R: an beiden Enden dasselbe wählen.",
            ),
            Self::BccUnwanted => say!(
                language,
                "NAK followed the acknowledgement, as if the BCC had been garbage. The partner seems to be set to 3964: choose the same at both ends.",
                "Der Quittung folgte NAK, als wäre das BCC ein Störzeichen. Der Partner steht offenbar auf 3964: an beiden Enden dasselbe wählen.",
            ),
            Self::BrokeOff => say!(
                language,
                "ZVZ ran out before the block's end. Check the cable, and whether the partner needs a longer ZVZ.",
                "Die ZVZ lief vor dem Blockende ab. Kabel prüfen, und ob der Partner eine längere ZVZ braucht.",
            ),
            Self::StrayDle => say!(
                language,
                "The block held a single DLE. Check the cable and the Echo setting, and that the partner doubles 10 in its data.",
                "Der Block enthielt ein einzelnes DLE. Kabel und die Einstellung Echo prüfen, und ob der Partner 10 in den Daten verdoppelt.",
            ),
            Self::DamagedCharacter => say!(
                language,
                "A character of the block was damaged. Check baud rate, parity and the cable.",
                "Ein Zeichen des Blocks war beschädigt. Baudrate, Parität und Kabel prüfen.",
            ),
            Self::TooLong(limit) => say!(
                language,
                "The block was longer than {limit} bytes and was refused. Raise the length limit.",
                "Der Block war länger als {limit} Bytes und wurde abgelehnt. Die Längengrenze erhöhen.",
            ),
            Self::NotRepeated => say!(
                language,
                "The refused block was not repeated within BWZ and is lost. Check the partner's transmission attempts.",
                "Der abgelehnte Block wurde innerhalb der BWZ nicht wiederholt und ist verloren. Die Übertragungsversuche des Partners prüfen.",
            ),
        }
    }
}
