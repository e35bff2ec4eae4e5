use std::ops::RangeInclusive;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::send::ask_provably;
use super::{Bus, Refusal, Report};
use crate::protocol::modbus::{
    ExceptionCode, Exchange, Outcome, Query, Request, Span, Timing, Unit,
};

/// A device that has said nothing to this many requests is taken to be absent.
const PATIENCE: u32 = 5;

/// Finds the address ranges that one device answers. Feed it its reports, and start it again to resume.
///
/// A refused block says nothing about its parts, so gaps have to be probed address by address.
/// Each `step`-th is, and each hundredth; a hit is then followed to both ends of its range.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RangeScanJob {
    unit: Unit,
    span: Span,
    step: u16,
    timing: Timing,
    next: u32,
    ranges: Vec<RangeInclusive<u16>>,
}

/// A step of a [`RangeScanJob`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum RangeReport {
    /// All below this address is settled.
    Reached(u32),
    /// The device answers these addresses.
    Answers(RangeInclusive<u16>),
}

impl RangeScanJob {
    /// A scan of `span`. With a `step` of 1 it misses nothing.
    pub fn new(unit: Unit, span: Span, step: u16, timing: Timing) -> Self {
        // Some devices meet a bad address with silence, and holding off for each would double the time.
        let timing = Timing { hold_off: Duration::ZERO, ..timing };
        Self {
            unit,
            span,
            step: step.max(1),
            timing,
            next: span.first().into(),
            ranges: Vec::new(),
        }
    }

    /// Who is asked.
    pub const fn unit(&self) -> Unit {
        self.unit
    }

    /// Where it looks.
    pub const fn span(&self) -> Span {
        self.span
    }

    /// The ranges found so far, lowest first.
    pub fn ranges(&self) -> &[RangeInclusive<u16>] {
        &self.ranges
    }

    /// How many addresses of the span are settled.
    pub fn covered(&self) -> usize {
        (self.next.saturating_sub(self.span.first().into()) as usize).min(self.span.count())
    }

    /// Takes in a report of this job.
    pub fn absorb(&mut self, report: &RangeReport) {
        match (report, self.ranges.last_mut()) {
            (RangeReport::Reached(address), _) => self.next = *address,
            (RangeReport::Answers(range), Some(last))
                if u32::from(*last.end()) + 1 >= u32::from(*range.start()) =>
            {
                *last = *last.start().min(range.start())..=*last.end().max(range.end());
            }
            (RangeReport::Answers(range), _) => self.ranges.push(range.clone()),
        }
    }

    /// Ends early, with the exchange as its report, if the device is absent or lacks the table.
    pub(super) async fn run(mut self, bus: &Bus) -> Result<(), Refusal> {
        let (mut silences, mut has_spoken) = (0, false);
        let mut unprobed_from =
            self.next.saturating_sub(self.step.into()).max(self.span.first().into());
        while let Some(address) =
            u16::try_from(self.next).ok().filter(|next| *next <= self.span.last())
        {
            let exchange = self.read(bus, address, 1).await?;
            let mut settled = address;
            match exchange.outcome {
                Outcome::Answered(_) => {
                    let first = self.walk_down(bus, address, unprobed_from).await?;
                    self.tell(bus, RangeReport::Answers(first..=address));
                    settled = self.walk_up(bus, address).await?.saturating_add(1);
                    has_spoken = true;
                }
                Outcome::Refused(code) if code != ExceptionCode::ILLEGAL_FUNCTION => {
                    has_spoken = true
                }
                ref outcome => {
                    silences += 1;
                    if matches!(outcome, Outcome::Refused(_)) || !has_spoken && silences == PATIENCE
                    {
                        self.tell(bus, RangeReport::Reached(self.span.first().into()));
                        bus.report(Report::Exchange(exchange));
                        return Ok(());
                    }
                }
            }
            unprobed_from = u32::from(settled) + 1;
            let next = unprobed_from
                .next_multiple_of(self.step.into())
                .min(unprobed_from.next_multiple_of(100));
            self.tell(bus, RangeReport::Reached(next));
        }
        Ok(())
    }

    async fn walk_down(&self, bus: &Bus, mut first: u16, floor: u32) -> Result<u16, Refusal> {
        while u32::from(first) > floor && self.read(bus, first - 1, 1).await?.succeeded() {
            first -= 1;
        }
        Ok(first)
    }

    /// Reads on in blocks, halving them at a refusal. Returns the last address that answered.
    async fn walk_up(&mut self, bus: &Bus, mut last: u16) -> Result<u16, Refusal> {
        let limit = self.span.table().read_limit();
        let mut block = 8;
        while block > 0 && last < self.span.last() {
            block = block.min(self.span.last() - last);
            if self.read(bus, last + 1, block).await?.succeeded() {
                self.tell(bus, RangeReport::Answers(last + 1..=last + block));
                last += block;
                self.tell(bus, RangeReport::Reached(last.into()));
                block = limit.min(2 * block);
            } else {
                block /= 2;
            }
        }
        Ok(last)
    }

    async fn read(&self, bus: &Bus, address: u16, count: u16) -> Result<Exchange, Refusal> {
        let request = Request::Read { table: self.span.table(), address, count };
        ask_provably(bus, Query::new(self.unit, request, self.timing)).await
    }

    fn tell(&mut self, bus: &Bus, report: RangeReport) {
        self.absorb(&report);
        bus.report(Report::Ranges(report));
    }
}
