use std::collections::VecDeque;
use std::time::Duration;

use super::Query;
use crate::line::{Instant, millis};
use crate::protocol::modbus::deframe::Frame;
use crate::protocol::modbus::{Request, Unit};

/// How long after its timeout a reply is still recognised as late.
const MEMORY: Duration = millis(10_000);
/// Enough for a sweep of every unit.
const CAPACITY: usize = 256;

/// Requests that went unanswered, whose replies may yet come.
///
/// A reply does not name the address that was read, so only this list keeps a late one from
/// passing for the next value.
#[derive(Debug, Default)]
pub(super) struct OwedReplies(VecDeque<Owed>);

#[derive(Debug)]
struct Owed {
    unit: Unit,
    request: Request,
    hold_until: Instant,
    forget_at: Instant,
}

impl OwedReplies {
    pub fn add(&mut self, query: &Query, now: Instant) {
        self.remember(query, now, MEMORY);
    }

    /// For a request that has probably had its reply. Remembering it for long would cast doubt
    /// on the next reply, and so on without end.
    pub fn add_briefly(&mut self, query: &Query, now: Instant) {
        self.remember(query, now, Duration::ZERO);
    }

    fn remember(&mut self, query: &Query, now: Instant, memory: Duration) {
        if self.0.len() == CAPACITY {
            self.0.pop_front();
        }
        let hold_until = now + query.timing.hold_off;
        let (unit, request) = (query.unit, query.request.clone());
        self.0.push_back(Owed { unit, request, hold_until, forget_at: hold_until + memory });
    }

    pub fn forget_old(&mut self, now: Instant) {
        self.0.retain(|owed| owed.forget_at > now);
    }

    pub fn is_owing(&self, unit: Unit) -> bool {
        self.0.iter().any(|owed| owed.unit == unit)
    }

    /// Until when `unit` is to be left alone.
    pub fn hold_until(&self, unit: Unit) -> Instant {
        let holds = self.0.iter().filter(|owed| owed.unit == unit).map(|owed| owed.hold_until);
        holds.max().unwrap_or_default()
    }

    /// Strikes off the oldest request that `frame` answers, leaving `except` aside.
    pub fn settle(&mut self, frame: &Frame, except: Option<&Request>) -> bool {
        let answered = self.0.iter().position(|owed| {
            owed.unit == frame.unit
                && Some(&owed.request) != except
                && owed.request.interpret(&frame.pdu).is_ok()
        });
        let Some(settled) = answered.and_then(|index| self.0.remove(index)) else {
            return false;
        };
        if except.is_some() {
            // One round of doubt covers every repeat of the same unanswered request.
            self.0.retain(|owed| owed.unit != settled.unit || owed.request != settled.request);
        }
        true
    }
}
