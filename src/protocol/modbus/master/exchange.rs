use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Query;
use crate::line::{EchoSetting, Instant};
use crate::protocol::modbus::{Dialect, ExceptionCode, FrameFault, Mismatch, Reply, Setup, Unit};
use crate::text::{Label, Language, Worded, say};

/// How an exchange ended, sorted by what the user should check.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Outcome {
    /// The device did what was asked.
    Answered(Reply),
    /// The device understood and refused.
    Refused(ExceptionCode),
    /// The telegram is one that gets no reply, such as a broadcast.
    Sent,
    /// No reply came.
    Silent,
    /// Only a copy of the request came: the adapter's echo, or not provably anything else.
    OnlyEcho,
    /// The only reply may belong to an earlier request.
    Doubtful,
    /// Bytes came, but no sound telegram.
    Garbled(FrameFault),
    /// A sound telegram came that is not the reply.
    Mismatched(Mismatch),
    /// Nothing was sent, because the line never fell silent.
    LineBusy,
    /// The port was closed or lost while the reply was due.
    Interrupted,
}

/// A query and all that came of it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Exchange {
    /// What was asked.
    pub query: Query,
    /// The line's set-up at the time.
    pub setup: Setup,
    /// How the last attempt ended.
    pub outcome: Outcome,
    /// How often the request was sent.
    pub attempts: u16,
    /// When the exchange ended.
    pub at: Instant,
    /// From writing the last request to reading the end of its reply.
    pub round_trip: Option<Duration>,
    /// The part of the round trip that both telegrams spent on the wire.
    pub wire_time: Duration,
    /// Bytes of noise and port errors around the last reply.
    pub noise: usize,
    /// Whether a copy of the request was dropped as an echo.
    pub echoed: bool,
    /// How an ASCII reply departed from the standard.
    pub dialect: Dialect,
}

impl Worded for Exchange {
    fn words(&self, language: Language) -> String {
        format!("{}. {}", self.headline(language), self.advice(language).join(" "))
    }
}

impl Exchange {
    /// Whether the device answered, or was not meant to.
    pub fn succeeded(&self) -> bool {
        matches!(self.outcome, Outcome::Answered(_) | Outcome::Sent)
    }

    /// Whether this was a write that the device may or may not have carried out.
    pub fn is_outcome_unknown(&self) -> bool {
        let settled = self.succeeded() || matches!(self.outcome, Outcome::Refused(_));
        !settled && self.attempts > 0 && !self.query.only_reads()
    }

    /// What happened. In English it starts with `OK`, `Exception NN`, `No answer`, `Bad reply` or `Sent`.
    pub fn headline(&self, language: Language) -> String {
        let (unit, setup) = (self.query.unit, self.setup);
        let bad_reply =
            |reason: String| say!(language, "Bad reply: {reason}", "Fehlerhafte Antwort: {reason}");
        let headline = match &self.outcome {
            Outcome::Answered(_) => "OK".to_owned(),
            Outcome::Refused(code) => {
                let (number, name) = (code.0, code.words(language));
                say!(language, "Exception {number:02X}: {name}", "Ausnahme {number:02X}: {name}")
            }
            Outcome::Sent if unit == Unit::BROADCAST => say!(
                language,
                "Sent to all units; a broadcast gets no reply",
                "Gesendet an alle Teilnehmer; auf einen Broadcast folgt keine Antwort",
            ),
            Outcome::Sent => say!(
                language,
                "Sent to unit {unit}; this request gets no reply",
                "Gesendet an Teilnehmer {unit}; auf diese Anfrage folgt keine Antwort",
            ),
            Outcome::Silent => say!(
                language,
                "No answer from unit {unit} at {setup}",
                "Keine Antwort von Teilnehmer {unit} bei {setup}",
            ),
            Outcome::OnlyEcho => say!(
                language,
                "No answer from unit {unit} at {setup}, only the echo of the request",
                "Keine Antwort von Teilnehmer {unit} bei {setup}, nur das Echo der Anfrage",
            ),
            Outcome::Doubtful => bad_reply(say!(
                language,
                "it may be the late reply to an earlier request",
                "sie kann die verspätete Antwort auf eine frühere Anfrage sein",
            )),
            Outcome::Garbled(fault) => bad_reply(fault.words(language)),
            Outcome::Mismatched(mismatch) => bad_reply(mismatch.words(language)),
            Outcome::LineBusy => say!(
                language,
                "No answer: the line never fell silent, so the request could not be sent",
                "Keine Antwort: Die Leitung wurde nie still, die Anfrage konnte nicht gesendet werden",
            ),
            Outcome::Interrupted => say!(
                language,
                "No answer: the connection ended first",
                "Keine Antwort: Die Verbindung endete vorher",
            ),
        };
        if self.is_outcome_unknown() {
            say!(language, "{headline} – outcome unknown", "{headline} – Ausgang unbekannt")
        } else {
            headline
        }
    }

