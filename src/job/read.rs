use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::send::ask_provably;
use super::{Bus, Refusal, Report};
use crate::line::Instant;
use crate::protocol::modbus::{Exchange, Outcome, Query, Reply, Request, Span, Timing, Unit};

/// Reads a span in as many telegrams as it takes, and reports each exchange.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadJob {
    /// Who is read.
    pub unit: Unit,
    /// What is read.
    pub span: Span,
    /// How patiently.
    pub timing: Timing,
    /// From the start of one round to the start of the next. `None` reads once.
    pub interval: Option<Duration>,
    /// Registers per value, 1 to 4. A value is never split between telegrams.
    pub value_width: u8,
}

impl ReadJob {
    /// One read of `span`.
    pub const fn new(unit: Unit, span: Span, timing: Timing) -> Self {
        Self { unit, span, timing, interval: None, value_width: 1 }
    }

    pub(super) async fn run(self, bus: &Bus) -> Result<(), Refusal> {
        let mut round_start = bus.now();
        loop {
            for (address, count) in self.span.telegrams(self.value_width) {
                let request = Request::Read { table: self.span.table(), address, count };
                let exchange =
                    ask_provably(bus, Query::new(self.unit, request, self.timing)).await?;
                let is_last = ends_round(&exchange);
                bus.report(Report::Exchange(exchange));
                if is_last {
                    break;
                }
            }
            let Some(interval) = self.interval else { return Ok(()) };
            // Keeps the beat, but never hurries to make up for a slow round.
            round_start = (round_start + interval).max(bus.now());
            bus.sleep_until(round_start).await;
        }
    }
}

/// A device that refuses one part may have the next. One that fails would only cost more timeouts.
fn ends_round(exchange: &Exchange) -> bool {
    !matches!(exchange.outcome, Outcome::Answered(_) | Outcome::Refused(_))
}

/// The latest value of one address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sample {
    /// The register, or 0 or 1 for a bit.
    pub value: u16,
    /// When it was read.
    pub at: Instant,
    /// Whether a later read of it has failed, or it has been written since.
    pub stale: bool,
}

/// The values that the exchanges of a [`ReadJob`] add up to.
#[derive(Clone, Debug, PartialEq)]
pub struct ReadImage {
    unit: Unit,
    span: Span,
    samples: Vec<Option<Sample>>,
    verdict: Option<Exchange>,
    covered: usize,
}

impl ReadImage {
    /// An image with no values yet.
    pub fn new(unit: Unit, span: Span) -> Self {
        Self { unit, span, samples: vec![None; span.count()], verdict: None, covered: 0 }
    }

    /// Whose values these are.
    pub const fn unit(&self) -> Unit {
        self.unit
    }

    /// Their addresses.
    pub const fn span(&self) -> Span {
        self.span
    }

    /// One entry for each address of the span; `None` until it has been read.
    pub fn samples(&self) -> &[Option<Sample>] {
        &self.samples
    }

    /// How many addresses the present round has dealt with.
    pub const fn covered(&self) -> usize {
        self.covered
    }

    /// Once a round is complete, the exchange that speaks for it: its first failure, or else its last.
    pub fn verdict(&self) -> Option<&Exchange> {
        self.verdict.as_ref().filter(|_| self.covered == self.samples.len())
    }

    /// Takes in one exchange of the job. Any other is ignored.
    pub fn absorb(&mut self, exchange: &Exchange) {
        let Request::Read { table, address, count } = exchange.query.request else { return };
        let Some(start) = address.checked_sub(self.span.first()).map(usize::from) else { return };
        let end = start + usize::from(count);
        if (exchange.query.unit, table) != (self.unit, self.span.table())
            || end > self.samples.len()
        {
            return;
        }
        self.covered = if ends_round(exchange) { self.samples.len() } else { end };
        if start == 0 || self.verdict.as_ref().is_none_or(Exchange::succeeded) {
            self.verdict = Some(exchange.clone());
        }
        let values = match &exchange.outcome {
            Outcome::Answered(Reply::Registers(words)) => words.clone(),
            Outcome::Answered(Reply::Bits(bits)) => bits.iter().copied().map(u16::from).collect(),
            _ => return self.mark_stale(start, self.covered - start),
        };
        for (sample, value) in self.samples[start..end].iter_mut().zip(values) {
            *sample = Some(Sample { value, at: exchange.at, stale: false });
        }
    }

    /// Marks `count` samples from the one at `offset` as no longer to be trusted.
    pub fn mark_stale(&mut self, offset: usize, count: usize) {
        for sample in self.samples.iter_mut().skip(offset).take(count).flatten() {
            sample.stale = true;
        }
    }
}
