use super::deframe::Frame;
use super::shape::{Length, request_length};
use super::{Request, Unit};
use crate::line::Kind;

/// Follows another master's conversation, telling its requests from the replies.
#[derive(Debug, Default)]
pub(super) struct Bystander {
    asked: Option<(Unit, Request)>,
}

impl Bystander {
    pub fn awaits(&self, unit: Unit) -> bool {
        self.asked.as_ref().is_some_and(|(asked, _)| *asked == unit)
    }

    /// Whether `frame` answers the other master's open request, which it then closes.
    pub fn take_reply(&mut self, frame: &Frame) -> bool {
        let answers = |(unit, request): &mut (Unit, Request)| {
            *unit == frame.unit && request.interpret(&frame.pdu).is_ok()
        };
        self.asked.take_if(answers).is_some()
    }

    /// Whether `frame` has the shape of a request.
    pub fn is_request(frame: &Frame) -> bool {
        request_length(&frame.pdu) == Length::Known(frame.pdu.len())
    }

    /// Notes a request. Returns the remark that is due if the one before it went unanswered.
    pub fn note_request(&mut self, frame: &Frame) -> Option<Kind> {
        let unanswered = self.asked.take().map(|(unit, _)| Kind::OtherUnanswered(unit.0));
        if frame.unit != Unit::BROADCAST {
            let request = Request::decode(&frame.pdu);
            self.asked = Some((frame.unit, request.unwrap_or(Request::Raw(frame.pdu.clone()))));
        }
        unanswered
    }
}
