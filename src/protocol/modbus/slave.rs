use super::bystander::Bystander;
use super::deframe::{Content, Deframer, Expectation, Frame, Patience};
use super::function::EXCEPTION_FLAG;
use super::{Effect, ExceptionCode, Mode, Reply, Request, Setup, Unit};
use crate::line::{Echo, EchoKnowledge, Instant, earliest};

/// The data and behaviour behind a slave's address.
pub(crate) trait Model {
    fn answer(&mut self, request: &Request, now: Instant) -> Result<Reply, ExceptionCode>;
}

/// A slave's side of the line: framing, addressing, echo, silence and the diagnostic counters.
#[derive(Debug)]
pub(crate) struct Slave {
    unit: Unit,
    setup: Setup,
    echo: Echo,
    deframer: Deframer,
    bystander: Bystander,
    counters: Counters,
    listen_only: bool,
    reply: Option<(Vec<u8>, Instant)>,
    sent: Option<Sent>,
}

/// A reply whose echo may still come.
#[derive(Debug)]
struct Sent {
    telegram: Vec<u8>,
    looks_like_request: bool,
    echo_by: Instant,
}

/// The counters of function 8 and 11.
#[derive(Debug, Default)]
struct Counters {
    bus_messages: u16,
    checksum_errors: u16,
    exceptions: u16,
    own_messages: u16,
    unanswered: u16,
    events: u16,
}

fn bump(counter: &mut u16) {
    *counter = counter.wrapping_add(1);
}

impl Slave {
    pub fn new(unit: Unit, setup: Setup) -> Self {
        Self {
            unit,
            setup,
            echo: Echo::new(setup.echo),
            deframer: Deframer::new(setup),
            bystander: Bystander::default(),
            counters: Counters::default(),
            listen_only: false,
            reply: None,
            sent: None,
        }
    }

    pub fn setup(&self) -> Setup {
        self.setup
    }

    pub fn handle_bytes(&mut self, bytes: &[u8], now: Instant, model: &mut dyn Model) {
        if self.sent.take_if(|sent| now > sent.echo_by).is_some()
            && self.deframer.pending().is_empty()
        {
            self.echo.learn(EchoKnowledge::NotSeen);
        }
        for chunk in bytes.chunks(Deframer::CHUNK) {
            self.deframer.push(chunk, now);
            self.take_pieces(Patience::Receiving, now, model);
        }
    }

    /// A damaged character spoils the telegram around it.
    pub fn handle_line_error(&mut self) {
        self.deframer = Deframer::new(self.setup);
    }

    /// Does what is due, and returns a reply if one is to be written now.
    pub fn poll_transmit(&mut self, now: Instant, model: &mut dyn Model) -> Option<Vec<u8>> {
        while let Some((_, patience)) = self.deframer.deadline().filter(|(at, _)| *at <= now) {
            // An RTU device gives up a broken telegram at once, or it would hold up the next.
            let is_rtu = self.setup.mode == Mode::Rtu;
            self.take_pieces(if is_rtu { Patience::Exhausted } else { patience }, now, model);
        }
        let (pdu, _) = self.reply.take_if(|(_, due)| *due <= now)?;
        let telegram = self.setup.mode.frame(self.unit, &pdu);
        let line = self.setup.line;
        self.sent = Some(Sent {
            telegram: telegram.clone(),
            looks_like_request: Request::decode(&pdu).is_ok(),
            echo_by: now + line.wire_time(telegram.len()) + line.burst_gap(),
        });
        Some(telegram)
    }

    pub fn deadline(&self) -> Option<Instant> {
        let reply_due = self.reply.as_ref().map(|(_, due)| *due);
        earliest([reply_due, self.deframer.deadline().map(|(at, _)| at)])
    }

    fn take_pieces(&mut self, patience: Patience, now: Instant, model: &mut dyn Model) {
        loop {
            let may_echo = |sent: &&Sent| !(sent.looks_like_request && self.echo.is_ruled_out());
            let echo = self.sent.as_ref().filter(may_echo).map(|sent| sent.telegram.as_slice());
            let owes_reply = |unit| unit != self.unit && self.bystander.awaits(unit);
            let expectation = Expectation { echo, reply: None, owes_reply: &owes_reply };
            let Some(piece) = self.deframer.next(expectation, patience) else { return };
            match piece.content {
                Content::Echo => {
                    if self.sent.take().is_some_and(|sent| !sent.looks_like_request) {
                        self.echo.learn(EchoKnowledge::Present);
                    }
                }
                Content::Frame(frame) => {
                    if self.sent.take().is_some() {
                        self.echo.learn(EchoKnowledge::NotSeen);
                    }
                    self.on_frame(&frame, now, model);
                }
                Content::Damaged(_) | Content::Noise => bump(&mut self.counters.checksum_errors),
            }
        }
    }

    fn on_frame(&mut self, frame: &Frame, now: Instant, model: &mut dyn Model) {
        bump(&mut self.counters.bus_messages);
        if frame.unit != self.unit && frame.unit != Unit::BROADCAST {
            if !self.bystander.take_reply(frame) && Bystander::is_request(frame) {
                self.bystander.note_request(frame);
            }
            return;
        }
        let is_reply =
            frame.pdu[0] >= EXCEPTION_FLAG || frame.pdu[0] <= 4 && !Bystander::is_request(frame);
        if is_reply {
            return;
        }
        bump(&mut self.counters.own_messages);
        let was_listening = self.listen_only;
        let effect = Effect::of(&frame.pdu);
        if was_listening && effect != Effect::Restart {
            return bump(&mut self.counters.unanswered);
        }
        let answer =
            Request::decode(&frame.pdu).and_then(|request| self.answer(&request, now, model));
        if frame.unit == Unit::BROADCAST || was_listening || self.listen_only {
            return bump(&mut self.counters.unanswered);
        }
        let pdu = match answer {
            Ok(reply) => reply.encode(&frame.pdu),
            Err(code) => {
                bump(&mut self.counters.exceptions);
                vec![frame.pdu[0] | EXCEPTION_FLAG, code.0]
            }
        };
        self.reply = Some((pdu, now + self.setup.silence() + self.setup.delay));
    }

    /// The model sees every request and may refuse it. For functions 8 and 11 it only consents.
    fn answer(
        &mut self,
        request: &Request,
        now: Instant,
        model: &mut dyn Model,
    ) -> Result<Reply, ExceptionCode> {
        let reply = model.answer(request, now)?;
        match request {
            Request::GetEventCounter => {
                Ok(Reply::EventCounter { busy: false, count: self.counters.events })
            }
            Request::Diagnostics { sub_function, data } => self.diagnose(*sub_function, data),
            _ => {
                bump(&mut self.counters.events);
                Ok(reply)
            }
        }
    }

    fn diagnose(&mut self, sub_function: u16, data: &[u16]) -> Result<Reply, ExceptionCode> {
        let counter = match sub_function {
            0x00 => None,
            0x01 | 0x04 | 0x0A => {
                self.listen_only = sub_function == 0x04;
                self.counters = Counters::default();
                None
            }
            0x0B => Some(self.counters.bus_messages),
            0x0C => Some(self.counters.checksum_errors),
            0x0D => Some(self.counters.exceptions),
            0x0E => Some(self.counters.own_messages),
            0x0F => Some(self.counters.unanswered),
            0x02 | 0x10..=0x12 => Some(0),
            _ => return Err(ExceptionCode::ILLEGAL_FUNCTION),
        };
        Ok(Reply::Diagnostics(counter.map_or_else(|| data.to_vec(), |count| vec![count])))
    }
}