    /// What to check next, and anything unusual that was seen. A sentence or two each.
    pub fn advice(&self, language: Language) -> Vec<String> {
        let unknown = self.is_outcome_unknown().then_some(Label(
            "The device may have carried out the write. It was not repeated: read the value back.",
            "Das Gerät kann den Schreibbefehl ausgeführt haben. Er wurde nicht wiederholt: den Wert zurücklesen.",
        ));
        let stray_echo = (self.echoed && self.setup.echo == EchoSetting::Off).then_some(Label(
            "The adapter echoes although Echo is set to off. Set it to auto or on, or a write will look successful without a device.",
            "Der Adapter liefert ein Echo, obwohl Echo auf „aus“ steht. Auf „auto“ oder „ein“ stellen, sonst wirkt Schreiben auch ohne Gerät erfolgreich.",
        ));
        let held_by_cts = self.setup.line.hardware_flow_control && self.outcome == Outcome::Silent;
        let flow = held_by_cts.then_some(Label(
            "Hardware flow control is on: without CTS, the request is still waiting in the adapter.",
            "Die Hardware-Flusssteuerung ist ein: Ohne CTS wartet die Anfrage noch im Adapter.",
        ));
        let labels = [unknown, self.what_to_check(), flow, stray_echo];
        let mut advice: Vec<_> =
            labels.iter().flatten().map(|label| label.words(language)).collect();
        let noise = self.noise;
        if noise > 0 && !matches!(self.outcome, Outcome::Garbled(_)) {
            advice.push(say!(
                language,
                "Noise bytes on the line: {noise}. Check the bias resistors and the termination.",
                "Störbytes auf der Leitung: {noise}. Vorspannungs- und Abschlusswiderstände prüfen.",
            ));
        }
        let attempts = self.attempts;
        if attempts > 1 {
            advice.push(say!(language, "Asked {attempts} times.", "{attempts}-mal angefragt."));
        }
        advice.extend(self.dialect.notes(language));
        advice
    }

    fn what_to_check(&self) -> Option<Label> {
        Some(match &self.outcome {
            Outcome::Answered(_) | Outcome::Sent | Outcome::Interrupted => return None,
            Outcome::Refused(code) => code.advice(),
            Outcome::OnlyEcho if self.setup.echo == EchoSetting::On => Label(
                "Check the unit address, baud rate, parity, wiring and power. If the adapter does not echo, set Echo to auto.",
                "Teilnehmeradresse, Baudrate, Parität, Verdrahtung und Versorgung prüfen. Liefert der Adapter kein Echo, Echo auf „auto“ stellen.",
            ),
            Outcome::Silent | Outcome::OnlyEcho => Label(
                "Check the unit address, baud rate, parity and mode; then the wiring (A/B swapped?) and the device's power. A slow device needs a longer timeout.",
                "Teilnehmeradresse, Baudrate, Parität und Modus prüfen, dann Verdrahtung (A/B vertauscht?) und Versorgung. Ein langsames Gerät braucht ein längeres Timeout.",
            ),
            Outcome::Doubtful => Label(
                "The device may be slower than the timeout. Raise it.",
                "Das Gerät ist womöglich langsamer als das Timeout. Timeout erhöhen.",
            ),
            Outcome::Garbled(FrameFault::Unreadable(_)) => Label(
                "Check the baud rate, parity and mode, and whether A and B are swapped.",
                "Baudrate, Parität und Modus prüfen, und ob A und B vertauscht sind.",
            ),
            Outcome::Garbled(_) => Label(
                "Check the baud rate and parity, the termination and shield, and whether two devices share this address.",
                "Baudrate und Parität, Abschluss und Schirm prüfen, und ob zwei Geräte dieselbe Adresse haben.",
            ),
            Outcome::Mismatched(_) => Label(
                "No value was taken from it. Check for a second master, a timeout that is too short, or a device that bends the standard.",
                "Es wurde kein Wert übernommen. Auf zweiten Master, zu kurzes Timeout oder ein nicht normgerechtes Gerät prüfen.",
            ),
            Outcome::LineBusy => Label(
                "Check for another master, a device that sends by itself, and missing bias resistors.",
                "Auf einen anderen Master, ein selbstständig sendendes Gerät und fehlende Vorspannung prüfen.",
            ),
        })
    }
}
